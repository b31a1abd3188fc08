"""Checks of the examples of routes, sea states, lifetime loads and fatigue."""

import csv
import math

import numpy as np
import pytest
from scipy import optimize, special

from example_checks.oracles import results_of
from support import ROOT
from waves import KNOT, YEAR, G

# Jensen's formula has a ridge of short waves beside beam seas, so fatigue depends on how it is tabulated.
# Like Hullsure, these checks take it every 5° and up to 5 rad/s. Every 0.5° gives about 5% more damage.
FREQUENCIES = np.arange(0.15, 5, 0.005)
HEADINGS = np.arange(0, 360, 15)


def climate_table(name):
    """Published tables, which Hullsure has only retyped."""
    lines = (ROOT / "hullsure" / "sea" / "data" / "climates" / f"{name}.csv").read_text("utf-8").splitlines()
    return list(csv.reader(line for line in lines if not line.startswith("#")))


def jensen_knm(ship, headings_deg, knots):
    """The midship moment per metre of wave, by Jensen, Mansour and Olsen (2004). A row for each heading."""
    length, draught = ship["length_m"], ship["draught_m"]
    cosine, number = np.abs(np.cos(np.radians(headings_deg)))[:, None], FREQUENCIES**2 / G
    x = np.maximum(number * cosine * length, 1e-2)
    shape = (1 - np.cos(x / 2) - x / 4 * np.sin(x / 2)) / x**2
    theta = 2.5 * (1 - ship["block_coefficient"])
    factor = (1 + 3 * (knots * KNOT) ** 2 / (G * length)) * ((1 - theta) ** 2 + 0.6 * theta * (2 - theta))
    depth = np.exp(-number * cosine * draught) * (1 - number * draught)
    return 1.025 * G * ship["breadth_m"] * length**2 * factor * np.abs(depth * shape) * np.cbrt(cosine)


def unit_responses(ship, knots, spectra, headings=HEADINGS):
    """The standard deviation and rate of upcrossing in short-crested seas, by spectrum and heading."""
    directions = np.arange(0, 360, 5)
    shares = np.maximum(np.cos(np.radians(directions - np.c_[headings])), 0) ** 2
    shares /= shares.sum(axis=1, keepdims=True)
    met = FREQUENCIES - FREQUENCIES**2 / G * knots * KNOT * np.cos(np.radians(directions))[:, None]
    power = jensen_knm(ship, directions, knots) ** 2
    m0, m2 = (spectra @ (shares @ (power * met**order)).T * 0.005 for order in (0, 2))
    return np.sqrt(m0), np.sqrt(m2 / m0) / (2 * np.pi)


def pierson_moskowitz(tz_s):
    """For a significant height of 1 m, as in IACS Recommendation 34. A row for each period."""
    ratio = (2 * np.pi / np.c_[tz_s] / FREQUENCIES) ** 4
    return ratio / (4 * np.pi * FREQUENCIES) * np.exp(-ratio / np.pi)


def lifetime_moment(loadings, zone_years, knots_at):
    """The level that is upcrossed once, in DNV's nautical zones. `loadings` are ships with their shares."""
    edges, log_edges = np.arange(0, 32.1, 0.25), np.linspace(np.log(3), np.log(26), 61)
    heights, periods = edges[1:] - 0.125, np.exp((log_edges[1:] + log_edges[:-1]) / 2)
    zones = {row[0]: list(map(float, row[1:7])) for row in climate_table("nautical-zones")[1:]}
    seconds = 0
    for zone, years in zone_years.items():
        scale, shape, a1, a2, b1, b2 = zones[zone]
        mean, std = np.c_[0.7 + a1 * heights**a2], np.c_[0.07 + b1 * np.exp(b2 * heights)]
        by_height = np.c_[-np.diff(np.exp(-((edges / scale) ** shape)))]
        seconds += years * YEAR * by_height * np.diff(special.ndtr((log_edges - mean) / std))
    stds, cycles = [], []
    for share, ship in loadings:
        for knots, shares_of_time in knots_at(heights).items():
            std, rate = unit_responses(ship, knots, pierson_moskowitz(periods))
            stds.append(heights[:, None, None] * std)
            cycles.append(share * (np.c_[shares_of_time] * seconds)[..., None] * rate / len(HEADINGS))
    stds, cycles = np.array(stds), np.array(cycles)
    return optimize.brentq(
        lambda x: np.log((cycles * np.exp(-((x / stds) ** 2) / 2)).sum()), 1e5, 2e7, rtol=1e-5
    )


def loadings_of(ship, conditions):
    return [(condition["share"], ship | condition) for condition in conditions.values()]


def rule_moments(ship):
    """Hogging and sagging in kN·m, by IACS UR S11 for a ship of up to 300 m."""
    length, block = ship["length_m"], ship["block_coefficient"]
    size = (10.75 - ((300 - length) / 100) ** 1.5) * length**2 * ship["breadth_m"]
    return 0.19 * size * block, 0.11 * size * (block + 0.7)


def ocean_routes(job, result):
    # SSC-398, eq. 2.3.8 and 2.3.21-22, recomputed on DNV's zones: the bounds at 16 m, and the design height.
    recomputed = {
        "atlantic-north": ([0.09214, 0.14082, 0.17636], 16.869),
        "atlantic-south": ([0.03422, 0.03495, 0.03593], 15.521),
        "pacific-north": ([0.10216, 0.10445, 0.11031], 16.576),
    }
    for name, (probabilities, height_m) in recomputed.items():
        route = result["routes"][name]
        [row] = [row for row in route["encounter"] if row["wave_height_m"] == 16]
        assert [row["lower"], row["probability"], row["upper"]] == pytest.approx(probabilities, abs=1e-5)
        assert route["design_wave_height_m"] == pytest.approx(height_m, abs=1e-3)


def design_storm(job, result):
    response = result["responses"]["response"]
    worst = response["worst"]
    assert len(response["conditions"]) == 15 * 7 * 3
    assert (worst["heading_deg"], worst["speed_knots"]) == (180, 10)
    frequencies, peak = np.arange(0.05, 60, 0.005), 2 * np.pi / worst["tp_s"]
    boost = 2 ** np.exp(
        -((frequencies / peak - 1) ** 2) / (2 * np.where(frequencies < peak, 0.07, 0.09) ** 2)
    )
    jonswap = frequencies**-5 * np.exp(-1.25 * (peak / frequencies) ** 4) * boost
    jonswap *= 16.9**2 / 16 / (0.005 * jonswap.sum())
    assert 2 * np.pi * np.sqrt(jonswap.sum() / (jonswap @ frequencies**2)) == pytest.approx(
        worst["tz_s"], rel=1e-3
    )

    spectrum = np.interp(FREQUENCIES, frequencies, jonswap)
    [std], [rate] = unit_responses(job["ship"], 10, spectrum, [180])
    cycles = 3 * 3600 * rate
    assert result["most_probable_extreme"] == pytest.approx(std * math.sqrt(2 * math.log(cycles)), rel=0.005)
    assert result["design_extreme"] == pytest.approx(
        std * math.sqrt(2 * math.log(cycles / 0.01005)), rel=0.005
    )
    assert result["design_extreme"] == max(row["design"] for row in response["conditions"])
    assert worst["design_hog"] < worst["design"] < worst["design_sag"]
    assert worst["total_sag"] == pytest.approx(1.6e6 + (1 + 0.7 * 0.2) * worst["design_sag"])
    assert worst["total_hog"] == pytest.approx(worst["design_hog"] - 1.6e6)


def lifetime_bending(job, result):
    def knots_at(heights):
        return {14: heights < 6, 9: (heights > 6) & (heights < 10), 5: heights > 10}

    zone_years = result["sailing"]["zone_years"]
    expected = lifetime_moment(loadings_of(job["ship"], job["conditions"]), zone_years, knots_at)
    assert result["extreme_without_steepness_limit"] == pytest.approx(expected, rel=0.01)
    assert result["most_probable_extreme"] == pytest.approx(expected, rel=0.02)
    years = 0
    for trade, passage in zip(job["route"]["trades"], result["sailing"]["passages"], strict=True):
        days = passage["distance_nm"] / 14 / 24
        years += 25 * (1 - 7 / 365.25) * trade["share"] * days / (days + trade["port_days"])
    assert [result["years_at_sea"], sum(zone_years.values())] == pytest.approx([years, years], rel=1e-3)
    rule = result["rule_moments"][0]
    assert (rule["hog_knm"], rule["sag_knm"]) == pytest.approx(rule_moments(job["ship"]))
    assert result["hog"]["most_probable"] < result["most_probable_extreme"] < result["sag"]["most_probable"]
    # The ballast condition has the greatest waves' moment and the hogging still-water one.
    assert result["total_hog"]["mean"] == pytest.approx(result["hog"]["mean"] + 2.1e6, abs=3e5)


def twenty_trades(job, result):
    cases = result["cases"]
    assert len(cases) == 80
    # Every route, speed and loading takes its turn among these.
    for case in [cases[4 * route + route % 4] for route in range(20)]:
        knots, life = case["parameters"]["speed_knots"], case["result"]
        expected = lifetime_moment(
            loadings_of(job["ship"], case["parameters"]["conditions"]),
            life["sailing"]["zone_years"],
            lambda heights, knots=knots: {knots: 1 - 0.8 * (heights > 10), 5: 0.8 * (heights > 10)},
        )
        assert life["extreme_without_steepness_limit"] == pytest.approx(expected, rel=0.01)
        assert sum(life["sailing"]["zone_years"].values()) == pytest.approx(20)
    extremes = [life["most_probable_extreme"] for life in results_of(result)]
    assert [extremes[place["case"] - 1] for place in result["ranking"]] == sorted(extremes, reverse=True)


def deck_fatigue(job, result):
    """Miner's sum of Rayleigh ranges on curve D, which has a constant of 1.52e12 for design."""
    header, *rows = climate_table("iacs-rec34-rev1")
    table = np.array(rows, float)
    std, rate = unit_responses(job["ship"], 10, pierson_moskowitz(np.array(header[1:], float)))
    cycles = (21 * YEAR * table[:, 1:] / table[:, 1:].sum())[..., None] * rate / len(HEADINGS)
    scale_mpa = math.sqrt(8) * table[:, 0, None, None] * std / 1000 / 44.75 * 1.5
    knee_mpa = (1.52e12 / 1e7) ** (1 / 3)

    def design_damage(stress_factor):
        scale = stress_factor * scale_mpa
        knee = (knee_mpa / scale) ** 2
        above = scale**3 * special.gamma(2.5) * special.gammaincc(2.5, knee)
        below = scale**5 * special.gamma(3.5) * special.gammainc(3.5, knee) / knee_mpa**2
        return (cycles * (above + below)).sum() / 1.52e12

    # The error in the stresses is integrated by quadrature, and the lognormal curve and sum in closed form.
    scores, weights = np.polynomial.hermite_e.hermegauss(24)
    damages = np.array([design_damage(factor) for factor in np.exp(math.sqrt(math.log1p(0.25**2)) * scores)])
    for detail, treatment in zip(results_of(result), [1, 2.2, 4], strict=True):
        assert detail["cycles"] == pytest.approx(cycles.sum(), rel=0.01)
        assert detail["design_damage"] == pytest.approx(design_damage(1) / treatment, rel=0.01)
        # The design curve is two standard deviations below the median one.
        variance = math.log1p(detail["curve"]["cov"] ** 2)
        margin = math.exp(2 * math.sqrt(variance))
        assert detail["damage"] == pytest.approx(detail["design_damage"] / margin, rel=1e-3)
        cracked = special.ndtr(
            np.log(damages / margin / treatment) / math.sqrt(variance + math.log1p(0.3**2))
        )
        assert detail["pf"] == pytest.approx(cracked @ weights / weights.sum(), rel=0.04)
