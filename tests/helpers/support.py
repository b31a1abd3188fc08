"""Short ways to build and run jobs."""

import json
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import psutil
import pytest
from ruamel.yaml import YAML

from hullsure import InvalidJobError
from hullsure.jobs.inputs import Inputs
from hullsure.planning.steps import Round
from hullsure_scheduler import check, run
from hullsure_scheduler.store.runs import begin_run

ROOT = Path(__file__).parents[2]
HULLSURE = [sys.executable, "-m", "hullsure_api"]
STANDARD = {"dist": "normal", "mean": 0, "std": 1}


def example(name, **changes):
    return YAML(typ="safe").load(ROOT / "configs" / f"{name}.yaml") | changes


def reliability(limit_state, method="form", *, extra=None, **variables):
    key = "limit_states" if isinstance(limit_state, dict) else "limit_state"
    return {"kind": "reliability", "variables": variables, key: limit_state, "method": method} | (extra or {})


def normal(mean, std):
    return {"dist": "normal", "mean": mean, "std": std}


def margin(beta):
    """A job whose β is known: R − S is normal, with a standard deviation of 5."""
    return reliability("R - S", R=normal(10 + 5 * beta, 3), S=normal(10, 4))


def samples(count):
    return {"name": "monte_carlo", "samples": count}


def one_round(steps, **options):
    return (yield Round(steps, **options))


def journal_in(database):
    """That of one and the same job on every call."""
    return begin_run(database, Inputs("test", {}, {}, [], 1), fresh=False)


def report_of(job):
    return run(job, "inline", store=":memory:")


def solve(job):
    return report_of(job).result


def write_job(folder, job):
    path = folder / "job.json"
    path.write_text(json.dumps(job))
    return path


def command(*arguments, timeout=240, **options):
    return subprocess.run(
        [*HULLSURE, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=timeout,
        check=False,
        **options,
    )


def query(store, statement):
    with closing(sqlite3.connect(store, timeout=30)) as connection, connection:
        return connection.execute(statement).fetchall()


def journalled(store):
    try:
        return query(store, "SELECT count(*) FROM journal")[0][0] if store.exists() else 0
    except sqlite3.OperationalError:
        return 0


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for(condition, what, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value


def refusal(job):
    """The message with which a job is refused."""
    with pytest.raises(InvalidJobError) as caught:
        check(job)
    return str(caught.value)


def warned(report, text):
    return any(text in warning for warning in report.warnings)
