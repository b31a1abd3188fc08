"""A reader accounts for all of its file, and the account reaches the report."""

import io
import math
import re

import numpy as np
import openpyxl
import pytest
from openpyxl.styles import Font

from hullsure import InvalidJobError
from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.job_file import parse_job_file
from hullsure.formats.text import plain_value
from hullsure.jobs.frame.tables import with_tables
from hullsure.jobs.inputs import Inputs
from hullsure.jobs.loading import load, load_sent, load_stored
from hullsure_api._html.page import html_report
from hullsure_scheduler import Report, run
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.inputs import read_inputs
from hullsure_scheduler.store.runs import begin_run
from support import command, margin, normal, refusal, reliability, report_of, samples, warned, write_job
from tables import TABLES, content_of

PLATES = "id,y1_m,z1_m,y2_m,z2_m,t_mm"
HULL = ["bottom,0,0,4,0,16", "side,4,0,4,5,14", "deck,0,5,4,5,12"]
NAMED = ["waypoints", "plates", "stiffeners", "nodes", "members"]


def files_of(kind, content):
    files = DataFiles({"table": content if isinstance(content, bytes) else content.encode()})
    TABLES[kind].read(files)
    return files


def lines(*rows):
    return "\n".join(rows) + "\n"


@pytest.mark.parametrize(
    "rows",
    [
        [f"{PLATES},remarks", f"{HULL[0]},", f"{HULL[1]},", f"{HULL[2]},5,"],
        [f"{PLATES},span_m", f"{HULL[0]},2", f"{HULL[1]},", f"{HULL[2]},5,"],
        [f"{PLATES},remarks", f"{HULL[0]},new", HULL[1], f"{HULL[2]},5"],
        [PLATES, HULL[0], HULL[1], f"{HULL[2]},5"],
    ],
)
def test_a_deck_of_12_5_mm_written_with_a_comma_is_refused(rows):
    with pytest.raises(InvalidJobError, match=r"table:4: .*decimal point"):
        files_of("plates", lines(*rows))


def test_a_decimal_comma_that_may_be_another_column_is_warned_of():
    assert "12,5" in files_of("plates", lines(f"{PLATES},span_m", *HULL[:2], f"{HULL[2]},5")).warnings[0]
    assert "12,5" in files_of("plates", lines(f"{PLATES},span_m", f"{HULL[2]},5,")).warnings[0]


def test_a_decimal_comma_that_fills_an_empty_cell_is_warned_of():
    rows = [f"{PLATES},span_m", f"{HULL[0]},", f"{HULL[1]},"]
    assert "12,5" in files_of("plates", lines(*rows, f"{HULL[2]},5")).warnings[0]
    assert not files_of("plates", lines(*rows, f"{HULL[2]},5.0")).warnings
    assert not files_of("plates", lines(*rows, f"{HULL[2]},3")).warnings


def test_a_decimal_comma_in_the_factor_of_a_load_is_refused():
    with pytest.raises(InvalidJobError, match=r"table:2: .*1,5\*P"):
        files_of("loads", lines("node,fx,fy", "B,1,5*P,", "C,,-20"))


def test_a_frames_tables_share_their_units():
    def frame(load_units):
        tables = {"n": "node,x (m),y (m)\nA,0,0\nB,0,4\n", "l": f"member,qx,qy\n,{load_units}\nAB,3,4\n"}
        files = DataFiles({name: text.encode() for name, text in tables.items()})
        return with_tables({"nodes": "n", "loads": "l"}, files)[0]

    assert frame("kN/m,kN/m")["nodes"] == {"A": [0, 0], "B": [0, 4]}
    for units, cause in (("kN/m,N/m", "force in N"), ("N/mm,N/mm", "length in mm, and n has it in m")):
        with pytest.raises(InvalidJobError, match=cause):
            frame(units)


def test_a_comma_at_the_end_of_every_row_is_harmless():
    assert not files_of("plates", lines(PLATES, *(f"{row}," for row in HULL))).warnings


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("wave_heights_m: [14,5, 16]", "14,5"),
        ("wave_heights_m: [12, 14,5]", "14,5"),
        ("wave_heights_m: [12,5,14,5]", "12,5"),
        ("wave_heights_m: [2,5]", "2,5"),
        ("sweep: {a: [1,000, 2,000]}", "1,000"),
        ("limit_state: min(R, 1,5*S)", "1,5"),
        ("headings: [0,90,180]", None),
        ("heights: [1.5,2.5, 3]", None),
        ("nodes: {A: [4,0], B: [0,5]}", None),
    ],
)
@pytest.mark.parametrize("remarks", [0, 20_000])
def test_a_decimal_comma_in_a_list_of_a_job_file(text, number, remarks):
    warnings = parse_job_file((text + "\n# a remark" * remarks).encode(), "f").warnings
    assert [re.search(r"has (\S+) in", warning)[1] for warning in warnings] == ([number] if number else [])


@pytest.mark.parametrize("kind", NAMED)
def test_a_name_may_begin_with_a_hash(kind):
    text = TABLES[kind].text
    expected = ["#2 turn" if item == "on" else item for item in content_of(kind, text)]
    hashed = text.replace("\non,", "\n#2 turn,")
    assert sorted(map(str, content_of(kind, hashed))) == sorted(map(str, expected))
    assert not files_of(kind, hashed).warnings
    assert "read as data" in files_of(kind, text.replace("\non,", "\n#aft,")).warnings[0]


@pytest.mark.parametrize("kind", TABLES)
def test_a_remark_is_skipped_and_a_row_struck_out_is_warned_of(kind):
    header, *rows = TABLES[kind].text.splitlines()
    remarked = lines(header, rows[0], "# checked by the yard", *rows[1:])
    struck_out = lines(header, *rows, f"# {rows[0]}")
    assert content_of(kind, remarked) == content_of(kind, struck_out) == content_of(kind, TABLES[kind].text)
    assert files_of(kind, remarked).warnings == files_of(kind, TABLES[kind].text).warnings
    assert f"Line {len(rows) + 2} of table: left out" in files_of(kind, struck_out).warnings[0]


def test_a_row_of_units_must_be_those_of_the_keys():
    assert content_of("plates", lines(PLATES, "-,m,m,m,m,[mm]", *HULL)) == content_of(
        "plates", lines(PLATES, *HULL)
    )
    with pytest.raises(InvalidJobError, match="t_mm: must be in mm"):
        files_of("plates", lines(PLATES, "-,m,m,m,m,cm", *HULL))


def workbook(rows, change=lambda sheet: None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([plain_value(cell) for cell in row.split(",")])
    change(book.active)
    book.save(content)
    return content.getvalue()


def test_a_yield_stress_merged_over_three_plates_is_that_of_each():
    rows = ["Plates of the midship section", f"{PLATES},yield_mpa", *(f"{row},235" for row in HULL)]

    def merge(sheet):
        sheet.merge_cells("A1:G1")
        sheet.merge_cells("G3:G5")

    assert content_of("plates", workbook(rows, merge)) == content_of("plates", workbook(rows))
    assert "G3:G5" in files_of("plates", workbook(rows, merge)).warnings[0]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), "Line 3 of table: hidden"),
        (lambda sheet: setattr(sheet.column_dimensions["F"], "hidden", True), "hidden columns"),
        (lambda sheet: setattr(sheet["A3"], "font", Font(strike=True)), "Line 3 of table: struck through"),
        (lambda sheet: setattr(sheet["F3"], "number_format", "0.0,"), "in thousands"),
        (lambda sheet: setattr(sheet["F3"], "number_format", '0.0" cm"'), "shown in cm"),
        (lambda sheet: setattr(sheet["F3"], "number_format", ";;;"), "invisible"),
        (lambda sheet: setattr(sheet["F3"], "number_format", '#,##0.0" mm"'), None),
    ],
)
def test_what_a_workbook_shows_otherwise_than_it_holds(change, said):
    warnings = files_of("plates", workbook([PLATES, *HULL], change)).warnings
    assert [said in warning for warning in warnings] == ([True] if said else [])


def test_a_sheet_of_notes_is_not_the_table():
    files = files_of(
        "plates", workbook([PLATES, *HULL], lambda s: s.parent.create_sheet("Read me").append(["Hello"]))
    )
    assert files.accounts()[0].notes == ("Its sheet Sheet was read, and not Read me.",)


def swept(folder, text):
    (folder / "cases.csv").write_text(text)
    job = reliability("R - S", R=normal(9000, 900), S=normal(5000, 500))
    return job | {"sweep": str(folder / "cases.csv")}


def test_a_sweep_may_have_remarks_but_no_misspelt_field(tmp_path):
    """β = (R − S) / √(900² + 500²)."""
    report = report_of(swept(tmp_path, "variables.R.mean,Remarks\n9000,as built\n8500,\n"))
    betas = [case.result.beta for case in report.result.cases]
    assert betas == pytest.approx(np.array([4000, 3500]) / math.hypot(900, 500))
    assert report.files[0].unused_columns == ("Remarks",)
    for misspelt in ("variables.R.maen", "methdo", "variables.notes.mean"):
        assert misspelt in refusal(swept(tmp_path, f"variables.R.mean,{misspelt}\n9000,form\n"))


@pytest.mark.parametrize("heading", ["Case", "name", "Scenario", "No."])
def test_a_column_of_names_labels_the_cases(tmp_path, heading):
    cases = report_of(swept(tmp_path, f"{heading},variables.R.mean\n1,9000\nworn,8500\n")).result.cases
    assert [case.parameters for case in cases] == [
        {"label": "1", "variables.R.mean": 9000},
        {"label": "worn", "variables.R.mean": 8500},
    ]


def test_cases_in_two_units_of_moment_are_warned_of(tmp_path):
    text = "variables.R.mean,variables.S.mean\nkNm,{}\n9000,5000\n"
    assert warned(report_of(swept(tmp_path, text.format("MNm"))), "No unit is converted")
    assert not warned(report_of(swept(tmp_path, text.format("kN·m"))), "No unit is converted")


@pytest.mark.parametrize(
    "ending", ["Mean,2,2,4\nSt. dev.,1,1,2.2\nCOV,0.5,0.5,0.5", "Average,2,2,4\nSD,1,1,2.2", ",2,2,4"]
)
def test_statistics_under_a_table_of_tests_are_no_tests(ending):
    tests = "specimen,b,t,load\nA,1,3,2\nSD,2,1,3\nC,3,2,7\n"
    assert content_of("tests", tests + ending) == content_of("tests", tests)
    assert "statistics" in files_of("tests", tests + ending).warnings[0]


def test_the_numbers_of_the_specimens_need_no_warning():
    assert not files_of("tests", "specimen,b,t,load\n1,1,3,2\n2,2,1,3\n3,3,2,7\n").warnings


def test_a_resumed_job_still_tells_of_its_files(tmp_path):
    job = swept(tmp_path, "variables.R.mean\n6000\n# 6200\n6500\n") | {"method": samples(1e7)}
    store = tmp_path / "store.db"

    def interrupt(progress):
        if progress.tasks:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(job, "inline", store=store, progress=interrupt)
    resumed, whole = run(job, "inline", store=store), report_of(job)
    assert resumed.run.tasks_replayed
    assert (resumed.files, resumed.warnings) == (whole.files, whole.warnings)
    assert (resumed.files[0].rows_skipped, warned(resumed, "Line 3")) == (1, True)


def test_a_calibration_tells_of_what_it_leaves_out(tmp_path):
    (tmp_path / "t.csv").write_text("Specimen,load,theory,factor\nA,2,1,1\nB,3,1,1\nC,7,1,2\nMean,4,1,\n")
    job = {"kind": "calibration", "tests": str(tmp_path / "t.csv"), "observed": "load", "predicted": "theory"}
    report = report_of(job)
    assert len(report.result.tests) == 3
    assert warned(report, "Line 5")
    assert warned(report, "not used, in 'factor'")
    assert not warned(report_of(job | {"ignore_columns": "factor"}), "not used")


def test_a_column_that_an_expression_uses_is_no_remark(tmp_path):
    (tmp_path / "t.csv").write_text("load,reference,source\n2,1,7\n3,1,7\n4,1,12\n")
    job = {
        "kind": "calibration",
        "tests": str(tmp_path / "t.csv"),
        "observed": "load",
        "predicted": "reference",
    }
    assert report_of(job).result.bias == pytest.approx(3)


def test_the_account_is_in_the_report_its_page_and_the_terminal(tmp_path):
    job = swept(
        tmp_path, "Corrosion study\nvariables.R.mean,<b>notes\n9000,as built\n# 8700,old\n8500,worn\n"
    )
    report = report_of(job)
    assert report.to_dict()["files"] == [
        {
            "file": job["sweep"],
            "read_as": "cases of a sweep",
            "columns": [{"name": "variables.R.mean", "used_as": "variables.R.mean", "unit": None}],
            "unused_columns": ["<b>notes"],
            "rows_read": 2,
            "rows_skipped": 2,
            "skipped": [
                {"reason": "titles", "count": 1, "lines": [1]},
                {"reason": "struck out with #", "count": 1, "lines": [4]},
            ],
            "notes": [],
        }
    ]
    assert warned(report, "Line 4")
    assert Report.from_json(report.to_json()).files == report.files
    assert "Not used: &lt;b&gt;notes" in html_report(report, None)
    assert "2 rows read, 2 skipped" in command("check", write_job(tmp_path, job)).stdout
    assert "files" not in report_of(margin(1)).to_dict()


def test_accounts_cover_inner_jobs_and_cases_and_outlast_the_store(tmp_path):
    tests = {"kind": "calibration", "tests": "a.csv", "observed": "load", "predicted": "b"}
    sent = {name: TABLES["tests"].text.encode() for name in ("a.csv", "b.csv")}
    inputs = load_sent(tests | {"sweep": {"tests": ["a.csv", "b.csv"]}}, sent)
    assert [account.file for account in inputs.accounts] == ["a.csv", "b.csv"]
    with Database(":memory:") as database:
        job_id = begin_run(database, inputs, fresh=False).job_id
        with database.reading() as connection:
            assert load_stored(read_inputs(connection, [job_id])[job_id]).inputs == inputs

    # One that was queued with no accounts gets them when it runs.
    earlier = load_stored(Inputs("calibration", tests, sent, [], 1)).inputs
    assert (earlier.accounts[0].rows_read, len(earlier.warnings)) == (3, 1)

    (tmp_path / "inner.yaml").write_text(write_job(tmp_path, margin(1)).read_text())
    design = {"r": {"field": "variables.R.mean", "values": [20, 30]}}
    outer = {"kind": "optimise", "job": "inner.yaml", "design": design, "maximise": "beta"}
    [account] = load(write_job(tmp_path, outer)).inputs.accounts
    assert (account.file, account.read_as) == ("inner.yaml", "job file")


def outcome(kind, text):
    try:
        return content_of(kind, text), files_of(kind, text).warnings
    except (InvalidJobError, FieldError):
        return None


def with_clutter(kind, random):
    """The table with a title, and with remarks, rows struck out and a column of numbers put in at random."""
    header, *rows = TABLES[kind].text.splitlines()
    if kind == "waypoints":
        # No leg leads to the first point, so it needs no speed.
        rows[0] = rows[0].removesuffix("12")
    if kind in ("record", "waypoints", "tests", "transfer function") and random.random() < 0.5:
        header, rows = f"{header},extra", [f"{row},{random.integers(2, 40)}" for row in rows]
    for _ in range(random.integers(3)):
        extra = ["# as surveyed", f"# {rows[-1]}"][random.integers(2)]
        rows.insert(random.integers(len(rows) + 1), extra)
    return lines("Hull of the ship", header, *rows)


@pytest.mark.parametrize("kind", TABLES)
def test_every_row_is_read_or_skipped(kind):
    random = np.random.default_rng(1)
    for _ in range(10):
        text = with_clutter(kind, random)
        [account] = files_of(kind, text).accounts()
        assert account.rows_read == TABLES[kind].text.count("\n") - 1
        assert account.rows_read + account.rows_skipped == text.count("\n") - 1


@pytest.mark.parametrize("kind", TABLES)
def test_no_number_of_a_table_is_without_effect(kind):
    random = np.random.default_rng(2)
    for _ in range(4):
        text = with_clutter(kind, random)
        before = outcome(kind, text)
        for number in re.finditer(r"(?<=[,\n])-?[\d.]+(?=[,\n])", text):
            changed = f"{text[: number.start()]}{float(number[0]) + 1:g}{text[number.end() :]}"
            if outcome(kind, changed) == before:
                line = text.count("\n", 0, number.start()) + 1
                in_extra_column = ",extra" in text and text[number.end()] == "\n"
                cause = rf"Lines? (\d+, )*{line}\b" + "|'extra'" * in_extra_column
                assert re.search(cause, " ".join(before[1])), (text, number)
