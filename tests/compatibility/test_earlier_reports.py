"""Reports that release 0.1.0 wrote: one of each kind's template, and one of configs/deck-fatigue.yaml."""

import json
import lzma

import pytest

from hullsure_api._export import report_tables
from hullsure_api._html.page import html_report
from hullsure_api._summary import show
from hullsure_scheduler import Report
from support import ROOT

STORED = lzma.decompress(
    (ROOT / "tests" / "compatibility" / "stores" / "reports-0.1.0.jsonl.xz").read_bytes()
).splitlines()


@pytest.mark.parametrize("text", STORED, ids=[json.loads(text)["kind"] for text in STORED])
def test_a_report_of_the_first_release_opens_and_says_where_it_is_from(text, capsys):
    report = Report.from_json(text)
    assert report.to_dict()["result"] == json.loads(text)["result"]
    assert {"notes", "summary"} <= {table.name for table in report_tables(report)}
    assert "Hullsure 0.1.0 computed this" in html_report(report, None)
    show(report, None)
    assert capsys.readouterr().out.startswith(f"{report.kind} job succeeded")


def test_a_sweep_of_the_first_release_leads_with_the_miss_that_it_passed_over():
    assert Report.from_json(STORED[-1]).result.summary()[0] == ("MISSED", "fatigue target, in case 1")
