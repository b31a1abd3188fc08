"""Every kind of table gives the same job however it was saved, or says which setting would settle it."""

import io
from datetime import date, datetime

import numpy as np
import openpyxl
import pytest

from hullsure import InvalidJobError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.job_file import parse_job_file
from hullsure.formats.text import plain_value
from hullsure.jobs.loading import load_sent, load_stored
from sea_parts import climate_from
from support import margin, refusal, report_of, solve, warned
from tables import TABLES, content_of

MINUS = "\N{MINUS SIGN}"


def joined(rows, separator=",", ending="\n"):
    return "".join(separator.join(row) + ending for row in rows)


def with_numbers(rows, spell):
    return [
        [spell(cell) if type(plain_value(cell)) in (int, float) else cell for cell in row] for row in rows
    ]


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [["Exported table"], [], *rows]:
        book.active.append([None, *map(plain_value, row)])
    book.save(content)
    return content.getvalue()


def grouped(thousands, decimal):
    return lambda cell: f"{float(cell):,}".translate({ord(","): thousands, ord("."): decimal})


WAYS = {
    "byte-order mark": lambda rows: joined(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: joined(rows, "\t", "\r\n").encode("utf-16"),
    "Windows code page": lambda rows: joined([["Skjæring Ø"], *rows], ending="\r\n").encode("cp1252"),
    "decimal commas": lambda rows: joined(with_numbers(rows, lambda cell: cell.replace(".", ",")), ";"),
    "quoted decimal commas": lambda rows: joined(with_numbers(rows, lambda c: f'"{c.replace(".", ",")}"')),
    "thousands points": lambda rows: joined(with_numbers(rows, grouped(".", ",")), ";"),
    "thousands spaces": lambda rows: joined(with_numbers(rows, grouped("\u202f", ".")), "\t"),
    "xlsx": workbook,
    "titles": lambda rows: joined([["Project 17", "rev. B"], ["Printed on Monday"], [], *rows]),
    "empty rows": lambda rows: joined([each for row in rows for each in (row, [""] * len(row), [])]),
    "headers": lambda rows: joined([[f" {cell.upper()}  " for cell in rows[0]], *rows[1:]]),
    "exponents": lambda rows: joined(with_numbers(rows, lambda cell: f"{float(cell):.6E}")),
    "typographic minus": lambda rows: joined(with_numbers(rows, lambda cell: cell.replace("-", MINUS))),
}  # fmt: skip


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", TABLES)
def test_the_same_content_however_it_was_saved(kind, way):
    table = TABLES[kind]
    found = content_of(kind, WAYS[way]([line.split(",") for line in table.text.splitlines()]))
    assert found == content_of(kind, table.text)
    assert table.holds in found


@pytest.mark.parametrize(("row", "column"), [("Total", "Sum"), ("", ""), ("Gesamt", ""), ("", "All")])
def test_totals_of_a_scatter_table_with_or_without_a_label(row, column):
    text = f"Hs/Tz,6.5,7.5,{column}\n0.5,1330.5,865,2195.5\n1.5,29,986,1015\n{row},1359.5,1851,3210.5"
    assert content_of("scatter", text) == content_of("scatter", TABLES["scatter"].text)


def test_a_last_row_without_a_label_that_does_not_add_up_is_refused():
    with pytest.raises(InvalidJobError, match="table:4: '' is not a class"):
        content_of("scatter", TABLES["scatter"].text + ",3,4")


def test_a_row_of_totals_is_no_test_of_a_calibration(tmp_path):
    (tmp_path / "tests.csv").write_text("Specimen,Load,Theory\nA,2,1\nB,3,1\nC,4,1\nTotal,9,3\n")
    job = {"kind": "calibration", "tests": str(tmp_path / "tests.csv")}
    report = report_of(job | {"observed": "load", "predicted": "theory"})
    assert (report.result.bias, report.result.cov) == pytest.approx((3, 1 / 3))
    assert warned(report, "Line 5")
    assert "unknown variable 'LOAD'" in refusal(job | {"observed": "Load", "predicted": "LOAD"})


def test_rows_and_labels_that_only_look_like_totals_and_numbers():
    assert swept_means('label,variables.R.mean\n"1,5",10.5\nb,20\ntotal loss,30.5') == ([10.5, 20, 30.5], [])
    assert swept_means("label,variables.R.mean,seed\na|b,10,1\nc|d,20,1\nTotal,30,1") == ([10, 20, 30], [])


@pytest.mark.parametrize(("title", "cell"), [("month", "1"), ("station", "Marina 12")])
def test_counts_are_weights_in_a_table_that_is_no_time_series(title, cell):
    assert 0.75 in content_of("record", f"{title},Hs,Tp,count\n{cell},1,8,3\n{cell},2,9,1")


def test_a_minus_after_a_longitude_is_not_dropped():
    with pytest.raises(InvalidJobError, match=r"'52\.5-' is not a longitude"):
        content_of("waypoints", "lat,lon\n45,52.5-\n46,50")


def swept_means(text, **keys):
    inputs = load_sent(margin(1) | {"sweep": "f.csv"} | keys, {"f.csv": text.encode()})
    return [each["variables.R.mean"] for each in load_stored(inputs).work.parameters(0)], inputs.warnings


@pytest.mark.parametrize(
    ("rows", "mark", "means"),
    [
        ("1,234;a\n12;b", "comma", [1.234, 12]),
        ("1,234;a\n12;b", "point", [1234, 12]),
        ("1.234;a\n12;b", "comma", [1234, 12]),
        ("1.234;a\n12;b", "point", [1.234, 12]),
        ("1.234;a\n12,5;b", "comma", [1234, 12.5]),
        ("1,234;a\n12.5;b", "point", [1234, 12.5]),
    ],
)
def test_the_setting_that_the_message_names_settles_a_number(rows, mark, means):
    text = f"variables.R.mean;label\n{rows}"
    with pytest.raises(InvalidJobError, match=r"f.csv:2: .*`decimal_mark"):
        swept_means(text)
    found, [warning] = swept_means(text, decimal_mark=mark)
    assert found == means
    assert f"read as {means[0]}," in warning


def test_a_table_that_shows_its_mark_is_not_overruled():
    assert swept_means("variables.R.mean;label\n1.234;a\n12.5;b", decimal_mark="comma") == ([1.234, 12.5], [])
    assert swept_means("variables.R.mean,label\n1.234,a", decimal_mark="comma") == ([1.234], [])


def test_counts_with_thousands_points_beside_classes_with_decimal_commas():
    text = "Hs/Tz\t6,5\t7,5\n0,5\t1.330\t865\n1,5\t29\t986"
    with pytest.raises(InvalidJobError, match="decimal_mark: comma"):
        content_of("scatter", text)
    assert content_of("scatter", text, decimal_mark="comma") == content_of("scatter", text.replace(".", ""))


def test_a_design_keeps_the_setting_for_its_own_tables(tmp_path):
    inner = margin(1) | {"decimal_mark": "point"}
    job = {
        "kind": "optimise",
        "job": inner,
        "design": {"r": {"field": "variables.R.mean", "values": [20, 30]}},
    }
    job["maximise"] = "beta"
    assert "job.decimal_mark: differs" in refusal(job | {"decimal_mark": "comma"})
    assert solve(job | {"job": margin(1), "decimal_mark": "comma"}).job["decimal_mark"] == "comma"


def months_of(dates, **customs):
    """As the warning has them. The column of hours would be taken for weights if there were no dates."""
    rows = "".join(f'"{each}",{1 + number},9,{number}\n' for number, each in enumerate(dates))
    files = DataFiles({"f": f"Date,Hs,Tp,hours\n{rows}".encode()})
    files.follow(customs)
    climate = climate_from({"file": "f"}, files)
    assert np.ptp(climate.statistics.states.shares) == 0
    [warning] = climate.notes.warnings
    return int(warning.partition("covers only ")[2].split()[0])


DAYS = [date(2014, 1, 3), date(2014, 2, 25), date(2014, 2, 7), date(2014, 3, 11)]


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d", "%Y-%m-%dT%H:%M:%SZ", "%Y/%m/%d %H:%M", "%Y%m%d", "%Y%m%d%H", "%d.%m.%Y",
        "%d/%m/%y %H:%M", "%m/%d/%Y %I:%M %p", "%d %b %Y", "%d-%b-%y", "%B %d, %Y",
        "%a, %d %b %Y %H:%M", "%s",
    ],
)  # fmt: skip
def test_dates_in_any_spelling(spelling):
    assert months_of([datetime(*day.timetuple()[:3]).strftime(spelling) for day in DAYS]) == 3


def test_dates_as_a_spreadsheet_counts_them():
    assert months_of([(day - date(1899, 12, 30)).days + 0.25 for day in DAYS]) == 3


def test_day_or_month_first_is_asked_for_when_it_matters():
    dates = ["01/02/2014", "02/02/2014", "03/02/2014"]
    with pytest.raises(ValueError, match=r"f:2: Date: '01/02/2014' may have .* `date_order`"):
        months_of(dates)
    assert (months_of(dates, date_order="day_first"), months_of(dates, date_order="month_first")) == (1, 3)
    assert months_of(["01/02/2014", "02/01/2014"]) == 2
    assert months_of(["25/02/2014", "02/25/2014", "03/13/2014"]) == 2


def test_a_long_job_file_is_read_as_a_short_one_is():
    text = 'no: {on: 1e6, 01: [−2, "1.0", yes, ~]}\nb: &x {a: 1}\nc: {<<: *x}\n'
    expected = {"no": {"on": 1e6, "01": [-2, "1.0", "yes", None]}, "b": {"a": 1}, "c": {"a": 1}}
    remark = "# a remark\n" * 20_000
    assert parse_job_file((text + remark).encode(), "f").data == expected
    # Only YAML 1.2 has a character beyond 16 bits as two escapes.
    assert parse_job_file(f'a: "\\ud83d\\udea2"\n{remark}'.encode(), "f").data == {"a": "\N{SHIP}"}
    with pytest.raises(InvalidJobError, match="f:20004: b: duplicate key"):
        parse_job_file((text + remark + "b: 2").encode(), "f")
