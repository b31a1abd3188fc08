"""The hull's limit states and their systems, against sums by hand."""

import pytest
from scipy import special

from hullsure.ship import ssc398_uncertainties
from hullsure.ship.ageing import strengths_at_age
from hullsure.ship.combining import (
    FailureEstimate,
    SolvedLimitState,
    over_conditions,
    series_estimate,
    system_alphas,
    with_independent,
)
from hullsure.ship.limit_states import hull_limit_state
from hullsure.ship.strengths import AnalysedSection, NominalStrength, StatedStrengths
from hullsure.ship.stress import ElasticSection


def limit_state(mode, sense, strength, still_water_knm=200):
    table = ssc398_uncertainties("commercial")
    return hull_limit_state(
        mode, sense, strength, still_water_knm=still_water_knm, wave_knm=500, uncertainties=table
    )


def margin_at_the_means(state):
    means = {
        name: value["mean"] if isinstance(value, dict) else value for name, value in state.variables.items()
    }
    return eval(state.expression, {}, means)


@pytest.mark.parametrize(
    ("sense", "still_water_knm", "margin_knm"),
    [
        ("hog", 200, 1150 - 120 - 500),
        ("hog", -200, 1150 + 120 - 500),
        ("sag", 200, 1150 + 120 - (500 + 0.7 * 100)),
        ("sag", -200, 1150 - 120 - (500 + 0.7 * 100)),
        ("sag", 0, 1150 - (500 + 0.7 * 100)),
    ],
)
def test_still_water_of_the_other_sense_helps_and_only_sagging_slams(sense, still_water_knm, margin_knm):
    collapse = limit_state("hull_collapse", sense, NominalStrength(1000), still_water_knm)
    panel = limit_state("panel", sense, NominalStrength.of_stress(200, 0.005), still_water_knm)
    for state in (collapse, panel, panel.in_system()):
        assert margin_at_the_means(state) == pytest.approx(margin_knm)


def test_modes_share_the_still_water_and_those_of_one_sense_the_wave_too():
    def direction(mode, sense):
        alphas = {"strength": 0.6, "still_water": 0.48, "wave": 0.64}
        return SolvedLimitState(limit_state(mode, sense, NominalStrength(1000)), 0.1, 1.28, alphas, {})

    collapse, *others = system_alphas(
        [
            direction("hull_collapse", "hog"),
            direction("first_yield", "hog"),
            direction("hull_collapse", "sag"),
        ]
    )
    correlations = [sum(a * b for a, b in zip(collapse, other, strict=True)) for other in others]
    assert correlations == pytest.approx([0.48**2 + 0.64**2, 0.48**2])


def estimate(pf):
    return FailureEstimate(pf, -special.ndtri(pf), 0.9 * pf, 1.1 * pf)


def test_conditions_are_averaged_by_their_shares_or_else_the_worst_counts():
    conditions = [estimate(1e-4), estimate(1e-2)]
    assert over_conditions(conditions, [0.75, 0.25]) == pytest.approx(estimate(0.75e-4 + 0.25e-2))
    assert over_conditions(conditions, None) == conditions[1]


def test_independent_parts_multiply_and_their_bounds_allow_any_dependence():
    either = with_independent(estimate(0.1), [estimate(0.2)])
    assert either == pytest.approx((0.28, -special.ndtri(0.28), 0.18, 0.33))


def test_a_system_whose_probability_has_lost_its_digits_has_its_weakest_modes_index():
    assert series_estimate(0, 0, 0, mode_betas=[45, 41]).beta == 41
    assert series_estimate(1, 1, 1, mode_betas=[-9, 3]).beta == -9


def section(*, deck_m3, ultimate_knm, panel_mpa):
    sizes = {"breadth_m": 10, "depth_m": 6, "centre_y_m": 0, "neutral_axis_m": 3, "inertia_m4": 3 * deck_m3}
    elastic = ElasticSection(
        mesh=None,
        youngs_modulus_mpa=206_000,
        axis_may_tilt=False,
        horizontal_inertia_m4=10,
        product_of_inertia_m4=0,
        modulus_m3={"deck": deck_m3, "keel": deck_m3},
        **sizes,
    )
    strengths = {
        ("hull_collapse", "hog"): NominalStrength(ultimate_knm),
        ("hull_collapse", "sag"): NominalStrength(ultimate_knm),
        ("panel", "sag"): NominalStrength.of_stress(panel_mpa, deck_m3),
    }
    return AnalysedSection(elastic=elastic, strengths=strengths)


def test_stated_strengths_lose_the_same_shares_as_the_section():
    """The section keeps 80% of its ultimate moment, 90% of its modulus and 75% of its panel's stress."""
    built = section(deck_m3=2, ultimate_knm=5e5, panel_mpa=200)
    aged = section(deck_m3=1.8, ultimate_knm=4e5, panel_mpa=150)
    values = {("hull_collapse", "sag"): 6e5, ("panel", "sag"): 240, ("plate", "sag"): 100}
    stated = StatedStrengths(values=values, modulus_m3={"deck": 3, "keel": 4})
    moments = {key: s.moment_knm for key, s in strengths_at_age(stated, aged=aged, built=built).items()}
    assert moments == pytest.approx(
        {
            ("hull_collapse", "hog"): 4e5,
            ("hull_collapse", "sag"): 0.8 * 6e5,
            ("panel", "sag"): 0.75 * 240e3 * 0.9 * 3,
            # The section has no plate to follow, so only the modulus falls.
            ("plate", "sag"): 100e3 * 0.9 * 3,
        }
    )
