"""The script that compares the examples' results before and after a change notices the least difference."""

import json
import math
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from support import margin, write_job

SCRIPT = Path(__file__).with_name("record_examples.py")
record_examples = SimpleNamespace(**runpy.run_path(str(SCRIPT)))


@pytest.fixture
def records(tmp_path):
    """Two folders, each with its own run of one job."""
    (tmp_path / "jobs").mkdir()
    job, folders = write_job(tmp_path / "jobs", margin(3)), (tmp_path / "before", tmp_path / "after")
    for folder in folders:
        record_examples.record(folder, [job], "inline")
    return folders


def last_bit(record):
    record["result"]["beta"] = math.nextafter(record["result"]["beta"], 4)


def order_of_keys(record):
    record["result"] = dict(reversed(record["result"].items()))


def new_warning(record):
    record["warnings"].append("Something is new.")


def test_two_runs_of_a_job_are_identical(records):
    assert json.loads((records[0] / "jobs-job.json").read_bytes())["result"]["beta"] == pytest.approx(3)
    assert list(record_examples.differences(*records)) == []


@pytest.mark.parametrize(
    ("change", "key"), [(last_bit, "result"), (order_of_keys, "result"), (new_warning, "warnings")]
)
def test_a_change_is_named(records, change, key):
    path = records[1] / "jobs-job.json"
    change(record := json.loads(path.read_bytes()))
    path.write_text(json.dumps(record))
    assert list(record_examples.differences(*records)) == [f"jobs-job.json: changed {key}"]


def test_a_missing_record_fails_the_command_and_so_does_having_none(records):
    (records[1] / "jobs-job.json").unlink()
    command = [sys.executable, SCRIPT, "compare", *records]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (1, "jobs-job.json: recorded only once\n")
    assert list(record_examples.differences(records[1], records[1])) == ["there are no records"]
