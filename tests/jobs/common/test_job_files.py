"""A job means the same however it is saved or passed, and a hostile file is refused."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hullsure import InvalidJobError
from hullsure.formats.job_file import read_job_file
from hullsure.jobs import FrameJob, ReliabilityJob, RouteJob
from hullsure_scheduler import check
from support import ROOT, example, report_of, solve

TEXT = """\
# Moments in MN·m
kind: reliability
variables:
  R: {dist: normal, mean: 10, std: 3}
  S: {dist: normal, mean: -5, std: 4}
limit_state: R - S
method: form
"""
VARIABLES = {"R": {"dist": "normal", "mean": 10, "std": 3}, "S": {"dist": "normal", "mean": -5, "std": 4}}
DATA = {"kind": "reliability", "variables": VARIABLES, "limit_state": "R - S", "method": "form"}
SAVED = {
    "plain": TEXT.encode(),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 unmarked": TEXT.encode("utf-16-le"),
    "utf-32": TEXT.encode("utf-32"),
    "windows-1252": TEXT.encode("cp1252"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "document markers": f"%YAML 1.2\n---\n{TEXT}---\n".encode(),
    "typographic": TEXT.replace("-", "\N{MINUS SIGN}").replace(" ", "\N{NO-BREAK SPACE}").encode(),
    "exponents": TEXT.replace("10", "1e1").replace("3", "3.0E+00").replace("4", "'4'").encode(),
    "leading zero": TEXT.replace("10", "010").encode(),
    "merge": TEXT.replace("R: {", "R: &r {").replace("S: {dist: normal", "S: {<<: *r").encode(),
    "json": json.dumps(DATA).encode(),
    "json with tabs": json.dumps(DATA, indent="\t", separators=(",", ":")).encode(),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "job.yaml"


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_index(path, form):
    path.write_bytes(SAVED[form])
    report = report_of(path)
    assert report.result.beta == pytest.approx(15 / 5)
    assert bool(report.warnings) == (form == "windows-1252")


def test_names_stay_as_they_were_typed(path):
    names = ["no", "on", "1", "01", "1.10", "null", "2024-01-01", "Göteborg 🚢"]
    routes = "".join(f"  {name}: {{zones: {{8: 1}}}}\n" for name in names)
    path.write_text(
        f"kind: route\nroutes:\n{routes}wave_heights_m: 9\nsea_states_per_year: 1000\ncorrelation: 0\n",
        "utf-8",
    )
    assert list(solve(path).routes) == names
    path.write_text(json.dumps(example("ocean-routes", routes={names[-1]: {"zones": {"8": 1}}})))
    assert list(solve(path).routes) == names[-1:]


def test_nodes_may_be_numbers(path):
    text = (ROOT / "configs" / "portal-frame.yaml").read_text(encoding="utf-8")
    path.write_text(text.translate(str.maketrans("ABCDE", "12345")), encoding="utf-8")
    assert solve(path).pf == solve(example("portal-frame")).pf


LAUGHS = "a0: &a0 [1, 1]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12)
)


@pytest.mark.parametrize(
    ("content", "line", "message"),
    [
        ("", None, "the job is empty"),
        ("- a\n- b\n", 1, "not a mapping"),
        ("kind: route\nroutes:\n\ta: 1\n", 3, "found a tab"),
        ("kind: route\nroutes: {a: 1\nseed: 2\n", 3, "starts on line 2"),
        ("kind: route\nseed: \0\n", 2, "control character"),
        ("kind: route\n---\nkind: frame\n", 2, "second document"),
        ("kind: !!python/object/apply:os.getpid []\n", 1, "tags such as"),
        ("kind: route\nroutes: &a [*a]\n", 2, "no anchor &a"),
        ("kind: route\n? [a]\n: 1\n", 2, "a key must be a name"),
        ('{"kind": "route",\n "kind": "frame"}', 2, "duplicate key"),
        (LAUGHS, 7, "HULLSURE_MAX_VALUES"),
        (f"a: &a {'x' * 100_000}\nb: [{'*a, ' * 400}]", 2, "HULLSURE_MAX_VALUES"),
        ("kind: " + "[" * 5000, 1, "HULLSURE_MAX_NESTING"),
        ("#" * 10_000_001, None, "HULLSURE_MAX_FILE_BYTES"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_file_that_is_no_job_is_refused(path, content, line, message):
    path.write_text(content)
    with pytest.raises(InvalidJobError, match=message) as caught:
        check(path)
    assert (caught.value.file, caught.value.line) == (str(path), line)


def test_aliases_cannot_nest_past_the_limit(path):
    chain = "".join(f"  - &a{i} {'[' * 30}*a{i - 1}{']' * 30}\n" for i in range(1, 60))
    path.write_text(f"{TEXT}correlations:\n  - &a0 []\n{chain}sweep: {{seed: [1]}}\n", encoding="utf-8")
    with pytest.raises(InvalidJobError, match="HULLSURE_MAX_NESTING"):
        check(path)


def test_a_missing_file_and_a_folder(path):
    for unreadable in (path, path.parent):
        with pytest.raises(InvalidJobError, match="cannot be read"):
            check(unreadable)


PIECES = [
    *"{}[]:,-?&*!|>'\"%#\\\t",
    "\n",
    "\n  ",
    " ",
    "a",
    "1",
    "<<",
    "---",
    ": ",
    "%YAML 1.",
    "\\U",
    "ffffffff",
]


@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join).map(str.encode) | st.binary(max_size=20))
def test_any_bytes_are_read_or_refused(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "fuzzed.yaml"
    path.write_bytes(content)
    try:
        data = read_job_file(path).data
    except InvalidJobError as error:
        data = error.problem
    assert json.loads(json.dumps(data)) == data


@pytest.mark.parametrize(
    ("schema", "name"),
    [(ReliabilityJob, "cruiser-sagging"), (FrameJob, "portal-frame"), (RouteJob, "ocean-routes")],
)
def test_a_path_a_dict_and_an_object_are_the_same_job(schema, name):
    from_path = solve(ROOT / "configs" / f"{name}.yaml")
    assert from_path == solve(example(name)) == solve(schema(**example(name)))
    assert "kind" in schema.model_json_schema()["properties"]


def test_a_dict_may_hold_numpy_values_but_no_other_objects():
    sweep = {"variables.R.mean": np.array([10, 15]), "seed": range(1), "variables.R.std": (np.float32(3),)}
    assert [case.result.beta for case in solve(DATA | {"sweep": sweep}).cases] == pytest.approx([3, 4])
    with pytest.raises(InvalidJobError, match=r"limit_state: .* not builtin_function"):
        check(DATA | {"limit_state": print})
