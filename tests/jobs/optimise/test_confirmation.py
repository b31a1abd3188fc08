"""The verdict on a chosen design, against the closed form of a tie bar's safety index."""

import math
from contextlib import suppress

import numpy as np
import pytest
from scipy import optimize

from hullsure.design.sqp import SqpSettings, minimise
from support import normal, reliability, report_of, samples, solve, warned


def tie_bar(method="form", **changes):
    return {
        "kind": "optimise",
        "job": reliability("area*f - S", method, area=3, spare=1, f=normal(30, 3), S=normal(50, 10)),
        "design": {"area": {"field": "variables.area", "lower": 1, "upper": 8}},
        "minimise": "area",
        "constraints": "beta >= 3.7",
    } | changes


def true_index(area):
    return (30 * area - 50) / math.hypot(3 * area, 10)


def least_area(beta):
    return optimize.brentq(lambda area: true_index(area) - beta, 1, 8)


CATALOGUE = {
    "area": {"field": "variables.area", "values": [round(3.2 + 0.05 * step, 2) for step in range(14)]}
}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"design": CATALOGUE},
        {"constraints": "pf <= 1.078e-4"},
        {"constraints": "component_beta >= 3.7"},
        {"define": {"excess": "beta - 3.7"}, "constraints": "excess >= 0"},
    ],
    ids=["range", "catalogue", "probability", "component", "defined"],
)
def test_few_samples_never_confirm_a_design_that_is_short_of_its_target(changes):
    """About eleven failures are seen at the target, so the sampled β scatters by 0.08."""
    results = [solve(tie_bar(samples(100_000), seed=seed, **changes)) for seed in range(6)]
    passed = [result for result in results if result.feasible]
    assert len(passed) >= 3
    assert all(result.confirmed and true_index(result.design["area"]) >= 3.7 for result in passed)


def test_samples_too_few_to_tell_confirm_nothing():
    """No failure in 40,000 samples shows β > 3.74, and a single one leaves 3.63 possible."""
    design = {"area": {"field": "variables.area", "values": [3.6]}}
    reports = [report_of(tie_bar(samples(40_000), design=design, seed=seed)) for seed in range(6)]
    undecided = [report for report in reports if warned(report, "sampling error is too great to tell")]
    assert undecided
    for report in undecided:
        assert (report.result.feasible, report.result.confirmed) == (False, False)
        assert report.result.missed_checks() == ["confirmation of the design"]


def test_ample_samples_cost_little_steel():
    result = solve(tie_bar("importance_sampling", seed=1))
    assert result.confirmed
    assert least_area(3.7) <= result.design["area"] <= 1.01 * least_area(3.7)
    assert [state.active for state in result.constraints] == [True]


@pytest.mark.parametrize("grain", [0.01, 0.02, 0.03, 0.05, 0.08])
def test_a_search_in_one_variable_stops_soon_after_it_has_its_answer(grain):
    """The index rises in steps, as a sampled one does. The search starts from a safe design."""
    search, tried = minimise((0.5,), SqpSettings(step=0.02, tolerance=1e-3, iterations=60)), []
    with suppress(StopIteration):
        points = next(search)
        while True:
            areas = [1 + 7 * place for (place,) in points]
            indices = [grain * math.floor(true_index(area) / grain) for area in areas]
            tried += zip(areas, indices, strict=True)
            points = search.send([np.array([a, b / 3.705 - 1]) for a, b in zip(areas, indices, strict=True)])
    limit = least_area(grain * math.ceil(3.705 / grain))
    found_at = next(n for n, (area, beta) in enumerate(tried, 1) if beta >= 3.705 and area < 1.005 * limit)
    assert len(tried) - found_at <= 10


def test_a_limit_on_the_probability_is_found_from_far_on_the_safe_side():
    job = tie_bar("importance_sampling", constraints="pf <= 1e-4")
    job["job"]["variables"]["area"] = 8
    assert solve(job).design["area"] == pytest.approx(least_area(3.719), rel=0.01)


@pytest.mark.parametrize(
    ("variable", "bounds"),
    [
        ({"lower": 4, "upper": 8}, [("lower", 4)]),
        ({"lower": 1, "upper": 3}, [("upper", 3)]),
        ({"lower": 1, "upper": 8}, []),
        ({"values": [5, 4, 6]}, [("lower", 4)]),
        ({"values": [3, 4, 5]}, []),
    ],
)
def test_active_bounds_are_reported(variable, bounds):
    result = solve(tie_bar(design={"area": {"field": "variables.area"} | variable}))
    assert [(end.bound, end.value) for end in result.active_bounds] == bounds
    assert ("At their bounds" in dict(result.summary())) == bool(bounds)


def test_a_design_variable_that_changes_nothing_is_named():
    job = tie_bar()
    assert not warned(report_of(job), "design variable")
    job["design"]["spare"] = {"field": "variables.spare", "lower": 0, "upper": 2}
    assert warned(report_of(job), "The design variable spare changed no objective and no constraint")


def test_samples_too_few_to_reach_the_target_are_not_taken_for_a_weak_structure():
    """A thousand samples cannot show a β above 3.1, though an area of 3.6 has 3.94."""
    assert warned(report_of(tie_bar(samples(1000))), "Sampling error may hide a design")
    hopeless = {"area": {"field": "variables.area", "lower": 1, "upper": 2}}
    assert not warned(report_of(tie_bar(samples(1000), design=hopeless)), "Sampling error")
