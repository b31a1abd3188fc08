"""FORM from several starts, SORM and the mean-value index."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from hullsure_scheduler import JobFailedError
from problems import PUBLIC, hard
from support import STANDARD, example, normal, reliability, report_of, solve

XY = {"x": STANDARD, "y": STANDARD}


def places(result):
    return sorted(np.round(list(point.design_point.values()), 4).tolist() for point in result.design_points)


def test_the_four_design_points_of_a_hyperbola():
    report = report_of(PUBLIC["RP111"].job(method="form"))
    side = round(12.5**0.5, 4)
    assert places(report.result) == [[-side, -side], [-side, side], [side, -side], [side, side]]
    assert report.result.pf_of_all_points == pytest.approx(4 * special.ndtr(-5), rel=1e-3)
    assert "at least 4 design points" in report.warnings[-1]


@pytest.mark.parametrize(
    ("text", "betas"),
    [
        ("3 - x*y", [6**0.5] * 2),
        ("6 - y - 0.3*x^2", [math.sqrt(6 / 0.3 - 0.25 / 0.09)] * 2),
        ("(5 - x)*(1 - exp(4*(y - 4.2)))", [4.2, 5]),
        ("min(0.01*(5 - x), 100*(4 - y))", [4, 5]),
        ("min(5 + x, (x - 3)^2 + y^2 - 0.01)", [2.9, 5]),
        ("x^2 - 9", [-3, -3]),
    ],
)
def test_the_nearest_point_wins_wherever_the_slope_leads(text, betas):
    result = solve(reliability(text, **XY))
    assert [point.beta for point in result.design_points] == pytest.approx(betas, abs=1e-5)
    assert result.beta == result.design_points[0].beta


def test_one_start_finds_one_point_and_more_can_be_asked_for():
    job = reliability("min(0.01*(5 - x), 100*(4 - y))", {"name": "form", "starts": 1}, **XY)
    assert (solve(job).beta, solve(job).design_points) == (pytest.approx(5), None)
    ripples = [solve(PUBLIC["RP53"].job(method={"name": "form", "starts": n})) for n in (1, 60)]
    assert ripples[1].beta == pytest.approx(ripples[0].beta)
    assert len(ripples[1].design_points) >= 3


def test_every_one_of_a_hundred_arms_is_searched():
    result = solve(hard()["100 separate regions"].job(method="form"))
    assert len(result.design_points) == 100
    assert result.pf_of_all_points == pytest.approx(hard()["100 separate regions"].pf, rel=1e-3)


@pytest.mark.parametrize("text", ["min(5 - x, max(2 + x, 2 - y))", "5 - x - 10*(y > 3)"])
def test_a_design_point_is_refused_if_a_corner_or_a_jump_is_nearer(text):
    with pytest.raises(JobFailedError, match=r"converged at β = 5, but .* distance of [23]"):
        solve(reliability(text, **XY))


@pytest.mark.parametrize("method", ["form", "sorm"])
@pytest.mark.parametrize(("edge", "near"), [(2, True), (3.5, True), (7, False)])
def test_an_undefined_region_near_the_design_point_is_pointed_out(method, edge, near):
    report = report_of(reliability(f"3 - x + 0*sqrt({edge} + y)", method, **XY))
    assert report.result.beta == pytest.approx(3)
    assert any("undefined (NaN)" in warning and "y = -" in warning for warning in report.warnings) == near


@pytest.mark.parametrize("fitting", ["curvature", "point"])
@pytest.mark.parametrize("sign", [1, -1])
def test_tvedts_formula_is_near_the_exact_paraboloid_on_either_side(fitting, sign):
    exact = integrate.quad(lambda y: stats.norm.pdf(y) * stats.norm.sf(4 + 0.1 * y * y), -9, 9)[0]
    method = {"name": "sorm", "fitting": fitting, "formula": "tvedt"}
    result = solve(reliability(f"{sign}*(4 - x + 0.1*y^2)", method, **XY))
    assert result.beta == pytest.approx(-sign * special.ndtri(exact), abs=5e-4)
    assert result.sorm.curvatures == [pytest.approx((0.2 * sign, 0.2 * sign), abs=1e-5)]


def test_sorm_in_one_variable_is_form():
    for fitting in ("curvature", "point"):
        result = solve(reliability("exp(3) - exp(x)", {"name": "sorm", "fitting": fitting}, x=STANDARD))
        assert (result.beta, result.sorm.curvatures) == (pytest.approx(3), [])


def test_sorm_is_not_applicable_where_the_surface_follows_the_sphere():
    with pytest.raises(JobFailedError, match=r"SORM is not applicable .* FORM gives β = 3\.0000"):
        solve(reliability("3 - x - 0.16*y^2", "sorm", **XY))
    report = report_of(reliability("3 - x - 0.16*y^2", {"name": "sorm", "formula": "breitung"}, **XY))
    assert (report.result.sorm.hohenbichler, report.result.sorm.tvedt) == (None, None)
    assert report.result.pf == pytest.approx(special.ndtr(-3) / math.sqrt(1 - 3 * 0.32), rel=1e-4)
    assert any("Not applicable" in warning for warning in report.warnings)


def test_point_fitting_is_not_applicable_to_a_closed_region():
    with pytest.raises(JobFailedError, match="does not pass"):
        solve(reliability("(x - 4)^2 + y^2 - 1", {"name": "sorm", "fitting": "point"}, **XY))


def test_sorm_points_out_a_surface_that_is_flat_only_at_the_design_point():
    report = report_of(reliability("3 - x + 0.02*y^4", "sorm", **XY))
    assert report.result.beta == pytest.approx(3)
    assert "the other fitting gives" in report.warnings[-1]


def test_sorm_is_never_built_on_a_search_that_did_not_converge():
    with pytest.raises(JobFailedError, match="FORM found no design point"):
        solve(example("hull-margin", method={"name": "sorm", "max_iterations": 2}))
    with pytest.raises(JobFailedError, match="FORM found no design point"):
        solve(PUBLIC["RP25"].job(method="sorm"))


def test_a_system_takes_the_second_order_indices_of_its_modes():
    result = solve(reliability({"a": "3 - x + 0.1*y^2", "b": "3 + x + 0.1*y^2"}, "sorm", **XY))
    mills = stats.norm.pdf(3) / stats.norm.sf(3)
    assert result.pf == pytest.approx(2 * stats.norm.sf(3) / math.sqrt(1 + 0.2 * mills), rel=1e-6)


def test_the_mean_value_index_uses_means_and_pearsons_correlations():
    variables = {
        "R": {"dist": "lognormal", "mean": 30, "std": 6},
        "S": {"dist": "gumbel", "mean": 10, "std": 4},
    }
    extra = {"correlations": [["R", "S", 0.5]]}
    report = report_of(reliability("R - S", "fosm", extra=extra, **variables))
    assert (report.result.margin_mean, report.result.margin_std) == pytest.approx((20, math.sqrt(28)))
    assert report.result.beta == pytest.approx(20 / math.sqrt(28))
    assert "only nominal" in report.warnings[0]
    ratio = solve(reliability("log(R/S)", "fosm", extra=extra, **variables))
    assert ratio.beta == pytest.approx(math.log(3) / math.sqrt(0.04 + 0.16 - 0.08))


def test_the_mean_value_index_of_a_truncated_variable_uses_its_true_moments():
    result = solve(reliability("x", "fosm", x=normal(0, 1) | {"lower": 0}))
    assert result.beta == pytest.approx(stats.halfnorm.mean() / stats.halfnorm.std())


@pytest.mark.parametrize(
    ("text", "x", "message"),
    [
        ("3 - x^2", STANDARD, "has no slope"),
        ("9 - x", {"dist": "frechet", "shape": 2, "scale": 1}, "x has none"),
    ],
)
def test_no_mean_value_index_without_a_slope_or_a_variance(text, x, message):
    with pytest.raises(JobFailedError, match=message):
        solve(reliability(text, "fosm", x=x))
