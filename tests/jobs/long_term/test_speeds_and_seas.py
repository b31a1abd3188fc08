"""Each part of a life is sailed at its own speed, in its own kind of sea, and in seas that can exist."""

import math

import numpy as np
import pytest

from support import refusal, report_of, solve, warned
from waves import SHIP, YEAR, Life, moments, peak_period, write_rao

CALM = {"wave_heights_m": [3, 6], "periods_s": [9, 11], "period": "tp", "occurrences": [9, 1]}
ROUGH = {"wave_heights_m": [3, 7], "periods_s": [9, 10], "period": "tp", "occurrences": [7, 3]}
# Two zones side by side on the equator, so that a degree of longitude is as long in each.
CHART = {
    "chart": "own_zones",
    "zones": {
        "west": {"lat": [-5, 5], "lon": [-40, -30], "climate": CALM},
        "east": {"lat": [-5, 5], "lon": [-30, -20], "climate": ROUGH},
    },
}
LIFE = {"kind": "long_term", "rao": "jensen", "ship": SHIP, "years_at_sea": 20, "headings": [0, 180]}
WELD = {"kind": "fatigue", "curve": "D", "section_modulus_m3": 40}
BARGE = {"length_m": 95, "breadth_m": 20, "draught_m": 2.8, "block_coefficient": 0.85}
NORTH_SEA = {
    "kind": "long_term",
    "rao": "jensen",
    "ship": BARGE,
    "speed_knots": 10,
    "years_at_sea": 20,
    "climate": 11,
}


def passage(*longitudes, knots=(), **keys):
    points = [{"lat": 0, "lon": lon} for lon in longitudes]
    for point, speed in zip(points[1:], knots, strict=False):
        point["speed_knots"] = speed
    return {"waypoints": points, **keys}


def steepness(row):
    return 2 * math.pi * row.wave_height_m / (9.81 * row.tz_s**2)


@pytest.fixture(scope="module")
def rao(tmp_path_factory):
    return write_rao(tmp_path_factory.mktemp("rao") / "bending.csv")


@pytest.mark.parametrize(
    ("route", "keys"),
    [
        (passage(-40, -30, -20, knots=[20, 10]), {}),
        (passage(-40, -35, -30, -20, knots=[20, 20, None], speed_knots=10), {}),
        (
            {
                "trades": [
                    passage(-40, -30, share=1, speed_knots=20),
                    passage(-30, -20, share=2, speed_knots=10),
                ]
            },
            {},
        ),
        (
            {"trades": [passage(-40, -30, share=1, speed_knots=20), passage(-30, -20, share=2)]},
            {"speed_knots": 10},
        ),
    ],
)
def test_each_zone_is_sailed_at_its_own_speed(rao, route, keys):
    """Against Rice's sum. At half the speed, the eastern half of the way takes two thirds of the time."""

    def speed(knots):
        return 14 if knots == 20 else knots

    rows = [
        (
            20 * YEAR * share * count / 10 / 2,
            moments(hs, tp, heading, knots=speed(knots) if hs > 5 else knots, n=2),
        )
        for climate, share, knots in ((CALM, 1 / 3, 20), (ROUGH, 2 / 3, 10))
        for hs, tp, count in zip(
            *(climate[key] for key in ("wave_heights_m", "periods_s", "occurrences")), strict=True
        )
        for heading in (0, 180)
    ]
    slowing = {"speed_reduction": {"above_m": 5, "speed_knots": 14}}
    job, life = LIFE | CHART | slowing | keys | {"rao": rao, "ship": None, "route": route}, Life(rows)
    result = solve(job)
    assert (result.most_probable_extreme, result.cycles) == pytest.approx(
        (life.level(1), life.cycles.sum()), rel=2e-3
    )
    damages = life.cycles * life.stds**3
    shares = solve(job | WELD).contributions
    assert shares.zones["west"] == pytest.approx(damages[:4].sum() / damages.sum(), abs=1e-3)
    assert {row.speed_knots: row.share for row in shares.speeds} == pytest.approx(
        {
            20: damages[:2].sum() / damages.sum(),
            14: damages[2:4].sum() / damages.sum(),
            10: shares.zones["east"],
        },
        abs=1e-3,
    )


def test_a_tanker_whose_route_is_split_in_two_trades_still_misses_its_target():
    crossing = {"from": "Rotterdam", "to": "New York", "speed_knots": 14}
    tanker = {
        "kind": "ship",
        "service": "commercial",
        "ship": {"length_m": 234, "breadth_m": 44, "draught_m": 15, "block_coefficient": 0.83},
        "strengths": {"ultimate_knm": 7.7e6},
        "still_water_knm": -2.1e6,
        "years_at_sea": 20,
        "check": False,
    }
    whole, split = (
        solve(tanker | {"route": r}) for r in (crossing, {"trades": [crossing | {"share": 0.5}] * 2})
    )
    assert split.beta == pytest.approx(whole.beta, abs=1e-6)
    assert not split.meets_targets


def test_the_many_speeds_of_a_track_are_shared_between_whole_knots():
    knots = np.random.default_rng(1).uniform(11.5, 15.5, 40).tolist()
    job = LIFE | CHART | WELD
    track = solve(job | {"route": passage(*np.linspace(-29, -21, 41).tolist(), knots=knots)})
    speeds = np.linspace(11.5, 15.5, 4)
    steady = [
        solve(job | {"route": passage(-29, -21, speed_knots=speed)}).damage for speed in speeds.tolist()
    ]
    expected = np.average(np.polyval(np.polyfit(speeds, steady, 3), knots), weights=1 / np.array(knots))
    assert track.damage == pytest.approx(expected, rel=1e-3)
    assert len(track.contributions.speeds) == 6


def test_a_speed_that_is_overruled_or_missing_is_warned_of():
    job = LIFE | CHART | {"route": passage(-29, -21, speed_knots=14)}
    overruled = report_of(job | {"speed_knots": 5})
    assert [row.speed_knots for row in overruled.result.contributions.speeds] == [5]
    assert warned(overruled, "The route's 14 knots only set the time")
    assert warned(report_of(job | {"route": passage(-29, -21)}), "meets its waves at 0 knots")
    assert not warned(report_of(job), "knots")


def test_revision_2_has_its_own_sea_as_a_zone_and_as_sea_states():
    rev2, its_sea = "iacs-rec34-rev2", {"spectrum": {"name": "jonswap", "gamma": 1.5}, "spreading": "cos3"}
    as_zone = {"route": {"zones": {"ocean": 20}}, "zones": {"ocean": {"climate": rev2}}}
    stated = solve(LIFE | {"climate": rev2} | its_sea).most_probable_extreme
    assert solve(LIFE | as_zone).most_probable_extreme == pytest.approx(stated, rel=1e-9)
    assert solve(LIFE | as_zone | {"spreading": "cos2"}).most_probable_extreme != pytest.approx(
        stated, rel=5e-3
    )
    storms = {"kind": "sea_state", "rao": "jensen", "ship": SHIP, "sea_states": rev2, "heading_deg": 180}
    assert solve(storms).design_extreme == solve(storms | its_sea).design_extreme


def test_revision_2_keeps_its_sea_to_its_own_zone():
    """Damage adds up, so a mixed route has the sum of its climates'."""
    years = {"iacs-rec34-rev2": 12, "iacs-rec34-rev1": 3, "9": 5}
    alone = {
        name: solve(LIFE | WELD | {"climate": name, "years_at_sea": n}).damage for name, n in years.items()
    }
    zones = {name: {"climate": name} for name in years if name != "9"}
    mixed = solve(LIFE | WELD | {"route": {"zones": years}, "zones": zones})
    assert mixed.damage == pytest.approx(sum(alone.values()), rel=1e-6)
    assert mixed.contributions.zones == pytest.approx(
        {name: d / mixed.damage for name, d in alone.items()}, rel=1e-4
    )


def test_a_barge_in_the_north_sea_meets_no_sea_steeper_than_the_limit():
    report, unlimited = report_of(NORTH_SEA), report_of(NORTH_SEA | {"steepness_limit": "none"})
    result = report.result
    assert max(map(steepness, result.contributions.sea_states)) <= 1 / 10
    assert max(map(steepness, unlimited.result.contributions.sea_states)) > 1 / 7
    assert (
        result.most_probable_extreme < solve(NORTH_SEA | {"climate": "iacs-rec34-rev1"}).most_probable_extreme
    )
    assert result.extreme_without_steepness_limit == pytest.approx(
        unlimited.result.most_probable_extreme, rel=1e-6
    )
    assert warned(report, f"would be {result.extreme_without_steepness_limit:,.0f} kN·m")
    assert warned(unlimited, "no limit of steepness")


def test_fatigue_and_sea_state_jobs_say_what_the_limit_does():
    job = NORTH_SEA | WELD | {"section_modulus_m3": 2, "headings": 180}
    assert solve(job).damage_without_steepness_limit == pytest.approx(
        solve(job | {"steepness_limit": "none"}).damage, rel=1e-4
    )
    storms = {"kind": "sea_state", "rao": "jensen", "ship": BARGE, "sea_states": 11, "heading_deg": 180}
    held, unlimited = report_of(storms), solve(storms | {"steepness_limit": "none"})
    assert max(map(steepness, held.result.responses["response"].conditions)) <= 1 / 10
    assert warned(held, f"would be {unlimited.design_extreme:,.0f} kN·m")


def test_a_fitted_tail_is_held_to_the_limit_and_the_observed_seas_are_not():
    heights = np.arange(0.5, 8)
    periods = np.sqrt(2 * np.pi * heights / (9.81 * 0.12)) * peak_period(1, 2)
    counts = np.exp(-((heights / 2.2) ** 1.5)).tolist()
    climate = {
        "wave_heights_m": heights.tolist(),
        "periods_s": periods.tolist(),
        "period": "tp",
        "occurrences": counts,
    }
    storms = {"kind": "sea_state", "rao": "jensen", "ship": BARGE, "heading_deg": 180, "listed": 9999}
    rows = solve(storms | {"sea_states": climate | {"tail": "weibull"}}).responses["response"].conditions
    assert [steepness(row) for row in (rows[0], rows[-1])] == pytest.approx([0.12, 0.1], rel=1e-4)
    assert rows[-1].wave_height_m > 8
    assert warned(report_of(storms | {"sea_states": climate, "steepness_limit": 0.1}), "has no effect")


@pytest.mark.parametrize("limit", [10, "1/10", True, [0.1], 0])
def test_a_limit_that_is_no_steepness_is_refused(limit):
    assert "must be dnv, none, or the greatest" in refusal(NORTH_SEA | {"steepness_limit": limit})


@pytest.mark.parametrize("where", [{}, {"climate": None, "years_at_sea": None, "route": {"zones": {11: 20}}}])
def test_a_ship_with_no_speed_is_told_what_speed_would_add(where):
    # Jensen's moment grows by 3·Fn², which is 12% for 95 m at 12 knots.
    job = NORTH_SEA | where
    assert warned(report_of(job | {"speed_knots": None}), "At 12 knots, Jensen's moment is 12% greater")
    assert not warned(report_of(job | {"speed_knots": 0}), "no speed")
