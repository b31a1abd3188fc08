import math

import numpy as np
import pytest
from scipy import optimize, special

from hullsure_scheduler import JobFailedError
from support import STANDARD, example, normal, reliability, report_of, samples, solve


def lognormal(mean, cov):
    return {"dist": "lognormal", "mean": mean, "cov": cov}


def test_hull_margin_matches_openturns():
    assert solve(example("hull-margin", method="form")).beta == pytest.approx(3.3954, abs=5e-5)


def test_cruiser_1_of_ssc_398():
    cases = solve(example("cruiser-sagging")).cases
    # An independent recomputation; Table 5.4.1 prints 6.4746 for the first, from rounded inputs.
    assert [case.result.beta for case in cases] == pytest.approx([6.474, 5.466, 4.211], abs=6e-4)
    # Table 6.1.2.
    assert list(cases[0].result.design_point.values()) == pytest.approx(
        [40.77, 5.36, 31.42, 12.65, 1.1, 0.84], rel=5e-3
    )
    alphas = np.sqrt(list(cases[0].result.importance.values()))
    assert alphas == pytest.approx([0.5791, 0.1313, 0.6277, 0.3474, 0.2994, 0.2075], abs=1e-3)


def test_pu_examples_1_and_2():
    first = reliability("x1*x2 - 78.12*x3", x1=normal(2e7, 5e6), x2=normal(1e-4, 2e-5), x3=normal(4, 1))
    assert solve(first).pf == pytest.approx(4.935e-4, rel=2e-3)
    strengths = {f"x{i}": lognormal(120, 0.1) for i in (1, 2, 3, 4)}
    second = reliability(
        "x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6", **strengths, x5=lognormal(50, 0.3), x6=lognormal(40, 0.3)
    )
    assert solve(second).pf == pytest.approx(9.433e-3, rel=2e-3)


def test_zanic_five_correlated_modes():
    report = report_of(example("correlated-modes"))
    result = report.result
    assert [mode.beta for mode in result.modes.values()] == pytest.approx(
        [1.934, 1.514, 2.699, 2.553, 2.614], abs=1e-3
    )
    # Recomputed independently, as is 0.0718 from four million samples of the linearised modes.
    assert (result.bounds.lower, result.bounds.upper) == pytest.approx((0.070847, 0.072114), abs=2e-6)
    assert result.pf == pytest.approx(0.0718, abs=4e-4)
    assert result.beta == pytest.approx(-special.ndtri(result.pf))
    assert "enclose only that linearised system" in report.warnings[0]


@pytest.mark.parametrize("rho", [-0.7, 0, 0.995])
@pytest.mark.parametrize("mean", [1, 4, 9])
def test_a_linear_normal_margin_is_exact_and_signed(mean, rho):
    job = reliability(
        "R - k*S", extra={"correlations": [["R", "S", rho]]}, R=normal(mean, 1), S=normal(2, 0.25), k=2
    )
    report = report_of(job)
    assert report.result.beta == pytest.approx((mean - 4) / math.sqrt(1.25 - rho), abs=1e-9)
    assert not [warning for warning in report.warnings if "FORM" in warning]


@pytest.mark.parametrize(
    "text", ["R - S", "R/S - 1", "log(R) - log(S)", "1e-12*(R**2 - S**2)", "1e200*(1/S - 1/R)"]
)
def test_correlated_lognormals_however_the_margin_is_written(text):
    job = reliability(
        text, extra={"correlations": [["S", "R", 0.5]]}, R=lognormal(30, 0.2), S=lognormal(10, 0.4)
    )
    r, s, both = math.log(1.04), math.log(1.16), math.log(1 + 0.5 * 0.2 * 0.4)
    assert solve(job).beta == pytest.approx(
        (math.log(3) - r / 2 + s / 2) / math.sqrt(r + s - 2 * both), abs=1e-6
    )


def test_a_symmetric_limit_state_does_not_end_at_its_saddle():
    # On y = 3 − x²/2 the squared distance is least at x² = 4; the saddle is at 3.
    assert solve(reliability("3 - y - x**2/2", x=STANDARD, y=STANDARD)).beta == pytest.approx(
        math.sqrt(5), abs=1e-6
    )


def test_no_gradient_at_the_origin():
    report = report_of(reliability("12.5 - abs(x*y)", x=STANDARD, y=STANDARD))
    assert report.result.beta == pytest.approx(5, abs=1e-6)
    assert any("several separate ways" in warning for warning in report.warnings)


@pytest.mark.parametrize(
    ("text", "x", "y"),
    [
        ("x**3 + y**3 - 18", (10, 5), (9.9, 5)),
        ("x**4 + 2*y**4 - 20", (10, 5), (10, 5)),
        ("2.5 - (x + y)/2**0.5 + 2*(x - y)**2 + x/5", (0, 1), (0, 1)),
        ("x**0.5 - y", (4, 1), (0.5, 0.1)),
    ],
)
def test_the_line_search_settles_where_plain_steps_cycle_or_leave_the_domain(text, x, y):
    def margin(radius, angle):
        at_x = np.maximum(x[0] + x[1] * radius * np.cos(angle), 0 if "x**0.5" in text else -np.inf)
        return eval(text, {"x": at_x, "y": y[0] + y[1] * radius * np.sin(angle)})

    def distance(angle):
        """To the first failure along a ray. No gradient is used, so no solver's luck is involved."""
        radii = np.linspace(0, 8, 801)
        failed = np.flatnonzero(margin(radii, angle) < 0)
        return optimize.brentq(margin, *radii[failed[0] - 1 : failed[0] + 1], (angle,)) if failed.size else 8

    step = np.pi / 360
    best = min(np.arange(0, 2 * np.pi, step), key=distance)
    nearest = optimize.minimize_scalar(distance, bounds=(best - step, best + step), options={"xatol": 1e-9})
    assert solve(reliability(text, x=normal(*x), y=normal(*y))).beta == pytest.approx(nearest.fun, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "x", "message"),
    [
        ("x + 1", {"dist": "uniform", "lower": 0, "upper": 1}, "impossible or certain"),
        ("-x", {"dist": "lognormal", "mean": 1, "std": 1}, "impossible or certain"),
        ("1 + x**2", STANDARD, "impossible or certain"),
        ("where(x > 2, -1, 1)", STANDARD, "does not change"),
        ("log(x - 5)", STANDARD, "undefined .* at x = "),
    ],
)
def test_no_design_point_is_a_failure_and_never_a_number(text, x, message):
    with pytest.raises(JobFailedError, match=message) as failure:
        solve(reliability(text, x=x))
    assert failure.value.report.result is None


def test_too_few_iterations_are_reported():
    with pytest.raises(JobFailedError, match="used all its iterations"):
        solve(example("hull-margin", method={"name": "form", "max_iterations": 2}))


def test_an_unused_variable_changes_nothing_and_is_named():
    job = reliability("3 - x", extra={"correlations": [["spare", "x", 0.5]]}, spare=normal(1, 1), x=STANDARD)
    report = report_of(job)
    assert report.result.beta == pytest.approx(3)
    assert report.warnings == ["Declared but not used: spare."]


def test_opposed_modes_add_up():
    job = reliability({"hog": "2 - x", "sag": "2 + x"}, x=STANDARD)
    result = solve(job)
    assert result.pf == pytest.approx(2 * special.ndtr(-2), rel=1e-9)
    assert result.simple_bounds.upper >= result.pf
    low, high = solve(job | {"method": samples(400_000)}).interval
    assert low < 2 * special.ndtr(-2) < high


def test_an_index_beyond_the_range_of_probabilities():
    report = report_of(reliability({"a": "60 - x", "b": "70 - y"}, x=STANDARD, y=STANDARD))
    assert report.result.beta == pytest.approx(60)
    assert "shown as 0" in report.warnings[0]
