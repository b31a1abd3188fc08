import csv
import json
import os
import pty
import re
import subprocess
import sys
from pathlib import Path

import pytest

from support import HULLSURE, STANDARD, command, example, margin, reliability, samples, write_job

pytestmark = pytest.mark.slow


def run(folder, job, *flags, **options):
    return command("run", write_job(folder, job), "--engine", "inline", *flags, **options)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_help_imports_no_numerical_or_engine_library():
    arguments = [sys.executable, "-X", "importtime", *HULLSURE[1:], "--help"]
    done = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=True)
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert "typer" in imported
    assert not imported & {
        "numpy",
        "scipy",
        "numba",
        "pydantic",
        "sqlalchemy",
        "celery",
        "redis",
        "dask",
        "distributed",
    }
    assert all(name in done.stdout for name in ("run", "check", "init"))


@pytest.mark.parametrize("kind", ["reliability", "frame", "route"])
def test_init_writes_a_job_that_is_valid_and_runs(tmp_path, kind):
    assert command("init", kind, cwd=tmp_path).returncode == 0
    assert command("check", f"{kind}.yaml", cwd=tmp_path).stdout == f"{kind}.yaml is a valid {kind} job.\n"
    # A file that hides a standard module must not reach the workers.
    (tmp_path / "bisect.py").write_text("raise SystemExit")
    script = [str(Path(sys.executable).with_name("hullsure")), "run", f"{kind}.yaml"]
    done = subprocess.run(
        script, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=120, check=True
    )
    assert done.stdout.startswith(f"{kind} job succeeded")


def test_init_overwrites_nothing_and_knows_its_kinds(tmp_path):
    (tmp_path / "route.yaml").write_text("mine")
    assert command("init", "route", cwd=tmp_path).returncode == 2
    assert (tmp_path / "route.yaml").read_text() == "mine"
    done = command("init", "../frames", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (2, "error: unknown kind '../frames'; did you mean 'frame'?\n")


def test_json_is_strict_and_alone_on_standard_output(tmp_path):
    done = run(tmp_path, reliability("-9 - x", samples(100), x=STANDARD), "--json")
    report = json.loads(done.stdout, parse_constant=pytest.fail)
    assert list(report) == ["format", "id", "kind", "status", "result", "warnings", "run"]
    assert list(report["run"]) == ["engine", "tasks", "tasks_replayed", "seconds", "versions"]
    assert (report["format"], report["status"], report["result"]["beta"]) == (1, "succeeded", None)


def test_the_summary_has_index_probability_bounds_and_warnings(tmp_path):
    printed = run(tmp_path, example("correlated-modes")).stdout
    for line in (
        r"Pf +7\.1\d+e-02",
        r"β +1\.46",
        r"Ditlevsen bounds +7\.0847e-02 to 7\.2114e-02",
        r"g2 .* 1\.5144",
        "Warning: FORM",
    ):
        assert re.search(line, printed)


def test_a_console_without_greek_letters_still_gets_the_answer(tmp_path):
    done = run(tmp_path, example("correlated-modes"), env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert "7.2114e-02" in done.stdout


def test_exit_status_of_failed_jobs_and_failed_cases(tmp_path):
    job = reliability("log(k) - x", x=STANDARD, k=-1)
    failed = run(tmp_path, job, "--json")
    assert (failed.returncode, json.loads(failed.stdout)["status"]) == (1, "failed")
    assert "failed: FORM found no design point" in failed.stderr
    partial = run(tmp_path, job | {"sweep": {"variables.k": [1, -1]}}, "--out", tmp_path / "out")
    assert partial.returncode == 3
    assert [row["status"] for row in rows(tmp_path / "out" / "cases.csv")] == ["succeeded", "failed"]


def test_out_writes_json_and_tables_and_replaces_only_its_own_files(tmp_path):
    out = tmp_path / "a" / "b"
    printed = run(tmp_path, example("portal-frame", check=False), "--json", "--out", out).stdout
    report = json.loads(printed)
    assert (out / "result.json").read_text(encoding="utf-8") == printed
    assert [float(row["pf"]) for row in rows(out / "mechanisms.csv")] == [
        m["pf"] for m in report["result"]["mechanisms"]
    ]
    assert float(rows(out / "summary.csv")[0]["beta"]) == report["result"]["beta"]
    assert rows(out / "notes.csv")[0]["text"] == report["warnings"][0]

    (out / "mine.csv").write_text("kept")
    run(tmp_path, example("ocean-routes", sweep={"correlation": [0, 1]}), "--out", out)
    names = {"result", "summary", "notes", "cases", "encounter", "design", "zones", "report", "mine"}
    assert {path.stem for path in out.iterdir()} == names
    assert len(rows(out / "encounter.csv")) == 2 * 3 * 4


def test_an_out_that_is_no_folder_is_refused_before_the_job_runs(tmp_path, store):
    done = run(tmp_path, example("portal-frame"), "--out", tmp_path / "job.json" / "out")
    assert (done.returncode, store.exists()) == (2, False)


def test_names_stay_text_in_tables_and_on_the_screen(tmp_path):
    names = ['=HYPERLINK("x")', "@a", "-1+1", "[bold]a[/x]", ":ship:, b"]
    job = example("ocean-routes", routes={name: {"zones": {"8": 1}} for name in names}, wave_heights_m=[9])
    printed = run(tmp_path, job, "--out", tmp_path).stdout
    assert all(printed.count(name) >= 2 for name in names)
    assert [row["route"] for row in rows(tmp_path / "encounter.csv")] == [f"'{n}" for n in names[:3]] + names[
        3:
    ]
    assert next(iter(rows(tmp_path / "summary.csv")[0])).startswith("'=")


def test_progress_with_time_left_goes_to_a_log_and_to_a_terminal(tmp_path, start):
    job = example("hull-margin", method=samples(1e10))
    controller, terminal = pty.openpty()
    arguments = [*HULLSURE, "run", write_job(tmp_path, job), "--workers", 1, "--store", ":memory:"]
    start(*arguments, stderr=terminal, env=os.environ | {"TERM": "xterm", "COLUMNS": "120"})
    os.close(terminal)
    logged = start(*arguments, stderr=subprocess.PIPE)
    for descriptor in (controller, logged.stderr.fileno()):
        seen = b""
        while not re.search(rb"\d+% +\d+ tasks done, about \d+:\d\d:\d\d left", seen):
            chunk = os.read(descriptor, 4096)
            assert chunk, seen
            seen += chunk
    os.close(controller)


def test_a_small_job_runs_on_the_worker_that_was_started_beside_the_imports(tmp_path):
    """A second worker would add its whole start to the time of every small job."""
    program = """
import atexit, sys
from hullsure_api._cli import main
workers = []
sys.addaudithook(lambda event, details: event == "subprocess.Popen" and workers.append(details[1]))
atexit.register(lambda: print(sum("hullsure_workers._local_worker" in words for words in workers)))
main()
"""
    arguments = [sys.executable, "-c", program, "run", write_job(tmp_path, margin(3))]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("KMP_")}
    printed = subprocess.check_output(arguments, env=environment, text=True, stderr=subprocess.DEVNULL)
    assert printed.splitlines()[-1] == "1"
