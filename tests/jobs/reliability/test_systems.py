"""Systems of limit states, and the integrals behind them."""

import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from scipy import special, stats

from hullsure.probability.multinormal import both_fail_precisely
from hullsure.probability.polytope import all_fail
from hullsure_scheduler import JobFailedError
from support import STANDARD, normal, reliability, report_of, samples, solve


def with_common_cause(betas, rho, system, method="form"):
    modes = {f"g{i}": f"{beta} - {rho**0.5}*t - {(1 - rho) ** 0.5}*x{i}" for i, beta in enumerate(betas)}
    own = {f"x{i}": STANDARD for i in range(len(betas))}
    return reliability(modes, method, extra={"system": system}, t=STANDARD, **own)


def by_enumeration(betas, rho, fails):
    """Every combination of states, given the common cause, on a fine grid."""
    t = np.arange(-10, 25, 0.002)
    levels = (np.array(betas)[:, None] - rho**0.5 * t) / (1 - rho) ** 0.5
    states = (state for state in itertools.product([True, False], repeat=len(betas)) if fails(state))
    given = sum(special.ndtr(np.where(state, -1, 1)[:, None] * levels).prod(axis=0) for state in states)
    return given @ stats.norm.pdf(t) * 0.002


SYSTEMS = {
    "series": ("series", any),
    "parallel": ("parallel", all),
    "two failed": ({"k_of_n": {"failed": 2}}, lambda state: sum(state) >= 2),
    "two working": ({"k_of_n": {"working": 2}}, lambda state: state.count(False) < 2),
    "cut sets": (
        {"cut_sets": [["g0", "g1"], ["g2", "not g1"], ["g1", "g2", "g3"]]},
        lambda s: (s[0] and s[1]) or (s[2] and not s[1]) or (s[1] and s[2] and s[3]),
    ),
}


@pytest.mark.parametrize("rho", [0, 0.6, 0.999])
@pytest.mark.parametrize("betas", [[1, 1.5, 2, 1.2], [6, 6.1, 6.3, 6.05], [-2, -3, -1, -4]])
@pytest.mark.parametrize("name", SYSTEMS)
def test_linear_systems_against_enumeration(name, betas, rho):
    system, fails = SYSTEMS[name]
    report = report_of(with_common_cause(betas, rho, system))
    result, exact = report.result, by_enumeration(betas, rho, fails)
    assert result.pf == pytest.approx(exact, rel=5e-4, abs=0)
    assert result.dunnett_sobel.pf == pytest.approx(exact, rel=1e-6, abs=0)
    survival = by_enumeration(betas, rho, lambda state: not fails(state))
    assert result.beta == pytest.approx(
        -special.ndtri(exact) if exact < 0.5 else special.ndtri(survival), abs=3e-4
    )
    assert result.bounds.lower * (1 - 5e-4) <= exact <= result.bounds.upper * (1 + 5e-4)
    assert result.bounds_by == ("murotsu" if name == "parallel" else "ditlevsen")
    assert report.warnings == []


@pytest.mark.parametrize("method", ["auto", samples(400_000)])
@pytest.mark.parametrize("name", SYSTEMS)
def test_sampling_counts_the_true_system(name, method):
    (system, fails), betas = SYSTEMS[name], [2, 2.5, 3, 2.2]
    result = solve(with_common_cause(betas, 0.6, system, method))
    assert result.pf == pytest.approx(by_enumeration(betas, 0.6, fails), rel=4 * result.cov)
    assert result.modes["g0"].pf == pytest.approx(special.ndtr(-2), rel=4 * result.modes["g0"].cov)


def test_murotsus_upper_bound_is_the_least_pair():
    result = solve(with_common_cause([2, 2.5, 3], 0.9, "parallel"))
    assert result.bounds.upper == pytest.approx(by_enumeration([2.5, 3], 0.9, all), rel=1e-8)
    spared = sum(by_enumeration([3, beta], 0.9, lambda state: state[0] and not state[1]) for beta in (2, 2.5))
    assert result.bounds.lower == pytest.approx(special.ndtr(-3) - spared, rel=1e-8)
    singles = special.ndtr([-2, -2.5, -3])
    assert (result.simple_bounds.lower, result.simple_bounds.upper) == pytest.approx(
        (singles.prod(), singles[2])
    )


def test_the_equivalent_margin_moves_as_the_system_does():
    def index(shifts):
        variables = {name: normal(shift, 1) for name, shift in zip("xyz", shifts, strict=True)}
        modes = {"a": "2 - x", "b": "3 - x - y", "c": "1 - 0.5*y + z"}
        return solve(reliability(modes, extra={"system": {"cut_sets": [["a", "c"], ["b"]]}}, **variables))

    # Pu's definition (eqs. 2.77-2.81): differences of the system's index.
    slopes = np.array([index(-0.1 * axis).beta - index(0.1 * axis).beta for axis in np.eye(3)])
    result = index([0, 0, 0])
    assert list(result.equivalent_margin.alpha.values()) == pytest.approx(
        slopes / np.linalg.norm(slopes), abs=3e-3
    )
    assert [cut.pf for cut in result.cut_sets] == pytest.approx(
        [special.ndtr(-2) * special.ndtr(-1 / 1.25**0.5), special.ndtr(-3 / 2**0.5)], rel=1e-4
    )


def test_a_long_series():
    betas = np.linspace(4, 5, 60)
    t = np.arange(-10, 15, 0.01)
    given = -np.expm1(special.log_ndtr((betas[:, None] - 0.8**0.5 * t) / 0.2**0.5).sum(axis=0))
    result = solve(with_common_cause(betas.tolist(), 0.8, "series"))
    error = result.equivalent_margin.integration_error
    assert result.pf == pytest.approx(given @ stats.norm.pdf(t) * 0.01, rel=3 * error)
    assert error < 0.005


def test_modes_that_cannot_fail_together():
    result = solve(reliability({"hog": "2 - x", "sag": "2 + x"}, extra={"system": "parallel"}, x=STANDARD))
    assert (result.pf, result.beta, result.bounds.upper) == (0, None, 0)


@pytest.mark.parametrize("system", ["series", "parallel", {"cut_sets": [["a", "b"], ["a", "not c"]]}])
def test_modes_that_are_certain_or_impossible_leave_the_others(system):
    certain = -1e300 if system != "series" else 1e300
    modes = {"a": "2 - x", "b": f"{certain} - y", "c": f"{certain} - z"}
    job = reliability(modes, "fosm", extra={"system": system}, x=STANDARD, y=STANDARD, z=STANDARD)
    assert solve(job).beta == pytest.approx(2, abs=1e-4)


def test_a_system_too_large_to_integrate_points_to_sampling():
    with pytest.raises(JobFailedError, match="too many to integrate"):
        solve(with_common_cause([1] * 20, 0.5, {"k_of_n": {"failed": 10}}))


@pytest.mark.parametrize("rho", [-0.999999, -0.99, -0.5, 0, 0.5, 0.99, 0.999999])
@pytest.mark.parametrize(
    ("first", "second"), [(1, -1), (3, -2.99), (0.01, 0.02), (2, 9), (9, -8), (12, 12.5), (-3, 20)]
)
def test_two_events_keep_their_relative_accuracy(first, second, rho):
    with mp.workdps(30):
        root, rarer, other = mp.sqrt(1 - mp.mpf(rho) ** 2), max(first, second), min(first, second)

        def density(x):
            return mp.npdf(x) * mp.ncdf((rho * x - other) / root)

        marks = [rarer, other / rho] if rho else [rarer]
        breaks = sorted(
            {max(mark + side * 3.0**k, rarer) for mark in marks for side in (-1, 1) for k in range(-15, 4)}
        )
        # mpmath's tolerance is absolute.
        peak = max(map(density, breaks))
        exact = peak * mp.quad(lambda x: density(x) / peak, breaks, method="gauss-legendre", maxdegree=4)
    found = both_fail_precisely(*np.array([[first], [second], [rho]], float))[0]
    assert found == pytest.approx(float(exact), rel=1e-8, abs=1e-300)
    if exact > 1e-300:
        integral = all_fail(
            np.array([first, second], float), np.array([[1, 0], [rho, float(root)]]), tolerance=1e-4
        )
        assert integral.log_probability == pytest.approx(float(mp.log(exact)), abs=1e-3)


@pytest.mark.parametrize("rho", [0.3, 0.9, 0.9999])
@pytest.mark.parametrize("beta", [0, 5, 15])
def test_ten_events_in_the_far_tail(beta, rho):
    betas, t = beta + np.linspace(0, 0.1, 10), np.arange(-10, 40, 0.001)
    logs = stats.norm.logpdf(t) + special.log_ndtr((rho**0.5 * t - betas[:, None]) / (1 - rho) ** 0.5).sum(
        axis=0
    )
    alphas = np.hstack([np.full((10, 1), rho**0.5), (1 - rho) ** 0.5 * np.eye(10)])
    integral = all_fail(betas, alphas, tolerance=3e-4)
    assert integral.log_probability == pytest.approx(special.logsumexp(logs) + math.log(0.001), abs=1e-3)


def test_more_half_planes_than_dimensions():
    # A square far from the origin, with one side given twice and one that is idle.
    alphas = np.array([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 0], [0.6, 0.8]])
    integral = all_fail(np.array([6, -6.5, 7, -7.01, 6, 2]), alphas, tolerance=1e-4)
    exact = (special.ndtr(-6) - special.ndtr(-6.5)) * (special.ndtr(-7) - special.ndtr(-7.01))
    assert integral.log_probability == pytest.approx(math.log(exact), abs=3e-4)


def bundle(bars, behaviour, method, load=None, **variables):
    daniels = {"bars": bars, "strength": "R", "load": load or 0.6 * bars, "behaviour": behaviour}
    return {
        "kind": "reliability",
        "variables": {"R": normal(1, 0.2)} | variables,
        "system": {"daniels": daniels},
        "method": method,
    }


@pytest.mark.parametrize(
    ("bars", "brittle"),
    [(1, 2.27501e-2), (2, 3.77638e-2), (3, 3.40763e-2), (5, 3.05519e-2), (10, 2.09198e-2)],
)
def test_daniels_bundles(bars, brittle):
    # By Daniels's own recursion, and checked by simulation. Ductile bars simply add up.
    assert solve(bundle(bars, "brittle", "exact")).pf == pytest.approx(brittle, rel=1e-5)
    assert solve(bundle(bars, "brittle", "monte_carlo")).pf == pytest.approx(brittle, rel=0.08)
    assert solve(bundle(bars, "ductile", "form")).beta == pytest.approx(2 * math.sqrt(bars))
    assert solve(bundle(bars, "ductile", "auto")).pf == pytest.approx(
        special.ndtr(-2 * math.sqrt(bars)), rel=0.08
    )


def test_a_large_bundle_against_daniels_recursion_in_many_digits():
    with mp.workdps(120):
        weak = [None] + [mp.ncdf(mp.mpf(30) / bars, 1, 0.2) for bars in range(1, 81)]
        breaks = [mp.mpf(1)]
        for n in range(1, 81):
            breaks.append(
                sum(
                    (-1) ** (k + 1) * mp.binomial(n, k) * weak[n] ** k * breaks[n - k]
                    for k in range(1, n + 1)
                )
            )
    assert solve(bundle(80, "brittle", "auto", 30)).pf == pytest.approx(float(breaks[80]), rel=1e-8, abs=0)


@pytest.mark.parametrize(
    "strength", [normal(1, 0.2) | {"lower": 0.5}, {"dist": "weibull", "mean": 1, "std": 0.2}]
)
def test_a_rare_bundle_under_a_random_load(strength):
    variables = {"R": strength, "S": {"dist": "gumbel", "mean": 2.5, "std": 0.4}}
    exact = solve(bundle(12, "brittle", "exact", "S", **variables)).pf
    assert exact < 1e-4
    assert solve(bundle(12, "brittle", "importance_sampling", "S", **variables)).pf == pytest.approx(
        exact, rel=0.08
    )


def test_two_unequal_brittle_bars():
    first, second = stats.norm(1, 0.2), stats.norm(1.5, 0.1)
    exact = first.cdf(1.3) * second.cdf(1.3)
    exact -= (first.cdf(1.3) - first.cdf(0.65)) * (second.cdf(1.3) - second.cdf(0.65))
    result = solve(
        reliability("daniels(a, daniels) - 1.3", "auto", a=normal(1, 0.2), daniels=normal(1.5, 0.1))
    )
    assert result.pf == pytest.approx(exact, rel=0.08)
