"""`check` lists every error that the author made, and none that follows from another."""

import random
import re
import shutil

import pytest

from hullsure.jobs.all_errors import load_or_list_errors
from support import ROOT, command

# Slips that do not depend on one another: the example's text, the faulty text, and what is said of it.
SLIPS = {
    "hull-margin": [
        ("std: 900", "sdt: 900", "variables.Mu.sdt: unknown key"),
        ("std: 400", "std: -400", "variables.Msw.std: must be greater than 0"),
        ("- Msw -", "- Mws -", "limit_state: unknown variable 'Mws'"),
        ("kind: reliability", "kind: reliability\nflavour: mint", "flavour: unknown key"),
        ("kind: reliability", "kind: reliability\nbudget: {seconds: -1}", "budget.seconds: must be greater"),
        ("dist: gumbel", "dist: gumble", "unknown distribution 'gumble'"),
    ],
    "portal-frame": [
        ("from: A, to: B", "from: A, to: Q", "unknown node 'Q'"),
        ("to: E, section: column", "to: E, section: pillar", "unknown section 'pillar'"),
        ("fx: P1", "fx: H", "unknown variable 'H'"),
        ("{node: C", "{node: Z", "unknown node 'Z'"),
        ("hinges: bending", "hinges: bendy", "hinges: "),
        ("mean: 40, cov: 0.3", "mean: 40, cov: -0.3", "variables.P2.cov: must be greater than 0"),
    ],
    "ocean-routes": [
        ("23: 7.72", "105: 7.72", "unknown zone '105'"),
        ("correlation: 0.6", "corelation: 0.6", "corelation: unknown key"),
        ("routes:\n", "routes:\n  a: {from: Xqzzyx, to: Halifax Canada, years_at_sea: 1}\n", "Xqzzyx"),
        ("routes:\n", "routes:\n  b: {file: absent.csv, years_at_sea: 1}\n", "absent.csv"),
        ("routes:\n", "routes:\n  c: {zones: {9: -1}}\n", "routes.c.zones"),
    ],
}


def with_slips(folder, name, slips):
    text = (ROOT / "configs" / f"{name}.yaml").read_text(encoding="utf-8")
    for right, wrong, _ in slips:
        assert right in text
        text = text.replace(right, wrong, 1)
    (folder / "job.yaml").write_text(text, encoding="utf-8")
    return folder / "job.yaml"


@pytest.mark.parametrize("name", SLIPS)
def test_any_set_of_slips_gives_one_error_for_each(tmp_path, name):
    chooser, slips = random.Random(1), SLIPS[name]
    sets = [[slip] for slip in slips] + [chooser.sample(slips, chooser.randint(2, 4)) for _ in range(12)]
    for chosen in [*sets, slips]:
        errors = list(map(str, load_or_list_errors(with_slips(tmp_path, name, chosen))))
        assert [sum(said in error for error in errors) for _, _, said in chosen] == [1] * len(chosen), errors
        assert len(errors) == len(chosen), errors


def test_the_command_gives_each_error_its_line(tmp_path):
    path = with_slips(tmp_path, "hull-margin", SLIPS["hull-margin"][:3])
    done = command("check", path)
    lines = path.read_text(encoding="utf-8").splitlines()
    blamed = [
        lines[int(number) - 1] for number in re.findall(r"^error: .*?:(\d+):", done.stderr, re.MULTILINE)
    ]
    assert done.returncode == 2
    assert len(blamed) == 3
    assert all(any(wrong in line for line in blamed) for _, wrong, _ in SLIPS["hull-margin"][:3])


def test_each_faulty_row_of_a_table_is_named(tmp_path):
    shutil.copytree(ROOT / "configs" / "ropax-web-frame", tmp_path / "ropax-web-frame")
    members = tmp_path / "ropax-web-frame" / "members.csv"
    rows = members.read_text(encoding="utf-8").splitlines()
    at = next(number for number, row in enumerate(rows) if "section" in row.split(","))
    column = rows[at].split(",").index("section")
    for number in (at + 2, at + 5):
        cells = rows[number].split(",")
        rows[number] = ",".join([*cells[:column], f"absent{number}", *cells[column + 1 :]])
    members.write_text("\n".join(rows), encoding="utf-8")
    errors = load_or_list_errors(with_slips(tmp_path, "ropax-web-frame", []))
    assert [(error.file, error.line) for error in errors] == [
        ("ropax-web-frame/members.csv", at + 3),
        ("ropax-web-frame/members.csv", at + 6),
    ]


def test_each_faulty_row_of_a_sections_two_tables_is_named(tmp_path):
    """The stiffeners of the two faulty plates are sound, and are not blamed."""
    shutil.copytree(ROOT / "configs" / "tanker", tmp_path / "tanker")
    slips = [("plates", 2, ",18,", ",x18,"), ("plates", 4, ",315", ",-315"), ("stiffeners", 5, ",", "s,")]
    for table, line, right, wrong in slips:
        path = tmp_path / "tanker" / f"{table}.csv"
        rows = path.read_text(encoding="utf-8").splitlines()
        assert right in rows[line - 1]
        rows[line - 1] = rows[line - 1].replace(right, wrong, 1)
        path.write_text("\r\n".join(rows), encoding="utf-8")
    errors = load_or_list_errors(with_slips(tmp_path, "tanker-section", []))
    assert [(error.file, error.line) for error in errors] == [
        (f"tanker/{table}.csv", line) for table, line, _, _ in slips
    ]


def test_each_faulty_case_in_a_sweeps_table_is_named(tmp_path):
    (tmp_path / "cases.csv").write_text("variables.Mu.std,seed\n900,1\n-900,2\n800,3\nmuch,4\n")
    path = with_slips(tmp_path, "hull-margin", [("seed: 1", "sweep: cases.csv", "")])
    assert [error.line for error in load_or_list_errors(path)] == [3, 5]


def test_faulty_files_are_listed_though_a_key_is_missing(tmp_path):
    (tmp_path / "empty.csv").write_text("no,waves\n1,2\n")
    (tmp_path / "job.yaml").write_text(
        "kind: fatigue\nrao: absent.rao\nclimate: empty.csv\nyears_at_sea: 20\n", encoding="utf-8"
    )
    errors = load_or_list_errors(tmp_path / "job.yaml")
    assert [error.field for error in errors[:2]] == ["curve", "rao.file"]
    assert [error.file for error in errors[2:]] == ["empty.csv"]
