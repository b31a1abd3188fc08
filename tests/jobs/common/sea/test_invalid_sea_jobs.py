"""A setting that is wrong, or that would have no effect, is named."""

import pytest

from support import example, refusal

STORM, LIFE, TRADES, DECK = "design-storm", "lifetime-bending", "twenty-trades", "deck-fatigue"
GIVEN = {"std": 1, "upcrossings_per_s": 0.1}
AT_SEA = {"route": None, "climate": 9, "years_at_sea": 20}
MANY = {"start": 1, "stop": 20, "count": 2000}
CASES = [
    (STORM, {"tp_s": 12}, "tp_s: cannot go with tz_s"),
    (STORM, {"ship": None}, "needs the main dimensions"),
    (STORM, {"wave_height_m": -1}, "wave_height_m"),
    (STORM, {"spectrum": "jonswop"}, "or 'jonswap', not 'jonswop'"),
    (STORM, {"spectrum": {"name": "bretschneider", "gamma": 2}}, "spectrum.gamma: is for jonswap"),
    (STORM, {"spreading": "cosine"}, "must be none, cos2"),
    (STORM, {"nonlinear": {"skewness": 0.2}}, "nonlinear.kurtosis: is needed"),
    (STORM, {"slamming": {"draught_m": 5}}, "relative to the waves"),
    (STORM, {"rao": None, "acceleration": {"x_m": 5}}, "needs the heave in `motions`"),
    (STORM, {"responses": {"a": GIVEN}}, "belongs in one of the responses"),
    (STORM, {"rao": None, **GIVEN}, "has no use without a transfer function"),
    (STORM, {"tz_s": MANY, "heading_deg": MANY, "speed_knots": MANY}, "HULLSURE_MAX_CONDITIONS"),
    (LIFE, AT_SEA | {"climate": "iacs-rec34"}, "did you mean 'iacs-rec34-rev"),
    (LIFE, AT_SEA | {"climate": 105}, "numbered 1 to 104"),
    (LIFE, AT_SEA | {"years_at_sea": None}, "years_at_sea: is needed"),
    (LIFE, AT_SEA | {"headings": [0, 360]}, "0 is 360"),
    (LIFE, AT_SEA | {"headings": None, "courses": 90}, "needs a record with wave directions"),
    (LIFE, AT_SEA | {"voyages": None}, "voyages: is needed with still_water"),
    (LIFE, AT_SEA | {"speed_reduction": [{"above_m": 5, "speed_knots": 3}] * 2}, "two steps at one wave height"),
    (TRADES, {"rank": {"greatest": "most_probable"}}, "did you mean 'most_probable_extreme'"),
    (DECK, {"section_modulus_m3": None}, "fatigue needs a stress; give section_modulus_m3"),
    (DECK, {"curve": "d"}, "did you mean 'D'"),
    (DECK, {"curve": {"slope": 3, "median_constant": 1e12}}, "curve.cov: is needed"),
    (DECK, {"curve": {"name": "D", "knee_cycles": 1e7}}, "needs second_slope"),
    (DECK, {"curve": {"tests": [[100, 1e5], [200, 1e6], [300, 5e6]]}}, "each is [stress range in MPa"),
    (DECK, {"sweep": None, "treatment": "painting"}, "A factor on life will do too"),
    (DECK, {"ranges": {"shape": 1, "scale_mpa": 10, "cycles": 1e8}}, "cannot go with ranges"),
]  # fmt: skip


@pytest.mark.parametrize(("name", "changes", "message"), CASES, ids=[case[2] for case in CASES])
def test_the_fault_is_named(name, changes, message):
    assert message in refusal(example(name, **changes))


@pytest.mark.parametrize(
    ("units", "correlations", "message"),
    [
        ("aab", [0, 0, 0], "adds loads in a and b"),
        ("aaa", [0.9, 0.9, -0.9], "not positive semi-definite"),
        ("aaa", [0.5], "each pair of the loads once"),
        ("aaa", [], "Or give their `correlations`"),
    ],
)
def test_loads_that_cannot_be_combined(units, correlations, message):
    pairs = [[*pair, rho] for pair, rho in zip(("xy", "xz", "yz"), correlations, strict=False)]
    responses = {name: GIVEN | {"unit": unit} for name, unit in zip("xyz", units, strict=True)}
    combine = {"loads": list("xyz"), "correlations": pairs or None}
    assert message in refusal({"kind": "sea_state", "responses": responses, "combine": combine})
