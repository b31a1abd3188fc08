"""A missed check leads wherever a person reads the answer."""

import re

from hullsure_api._export import report_tables
from hullsure_api._html.page import html_report
from hullsure_api._summary import show
from ships import coaster
from support import normal, reliability, report_of, solve

# With one slope, the lognormal format's β falls by 3·ln(ratio)/σ with the stress: it is 2.25 at 200 MPa.
DETAIL = {"kind": "fatigue", "life_years": 25, "curve": "D"}
RANGES = {"shape": 1.0, "largest_mpa": 200, "cycles": 1e8}


def sweep_of(folder, cases):
    rows = ["ranges.largest_mpa,target_beta", *(f"{stress},{target}" for stress, target in cases)]
    (folder / "cases.csv").write_text("\n".join(rows))
    return report_of(DETAIL | {"ranges": RANGES, "sweep": str(folder / "cases.csv")})


def test_a_sweep_leads_with_its_misses_and_shows_the_worst_of_them(tmp_path, capsys):
    # The least β, in case 2, meets its own target.
    report = sweep_of(tmp_path, [(200, 2.5), (220, 1), (150, 2.5), (200, 3)])
    assert report.result.summary()[:3] == [
        ("MISSED", "fatigue target of β 2.5, in case 1"),
        ("MISSED", "fatigue target of β 3, in case 4"),
        ("Cases", "4, of which 2 missed a check or a target"),
    ]
    assert report.result.figures() == {"cases": 4, "failed": 0, "missed": 2}
    cases = next(report.result.tables())
    assert [bool(row[cases.columns.index("missed")]) for row in cases.rows] == [True, False, False, True]
    assert "Case 4, which misses its checks by most" in html_report(report, report._inputs)
    show(report, None)
    assert capsys.readouterr().out.splitlines()[2].split()[0] == "MISSED"


def test_a_sweep_with_no_miss_says_none(tmp_path):
    report = sweep_of(tmp_path, [(200, 2), (150, 2.5)])
    assert report.result.summary()[0] == ("Cases", "2, all computed")
    assert "MISSED" not in html_report(report, report._inputs)


def test_a_single_job_leads_with_its_miss():
    report = report_of(DETAIL | {"ranges": RANGES, "target_beta": 3})
    first = re.search(r"<dt>(.*?)</dt><dd>(.*?)</dd>", html_report(report, report._inputs))
    assert first.groups() == ("MISSED", "fatigue target of β 3")


def test_the_summary_table_of_a_single_job_names_its_miss():
    tables = report_tables(report_of(DETAIL | {"ranges": RANGES, "target_beta": 3}))
    summary = next(table for table in tables if table.name == "summary")
    assert summary.rows[0][summary.columns.index("missed")] == "fatigue target of β 3"


def test_a_margin_short_of_the_target_that_it_seeks_is_a_miss():
    """β is (mean − 10)/5, so a mean of 25 just meets the target."""
    job = reliability("R - S", R=normal(25, 3), S=normal(10, 4))
    job |= {"target": {"beta": 3, "vary": "R.mean"}, "sweep": {"variables.R.mean": [24, 20, 25, 30]}}
    result = solve(job)
    assert result.summary()[0] == ("MISSED", "target of β 3, in cases 1, 2")
    assert result._worst_miss() == 2


def test_a_section_weaker_than_its_design_moment_is_a_miss():
    """The coaster's 0.93 m² at 315 MPa cannot carry 2e6 kN·m on a lever of 3.6 m, and carries 1e5 easily."""
    job = {"kind": "section", "section": coaster()["section"] | {"corrosion": None}}
    result = solve(job | {"design_moment_knm": {"hog": 1e5, "sag": 2e6}})
    assert result.missed_checks() == ["design moment in sagging"]
