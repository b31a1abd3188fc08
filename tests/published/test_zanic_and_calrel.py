"""The SENCOR examples of Zanic's slides, and the examples of the CalREL manual as OpenSees has them."""

import itertools

import numpy as np
import pytest

from sources import CALREL, ZANIC
from support import STANDARD, example, reliability, report_of, solve

# Example 2: a row for each variable, and a column for each mode's design point.
POINTS = np.array(
    [
        [-3.03, -5.726, -4.419, -4.479, -2.864],
        [-0.5519, -5.114, -0.9607, -0.5179, -0.4616],
        [-0.08912, 0, 0.555, 0.1539, -0.0266],
        [-0.3452, 0, -0.4996, 0.5961, -0.1031],
        [-0.3471, -1.25, 0, -0.5147, -0.2966],
        [-0.1957, -0.705, 0, -0.2972, -0.1713],
        [-0.5324, -1.917, 0, -0.8405, -0.4844],
    ]
)


WITHOUT_PAIRS = "The slides leave the joint probabilities out of this derivative."


def effect(result, measure, *modes):
    effects = result.correlation_sensitivities
    [found] = [each for each in effects.measures if (each.measure, *each.modes) == (measure, *modes)]
    entries = {a[1] + b[1]: entry for (a, b, _), entry in zip(effects.pairs, found.entries, strict=True)}
    return found, np.array([entries[pair] for pair in sorted(entries)])


def first_example(settings):
    return solve(example("correlated-modes", correlation_sensitivities=settings))


def second_example(settings):
    """The slides give no limit states, so these are the planes through its design points."""
    pairs = [*itertools.combinations(range(4), 2), *itertools.combinations(range(4, 7), 2)]
    matrix = np.eye(7)
    for pair in pairs:
        matrix[pair] = matrix[pair[::-1]] = 0.5
    slopes = np.linalg.solve(np.linalg.cholesky(matrix).T, POINTS)
    modes = {
        f"g{mode + 1}": f"{point @ point}"
        + "".join(f" - {a}*x{i + 1}" for i, a in enumerate(slopes[:, mode]))
        for mode, point in enumerate(POINTS.T)
    }
    extra = {
        "correlations": [[f"x{a + 1}", f"x{b + 1}", 0.5] for a, b in pairs],
        "correlation_sensitivities": settings,
    }
    return solve(reliability(modes, extra=extra, **{f"x{i}": STANDARD for i in range(1, 8)}))


def test_design_points_and_pairs_of_example_1():
    result = solve(example("correlated-modes", sensitivities=True))
    published = [
        [-0.939, -0.611, -0.297, -0.781, -0.569, 1.21, 0],
        [-0.459, -0.307, -0.745, -0.546, -0.224, 0.914, 0.5],
        [-0.753, -1.269, -1.797, -0.715, 0, 0.485, 1.062],
        [-1.383, -1.552, -0.843, 0, 0, 1.219, 0],
        [-0.737, -1.072, -1.329, -1.396, 0, 1.194, 0],
    ]
    found = [[each.u for each in mode.sensitivities.values()] for mode in result.modes.values()]
    what = "Example 1: design points, with a misprinted 0.458 read as 0.485"
    assert np.array(found) == ZANIC.prints(what, np.array(published), abs=0.004)
    assert (result.mode_pairs[0].correlation, result.mode_pairs[0].joint_pf) == pytest.approx(
        (0.85285, 0.020653), rel=3e-5
    )


def test_sensitivity_of_the_bound_and_of_a_pair_in_example_1():
    result = first_example({"relative_change": -1, "per_measure": True})
    bound, entries = effect(result, "upper_bound")
    assert 100 * entries == ZANIC.prints(
        "Example 1: sensitivities of the upper bound to correlations, %",
        [-3.187, -1.684, -2.627, -2.066, 1.278, -0.618, -1.204, -11.892, -1.971, -7.383, -12.937],
        abs=0.04,
    )
    # The slides' "L1" is the signed sum.
    assert (bound.max_norm, bound.row_norm, bound.total) == ZANIC.prints(
        "Example 1: their norms", (0.129, 0.225, -0.442), abs=0.001
    )
    assert (bound.leading_pair, bound.leading_variable) == (("x6", "x7"), "x4")
    assert bound.l1_norm == pytest.approx(0.4676, abs=1e-4)
    joint, entries = effect(result, "joint_pf", "g1", "g2")
    assert 100 * entries == ZANIC.prints(
        "Example 1: sensitivities of a joint probability, %",
        [-6.827, -3.503, -7.467, -5.894, -8.643, -6.404, -4.461, -6.63, -4.492, -19.308, -14.663],
        abs=0.07,
    )
    assert (joint.max_norm, joint.row_norm, joint.l1_norm) == pytest.approx(
        (0.193, 0.3981, 0.883), abs=0.0015
    )


def test_derivatives_of_example_1_equal_zanics_formulas():
    # Evaluated independently.
    expected = {
        ("beta", "g2"): [0, -0.072997, -0.06351, -0.030769, 0, 0, 0, -0.19901, -0.096662, -0.083855, -0.255],
        ("correlation", "g1", "g2"): [
            -0.023159,
            0.057376,
            0.019882,
            -0.0058518,
            0.098175,
            0.015196,
            -0.028976,
            0.014686,
            0.072645,
            0.025739,
            0.089309,
        ],
        ("joint_pf", "g1", "g2"): [
            0.0035092,
            0.0036148,
            0.0076965,
            0.0060752,
            0.0044568,
            0.0066049,
            0.0045996,
            0.0034206,
            0.0046355,
            0.0099392,
            0.007583,
        ],
        ("upper_bound",): [
            0.0057216,
            0.0060615,
            0.0094534,
            0.0074371,
            -0.0022993,
            0.0022243,
            0.0043395,
            0.021389,
            0.0070922,
            0.013268,
            0.023323,
        ],
    }
    result = first_example(True)
    for measure, derivatives in expected.items():
        assert effect(result, *measure)[1] == pytest.approx(derivatives, abs=1e-5), measure


@pytest.mark.parametrize(
    ("changed", "estimate", "reanalysis"),
    [(lambda rho: 1.2 * rho, 0.079, 0.0782), (lambda rho: 0.29, 0.069, 0.0688), (lambda rho: 0, 0.04, 0.036)],
)
def test_predicted_and_reanalysed_bounds_of_example_1(changed, estimate, reanalysis):
    pairs = example("correlated-modes")["correlations"]
    bound, _ = effect(first_example(True), "upper_bound")
    changes = [changed(rho) - rho for _, _, rho in pairs]
    assert bound.value + np.dot(bound.entries, changes) == ZANIC.prints(
        "Example 1: predicted bounds", estimate, abs=0.0006
    )
    rerun = solve(example("correlated-modes", correlations=[[a, b, changed(rho)] for a, b, rho in pairs]))
    assert rerun.bounds.upper == ZANIC.prints("Example 1: reanalysed bounds", reanalysis, abs=0.0002)


def test_example_2_whose_modes_are_correlated_by_0_997():
    result = second_example({"change": 0.45, "per_measure": True})
    assert [mode.beta for mode in result.modes.values()] == ZANIC.prints(
        "Example 2: β of the modes", [3.171, 8.042, 4.583, 4.665, 2.963], abs=1e-3
    )
    assert effect(result, "joint_pf", "g1", "g3")[0].value == pytest.approx(2.29e-6, rel=0.005)
    assert result.bounds.upper == ZANIC.prints("Example 2: upper bound", 0.00153, rel=0.005)
    joint, entries = effect(result, "joint_pf", "g1", "g5")
    assert 100 * entries == pytest.approx(
        [61.675, -0.001578, 54.701, -0.0003025, 10.483, -0.0002825, 0.006499, 0.53, 0.273], abs=0.01
    )
    assert (joint.max_norm, joint.row_norm) == pytest.approx((0.6167, 1.1637), abs=5e-4)
    index, entries = effect(result, "beta_of_upper_bound")
    assert index.value == pytest.approx(2.962, abs=0.001)
    assert 100 * entries == ZANIC.recomputed(
        "Example 2: sensitivities of the system's β, %",
        [-6.407, 0, -1.71, 0, -0.3278, 0, 0, 0, 0],
        abs=0.01,
        printed=[-10.696, 0.027, -5.035, 0.008115, -0.967, 0.004341, -0.0004053, -0.03, -0.016],
        why=WITHOUT_PAIRS,
    )


@pytest.mark.parametrize(
    ("rho", "estimate", "reanalysis"), [(0.6, 2.907, 2.912), (0.95, 2.713, 2.754), (0.2, 3.13, 3.118)]
)
def test_predicted_indices_of_example_2(rho, estimate, reanalysis):
    index, _ = effect(second_example({"change": rho - 0.5}), "beta_of_upper_bound")
    assert index.value + index.total == pytest.approx(estimate, abs=0.002)
    assert index.value + index.total == pytest.approx(reanalysis, abs=0.05)


def assert_sampled(result, pf, standard_error):
    assert abs(result.pf - pf) < 4 * np.hypot(standard_error, result.cov * result.pf)


def test_auto_says_that_the_bounds_of_example_1_miss_the_truth():
    result = report_of(example("correlated-modes", method={"name": "auto", "target_cov": 0.003})).result
    why = "The slides' bound is that of the linearised system. The recomputation is a simulation."
    error = 4 * np.hypot(1.1e-4, result.cov * result.pf)
    assert result.pf == ZANIC.recomputed("Example 1: Pf", 0.0546, printed=0.072, why=why, abs=error)
    assert result.bounds is None
    assert "0.0708 to 0.0721, enclose only the linearised system" in result.explanation[-1]


PRECISE = {"name": "auto", "target_cov": 0.003}


def test_calrel_example_7():
    job = example("correlated-modes", method=PRECISE)
    job["limit_states"] = {name: job["limit_states"][name] for name in ("g1", "g2", "g3")}
    result = solve(job)
    assert [mode.beta for mode in result.form.modes.values()] == CALREL.prints(
        "Example 7: β of the modes", [1.933953, 1.514151, 2.698649], abs=1e-3
    )
    # This and the next two are from independent simulations of twenty million samples.
    assert_sampled(result, 0.05411, 5.1e-5)


def test_calrel_example_8():
    result = solve(example("cut-sets", method=PRECISE))
    assert [mode.beta for mode in result.form.modes.values()] == CALREL.prints(
        "Example 8: β of the modes",
        [2.425983, 2.281109, 3.084341, 2.786051, 2.017451, 2.961264, 2.701295, 1.621794, -1.879736],
        abs=0.002,
    )
    assert_sampled(result, 0.009629, 2.2e-5)
    assert_sampled(
        solve(example("cut-sets", method={"name": "monte_carlo", "samples": 2e6})), 0.009629, 2.2e-5
    )
    assert result.form.bounds.lower <= result.form.pf <= result.form.bounds.upper


def test_madsens_portal_frame():
    job = example("correlated-modes", method=PRECISE, correlations=[])
    job["limit_states"] = {name: job["limit_states"][name] for name in ("g1", "g2", "g3")}
    means = [(134.9, 0.1)] * 5 + [(50, 0.3), (40, 0.3)]
    job["variables"] = {
        f"x{i}": {"dist": "lognormal", "mean": m, "cov": c} for i, (m, c) in enumerate(means, 1)
    }
    result = solve(job)
    assert [mode.beta for mode in result.form.modes.values()] == CALREL.prints(
        "Madsen's frame: β of the modes", [2.7118, 2.8825, 3.4375], abs=1e-4
    )
    assert_sampled(result, 0.004872, 1.6e-5)


@pytest.mark.parametrize(
    ("pf", "beta"), [(1.01e-7, 5.198), (3.74e-8, 5.38), (1.18e-6, 4.72), (1.393e-6, 4.69)]
)
def test_the_ropax_indices(pf, beta):
    load = {"dist": "exponential", "rate": 1}
    assert solve(reliability(f"{-np.log(pf)} - x", x=load)).beta == ZANIC.prints(
        "The RoPax's indices", beta, abs=0.005
    )
