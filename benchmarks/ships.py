"""The whole-ship example against its parts as separate jobs, and what a sweep over routes shares."""

import os
from collections import Counter
from pathlib import Path
from unittest import mock

from common import Figure, median_ratio, require, timed
from hullsure.jobs import ReliabilityJob
from hullsure.jobs.ship.plans import check, hull, parts
from hullsure_scheduler import run
from hullsure_scheduler._driver import Driver
from support import example

PAIRS = 5
ROUTES = [
    ("Ras Tanura", "Rotterdam"),
    ("Houston", "Rotterdam"),
    ("Ras Tanura", "Yokohama"),
    ("Santos", "Ningbo"),
]


def solved(work):
    return run(work, "inline", store=":memory:")


def separate_jobs(tanker):
    """The jobs that the ship's plan makes, with limit states of one form swept, as a user would do."""
    made = []

    def noting(plan):
        return lambda prepared: made.append(prepared.job) or plan(prepared)

    plans = ("frame_plan", "route_plan", "sea_state_plan", "long_term_plan", "section_plan", "fatigue_plan")
    with (
        mock.patch.multiple(parts, **{name: noting(getattr(parts, name)) for name in plans}),
        mock.patch.object(hull, "reliability_plan", noting(hull.reliability_plan)),
        mock.patch.object(check, "reliability_plan", noting(check.reliability_plan)),
    ):
        solved(tanker)
    jobs, sweeps = [], {}
    for job in made:
        data = job.model_dump(by_alias=True, exclude_none=True)
        if isinstance(job, ReliabilityJob) and job.limit_state:
            if job.limit_state not in sweeps:
                jobs.append(sweeps.setdefault(job.limit_state, data | {"sweep": {"variables": []}}))
            sweeps[job.limit_state]["sweep"]["variables"].append(data["variables"])
        else:
            jobs.append(data)
    return jobs


def sections_described(work):
    sent, take = Counter(), Driver.take

    def noting(driver, ticket):
        dispatch = take(driver, ticket)
        sent.update(
            task.function.name.rpartition(".")[2]
            for task in dispatch.bundle.tasks
            if not dispatch.models_wanted
        )
        return dispatch

    with mock.patch.object(Driver, "take", noting):
        seconds, report = timed(solved, work)
    require(report.status == "succeeded", "a case failed")
    return sent["describe_section"], seconds


def measure():
    os.chdir(Path(__file__).parents[1] / "configs")
    tanker = example("tanker")
    jobs = separate_jobs(tanker)
    pairs = [(timed(solved, tanker)[0], sum(timed(solved, job)[0] for job in jobs)) for _ in range(PAIRS)]
    ratio, spread = median_ratio(*zip(*pairs, strict=True))
    detail = f"{pairs[-1][0]:.2f} s against {pairs[-1][1]:.2f} s for {len(jobs)} jobs; {spread}"
    yield Figure("The whole ship, over its parts run separately", ratio, 1.2, detail, at_most=True)

    routes = [tanker["route"] | {"from": start, "to": end} for start, end in ROUTES]
    (once, alone), (swept, seconds) = map(sections_described, (tanker, tanker | {"sweep": {"route": routes}}))
    detail = f"{swept} and {once} analyses, one for each age; {seconds:.2f} s and {alone:.2f} s"
    yield Figure(
        f"Sections analysed for {len(routes)} routes, over those for one",
        swept / once,
        1,
        detail,
        at_most=True,
    )
