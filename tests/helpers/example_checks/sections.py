"""Checks of the examples of midship sections."""

import csv
import itertools

import numpy as np
import pytest
from scipy import optimize

import rule_collapse
from example_checks.oracles import results_of, value_at
from example_checks.seas import rule_moments
from hulls import girder_of
from support import ROOT, solve

CONFIGS = ROOT / "configs"


def rows_of(name):
    with (CONFIGS / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def tanker_steel(loss_mm=lambda part: 0):
    """The tanker as small pieces: their positions y + iz in m, areas in m² and yield stresses in MPa."""
    pieces, middles = [], (np.arange(400) + 0.5) / 400
    stiffeners = {row["plate_id"]: row for row in rows_of("tanker/stiffeners.csv")}
    for plate in rows_of("tanker/plates.csv"):
        start, end = (complex(float(plate[f"y{i}_m"]), float(plate[f"z{i}_m"])) for i in "12")
        loss, points, length = loss_mm(plate["part"]), start + (end - start) * middles, abs(end - start)
        if radius := float(plate["arc_radius_m"] or 0):
            # The bilge is a quarter of a circle.
            points, length = start + 1j * radius * (1 - np.exp(0.5j * np.pi * middles)), radius * np.pi / 2
        parts = [(points, length * (float(plate["t_mm"]) - loss) / 400e3)]
        if bar := stiffeners.get(plate["id"]):
            count, (hw, tw, bf, tf) = (
                int(bar["count"]),
                (float(bar[f"{k}_mm"] or 0) for k in ("hw", "tw", "bf", "tf")),
            )
            roots = start + (end - start) * np.arange(1, count + 1) / (count + 1)
            web = complex(float(bar["web_dir_y"] or 0), float(bar["web_dir_z"] or -1)) / 1000
            parts += [
                (roots + web * hw / 2, hw * (tw - loss) / 1e6),
                (roots + web * hw, bf * (tf - loss) / 1e6),
            ]
        for points, area in parts:
            for side in [points] if start.real == end.real == 0 else [points, -points.conj()]:
                pieces += [(point, area, float(plate["yield_mpa"])) for point in side]
    return tuple(map(np.array, zip(*pieces, strict=True)))


def require_properties(section, points, areas, yield_mpa):
    z, forces = points.imag, 1000 * areas * yield_mpa
    axis = areas @ z / areas.sum()
    plastic = optimize.minimize_scalar(lambda level: forces @ np.abs(z - level), bounds=(0, 20)).fun
    assert section["area_m2"] == pytest.approx(areas.sum(), rel=0.003)
    assert section["neutral_axis_m"] == pytest.approx(axis, rel=0.005)
    assert section["inertia_m4"] == pytest.approx(areas @ (z - axis) ** 2, rel=0.01)
    assert max(section["ultimate_moment_knm"][sense] for sense in ("hog", "sag")) < plastic
    return plastic


def tanker_corroded(job, age_years):
    corrosion = job["section"]["corrosion"]
    years, rates = max(age_years - corrosion["coating_life_years"], 0), corrosion["rate_mm_per_year"]
    return tanker_steel(lambda part: years * rates.get(part, rates["all"]))


def moments_by_the_rule(section):
    """Hogging and sagging in kN·m, by the IACS method written plainly, for the section as built."""
    as_built = {key: value for key, value in section.items() if key not in ("corrosion", "damage", "vary")}
    groups, _, z = rule_collapse.of_girder(girder_of(as_built, CONFIGS))
    return [rule_collapse.moments(groups, sign * z, steps=100).max() for sign in (1, -1)]


def require_weaker_and_weaker(job, sections):
    moments = [[section["ultimate_moment_knm"][sense] for sense in ("hog", "sag")] for section in sections]
    assert moments[0] == pytest.approx(moments_by_the_rule(job["section"]), rel=0.01)
    assert all(np.less(later, earlier).all() for earlier, later in itertools.pairwise(moments))
    for section, (hog, _) in zip(sections, moments, strict=True):
        assert section["residual"]["hog"]["residual_index"] == pytest.approx(hog / moments[0][0])


def tanker_section(job, result):
    sections, (hog, sag) = results_of(result), rule_moments(job["csr"]["ship"])
    require_weaker_and_weaker(job, sections)
    # Scenario A at sea and in harbour, and scenario B.
    demands = [
        2.6e6 + 1.26 * hog,
        2.1e6 + 1.26 * sag,
        3.3e6 + 0.48 * hog,
        2.8e6 + 0.48 * sag,
        1.6e6 + 1.365 * sag,
    ]
    for section, age_years in zip(sections, [0, 15, 25, 35], strict=True):
        plastic = require_properties(section, *tanker_corroded(job, age_years))
        assert section["plastic_moment_knm"] == pytest.approx(plastic, rel=0.005)
        for row, demand in zip(section["csr_conditions"], demands, strict=True):
            capacity = (
                section["ultimate_moment_knm"][row["sense"]] / {"hog": 1.1 * 1.1, "sag": 1.1}[row["sense"]]
            )
            assert (row["demand_knm"], row["capacity_knm"]) == pytest.approx((demand, capacity))
            assert row["passes"] == (demand <= capacity)


def tanker_damage(job, result):
    sections, (points, areas, yield_mpa) = results_of(result), tanker_steel()
    require_weaker_and_weaker(job, sections)
    for section, penetration_m in zip(sections, [0, 1, 2.75, 6, 10], strict=True):
        left = (points.real <= 22 - penetration_m + 1e-9) | (points.imag < 21.8 - 13)
        require_properties(section, points[left], areas[left], yield_mpa[left])
        assert section["centre_y_m"] == pytest.approx(
            areas[left] @ points.real[left] / areas[left].sum(), abs=0.05
        )


def frigate(job, result):
    """The strength that the probability implies is the nominal one, but for bias and scatter."""
    scores, weights = np.polynomial.hermite_e.hermegauss(20)
    still_water = value_at(job["variables"]["still_water"], scores)
    scale = 0.2 * 290_000 * np.sqrt(6) / np.pi
    mode = 290_000 - np.euler_gamma * scale

    def pf_at(strength):
        return -np.expm1(-np.exp((mode + still_water - strength) / scale)) @ weights / weights.sum()

    # The rule leaves out the welds' residual stresses, so its section is the stronger.
    assert pf_at(moments_by_the_rule(job["section"])[1]) < result["pf"]
    section = {key: value for key, value in job["section"].items() if key != "vary"}
    tables = {key: str(CONFIGS / section[key]) for key in ("plates", "stiffeners")}
    nominal = solve({"kind": "section", "section": section | tables}).ultimate_moment_knm.sag
    assert pf_at(1.05 * nominal) < result["pf"] < pf_at(0.98 * nominal)
    assert result["interval"][0] < result["pf"] < result["interval"][1]
