"""A member supports plating only if it is there and stiff enough."""

import math
import re

import numpy as np
import pytest

import rule_collapse
from hulls import barge, bars, girder_of, moments_of, plate, polyline
from hullsure.sections._shortening import force
from support import refusal, report_of, solve, warned

SIDE_TEES = [bars(side, 9, "tee", 250, 10, 120, 15) for side in ("port", "starboard")]
HAT_CENTRES = np.arange(24) * 0.8 - 9.2


def job(section):
    return {"kind": "section", "section": section}


def all_round(*profile, **keys):
    counts = {"bottom": 24, "deck": 24, "port": 9, "starboard": 9}
    return barge(stiffeners=[bars(name, count, *profile, **keys) for name, count in counts.items()])


def drawn_hats(span_m=4):
    outline = np.array([-0.05, -0.05 + 0.08j, 0.05 + 0.08j, 0.05])
    plates = [
        face
        for y in HAT_CENTRES
        for name, points in (("lower", y + outline), ("upper", y + 8j + outline.conj()))
        for face in polyline(f"{name} {y:.1f}", points, 6, group="hats")
    ]
    return barge(10, span_m, plates, SIDE_TEES)


def panel_stress(section):
    """The mean stress in the middle of the bottom at yield strain, where its columns carry the most."""
    girder = girder_of(section)
    constants = girder.constants()
    chosen = np.flatnonzero((np.abs(constants[0]) < 4) & (constants[1] < 0.5))
    forces = [force(constants, girder.mesh.ends, girder.curves, element, 1.0) for element in chosen]
    return sum(forces) / (constants[2, chosen] / constants[4, chosen]).sum()


def test_sniped_flat_bars_buckle_with_their_plating():
    sniped = all_round("flat", 100, 10, sniped=True)
    # An independent Smith calculation gives 172,109 kN·m for the same bars made continuous.
    assert moments_of(barge())[1] < moments_of(sniped)[1] < 172_109
    # I = 4.0e6 mm⁴ with all the plating, so Euler's load over 4 m is 45 MPa on 800 × 14 mm.
    assert 0.9 * 45 < panel_stress(sniped) < 45.5


def test_stout_sniped_tees_hold_their_plating_as_the_rule_has_it():
    slenderness = 800 / 14 * math.sqrt(315 / 206_000)
    stress = panel_stress(all_round("tee", 500, 12, 200, 20, sniped=True))
    assert stress == pytest.approx(315 * rule_collapse.effective(slenderness), rel=0.01)


def test_bars_too_slight_for_their_span_are_warned_of():
    assert warned(report_of(job(all_round("flat", 50, 5))), "very slight for their span")


def test_a_grounding_takes_the_support_of_the_girders_that_it_takes():
    inner = plate("inner", (-10, 1.2), (10, 1.2), 14)
    girders = [plate(f"girder {y}", (y, 0), (y, 1.2), 10) for y in range(-8, 9, 2)]
    damage = {"grounding": {"breadth_m": 18, "height_m": 1.15}}
    grounded = barge(14, 2.4, [inner, *girders], damage=damage)
    stumps = [plate("left", (9, 0), (10, 0), 14), plate("right", (-10, 0), (-9, 0), 14)]
    wreck = grounded | {"plates": [*barge()["plates"][1:], inner, *stumps], "damage": None}
    assert moments_of(grounded) == pytest.approx(moments_of(wreck), rel=0.01)


def test_hats_drawn_as_plates_buckle_as_columns():
    # Plating and hat have I = 5.17e6 mm⁴ and A = 9,560 mm², so Euler's stress over 4 m is 69 MPa. With that
    # curve and sides that only yield, an independent Smith calculation gives 308,539 kN·m.
    assert 0.9 * 69 < panel_stress(drawn_hats()) < 69.5
    assert 0.9 * 69 / 4 < panel_stress(drawn_hats(8)) < 69.5 / 4 * 1.1
    assert moments_of(drawn_hats()).max() < 308_539
    result = solve(job(drawn_hats()))
    assert result.flanges["sag"].panel.stress_mpa < 100
    assert "beam_column" in {failure.mode for failure in result.failures["sag"][:20]}


def test_typed_hats_are_the_same_as_drawn_ones():
    hats = [bars(name, 24, "hat", 80, 6, 100) for name in ("bottom", "deck")]
    assert moments_of(barge(10, 4, [], hats + SIDE_TEES)) == pytest.approx(moments_of(drawn_hats()), rel=1e-5)


def test_a_hat_on_the_centreline_of_a_half_is_not_doubled():
    hats = [bars("deck 0", None, "hat", 150, 6, 100, y_m=y, z_m=8, base_mm=250) for y in range(10)]
    half = [*polyline("hull", [0, 10, 10 + 8j], 10), *polyline("deck", [10 + 8j, 8j], 10)]
    whole = barge(10, 4, [], [bars("deck", 19, "hat", 150, 6, 100, base_mm=250)])
    mirrored = whole | {"plates": half, "stiffeners": hats, "mirror": True}
    assert moments_of(mirrored) == pytest.approx(moments_of(whole), rel=1e-3)


@pytest.mark.parametrize(("flange_mm", "span_m"), [(150, 6), (180, 6), (0, 5)])
def test_a_corrugated_bottom_buckles_at_eulers_stress(flange_mm, span_m):
    depth, web = 120, math.hypot(120, 200 - flange_mm)
    gyration_squared = (flange_mm * depth**2 / 4 + web * depth**2 / 12) / (flange_mm + web)
    euler = math.pi**2 * 206_000 * gyration_squared / (1000 * span_m) ** 2
    section = barge(6, span_m)
    section["plates"][0] |= {
        "corrugation_depth_mm": depth,
        "corrugation_pitch_mm": 400,
        "corrugation_flange_mm": flange_mm,
    }
    expected = euler if euler < 315 / 2 else 315 * (1 - 315 / euler / 4)
    # Euler leaves out shear, and the flattening of the folds.
    assert 0.92 * expected < panel_stress(section) < 1.02 * expected


def test_a_shallow_double_bottom_buckles_as_a_sandwich():
    webs = [plate(f"web {n}", (n * 0.4, 0), (n * 0.4, 0.08), 10) for n in range(-24, 25)]
    section = barge(10, 6, [plate("inner", (-10, 0.08), (10, 0.08), 10), *webs])
    gyration_squared = (2 * 4000 * 40**2 + 800 * 80**2 / 12) / 8800
    assert panel_stress(section) == pytest.approx(math.pi**2 * 206_000 * gyration_squared / 6000**2, rel=0.1)


@pytest.mark.parametrize("t_mm", [6, 14, 40])
@pytest.mark.parametrize("span_m", [0.4, 0.7, 2.4, 5])
def test_the_corners_of_a_double_bottom_are_the_rules_hard_corners(t_mm, span_m):
    girders = [plate(f"girder {y}", (y, 0), (y, 1.5), t_mm) for y in (-6, -2, 2, 6)]
    section = barge(t_mm, span_m, [plate("inner", (-10, 1.5), (10, 1.5), t_mm), *girders], yield_mpa=390)
    assert (girder_of(section).mesh.column_webs < 0).all()
    corners = [each.area_m2 for each in solve(job(section)).elements if each.kind == "corner"]
    # Of the 38 legs that meet at its joints, 12 are on panels 1.5 m broad.
    legs_m = 26 * 0.02 * t_mm + 12 * min(0.02 * t_mm, 0.75)
    assert sum(corners) == pytest.approx(legs_m * t_mm / 1000)


@pytest.mark.parametrize("count", [1, 4, 24])
def test_tiny_plates_are_no_hard_corners(count):
    tabs = [plate(f"tab {y}", (y, 8), (y, 7.97), 5) for y in np.linspace(-10, 10, count + 2)[1:-1].tolist()]
    assert moments_of(barge(extra=tabs)) == pytest.approx(moments_of(barge()), rel=0.01)


def test_a_joggle_in_a_deck_is_no_hard_corner():
    deck = polyline("deck", [10 + 8j, 8j, 8.03j, -10 + 8.03j], 14)
    sides = [plate("starboard", (-10, 8.03), (-10, 0), 14)]
    joggled = barge() | {"plates": [*barge()["plates"][:2], *deck, *sides]}
    assert moments_of(joggled) == pytest.approx(moments_of(barge()), rel=0.015)


def test_girders_that_are_nearly_corroded_away_support_nothing():
    girders = [plate(f"girder {y}", (y, 0), (y, 1.2), 10, group="girders") for y in range(-8, 9, 2)]
    whole = barge(14, 2.4, [plate("inner", (-10, 1.2), (10, 1.2), 14), *girders])
    worn = whole | {"corrosion": {"age_years": 99, "rate_mm_per_year": {"girders": 0.1}}}
    gone = moments_of(whole | {"damage": {"remove": "girders"}})[0]
    assert moments_of(worn)[0] < 1.05 * gone < 0.7 * moments_of(whole)[0]


@pytest.mark.parametrize(
    ("section", "message"),
    [
        (barge(stiffeners=[bars("deck", 99, "hat", 80, 6, 250)]), "overlaps its neighbour"),
        (barge(stiffeners=[bars("deck", 9, "hat", 80, 6)]), "for the crown of a hat"),
        (barge(stiffeners=[bars("deck", 9, "hat", 80, 6, 100, 9)]), "must equal tw_mm"),
        (barge(stiffeners=[bars("deck", 9, "hat", 80, 6, 100, sniped=True)]), "not modelled for a hat"),
        (barge(stiffeners=[bars("deck", 9, "flat", 80, 6, base_mm=100)]), "opening of a hat"),
        (barge(extra=[plate("wall", (0, 0), (0, 8), 8, corrugation_depth_mm=300)]), "corrugation_pitch_mm"),
    ],
)
def test_faulty_hats_and_corrugations(section, message):
    assert message in refusal(job(section))


def framed_double_bottom(span_m, **keys):
    girders = [plate(f"girder {y}", (y, 0), (y, 1.6), 12) for y in (-4, 4)]
    return barge(12, span_m, [plate("inner", (-10, 1.6), (10, 1.6), 12), *girders], **keys)


def test_a_peak_beyond_the_rules_last_curvature_is_warned_of_with_the_rules_moment():
    report = report_of(job(framed_double_bottom(1.5)) | {"steps": 2000})
    result = report.result
    rules_end = 3 * result.first_yield_moment_knm / (206e6 * result.inertia_m4)
    within = max(point.moment_knm for point in result.curves["sag"] if point.curvature_per_m <= rules_end)
    [warning] = report.warnings
    stated = float(re.search(r"ends at 3 times, with ([\d,]+)", warning)[1].replace(",", ""))
    assert stated == pytest.approx(within, rel=1e-3)
    assert stated < 0.98 * result.ultimate_moment_knm.sag


def test_a_wreck_that_comes_out_stronger_than_the_ship_is_warned_of():
    wreck = framed_double_bottom(3, damage={"remove": "inner"})
    wreck["stiffeners"] = [bars("deck", 24, "flat", 150, 10)]
    report = report_of(job(wreck))
    # An independent Smith calculation gives 393,490 kN·m without the inner bottom and 380,878 with it.
    assert report.result.residual["sag"].residual_index == pytest.approx(393_490 / 380_878, abs=0.005)
    assert warned(report, "stronger than as built")


def test_a_grounding_through_a_stiffener_in_line_with_a_girder_leaves_the_girders_stub():
    def grounded(places):
        flat = {"type": "flat", "hw_mm": 200, "tw_mm": 10, "z_m": 1.6, "web_dir_y": 0, "web_dir_z": -1}
        damage = {"grounding": {"breadth_m": 9, "height_m": 1.5}}
        return framed_double_bottom(3, damage=damage) | {"stiffeners": [flat | {"y_m": y} for y in places]}

    assert moments_of(grounded([0, 4])) == pytest.approx(moments_of(grounded([0])))
