"""The stress at a detail is M·E·lever/EI, with the Young's modulus of its own member."""

import re

import numpy as np
import pytest

from support import report_of, solve, warned

STEEL, ALUMINIUM = 206_000, 70_000


def plate(name, start, end, modulus_mpa=STEEL, t_mm=30):
    ends = dict(zip(("y1_m", "z1_m", "y2_m", "z2_m"), (*start, *end), strict=True))
    return {"id": name, "t_mm": t_mm, "youngs_modulus_mpa": modulus_mpa} | ends


def ferry(details, section_modulus_mpa=ALUMINIUM, **keys):
    """A steel box, 20 m by 8 m, with a deck of aluminium."""
    plates = [
        plate("bottom", (0, 0), (10, 0)),
        plate("side", (10, 0), (10, 8)),
        plate("deck", (10, 8), (0, 8), ALUMINIUM),
    ]
    section = {"plates": plates, "mirror": True, "yield_mpa": 235, "span_m": 0.6}
    return {
        "kind": "ship",
        "service": "commercial",
        "ship": {"length_m": 95, "breadth_m": 20, "draught_m": 4.5, "block_coefficient": 0.85},
        "climate": "iacs-rec34-rev1",
        "years_at_sea": 20,
        "speed_knots": 5,
        "section": section | {"youngs_modulus_mpa": section_modulus_mpa},
        "still_water_knm": -1e5,
        "check": False,
        "fatigue": details and {name: {"curve": "D"} | detail for name, detail in details.items()},
    } | keys


# By hand, in steel.
DECK_M2 = 0.6 * ALUMINIUM / STEEL
AXIS_M = (0.48 * 4 + DECK_M2 * 8) / (0.6 + 0.48 + DECK_M2)
INERTIA_M4 = 0.6 * AXIS_M**2 + 0.48 * (64 / 12 + (4 - AXIS_M) ** 2) + DECK_M2 * (8 - AXIS_M) ** 2


@pytest.mark.parametrize("section_modulus_mpa", [ALUMINIUM, STEEL])
def test_details_in_a_steel_hull_with_an_aluminium_deck(section_modulus_mpa):
    details = {
        "unit": {"section_modulus_m3": 1},
        "bottom": {"z_m": 0},
        "sheer strake": {"z_m": 8},
        "deck": {"z_m": 8, "youngs_modulus_mpa": ALUMINIUM},
    }
    report = report_of(ferry(details, section_modulus_mpa))
    damages = {name: detail.damage for name, detail in report.result.parts.fatigue.items()}
    levers_m = {"bottom": AXIS_M, "sheer strake": 8 - AXIS_M, "deck": (8 - AXIS_M) * ALUMINIUM / STEEL}
    for name, lever_m in levers_m.items():
        assert damages[name] == pytest.approx(damages["unit"] * (lever_m / INERTIA_M4) ** 3, rel=1e-4)
    assert warned(report, "sheer strake: Members of different materials lie at 8 m")
    assert warned(report, "deck: Curve D is for steel")


def test_a_detail_in_thick_plating_is_warned_of_until_it_has_its_thickness():
    report = report_of(ferry({"plain": {"z_m": 0}, "thick": {"z_m": 0, "thickness_mm": 30}}))
    plain, thick = report.result.parts.fatigue.values()
    assert thick.damage == pytest.approx(plain.damage * (30 / 22) ** 0.75)
    [warning] = [text for text in report.warnings if "thickness effect" in text]
    assert warning.startswith("Fatigue, plain")
    assert f"from {plain.beta:.2f} to about {thick.beta:.2f}" in warning


def test_a_section_that_is_not_symmetrical_also_bends_sideways():
    corners, thicknesses = [(-10, 0), (10, 0), (10, 8), (0, 8), (-10, 8), (-10, 0)], [20, 20, 40, 10, 20]
    plates = [plate(f"p{n}", corners[n], corners[n + 1], t_mm=t) for n, t in enumerate(thicknesses)]
    section = {"plates": plates, "yield_mpa": 235, "span_m": 0.6, "neutral_axis": "free"}
    details = solve(
        ferry({"unit": {"section_modulus_m3": 1}, "deck": {"z_m": 8}}, section=section)
    ).parts.fatigue
    # The plane of stress that has no force, no horizontal moment and a vertical moment of 1.
    along, equations = (np.arange(2000) + 0.5) / 2000, np.zeros((3, 3))
    for start, end, t in zip(np.array(corners), np.array(corners[1:]), thicknesses, strict=False):
        fibres = np.column_stack([np.ones(2000), start + along[:, None] * (end - start)])
        equations += fibres.T @ fibres * np.linalg.norm(end - start) / 2000 * t / 1000
    stress = np.linalg.solve(equations, [0, 0, 1]) @ [1, -10, 8]
    assert details["deck"].damage == pytest.approx(details["unit"].damage * stress**3, rel=1e-3)


@pytest.mark.parametrize("section_modulus_mpa", [ALUMINIUM, STEEL])
def test_a_given_panel_stress_acts_in_the_flanges_own_material(section_modulus_mpa):
    result = solve(ferry(None, section_modulus_mpa, strengths={"panel_mpa": {"hog": 200, "sag": 100}}))
    panels = {row.sense: row.moment_knm for row in result.strengths if row.mode == "panel"}
    deck_m3 = INERTIA_M4 / (8 - AXIS_M) * STEEL / ALUMINIUM
    assert panels == pytest.approx({"hog": 200e3 * INERTIA_M4 / AXIS_M, "sag": 100e3 * deck_m3}, rel=1e-4)


def beta_warned_of(report, cause):
    [warning] = [text for text in report.warnings if cause in text]
    return float(re.search(r"to about (-?\d+\.\d\d)", warning)[1])


def test_a_youngs_modulus_that_no_member_there_has_is_warned_of():
    details = {
        name: {"z_m": 0, "youngs_modulus_mpa": mpa} for name, mpa in [("soft", 70e3), ("steel", 210e3)]
    }
    [warning] = [text for text in report_of(ferry(details)).warnings if "No member at 0 m" in text]
    assert warning.startswith("Fatigue, soft")
    assert "2.94 times" in warning


def test_greater_wave_moments_than_those_behind_a_detail_are_warned_of():
    detail = {"section_modulus_m3": 3}
    own = solve(ferry({"own": detail, "stressed": detail | {"stress_concentration": 1.4}}))
    own_knm = own.loads["in service"].lifetime_hog_knm
    greater, same = (
        report_of(ferry({"own": detail}, wave_moments={"lifetime_knm": factor * own_knm}))
        for factor in (1.4, 1)
    )
    stressed = own.parts.fatigue["stressed"]
    assert beta_warned_of(greater, "`wave_moments`") == pytest.approx(stressed.beta, abs=0.006)
    assert not warned(same, "`wave_moments`")


def test_a_given_modulus_below_the_sections_is_warned_of_at_a_detail():
    keel_m3 = INERTIA_M4 / AXIS_M
    details = {"bottom": {"z_m": 0}, "given": {"section_modulus_m3": 0.8 * keel_m3}}
    lower, same = (
        report_of(ferry(details, strengths={"modulus_m3": {"deck": 1, "keel": share * keel_m3}}))
        for share in (0.8, 1)
    )
    given = lower.result.parts.fatigue["given"]
    assert beta_warned_of(lower, "of `strengths`") == pytest.approx(given.beta, abs=0.006)
    assert not warned(same, "of `strengths`")


def test_a_details_own_modulus_in_a_corroding_section_is_warned_of():
    # All plates lose a tenth of their thickness, and so the section a tenth of its modulus.
    job = ferry({"own": {"section_modulus_m3": INERTIA_M4 / AXIS_M}, "bottom": {"z_m": 0}}, ages_years=[20])
    job["section"]["corrosion"] = {"coating_life_years": 0, "rate_mm_per_year": 0.15}
    report = report_of(job)
    bottom = report.result.parts.fatigue["bottom"]
    assert beta_warned_of(report, "does not corrode") == pytest.approx(bottom.beta, abs=0.006)
    assert warned(report, "falls by up to 10.0%")
