"""A sweep whose cases are the rows of a CSV file."""

import pytest

from hullsure import InvalidJobError
from hullsure_scheduler import check, run
from support import margin, report_of, samples, write_job

CLEAN = "variables.R.mean,variables.S.std,method\n20.5,4,form\n1250,4,form\n"
HEADER = "variables.R.mean;variables.S.std\n"


@pytest.fixture
def job_with(tmp_path):
    def write(content, job=None):
        (tmp_path / "cases.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return write_job(tmp_path, (job or margin(1)) | {"sweep": "cases.csv"})

    return write


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace("20.5", "20,5"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "Cases; first try,,\n\n" + CLEAN.replace("\n", ",\n,,\n"),
        CLEAN.replace(",", " , ").replace("form", '"form"').replace("1250", "1.25E+03"),
    ],
    ids=["clean", "BOM", "UTF-16 and tabs", "CRLF", "CR", "decimal commas", "sep=", "title", "spaces"],
)
def test_each_row_is_a_case_however_the_file_was_saved(job_with, content):
    cases = report_of(job_with(content)).result.cases
    assert [case.result.beta for case in cases] == pytest.approx([10.5 / 5, 1240 / 5])
    assert cases[0].parameters == {"variables.R.mean": 20.5, "variables.S.std": 4, "method": "form"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "cases.csv: needs a header"),
        (b"PK\3\4\0\0", "no xlsx workbook"),
        ("seed,seed\n1,2", "cases.csv:1: two columns are called 'seed'"),
        ("seed,,method\n1,2,form", "column 2 has no name"),
        ("variables.Q.mean\n1", "unknown name 'Q'"),
        ('seed\n"1', "not valid CSV"),
        ("variables.R.mean\n20\n20,5\n21", "cases.csv:3: has 2 cells, and the header has 1"),
        (HEADER + "20;4\n21;", "cases.csv:3: variables.S.std: has no value"),
        (HEADER + "20;4\n\n21;-4", "cases.csv:4: variables.S.std: must be greater than 0"),
        (HEADER + "20;4\nTotal;4", "cases.csv:3: variables.R.mean: must be a number"),
        (HEADER + "1,234;4", "cases.csv:2: '1,234' may have a decimal mark or a thousands separator"),
        (HEADER + "1.234;4", "'1.234' may have a decimal mark"),
        (HEADER + "1.234;4,5", "different decimal marks"),
    ],
)
def test_a_fault_or_a_doubt_is_named_with_its_line(job_with, content, message):
    with pytest.raises(InvalidJobError, match=message):
        check(job_with(content))


def test_a_missing_file_is_laid_to_the_field_that_names_it(tmp_path):
    with pytest.raises(InvalidJobError, match=r"job.json:1: sweep: .*absent.csv cannot be read"):
        check(write_job(tmp_path, margin(1) | {"sweep": "absent.csv"}))


def test_a_changed_file_makes_a_new_job(job_with):
    def stop(progress):
        if progress.tasks:
            raise KeyboardInterrupt

    job = margin(1) | {"method": samples(2e7)}
    with pytest.raises(KeyboardInterrupt):
        run(job_with("seed\n1", job), "inline", progress=stop)
    assert run(job_with("seed\n1\n2", job), "inline").run.tasks_replayed == 0
    assert run(job_with("seed\n1", job), "inline").run.tasks_replayed == 1
