"""The HTML report of every kind of job."""

import base64
import csv
import json
import re

import pytest
from defusedxml import ElementTree
from hypothesis import given
from hypothesis import strategies as st
from ruamel.yaml import YAML

from hullsure.formats.job_file import parse_job_file
from hullsure.formats.job_text import job_text
from hullsure.jobs._registry import KINDS
from hullsure.jobs.kinds import template
from hullsure_api._html.page import html_report
from hullsure_scheduler import JobFailedError
from ships import coaster
from support import command, example, margin, normal, reliability, report_of, samples, solve, write_job

SCRIPT, FORMULA = "<script>document.title='ran'</script>", "=1+1"
PICTURES = {
    "ship": [
        "β against the targets",
        "β against age",
        "The route and its zones",
        "Order of failure",
        "Exceedance",
    ],
    "reliability": ["Convergence", "Importance factors"],
    "frame": ["The likeliest mechanisms", "Failure tree", "Convergence"],
    "route": ["Encounter probability"],
    "sea_state": ["Extremes"],
    "long_term": ["Exceedance", "The seas that contribute most"],
    "fatigue": ["β against age", "Importance factors"],
    "section": ["Order of failure", "Moment and curvature"],
    "calibration": ["Tests against the formula"],
    "optimise": ["History", "Constraints", "Before and after"],
}


def page_of(job):
    report = report_of(job)
    return html_report(report, report._inputs)


def pictures_in(page):
    """The words in each picture, by its title."""
    assert "could not be drawn" not in page
    found = re.findall(r'<img alt="([^"]*)" src="data:image/svg\+xml;base64,([^"]*)"', page)
    drawings = {title: ElementTree.fromstring(base64.b64decode(content)) for title, content in found}
    assert not any(each.tag.endswith("script") for svg in drawings.values() for each in svg.iter())
    return {
        title: [text.strip() for text in svg.itertext() if text.strip()] for title, svg in drawings.items()
    }


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_each_kinds_report_opens_with_the_answer_and_has_its_pictures(kind):
    report = report_of(YAML(typ="safe").load(template(kind)))
    page = html_report(report, report._inputs)
    sections = [
        name for name in re.findall(r'<section id="(\w+)"', page) if name not in ("case", "assumptions")
    ]
    assert sections == ["answer", "trust", "warnings", "results", "inputs", "methods", "versions"]
    assert set(PICTURES[kind]) <= pictures_in(page).keys()
    assert all(address.startswith("data:") for address in re.findall(r'(?:src|href)="([^"]*)"', page))
    assert f"kind: {kind}" in page
    assert "&lt;span" not in page
    assert report.run.versions["numpy"] in page


def test_a_sweep_is_curves_a_heat_map_or_bars_by_its_parameters():
    def drawn(sweep):
        return pictures_in(page_of(margin(3) | {"sweep": sweep}))

    many = {"start": 1, "stop": 4, "count": 10}
    assert {"variables.R.std", "variables.S.std", "β", "2"} <= set(
        drawn({"variables.R.std": many, "variables.S.std": [2, 3]})["β over the sweep"]
    )
    page = page_of(margin(3) | {"sweep": {"variables.R.std": many, "variables.S.std": many}})
    assert "β over the sweep" in pictures_in(page)
    assert "Case 100, with the least β" in page
    assert "case 2: sorm" in drawn({"method": ["form", "sorm"]})["β by case"]


def test_the_course_of_an_estimate_is_that_of_shorter_runs_and_ends_at_the_result():
    job = margin(2) | {"method": samples(6e7)}
    found = solve(job)
    first, *_, last = found.convergence
    assert (last.samples, last.pf, last.interval) == (found.samples, found.pf, found.interval)
    assert first.samples < last.samples / 3
    assert first.pf == pytest.approx(solve(job | {"method": samples(first.samples)}).pf, rel=0.01)


@pytest.mark.parametrize(
    "job",
    [
        margin(9) | {"method": samples(1000)},
        margin(-9) | {"method": "auto"},
        margin(45),
        example("tanker-conditions"),
        example("cut-sets"),
        example("portal-frame", search={"level": 1}, check=None),
        {
            "kind": "route",
            "routes": {"a": {"zones": {"47": 1e-3}}},
            "wave_heights_m": 60,
            "sea_states_per_year": 1,
            "correlation": 1,
        },
        {"kind": "sea_state", "std": 3, "upcrossings_per_s": 0.1},
        margin(3) | {"sweep": {"seed": [1]}},
    ],
)
def test_a_result_at_the_edge_of_its_range_is_drawn_or_left_out_without_a_fault(job):
    assert "could not be drawn" not in page_of(job)


def test_a_failed_job_has_a_report_that_says_why():
    with pytest.raises(JobFailedError) as caught:
        report_of(reliability("R*R + 1", R=normal(0, 1)))
    assert "There is no answer: FORM found no design point" in html_report(caught.value.report, None)


def named_ship(name):
    frame = example("portal-frame")
    member = next(iter(frame["members"]))
    frame["members"] = {name if key == member else key: each for key, each in frame["members"].items()}
    conditions = {
        name: {"share": 1, "still_water_knm": 1e5},
        "_$x$ 船": {"share": 1, "still_water_knm": -1e5},
    }
    return coaster(label=name, frame=frame, conditions=conditions, fatigue={name: {"curve": "D", "z_m": 7}})


@pytest.mark.slow
def test_a_name_that_is_a_script_stays_text_in_the_browser_and_the_terminal(tmp_path, browser):
    done = command("run", write_job(tmp_path, named_ship(SCRIPT)), "--engine", "inline", "--out", tmp_path)
    assert f"fatigue, {SCRIPT}" in done.stdout
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("h1").inner_text() == SCRIPT
    assert page.title() == f"{SCRIPT} · Hullsure"
    assert page.locator("script").count() == 0
    assert page.get_by_role("cell", name=f"fatigue, {SCRIPT}").count() == 1
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    assert [address for address in browser.requested if not address.startswith(("file:", "data:"))] == []
    words = pictures_in(page.content())
    assert "_$x$ 船, linear" in words["Exceedance"]
    assert any(text.startswith("<script>") for text in words["Failure tree"])
    page.emulate_media(media="print")
    # A4, less its margins.
    page.set_viewport_size({"width": 688, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= 688


@pytest.mark.slow
def test_a_name_that_is_a_formula_stays_text_in_every_table(tmp_path):
    command("run", write_job(tmp_path, named_ship(FORMULA)), "--engine", "inline", "--out", tmp_path)
    texts = (path.read_text(encoding="utf-8-sig").splitlines() for path in tmp_path.glob("*.csv"))
    cells = {cell for lines in texts for row in csv.reader(lines) for cell in row}
    assert f"'{FORMULA}" in cells
    assert not any(cell.startswith("=") for cell in cells)


@pytest.mark.slow
def test_the_report_command_writes_the_same_page_from_the_store(tmp_path, store):
    done = command("run", write_job(tmp_path, example("portal-frame")), "--engine", "inline", "--json")
    job_id = json.loads(done.stdout)["id"]
    assert command("report", job_id, cwd=tmp_path).stdout == "Wrote report.html.\n"
    assert "The likeliest mechanisms" in pictures_in((tmp_path / "report.html").read_text(encoding="utf-8"))
    missing = command("report", "0" * 32, "--store", store, "--out", tmp_path / "a.html")
    assert (missing.returncode, "has no such job" in missing.stderr) == (1, True)


SCALARS = (
    st.none()
    | st.booleans()
    | st.integers(-(10**20), 10**20)
    | st.floats(allow_nan=False, allow_infinity=False)
)
WORDS = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\xa0"), max_size=30)
WORDS |= st.sampled_from(["no", "null", "True", "1e3", "01", "a: b", "a #b", "x - y", "-", "*a", "~", "−1"])
VALUES = st.recursive(
    SCALARS | WORDS, lambda inner: st.lists(inner) | st.dictionaries(WORDS, inner), max_leaves=25
)


@given(st.dictionaries(WORDS.filter(lambda key: key != "<<"), VALUES, min_size=1, max_size=4))
def test_a_job_that_is_written_reads_back_the_same(job):
    assert parse_job_file(job_text(job).encode(), "job.yaml").data == job
