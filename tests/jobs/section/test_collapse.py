"""Progressive collapse against the rule's worked values, the rule written plainly, and theory."""

import math

import numpy as np
import pytest
from scipy import optimize

import rule_collapse
from hulls import bars, box, girder_of, plate, random_hull
from hullsure.sections._bending import bending_of, follow
from hullsure.sections._shortening import stiffener_forces
from support import report_of, solve, warned


def analyse(section, **keys):
    return solve({"kind": "section", "section": section} | keys)


def moments(result, senses="hog sag port starboard"):
    return [getattr(result.ultimate_moment_knm, sense) for sense in senses.split()]


@pytest.mark.parametrize(
    ("t_mm", "profile", "stresses"),
    [
        (
            19,
            ("tee", 350, 15, 200, 15),
            [(156.2, 155.6, 157.5), (288.3, 285.6, 293.2), (249.4, 242.7, 257.5)],
        ),
        (16, ("flat", 200, 19), [(144.9, 152.0, 152.3), (240.9, 263.8, 265.1), (182.8, 216.3, 218.9)]),
    ],
)
def test_the_worked_load_shortening_values(t_mm, profile, stresses):
    girder = girder_of(
        box(16.4, 16.4, t_mm, 19, profile, yield_mpa=315, span_m=2.76, youngs_modulus_mpa=206_000)
    )
    area = 820 * t_mm + sum(map(math.prod, (profile[1:3], profile[3:] or (0,))))
    found = [stiffener_forces(girder.constants(), 0, e) for e in (0.5, 1.0, 2.0)]
    assert np.array(found) * 1e6 / area == pytest.approx(np.array(stresses), abs=0.06)


def test_the_720_mm_box():
    result = analyse(box())
    assert result.area_m2 == pytest.approx(10_440e-6)
    assert moments(result) == pytest.approx([526] * 4, rel=0.01)
    assert len({round(each, 3) for each in moments(result)}) == 1
    # Between the two nearest tests in SSC-398's Table 2.2.2, Nishihara's MST-3 and MST-4.
    assert 0.715 < result.ultimate_moment_knm.sag / result.plastic_moment_knm < 0.805
    first = next(each for each in result.failures["sag"] if each.mode != "yield")
    assert result.elements[first.element - 1].z_m > 0.7
    assert first.before_collapse


def test_the_bulk_carrier(reference_data):
    files = {
        key: str(reference_data / f"sections/bulk-carrier-242m-{key}.csv") for key in ("plates", "stiffeners")
    }
    report = report_of({"kind": "section", "section": files | {"mirror": True}})
    result = report.result
    properties = result.area_m2, result.neutral_axis_m, result.inertia_m4, result.plastic_moment_knm
    assert properties == pytest.approx((6.5, 10.12, 553.9, 18.236e6), rel=1e-3)
    assert (result.modulus_m3.deck, result.modulus_m3.keel) == pytest.approx((44.75, 54.72), rel=1e-3)
    assert moments(result, "hog sag") == pytest.approx([17.5e6, 15.4e6], rel=0.02)
    assert not report.warnings


@pytest.mark.parametrize("seed", range(6))
def test_the_rule_written_plainly(seed):
    girder, sign = girder_of(random_hull(seed)), (-1) ** seed
    groups, _, z = rule_collapse.of_girder(girder)
    plain = rule_collapse.moments(groups, sign * z, steps=100)
    bending = bending_of(girder.constants(), girder.mesh.ends, girder.curves, math.pi * (seed % 2), True)
    ours = 1e3 * follow(bending, np.arange(1, 101) * 0.03 * bending.yield_curvature)[:, 0]
    assert ours[: plain.argmax() + 1] == pytest.approx(plain[: plain.argmax() + 1], rel=1e-6)
    assert girder.collapse(180 * (seed % 2), {}).moments[0] >= plain.max() * (1 - 1e-6)


def test_the_search_finds_the_highest_of_several_peaks():
    later = 0
    # The first four of those named have a later, higher peak. The others have a collapsed equilibrium beside
    # the one that bending leads to.
    for seed in (*range(20), 81, 92, 137, 179, 174, 215, 220, 263, 382, 928):
        girder = girder_of(random_hull(seed))
        for angle in (0, 180):
            bending = bending_of(
                girder.constants(), girder.mesh.ends, girder.curves, math.radians(angle), True
            )
            curve = 1e3 * follow(bending, np.arange(1, 3001) / 1000 * bending.yield_curvature)[:, 0]
            found = girder.collapse(angle, {})
            assert found.moments[0] > curve.max() * (1 - 3e-5)
            assert (
                found.moments[0] < curve.max() * (1 + 5e-4)
                or found.curvatures[0] > 3 * bending.yield_curvature
            )
            later += (np.maximum.accumulate(curve) - curve)[: curve.argmax()].max() > 1e-3 * curve.max()
    assert later >= 4


def test_a_narrow_second_peak_of_a_users_curve():
    spike = [[0.5, 0.5], [2, 0.3], [2.05, 1.6], [2.1, 0.3]]
    section = box(count=0, curves={"deck": spike}, buckling=False)
    found = analyse(section, steps=3000)
    curve = np.array([row.moment_knm for row in found.curves["sag"]])
    assert found.ultimate_moment_knm.sag == pytest.approx(curve.max(), rel=1e-5)
    assert (
        found.ultimate_moment_knm.sag
        > 1.2 * analyse(section | {"curves": {"deck": spike[:2]}}).ultimate_moment_knm.sag
    )


@pytest.mark.parametrize(
    "section", [box(), random_hull(1) | {"youngs_modulus_mpa": 207_000}], ids=["box", "hull"]
)
def test_the_initial_slope_is_ei(section):
    result = analyse(section, steps=5000)
    for sense, inertia in (("hog", result.inertia_m4), ("port", result.horizontal_inertia_m4)):
        first = result.curves[sense][0]
        assert first.moment_knm / first.curvature_per_m == pytest.approx(207e6 * inertia, rel=5e-3)
    assert result.curves["sag"][0].neutral_axis_m == pytest.approx(result.neutral_axis_m, rel=1e-3)


def test_a_plain_box_has_the_textbooks_properties_and_without_buckling_turns_plastic():
    result = analyse(box(2, 1, 10, 0, buckling=False), angles_deg=[30, 210])
    assert (result.inertia_m4, result.horizontal_inertia_m4) == pytest.approx(
        (0.01 + 0.02 / 12, 0.02 + 0.16 / 12)
    )
    assert result.first_yield_moment_knm == pytest.approx(245e3 * 2 * result.inertia_m4)
    plastic = [245e3 * 0.025, 245e3 * 0.04]
    assert [result.plastic_moment_knm, result.horizontal_plastic_moment_knm] == pytest.approx(
        plastic, rel=1e-3
    )
    assert moments(result, "hog port") == pytest.approx(plastic, rel=1e-3)

    # While the axis cuts both sides at ±h, the two moments are 0.025 − 0.02h² and 0.04h times the yield
    # stress.
    height = optimize.brentq(lambda h: 0.04 * h / (0.025 - 0.02 * h * h) - math.tan(math.radians(30)), 0, 0.5)
    assert [row.horizontal_knm for row in result.combined] == pytest.approx(
        [9800 * height, -9800 * height], rel=3e-3
    )


def test_a_tube_of_arcs():
    arcs = [
        plate("lower", (0, -1), (1, 0), 20, arc_radius_m=1),
        plate("upper", (1, 0), (0, 1), 20, arc_radius_m=1),
    ]
    result = analyse({"plates": arcs, "mirror": True, "yield_mpa": 300, "span_m": 2, "mesh": 4})
    assert (result.area_m2, result.inertia_m4) == pytest.approx((0.04 * math.pi, 0.02 * math.pi), rel=1e-3)
    assert moments(result) == pytest.approx([4 * 0.02 * 300e3] * 4, rel=2e-3)
    thin = analyse(
        {"plates": [each | {"t_mm": 2} for each in arcs], "mirror": True, "yield_mpa": 300, "span_m": 2}
    )
    assert {each.kind for each in thin.elements} == {"plate", "corner"}


def test_a_half_equals_the_whole_however_it_is_cut():
    half = [
        plate("bottom", (0, 0), (0.36, 0), 3),
        plate("side", (0.36, 0), (0.36, 0.72), 3),
        plate("deck", (0.36, 0.72), (0, 0.72), 3),
    ]
    roots = [(0, 0), (0.18, 0), (0, 0.72), (0.18, 0.72), (0.36, 0.18), (0.36, 0.36), (0.36, 0.54)]
    flats = [{"y_m": y, "z_m": z, "type": "flat", "hw_mm": 50, "tw_mm": 3} for y, z in roots]
    seamed = [
        half[0],
        plate("a", (0.36, 0.3), (0.36, 0), 3),
        plate("b", (0.36, 0.3), (0.3601, 0.72), 3),
        half[2],
    ]
    whole = analyse(box())
    for plates, tolerance in ((half, 1e-6), (half[::-1], 1e-6), (seamed, 5e-4)):
        found = analyse(box(plates=plates, stiffeners=flats, mirror=True))
        assert [found.area_m2, found.inertia_m4, *moments(found)] == pytest.approx(
            [whole.area_m2, whole.inertia_m4, *moments(whole)], rel=tolerance
        )


def test_refining_the_mesh_converges():
    found = np.array([moments(analyse(random_hull(2) | {"mesh": mesh}), "hog sag") for mesh in (1, 4, 16)])
    coarse, fine = np.abs(found[:2] / found[2] - 1).max(axis=1)
    assert fine < coarse / 3 < 1e-3


def test_plates_that_cross_support_each_other():
    crossing = [
        *box()["plates"],
        plate("v", (0, 0), (0, 0.72), 3),
        plate("h", (-0.36, 0.36), (0.36, 0.36), 3),
    ]
    result = analyse(box(count=0, plates=crossing))
    corners = sum(each.area_m2 for each in result.elements if each.kind == "corner")
    assert corners == pytest.approx(12 * 2 * 20 * 0.003**2)


def test_a_bulb_is_its_equivalent_angle():
    flange = 200 / 9.2 - 2
    bulb, angle = (
        analyse(box(6, 4, 10, 7, profile, span_m=3))
        for profile in (("bulb", 200, 10), ("angle", 200 - flange, 10, 10 + 200 / 6.7 - 2, flange))
    )
    assert moments(bulb) == pytest.approx(moments(angle))


def test_sniped_stiffeners_only_divide_the_plating():
    sniped = analyse(
        box(stiffeners=[bars(name, 3, "flat", 50, 3, sniped=True) for name in ("bottom", "deck")])
    )
    bare = analyse(box(count=0))
    assert sniped.area_m2 == pytest.approx(bare.area_m2)
    assert sniped.ultimate_moment_knm.sag > 1.2 * bare.ultimate_moment_knm.sag


def test_welded_plating_is_as_strong_at_yield_as_faulkners():
    plates = [each | {"tension_zone": 3} for each in box()["plates"]]
    girder = girder_of(box(plates=plates, profile=("tee", 40, 4, 20, 4), mesh=1))
    slenderness = 60 * math.sqrt(245 / 207_000)
    share = (
        2 / slenderness - 1 / slenderness**2 - (3.62 * slenderness**2 / (13.1 + slenderness**4 / 4)) ** 2 / 9
    )
    constants = girder.constants()
    assert stiffener_forces(constants, 0, 1.0)[2] / constants[2, 0] == pytest.approx(
        (540 * share + 240) / 780
    )


def test_users_curves_with_a_plateau_unloading_and_rupture():
    section = box(2, 1, 10, 0, buckling=False)
    plateau = analyse(section | {"curves": {"all": [[0.6, 0.6]]}})
    # Compressed at 0.6 of yield, the axis lies at a from the flange in tension, with 2 + 2a = 0.6·(2 + 2(1 −
    # a)).
    assert plateau.ultimate_moment_knm.hog == pytest.approx(
        2450 * (2 * 0.125 + 0.125**2 + 0.6 * (1.75 + 0.875**2)), rel=3e-3
    )
    unloading = analyse(section | {"curves": {"all": [[0.6, 0.6], [1, 0.6], [2, 0.2]]}}).curves["hog"]
    assert unloading[-1].moment_knm < 0.6 * max(row.moment_knm for row in unloading)
    brittle = analyse(section | {"curves": {"all": {"rupture_strain": 0.5 * 245 / 207_000}}})
    assert brittle.ultimate_moment_knm.hog == pytest.approx(brittle.first_yield_moment_knm / 2, rel=3e-3)


def test_damage_tilts_the_axis_so_that_the_moment_keeps_its_direction():
    section = random_hull(3) | {"damage": {"collision": {"penetration_m": 1.5, "height_m": 2}}}
    free, level = analyse(section, design_moment_knm=1000), analyse(section | {"neutral_axis": "level"})
    groups, y, z = rule_collapse.of_girder(girder_of(section))
    row = next(
        each for each in free.curves["hog"] if each.curvature_per_m == free.ultimate_curvature_per_m.hog
    )
    lever = (
        z - 1000 * row.neutral_axis_m - math.tan(math.radians(row.tilt_deg)) * (y - 1000 * free.centre_y_m)
    )
    forces = rule_collapse.forces(groups, -row.curvature_per_m / 1000 * lever)
    assert abs(row.tilt_deg) > 3
    assert np.array([1000 * forces.sum(), forces @ y, -forces @ z]) / 1e6 == pytest.approx(
        [0, 0, free.ultimate_moment_knm.hog], abs=2e-3 * row.moment_knm
    )
    assert free.ultimate_moment_knm.hog < level.ultimate_moment_knm.hog
    residual, intact = free.residual["hog"], analyse(random_hull(3)).ultimate_moment_knm.hog
    assert (residual.residual_index, residual.reserve_index) == pytest.approx(
        (row.moment_knm / intact, intact / 1000)
    )
    other = {"collision": section["damage"]["collision"] | {"side": "starboard"}}
    assert moments(analyse(section | {"damage": other}), "hog sag starboard port") == pytest.approx(
        moments(free), rel=1e-4
    )


def test_removed_panels_and_grounding_take_their_area():
    whole = analyse(box()).area_m2
    assert whole - analyse(box(damage={"remove": "deck"})).area_m2 == pytest.approx(whole / 4)
    grounded = analyse(box(damage={"grounding": {"breadth_m": 0.18, "height_m": 0.1}}))
    assert whole - grounded.area_m2 == pytest.approx((180 + 50) * 3e-6)


def test_corrosion_by_age_is_thinner_scantlings():
    corrosion = {"coating_life_years": 5, "rate_mm_per_year": 0.05}
    cases = analyse(box(corrosion=corrosion), sweep={"section.corrosion.age_years": [5, 15]}).cases
    assert cases[0].result.residual["sag"].residual_index == 1
    assert moments(cases[1].result) == pytest.approx(
        moments(analyse(box(t_mm=2.5, profile=("flat", 50, 2.5))))
    )


def test_the_csr_check():
    rule = {"still_water_knm": {"hog": 150, "sag": 100}, "wave_knm": 200, "double_bottom_factor": 1.25}
    result = analyse(box(), csr=rule)
    ultimate = result.ultimate_moment_knm.hog
    assert (result.csr["hog"].utilisation, result.csr["hog"].passes) == (
        pytest.approx(402 * 1.375 / ultimate),
        False,
    )
    assert (result.csr["sag"].utilisation, result.csr["sag"].passes) == (
        pytest.approx(352 * 1.1 / ultimate),
        True,
    )


def test_a_free_edge_is_reported():
    report = report_of(
        {
            "kind": "section",
            "section": box(plates=[*box()["plates"], plate("fin", (0.09, 0), (0.09, -0.2), 3)]),
        }
    )
    assert warned(report, "plate fin at 0.09, -0.2")
