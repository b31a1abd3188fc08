"""A number that a job accepts changes its answer, or else is warned of or refused."""

import pytest
from ruamel.yaml import YAML

from hullsure import InvalidJobError
from hullsure.jobs._common.fields import replaced, value_at
from hullsure.jobs.kinds import template
from support import report_of

SCATTER = {"bias": 1.05, "cov": 0.1}
SHIP = {
    "kind": "ship",
    "service": "commercial",
    "check": False,
    "method": "form",
    "still_water_knm": -1e6,
    "strengths": {"ultimate_knm": {"hog": 6e6, "sag": 6e6}},
    "wave_moments": {"lifetime_knm": {"hog": 3e6, "sag": 3e6}, "storm_knm": {"hog": 2e6, "sag": 2e6}},
    "uncertainty": dict.fromkeys(["hull_collapse", "still_water", "wave", "slamming", "panel"], SCATTER),
    "targets": {"hull_collapse": 3, "system": 3, "plate": 2},
}


def numbers_in(data, path=()):
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield from numbers_in(data[key], (*path, key))
    elif type(data) in (int, float):
        yield path


def idle_fields(job):
    """The numbers that can be changed with no effect on the result, and that no warning names."""
    before = report_of(job)
    for path in numbers_in(job):
        value = value_at(job, path)
        try:
            after = report_of(replaced(job, path, value + 1 if path == ("seed",) else value * 0.6))
        except InvalidJobError:
            continue
        # A ship's result repeats the uncertainties that it was given.
        answers = [report.to_dict()["result"] | {"uncertainty": None} for report in (before, after)]
        named = any(".".join(map(str, path[:2])) in warning for warning in after.warnings)
        if answers[0] == answers[1] and not named:
            yield path


def of_template(kind, **changes):
    return YAML(typ="safe").load(template(kind)) | changes


@pytest.mark.parametrize(
    "job",
    [
        SHIP,
        of_template("reliability", method={"name": "auto", "target_cov": 0.005}),
        of_template("reliability", method="form", seed=0, correlations=[["still_water", "wave", 0.2]]),
        of_template("calibration"),
        of_template("optimise"),
    ],
    ids=["ship", "sampled", "form", "calibration", "optimise"],
)
def test_every_number_has_an_effect(job):
    # Every kind accepts a seed, so that a sweep can compare methods that sample with those that do not.
    assert [path for path in idle_fields(job) if path != ("seed",) or job["seed"]] == []
