"""1,000 small jobs from 20 clients at once, each of which submits its jobs and then fetches their results.

It runs on SQLite, and also on the empty PostgreSQL database that BENCH_POSTGRES_URL names, if that is set.
"""

import json
import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import common
import service
from hullsure_api import Client

JOBS, CLIENTS = 1000, 20


def _job(number):
    """R − S is normal with a standard deviation of 5, so β is number/200 and tells the jobs apart."""
    strength, load = (
        {"dist": "normal", "mean": 10 + number / 40, "std": 3},
        {"dist": "normal", "mean": 10, "std": 4},
    )
    return {
        "kind": "reliability",
        "variables": {"R": strength, "S": load},
        "limit_state": "R - S",
        "method": "form",
    }


def _client(url, numbers):
    with Client(url, patience=0) as client:
        jobs = [client.submit(_job(number)) for number in numbers]
        return [(number, client.result(job, timeout=600)) for number, job in zip(numbers, jobs, strict=True)]


def _figure(name, store):
    with service.serving(store) as (url, _, log), ThreadPoolExecutor(CLIENTS) as clients:
        shares = [range(first, JOBS, CLIENTS) for first in range(CLIENTS)]
        seconds, parts = common.timed(list, clients.map(_client, [url] * CLIENTS, shares))
        entries = [json.loads(line) for line in log.read_text().splitlines()]
    starts = Counter(entry["job_id"] for entry in entries if "by scheduler" in entry["message"])
    sound = {
        report.id
        for part in parts
        for number, report in part
        if abs(report.result.beta - number / 200) < 1e-6 and starts[report.id] == report.run.tasks == 1
    }
    faults = JOBS - len(sound) + len(starts.keys() - sound)
    detail = f"{seconds:.1f} s, or {JOBS / seconds:.0f} jobs a second"
    return common.Figure(f"Jobs lost, wrong or run twice, {name}", faults, 0, detail, at_most=True)


def measure():
    yield _figure("SQLite", None)
    if url := os.environ.get("BENCH_POSTGRES_URL"):
        yield _figure("PostgreSQL", url)
