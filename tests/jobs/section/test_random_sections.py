"""A section as a model in a reliability job, and the scatter of its moment."""

import math

import numpy as np
import pytest
from scipy import stats

from hulls import box, girder_of, plate
from hullsure_scheduler import JobFailedError
from support import ROOT, example, normal, reliability, report_of, solve, warned

LOGNORMAL = {"dist": "lognormal", "log_mean": 0, "log_std": 0.1}
# With the yield stress and the modulus scaled alike, so is every stress.
SCALED = {"all.yield_factor": "x", "all.youngs_modulus_factor": "x"}


def ultimate(section, sense="sag"):
    return getattr(solve({"kind": "section", "section": section}).ultimate_moment_knm, sense)


@pytest.mark.parametrize("method", ["form", "sorm", "auto", "conditional_expectation", "monte_carlo"])
@pytest.mark.slow
def test_a_lognormal_moment_has_a_closed_form(method):
    load = {"dist": "lognormal", "log_mean": math.log(ultimate(box())) - 0.5, "log_std": 0.2}
    job = reliability(
        "ultimate_sag - load", method, extra={"section": box(vary=SCALED)}, x=LOGNORMAL, load=load
    )
    result = solve(
        job | ({"method": {"name": method, "target_cov": 0.05}} if method == "monte_carlo" else {})
    )
    assert result.beta == pytest.approx(0.5 / math.hypot(0.1, 0.2), abs=1e-3 if "orm" in method else 0.05)
    assert result.model_runs.failures == 0


def test_a_section_with_nothing_random_is_a_number():
    for method in ("form", "auto"):
        result = solve(
            reliability("ultimate_hog - load", method, extra={"section": box()}, load=normal(400, 50))
        )
        assert result.beta == pytest.approx((ultimate(box()) - 400) / 50, abs=0.02)


@pytest.mark.parametrize(
    ("vary", "value", "same"),
    [
        ("plates.t_mm", 3.3, box(t_mm=3.3)),
        ("stiffeners.hw_factor", 0.8, box(profile=("flat", 40, 3))),
        ("all.corrosion_mm", 0.5, box(t_mm=2.5, profile=("flat", 50, 2.5))),
        ("all.span_m", 1.4, box(span_m=1.4)),
        ("all.yield_mpa", 300, box(yield_mpa=300)),
        ("breadth_factor", 1.1, box(breadth=0.792)),
        ("depth_factor", 1.1, box(depth=0.792)),
    ],
)
def test_each_input_is_the_same_as_changing_the_tables(vary, value, same):
    found = girder_of(box(vary={vary: "x"})).collapse(180, {vary: np.array([value])}).moments[0]
    assert found == pytest.approx(ultimate(same), rel=3e-4)


def test_groups_reach_only_their_own_members():
    thick = [
        plate("deck", (0.36, 0.72), (-0.36, 0.72), 3.6) if each["id"] == "deck" else each
        for each in box()["plates"]
    ]
    found = girder_of(box(vary={"deck.t_factor": "x"})).collapse(180, {"deck.t_factor": np.array([1.2])})
    assert found.moments[0] == pytest.approx(ultimate(box(plates=thick)), rel=1e-6)


def test_on_the_frigate_form_agrees_with_conditional_expectation(monkeypatch):
    monkeypatch.chdir(ROOT / "configs")
    job = example("frigate")
    form = solve(job | {"method": "form"})
    sampled = solve(job | {"method": job["method"] | {"samples": 3000}})
    assert len(form.design_point) == 58
    assert max(form.importance, key=form.importance.get) == "waves"
    assert form.beta == pytest.approx(sampled.beta, abs=0.1)


def test_the_scatter_of_the_moment_at_each_curvature():
    job = {"kind": "section", "section": box(vary=SCALED), "variables": {"x": LOGNORMAL}, "samples": 4000}
    found = solve(job).statistics["hog"]
    law = stats.lognorm(0.1)
    for row in (found.ultimate, found.curve[0], found.curve[-1]):
        assert row.mean_knm / row.nominal_knm == pytest.approx(law.mean(), abs=0.005)
        assert (row.cov, row.skewness) == (pytest.approx(0.1, abs=0.004), pytest.approx(0.3, abs=0.15))
        assert np.array(row.quantiles_knm[1:4]) / row.nominal_knm == pytest.approx(
            law.ppf([0.05, 0.5, 0.95]), abs=0.012
        )
        assert sum(count for _, count in row.histogram) == 4000


def test_correlated_groups_scatter_more():
    job = {
        "kind": "section",
        "section": box(vary={"deck.t_factor": "a", "bottom.t_factor": "b"}),
        "samples": 2000,
    }
    job["variables"] = dict.fromkeys("ab", normal(1, 0.02))
    apart, together = (
        solve(job | {"correlations": [["a", "b", rho]]}).statistics["hog"].curve[0].cov for rho in (0, 0.9)
    )
    assert together / apart == pytest.approx(math.sqrt(1.9), rel=0.06)


def test_a_sample_with_no_moment_is_reported_and_never_dropped():
    section, variables = box(vary={"deck.corrosion_mm": "loss"}), {"loss": normal(1, 1)}
    report = report_of({"kind": "section", "section": section, "variables": variables, "samples": 2000})
    assert report.result.statistics["sag"].ultimate.unsolved == pytest.approx(2000 * stats.norm.sf(2), abs=20)
    assert warned(report, "has an impossible size or strength")
    with pytest.raises(JobFailedError, match="runs of a model failed"):
        solve(
            reliability(
                "ultimate_sag - 200",
                {"name": "monte_carlo", "samples": 2000},
                extra={"section": section},
                **variables,
            )
        )


def test_a_variable_in_the_wrong_unit_is_warned_of():
    job = reliability(
        "ultimate_sag - 300", extra={"section": box(vary={"all.span_m": "span"})}, span=normal(9, 1)
    )
    assert warned(report_of(job | {"method": "fosm"}), "all.span_m makes a value 10 times")
