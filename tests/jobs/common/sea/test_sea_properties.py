"""Seeded properties of jobs with waves: equivalent descriptions agree, and more load is never safer."""

import numpy as np
import pytest

from support import solve
from waves import bending, peak_period, write_rao

SEEDS = range(2)


def climate_of(rng):
    heights = np.arange(1.0, 9, 2) + rng.uniform(0, 1)
    counts = rng.uniform(0.2, 1, (4, 3)) * np.exp(-heights)[:, None]
    periods = np.array([8.0, 10, 12]) + rng.uniform(0, 1)
    table = {"wave_heights_m": heights.tolist(), "periods_s": periods.tolist(), "period": "tz"}
    return table | {"occurrences": counts.tolist()}


def life_of(rng):
    length_m = rng.uniform(80, 300)
    ship = {
        "length_m": length_m,
        "breadth_m": length_m / 6.5,
        "draught_m": length_m / 18,
        "block_coefficient": 0.75,
    }
    return {
        "rao": "jensen",
        "ship": ship,
        "years_at_sea": rng.uniform(5, 25),
        "headings": {int(heading): rng.uniform(0.1, 1) for heading in rng.choice(360, 3, replace=False)},
        "speed_reduction": {"above_m": rng.uniform(3, 6), "speed_knots": 6, "share": rng.uniform(0.5, 1)},
        "section_modulus_m3": length_m**3 / 8e5,
    }


def answers(life):
    """The extremes, and the damage and Pf of a weld. All grow with the load."""
    loads = solve(life | {"kind": "long_term", "nonlinear": {"flare": 0.2}})
    weld = solve(life | {"kind": "fatigue", "curve": {"name": "F", "second_slope": 5}})
    return np.array(
        [loads.most_probable_extreme, loads.hog.median, loads.sag.median, weld.design_damage, weld.pf]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_route_or_a_loading_condition_may_be_split(seed, tmp_path):
    rng = np.random.default_rng(seed)
    turn = int(rng.integers(-38, -22))
    zones = {
        "west": {"lat": [-5, 5], "lon": [-40, turn], "climate": climate_of(rng)},
        "east": {"lat": [-5, 5], "lon": [turn, -20], "climate": "iacs-rec34-rev2"},
    }
    life = life_of(rng) | {"zones": zones, "chart": "own_zones"}
    (slow, fast), share = np.sort(rng.uniform(4, 20, 2)).tolist(), rng.random()
    start, middle, end = ({"lat": 0, "lon": lon} for lon in (-40, turn, -20))
    whole = {"waypoints": [start, middle | {"speed_knots": slow}, end | {"speed_knots": fast}]}
    legs = [
        {"waypoints": [start, middle], "speed_knots": slow, "share": (turn + 40) / slow},
        {"waypoints": [middle, end], "speed_knots": fast, "share": (-20 - turn) / fast},
    ]
    file = tmp_path / "route.csv"
    file.write_text(f"lat,lon,speed_knots\n0,-40,\n0,{turn},{slow}\n0,-20,{fast}\n")
    expected = answers(life | {"route": whole})
    for described in (
        {"route": {"trades": legs}},
        {"route": {"trades": [whole | {"share": share}, whole | {"share": 1 - share}]}},
        {"route": str(file)},
        {"route": whole, "conditions": {"out": {"share": share}, "home": {"share": 1 - share}}},
    ):
        assert answers(life | described) == pytest.approx(expected, rel=1e-4, abs=0), described


@pytest.mark.parametrize("seed", range(4))
def test_a_climate_may_be_named_another_way(seed):
    rng = np.random.default_rng(seed)
    life, table = life_of(rng) | {"speed_knots": 12}, climate_of(rng)
    climate = [table, "iacs-rec34-rev2", {"name": "world-wide", "tail": "weibull"}, 11][seed]
    expected = answers(life | {"climate": climate})
    zones = {"zones": {"a": {"climate": climate}, "b": {"climate": climate}}}
    assert answers(life | zones | {"route": {"zones": {"a": 1, "b": 3}}}) == pytest.approx(
        expected, rel=1e-4, abs=0
    )
    by_peak = table | {"period": "tp", "periods_s": [peak_period(tz, 2) for tz in table["periods_s"]]}
    assert answers(life | {"climate": by_peak}) == pytest.approx(
        answers(life | {"climate": table}), rel=1e-4, abs=0
    )


def test_a_transfer_function_may_be_in_other_units(tmp_path):
    rng = np.random.default_rng(0)
    life = life_of(rng) | {"ship": None, "climate": climate_of(rng), "section_modulus_m3": 0.1}
    grid = {"frequencies": np.arange(2, 40) / 20, "headings": range(0, 360, 30)}
    in_knm, in_nm = (
        write_rao(tmp_path / unit, lambda *at, scale=scale: scale * bending(*at), unit=unit, **grid)
        for unit, scale in (("kNm", 1), ("Nm", 1e3))
    )
    expected = answers(life | {"rao": in_knm})
    assert answers(life | {"rao": in_nm}) == pytest.approx(expected, rel=1e-9, abs=0)
    as_stress = {"rao": in_knm | {"factor": 0.01, "gives": "MPa"}, "section_modulus_m3": None}
    assert answers(life | as_stress) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_more_time_or_load_is_never_safer(seed):
    rng = np.random.default_rng(seed)
    life = life_of(rng) | {"speed_knots": 12, "zones": {"a": {"climate": climate_of(rng)}}}
    years, more = life.pop("years_at_sea"), rng.uniform(1.05, 1.5)
    life["route"] = {"zones": {"a": years}}
    before = answers(life)
    for harder in (
        {"route": {"zones": {"a": more * years}}},
        {"route": {"zones": {"a": years, int(rng.integers(1, 105)): 0.5}}},
        {"section_modulus_m3": life["section_modulus_m3"] / more},
    ):
        assert (answers(life | harder) >= before * (1 - 1e-6)).all(), harder


@pytest.mark.parametrize("seed", range(12))
def test_a_weld_is_never_safer_for_more_stress_cycles_thickness_or_a_lower_knee(seed):
    rng = np.random.default_rng(seed)
    curve = {"name": "BCDEFG"[seed % 6]} | [{}, {"second_slope": 5}, {"endurance_limit": True}][seed // 4]
    ranges = {"shape": rng.uniform(0.7, 1.3), "largest_mpa": rng.uniform(120, 400), "cycles": 1e8}
    weld = {"kind": "fatigue", "curve": curve, "ranges": ranges, "life_years": 25}
    before, more = solve(weld), rng.uniform(1.01, 1.5)
    assert before.design_damage > before.damage
    assert (np.diff([row.beta for row in before.by_years]) < 0).all()
    longer = {"shape": ranges["shape"], "scale_mpa": before.ranges.scale_mpa, "cycles": more * 1e8}
    harder = [{"stress_concentration": more}, {"thickness_mm": 22 * more}, {"ranges": longer}]
    if before.curve.knee_mpa:
        harder += [
            {"curve": curve["name"]},
            {"curve": curve | {"knee_mpa": before.curve.design_knee_mpa / more}},
        ]
    for keys in harder:
        after = solve(weld | keys)
        assert after.beta < before.beta, keys
        assert after.design_damage > before.design_damage, keys
