"""Sensitivities, correlation models, loading conditions and targets."""

import copy
import math

import numpy as np
import pytest
from scipy import special

from hullsure_scheduler import JobFailedError
from support import STANDARD, example, normal, reliability, report_of, samples, solve

MIXED = reliability(
    "a*b + c + d + h - e - f - g - k",
    {"name": "form", "tolerance": 1e-10},
    extra={"correlations": [["a", "b", 0.3], ["e", "f", 0.5], ["c", "e", -0.2]], "sensitivities": True},
    a={"dist": "lognormal", "mean": 10, "std": 1.5, "location": 2},
    b={"dist": "weibull", "mean": 3, "std": 0.3},
    c={"dist": "uniform", "mean": 5, "std": 1},
    d={"dist": "gamma", "mean": 4, "std": 1},
    h={"dist": "normal", "mean": 2, "std": 1, "lower": 0.5},
    e={"dist": "frechet", "mean": 8, "std": 1},
    f={"dist": "gumbel", "mean": 6, "std": 1.5},
    g={"dist": "exponential", "mean": 3, "std": 1},
    k=1,
)


def rerun_slope(job, change):
    betas = []
    for step in (1e-4, -1e-4):
        change(moved := copy.deepcopy(job), step)
        betas.append(solve(moved).beta)
    return (betas[0] - betas[1]) / 2e-4


@pytest.mark.parametrize("name", "abcdhefg")
@pytest.mark.parametrize(("measure", "key"), [("delta", "mean"), ("eta", "std")])
def test_delta_and_eta_equal_reruns_with_any_law_and_correlation(name, measure, key):
    def change(job, step):
        job["variables"][name][key] += step * MIXED["variables"][name]["std"]

    assert getattr(solve(MIXED).sensitivities[name], measure) == pytest.approx(
        rerun_slope(MIXED, change), abs=1e-6
    )


def test_a_law_given_by_its_own_parameters_has_the_same_sensitivities():
    def measures(load):
        return (
            solve(reliability("R - S", extra={"sensitivities": True}, R=normal(20, 2), S=load))
            .sensitivities["S"]
            .model_dump()
        )

    by_moments = {"dist": "gumbel", "mean": 8 + np.euler_gamma, "std": math.pi / 6**0.5}
    assert measures({"dist": "gumbel", "location": 8, "scale": 1}) == pytest.approx(measures(by_moments))
    assert measures({"dist": "frechet", "shape": 1.8, "scale": 1})["eta"] is None


def test_gamma_keeps_its_meaning_where_correlation_spoils_alpha():
    extra = {"correlations": [["R", "S", 0.8]], "sensitivities": True}
    found = solve(reliability("R - S", extra=extra, R=normal(20, 3), S=normal(10, 4))).sensitivities
    assert (found["R"].gamma, found["S"].gamma) == pytest.approx((-0.6, 0.8))
    assert (found["R"].alpha, found["S"].alpha) == pytest.approx(np.array([0.2, 2.4]) / math.sqrt(5.8))


@pytest.mark.parametrize("system", ["series", "parallel"])
def test_every_bound_changes_with_a_correlation_as_a_rerun_does(system):
    modes = {"a": "2 - x - 0.3*y", "b": "2.5 - y - 0.2*z - 0.5*x", "c": "2.2 - z - x"}

    def result(rho, **extra):
        extra |= {"system": system, "correlations": [["x", "y", rho], ["y", "z", 0.1]]}
        return solve(reliability(modes, extra=extra, x=STANDARD, y=STANDARD, z=STANDARD))

    slopes = {
        each.measure: each.entries[0]
        for each in result(0.3, correlation_sensitivities=True).correlation_sensitivities.measures
    }
    above, below = result(0.3001), result(0.2999)
    for prefix, end in [(prefix, end) for prefix in ("", "simple_") for end in ("lower", "upper")]:
        high, low = (getattr(getattr(each, f"{prefix}bounds"), end) for each in (above, below))
        assert slopes[f"{prefix}{end}_bound"] == pytest.approx((high - low) / 2e-4, rel=1e-4, abs=1e-10)


def test_the_index_of_one_limit_state_changes_with_each_correlation_as_a_rerun_does():
    found = solve(MIXED | {"correlation_sensitivities": True}).correlation_sensitivities.measures[0]
    for row, entry in enumerate(found.entries):

        def change(job, step, row=row):
            job["correlations"][row][2] += step

        assert entry == pytest.approx(rerun_slope(MIXED, change), abs=1e-6)


FREQUENCIES = np.linspace(0.2, 2, 50)


def transfer(amplitude, phase):
    return {
        "amplitude": (amplitude + 0 * FREQUENCIES).tolist(),
        "phase_deg": (phase + 0 * FREQUENCIES).tolist(),
    }


@pytest.mark.parametrize(
    ("model", "rho"),
    [
        ({"model": "strength", "variables": {"x": 1, "y": 4}, "length": 6, "decay": 1.5}, math.exp(-0.75)),
        (
            {
                "model": "corrosion",
                "variables": {"x": [3, 4], "y": [0, 9]},
                "farthest": [6, 8],
                "exponent": 2,
            },
            0.36,
        ),
        (
            # ∫ω dω / √(∫dω ∫ω² dω) × cos 120°, on a flat spectrum.
            {
                "model": "wave_load",
                "variables": {"x": transfer(7, 10), "y": transfer(FREQUENCIES, 130)},
                "frequencies": FREQUENCIES.tolist(),
                "spectrum": [2] * 50,
            },
            -0.5 * 1.98 / math.sqrt(1.8 * 2.664),
        ),
    ],
    ids=["strength", "corrosion", "wave_load"],
)
def test_zanics_correlation_models(model, rho):
    result = solve(reliability("4 - x - y", extra={"correlation_models": [model]}, x=STANDARD, y=STANDARD))
    assert result.beta == pytest.approx(4 / math.sqrt(2 + 2 * rho), rel=1e-4)


def in_conditions(method, **extra):
    conditions = {
        "loaded": {"share": 0.7, "variables": {"S": normal(5, 4)}},
        "ballast": {"share": 0.3, "limit_state": "R - 2*S", "variables": {"S": normal(4, 2)}},
    }
    return reliability("R - S", method, extra={"conditions": conditions, **extra}, R=normal(20, 3))


MIXED_PF = 0.7 * special.ndtr(-3) + 0.3 * special.ndtr(-2.4)


def test_conditions_mix_as_probabilities_and_so_do_their_sensitivities():
    job = in_conditions("form", sensitivities=True)
    result = solve(job)
    assert (result.pf, result.beta) == pytest.approx((MIXED_PF, -special.ndtri(MIXED_PF)))
    assert [(each.share, each.beta) for each in result.conditions.values()] == [
        (0.7, pytest.approx(3)),
        (0.3, pytest.approx(2.4)),
    ]

    def change(job, step):
        job["variables"]["R"]["mean"] += 3 * step

    assert result.sensitivities["R"].delta == pytest.approx(rerun_slope(job, change), abs=1e-6)


def test_the_interval_of_mixed_conditions_covers():
    cases = solve(in_conditions(samples(50_000), sweep={"seed": list(range(300))})).cases
    covered = sum(case.result.interval[0] < MIXED_PF < case.result.interval[1] for case in cases)
    assert 274 <= covered <= 297


def test_a_condition_with_no_answer_is_named():
    job = in_conditions("form")
    job["conditions"]["ballast"]["limit_state"] = "1 + R^2"
    with pytest.raises(JobFailedError, match="in the condition ballast: FORM found no design point"):
        solve(job)


def with_target(target, method="form", **changes):
    variables = {
        "R": {"dist": "lognormal", "mean": 20, "cov": 0.1},
        "S": {"dist": "lognormal", "mean": 10, "cov": 0.2},
        "k": 1,
    }
    return reliability("R - k*S", method, extra={"target": target}, **variables | changes)


R2, S2 = math.log(1.01), math.log(1.04)


def needed_ratio(beta):
    return math.exp(beta * math.sqrt(R2 + S2) + R2 / 2 - S2 / 2)


@pytest.mark.parametrize("beta", [-2, 1, 3.5, 12])
@pytest.mark.parametrize(
    ("vary", "value"),
    [("R.mean", lambda r: 10 * r), ("variables.S.mean", lambda r: 20 / r), ("k", lambda r: 2 / r)],
)
def test_the_value_that_reaches_a_target(vary, value, beta):
    result = solve(with_target({"beta": beta, "vary": vary}))
    assert result.target.value == pytest.approx(value(needed_ratio(beta)), rel=1e-6)
    assert result.target.result.beta == pytest.approx(beta, abs=1e-6)
    assert needed_ratio(result.beta) == pytest.approx(2)


def test_partial_factors_of_lognormals():
    target = solve(with_target({"beta": 3.5, "vary": "R.mean", "nominal": {"S": 14}})).target
    spread = math.sqrt(R2 + S2)
    assert target.result.partial_factors == pytest.approx(
        {"R": math.exp(-3.5 * R2 / spread - R2 / 2), "S": math.exp(3.5 * S2 / spread - S2 / 2) * 10 / 14},
        rel=1e-5,
    )


def test_a_target_by_sampling():
    target = solve(with_target({"beta": 4.5, "vary": "R.mean"}, "auto")).target
    assert target.value == pytest.approx(10 * needed_ratio(4.5), rel=0.005)
    assert target.result.interval[0] < special.ndtr(-4.5) < target.result.interval[1]
    assert target.result.partial_factors["R"] < 1 < target.result.partial_factors["S"]


def test_a_target_for_a_system():
    job = example("correlated-modes", target={"beta": 2.3, "vary": "x6.mean"})
    target = solve(job).target
    job["variables"]["x6"]["mean"] = target.value
    assert solve(job | {"target": None}).beta == pytest.approx(2.3, abs=2e-4)


def test_a_target_that_cannot_be_reached_says_so():
    # With a normal strength of fixed COV, β never passes 1/COV.
    with pytest.raises(JobFailedError, match=r"no value of R\.mean was found that gives β = 6"):
        report_of(with_target({"beta": 6, "vary": "R.mean"}, R={"dist": "normal", "mean": 20, "cov": 0.2}))
