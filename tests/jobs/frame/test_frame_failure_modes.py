"""Thrust, shear, buckling and broken beams, against closed forms."""

import copy
import math

import pytest
from scipy import integrate, optimize, special, stats

from hullsure_scheduler import JobFailedError
from support import normal, report_of, solve

FACTORS_ALONE = {"redundancy": {"damage": False}}
# It buckles at a tenth of its squash load or less, so yielding plays no part.
SLENDER = {"modulus": 2.1e8, "area": 0.05, "inertia": 5e-6, "plastic_moment": 100, "yield_stress": 3e5}
RIGIDITY = 2.1e8 * 5e-6
EULER = math.pi**2 * RIGIDITY / 4**2


def structure(nodes, supports, members, loads, section=SLENDER, **extra):
    """`members` are two-letter pairs of nodes. A third letter names a section other than `s`."""
    return {
        "kind": "frame",
        "nodes": nodes,
        "supports": supports,
        "sections": {"s": copy.deepcopy(section)} | extra.pop("sections", {}),
        "members": {
            name[:2]: {"from": name[0], "to": name[1], "section": name[2:] or "s"} for name in members.split()
        },
        "loads": loads,
    } | extra


def column(supports, load=1, section=SLENDER, **extra):
    return structure(
        {"A": [0, 0], "B": [0, 4]}, supports, "AB", [{"node": "B", "fy": f"-{load}"}], section, **extra
    )


def portal(feet, loads, beam=SLENDER, section=SLENDER, **extra):
    nodes = {"A": [0, 0], "B": [0, 4], "C": [4, 4], "D": [4, 0]}
    return structure(
        nodes, {"A": feet, "D": feet}, "AB BCb CD", loads, section, sections={"b": beam}, **extra
    )


def collapse_factor(job):
    return solve(job | FACTORS_ALONE).collapse_load_factor


def root(equation, low, high):
    return optimize.brentq(equation, low + 1e-6, high - 1e-6)


def warned(report, *words):
    return any(all(word in warning for word in words) for warning in report.warnings)


ON_BOTH_COLUMNS = [{"node": "B", "fy": -1}, {"node": "C", "fy": -1}]


def test_a_brittle_beam_takes_its_spread_load_down_with_it():
    # By slope and deflection its end moment is 7.94·q + 0.375·H, so β = (100 − 86.9)/18.85.
    job = structure(
        {"A": [0, 0], "B": [0, 4], "D": [10, 4], "E": [10, 0]},
        {"A": "fixed", "E": "fixed"},
        "AB BDb DE",
        [{"member": "BD", "qy": "-q"}, {"node": "B", "fx": "H"}],
        {"modulus": 2.1e8, "area": 5e-3, "inertia": 2e-4, "plastic_moment": normal(250, 20)},
        variables={"q": normal(10, 2), "H": normal(20, 5)},
    )
    beam = {"inertia": 5e-5, "plastic_moment": normal(100, 10), "behaviour": "brittle"}
    job["sections"]["b"] = job["sections"]["s"] | beam
    for result in (solve(job), solve(job | {"check": False})):
        assert result.pf == pytest.approx(0.243, rel=0.03)
        assert result.collapse_load_factor == pytest.approx(100 / 86.9, rel=0.005)


GIRDER = {"shape": "girder", "web_height": 0.6, "web_thickness": 0.01, "plate_width": 0.8}
GIRDER |= {"plate_thickness": 0.01, "flange_width": 0.2, "flange_thickness": 0.02}


def cambered(section, **extra):
    nodes = {"A": [0, 0], "B": [3, 0.18], "C": [6, 0.24], "D": [9, 0.18], "E": [12, 0]}
    loads = [{"member": name, "qy": "-q"} for name in ("AB", "BC", "CD", "DE")]
    supports, variables = {"A": "fixed", "E": "fixed"}, {"q": normal(110, 20)}
    return structure(nodes, supports, "AB BC CD DE", loads, section, variables=variables, **extra)


@pytest.mark.parametrize("hinges", [{}, {"hinges": "bending"}])
def test_a_cambered_girder_is_no_arch_of_unlimited_thrust(hinges):
    # Straight, 16·Mp/qL² = 1.478 and Pf = 1.15e-2. Its thrust can add nothing under the linear interaction.
    steel = normal(3.5e5, 2.5e4) | {"per": "section"}
    report = report_of(cambered({"modulus": 2.06e8, "scantlings": GIRDER, "yield_stress": steel}, **hinges))
    assert report.result.collapse_load_factor == pytest.approx(1.478, rel=0.01)
    assert report.result.pf == pytest.approx(1.2e-2, rel=0.1)
    assert warned(report, "hinges: bending leaves out", "bending_axial_buckling") == bool(hinges)


@pytest.mark.parametrize("area", [0.018, 10])
def test_an_arch_without_a_squash_load_is_refused(area):
    section = {"modulus": 2.06e8, "area": area, "inertia": 1.1e-3, "plastic_moment": normal(1463, 100)}
    with pytest.raises(JobFailedError, match="Give a yield_stress to section s"):
        solve(cambered(section))


def test_a_modest_axial_force_leaves_the_hinges_that_were_asked_for_and_is_warned_of():
    # N/Np is 5% of M/Mp, so the linear interaction takes 1 − 1/1.05 off.
    section = SLENDER | {"inertia": 1}
    job = column({"A": "fixed"}, section=section) | {"loads": [{"node": "B", "fx": 25, "fy": 750}]}
    report = report_of(job | FACTORS_ALONE | {"hinges": "bending"})
    assert report.result.collapse_load_factor == pytest.approx(1)
    assert warned(report, "5% off", "set hinges: bending_axial_buckling")
    assert collapse_factor(job) == pytest.approx(1 / 1.05)


@pytest.mark.parametrize(("scatter", "counted"), [(0.2, False), (0.05, True)])
def test_a_modest_axial_force_is_counted_if_it_triples_pf(scatter, counted):
    # Each margin is normal: 1 − 0.75·H in bending alone, and 0.04 less with N/Np.
    job = column({"A": "fixed"}, section=SLENDER | {"inertia": 1}, hinges="bending")
    job |= {"variables": {"H": normal(1, scatter)}, "loads": [{"node": "B", "fx": "18.75*H", "fy": 600}]}
    report, (simple, full) = report_of(job), (margin / (0.75 * scatter) for margin in (0.25, 0.21))
    assert report.result.beta == pytest.approx(full if counted else simple, abs=1e-3)
    assert warned(report, f"from {simple:.2f}", f"to {full:.2f}", f"{special.ndtr(-full):.1e}")


@pytest.mark.parametrize("hinges", [None, "bending", "bending_axial", "bending_axial_buckling"])
def test_a_cantilever_buckles_over_twice_its_length(hinges):
    job = column(
        {"A": "fixed"}, "P", SLENDER | {"area": 0.005}, variables={"P": normal(150, 30)}, hinges=hinges
    )
    result = solve(job)
    assert result.pf == pytest.approx(special.ndtr((150 - EULER / 4) / 30), rel=1e-3)
    assert result.buckling_lengths == {"AB": pytest.approx(8)}
    assert result.mechanisms[0].hinges[0].mode == "buckling"


@pytest.mark.parametrize(
    ("supports", "angle"),
    [
        # The angle is L·√(P/EI), from Timoshenko and Gere's equations.
        ({"A": "pinned", "B": {"x": "fixed"}}, math.pi),
        ({"A": "fixed", "B": {"x": "fixed"}}, root(lambda u: math.tan(u) - u, math.pi, 1.5 * math.pi)),
        ({"A": "fixed", "B": {"x": "fixed", "rotation": "fixed"}}, 2 * math.pi),
        ({"A": "fixed", "B": {"rotation": "fixed"}}, math.pi),
        (
            {"A": {"x": "fixed", "y": "fixed", "rotation": RIGIDITY / 4}},
            root(lambda u: u * math.tan(u) - 1, 0, 1.5),
        ),
        ({"A": "pinned", "B": {"x": 2 * RIGIDITY / 4**3}}, math.sqrt(2)),
    ],
)
@pytest.mark.parametrize("divided", [False, True])
def test_columns_buckle_at_their_textbook_loads(supports, angle, divided):
    job = column(supports)
    if divided:
        job = structure(job["nodes"] | {"M": [0, 0.7], "N": [0, 2.5]}, supports, "AM NM NB", job["loads"])
    assert collapse_factor(job) == pytest.approx(angle**2 * RIGIDITY / 16, rel=1e-4)


def test_a_mast_buckles_under_its_own_weight_at_greenhills_load():
    job = column({"A": "fixed"}) | {"loads": [{"member": "AB", "qy": -1}]}
    assert collapse_factor(job) == pytest.approx(7.837 * RIGIDITY / 4**3, rel=1e-3)


@pytest.mark.parametrize(
    ("feet", "braced", "equation", "bracket"),
    [
        # The alignment charts' equations, for a beam as stiff as the columns.
        ("pinned", False, lambda u: u * math.tan(u) - 6, (0, math.pi / 2)),
        ("fixed", False, lambda u: u / math.tan(u) + 6, (math.pi / 2, math.pi)),
        ("pinned", True, lambda u: u**2 + 2 * (1 - u / math.tan(u)), (math.pi, 4.49)),
    ],
)
def test_portals_buckle_as_their_beams_restrain_them(feet, braced, equation, bracket):
    job = portal(feet, ON_BOTH_COLUMNS)
    job["supports"] |= {"B": {"x": "fixed"}} if braced else {}
    assert collapse_factor(job) == pytest.approx(root(equation, *bracket) ** 2 * RIGIDITY / 16, rel=1e-3)


@pytest.mark.parametrize("own_share", [0.0, 0.1, 1.0])
def test_a_cantilever_holds_up_a_leaning_column_too(own_share):
    # Its stiffness against sway, P/L / (tan(u)/u − 1), must match the leaning column's Q/L.
    nodes = {"A": [0, 0], "B": [0, 4], "C": [4, 4], "D": [4, 0]}
    loads = [{"node": "B", "fy": -own_share}, {"node": "C", "fy": -1}]
    stout = {"b": {"modulus": 2.1e8, "area": 0.05, "axial_strength": 1e4}}
    job = structure(nodes, {"A": "fixed", "D": "pinned"}, "AB BCb CDb", loads, sections=stout)
    job["members"]["BC"]["type"] = job["members"]["CD"]["type"] = "bar"
    square = root(lambda u: math.tan(u) / u - 1 - own_share, 1e-3, 1.5) ** 2 / own_share if own_share else 3
    assert collapse_factor(job) == pytest.approx(square * RIGIDITY / 16, rel=1e-3)


def test_a_load_that_is_mostly_tension_can_reverse_and_buckle_a_cantilever():
    result = solve(column({"A": "fixed"}, "P", variables={"P": normal(-250, 60)}))
    assert result.beta == pytest.approx((250 + EULER / 4) / 60, abs=0.01)


def test_a_slender_portal_in_bending_alone_feels_its_sway():
    # Its weak beam yields at both knees under H = 2·Mp/4, and the frame sways at 1.82·EI/L² on each column.
    section = {"modulus": 2.1e8, "area": 0.05, "inertia": 5e-6, "plastic_moment": 1000}
    loads = [{"node": "B", "fx": 5, "fy": -60}, {"node": "C", "fy": -60}]
    job = portal("pinned", loads, section | {"plastic_moment": 20}, section, hinges="bending")
    plastic, critical = 2, root(lambda u: u * math.tan(u) - 6, 0, 1.5) ** 2 * RIGIDITY / 16 / 60
    report = report_of(job | FACTORS_ALONE)
    assert report.result.elastic_buckling_load_factor == pytest.approx(critical, rel=0.01)
    # The Merchant-Rankine rule.
    assert report.result.collapse_load_factor == pytest.approx(1 / (1 / plastic + 1 / critical), rel=0.01)
    assert warned(report, "too much to leave out")


def test_a_given_buckling_length_is_used_and_doubted_if_it_is_short():
    job = column({"A": "fixed"}) | FACTORS_ALONE
    job["members"]["AB"]["buckling_length"] = 4
    report = report_of(job)
    assert report.result.collapse_load_factor == pytest.approx(EULER)
    assert warned(report, "longer buckling length", "AB (8 for 4)")


def strut(inertia, load, kind):
    section = {"modulus": 2.1e8, "area": 5e-3, "inertia": inertia, "yield_stress": normal(3e5, 3e4)}
    job = column({"A": "pinned", "B": {"x": "fixed"}}, "P", section, variables={"P": load}, structure=kind)
    job["sections"]["s"] |= {"plastic_modulus": 3e-4} if kind == "frame" else {}
    return job | {"nodes": {"A": [0, 0], "B": [0, 10]}, "hinges": "bending_axial_buckling"}


@pytest.mark.parametrize("kind", ["frame", "truss"])
def test_eulers_load_does_not_scatter_with_the_yield_stress(kind):
    result = solve(strut(5e-6, normal(70, 7), kind))
    assert result.pf == pytest.approx(special.ndtr((70 - math.pi**2 * RIGIDITY / 100) / 7), rel=0.02)


@pytest.mark.parametrize("kind", ["frame", "truss"])
def test_johnsons_load_scatters_less_than_the_yield_stress(kind):
    euler = math.pi**2 * 2.1e8 * 8e-5 / 100

    def failing(squash):
        return stats.norm.pdf(squash, 1500, 150) * special.ndtr((800 - squash + squash**2 / (4 * euler)) / 80)

    assert solve(strut(8e-5, normal(800, 80), kind)).pf == pytest.approx(
        integrate.quad(failing, 500, 2500)[0], rel=0.1
    )


FLOOR = {"shape": "girder", "plate_width": 1.5, "plate_thickness": 0.014, "web_height": 1.8}
FLOOR |= {"web_thickness": 0.012, "flange_width": 0.5, "flange_thickness": 0.025}
FLOOR_SHEAR = 1.8 * 0.012 * 2.7e5 / math.sqrt(3)


def floor(load=1, steel=2.7e5, scantlings=FLOOR, **extra):
    section = {"modulus": 2.06e8, "scantlings": scantlings, "yield_stress": steel}
    supports, loads = {"A": "pinned", "B": "roller"}, [{"member": "AB", "qy": load}]
    return structure({"A": [0, 0], "B": [6, 0]}, supports, "AB", loads, section, **extra)


def test_a_deep_floor_fails_in_shear_and_sooner_if_its_slender_web_has_no_stiffeners():
    job = floor("q", normal(2.7e5, 2.16e4), variables={"q": normal(700, 100)})
    stiffened, beta = (
        solve(job | {"web_buckling": False}),
        (FLOOR_SHEAR - 2100) / math.hypot(0.08 * FLOOR_SHEAR, 300),
    )
    assert stiffened.beta == pytest.approx(beta, abs=1e-3)
    assert "shear" in {hinge.mode for hinge in stiffened.mechanisms[0].hinges}
    report = report_of(job)
    assert report.result.pf == solve(job | {"web_buckling": True}).pf > 0.9
    assert warned(
        report, "slender", "height/thickness 150", "56% off", f"from {beta:.2f}", "stiffener_spacing"
    )


def test_shear_is_among_the_failures_of_a_web_frame():
    # Symmetry gives the floor's web the whole of its load at the bilge. That alone has a Pf of 1.5e-4.
    steel = {"dist": "lognormal", "mean": 2.7e5, "cov": 0.08}
    job = floor("2.4*sea", steel, variables={"sea": {"dist": "gumbel", "mean": 85, "cov": 0.15}})
    job["nodes"]["B"] = [8, 0]
    job["supports"] = {"A": {"x": "fixed", "rotation": "fixed"}, "B": "fixed"}
    spread, scale = math.sqrt(math.log(1.0064)), 0.15 * 85 * math.sqrt(6) / math.pi
    sea = stats.gumbel_r(85 - 0.57722 * scale, scale)
    exact = stats.lognorm(spread, scale=FLOOR_SHEAR / math.sqrt(1.0064)).expect(
        lambda web: sea.sf(web / 19.2)
    )
    assert solve(job | {"web_buckling": False}).pf == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize(("spacing", "coefficient"), [(None, 5.34), (3.6, 5.34 + 1), (0.9, 4 + 5.34 * 4)])
def test_a_web_buckles_in_shear_as_the_eurocode_says(spacing, coefficient):
    # EN 1993-1-5, 5.3: χ = 0.83/λ, with λ = h/(37.4·t·ε·√k), and ε brought to this modulus.
    slenderness = 150 / (37.4 * math.sqrt(235 / 270 * 206 / 210 * coefficient))
    job = floor(scantlings=FLOOR | {"stiffener_spacing": spacing}, web_buckling=None if spacing else True)
    assert collapse_factor(job) == pytest.approx(0.83 / slenderness * FLOOR_SHEAR / 3, rel=2e-3)


def test_shear_lowers_the_plastic_moment_if_asked_and_is_warned_of_if_not():
    # EN 1993-1-1, 6.2.8, for a rectangle: M = Mp·(1 − (2·V/Vp − 1)²), which is 5/9·Mp at V = 5/6·Vp.
    section = {
        "modulus": 2e8,
        "scantlings": {"shape": "rectangle", "width": 0.1, "height": 1},
        "yield_stress": 3e5,
    }
    moment, shear = 7500, 3e4 / math.sqrt(3)
    length = 5 / 9 * moment / (5 / 6 * shear)
    job = structure({"A": [0, 0], "B": [length, 0]}, {"A": "fixed"}, "AB", [{"node": "B", "fy": 1}], section)
    assert collapse_factor(job | {"shear_interaction": True}) == pytest.approx(5 / 6 * shear)
    report = report_of(job | FACTORS_ALONE)
    assert report.result.collapse_load_factor == pytest.approx(shear)
    assert warned(report, "17% off", "shear_interaction: true")


def test_shear_is_greatest_inside_a_span_whose_load_changes_sign():
    # A cantilever under a load from q to −q has no shear at its ends, and qL/4 at the middle.
    section = SLENDER | {"plastic_moment": 1e5, "shear_area": 0.01}
    job = column({"A": "fixed"}, section=section) | {"loads": [{"member": "AB", "qx": [1, -1]}]}
    assert collapse_factor(job) == pytest.approx(3000 / math.sqrt(3))


@pytest.mark.parametrize(
    ("nodes", "members", "words"),
    [
        ({"M": [4, 0.001], "F": [4, -3]}, "FM", "Node M lies on member AB but is not joined"),
        ({"M": [8, 0], "F": [8, -3]}, "FM", "Nodes B and M are at one point"),
        ({"M": [4, 1], "F": [4, -3]}, "FM", "Members AB and FM cross"),
        ({"F": [3, 0]}, "FB", "Node F lies on member AB"),
        ({"F": [0, -3]}, "FA BA", "Members AB and BA overlap"),
        ({"M": [4, -0.1], "F": [4, -3]}, "FM", None),
    ],
)
def test_parts_that_touch_without_being_joined_are_warned_of(nodes, members, words):
    supports, loads = {"A": "pinned", "B": "roller", "F": "fixed"}, [{"member": "AB", "qy": -11}]
    job = structure({"A": [0, 0], "B": [8, 0]} | nodes, supports, f"AB {members}", loads)
    assert [words in warning for warning in report_of(job | FACTORS_ALONE).warnings] == (
        [True] if words else []
    )


def test_a_lost_brace_lets_the_portal_sway():
    job = portal("pinned", ON_BOTH_COLUMNS, redundancy={"damage": {"members": ["brace"]}})
    job["members"]["brace"] = {"from": "A", "to": "C", "section": "tie", "type": "bar"}
    job["sections"]["tie"] = {"modulus": 2.1e8, "area": 1e-4, "axial_strength": 30}
    [case] = solve(job).redundancy.damage
    swaying = root(lambda u: u * math.tan(u) - 6, 0, 1.5) ** 2 * RIGIDITY / 16
    assert case.collapse_load_factor == pytest.approx(swaying, rel=1e-3)
    assert case.residual_strength_index < 0.15


def test_a_thinned_column_buckles_sooner():
    job = column({"A": "fixed"}, redundancy={"damage": {"remaining": 0.4}})
    assert solve(job).redundancy.damage[0].collapse_load_factor == pytest.approx(0.4 * EULER / 4)


def test_a_pillar_that_damage_leaves_balanced_on_a_pin_falls():
    job = structure(
        {"A": [0, 0], "B": [0, 4], "C": [4, 4]},
        {"A": "pinned", "C": "pinned"},
        "AB BC",
        [{"node": "B", "fy": -10}],
        {"modulus": 2e8, "area": 1e-3, "axial_strength": 100},
        structure="truss",
        redundancy={"damage": {"members": ["BC"]}},
    )
    [case] = solve(job).redundancy.damage
    assert (case.collapse_load_factor, case.survives, case.note) == (0, False, "it is a mechanism")


def test_a_lost_deck_beam_leaves_its_cargo_unsupported():
    job = portal("fixed", [{"member": "BC", "qy": -1}], redundancy={"damage": {"members": ["BC"]}})
    result = solve(job)
    [case] = result.redundancy.damage
    assert (case.residual_strength_index, case.survives) == (0, False)
    assert "nothing carries the spread load on BC" in case.note
    assert result.missed_checks() == ["survival of damage to BC"]
    # Passed to its nodes, the load stands on two cantilevers.
    job["redundancy"]["lost_loads"] = "to_nodes"
    assert solve(job).redundancy.damage[0].collapse_load_factor == pytest.approx(EULER / 4 / 2)


def test_a_hanger_that_damage_leaves_swinging_falls_only_if_its_load_reverses():
    job = structure(
        {"A": [0, 8], "B": [0, 4], "C": [4, 4]},
        {"A": "pinned", "C": "pinned"},
        "AB BC",
        [{"node": "B", "fy": "-P"}],
        {"modulus": 2e8, "area": 1e-3, "axial_strength": 100},
        structure="truss",
        variables={"P": normal(30, 10)},
        redundancy={"damage": {"members": ["BC"]}},
    )
    [case] = solve(job).redundancy.damage
    assert case.collapse_load_factor == pytest.approx(100 / 30)
    assert case.pf == pytest.approx(special.ndtr(-3), rel=0.1)


def test_a_bar_that_its_spread_load_would_bend_is_warned_of():
    section = {"modulus": 2e8, "scantlings": {"shape": "round", "diameter": 0.1}, "yield_stress": 3e5}
    job = column({"A": "pinned", "B": {"x": "fixed"}}, section=section, structure="truss") | FACTORS_ALONE
    job["loads"].append({"member": "AB", "qx": 12.5})
    assert warned(report_of(job), "AB (50%)", "release: both")  # qL²/8 = 25, and Mp = 50


def test_a_pin_ended_beam_with_no_hinge_at_all_still_buckles():
    section = {key: value for key, value in SLENDER.items() if key != "yield_stress"}
    job = column({"A": "pinned", "B": {"x": "fixed"}}, section=section)
    job["members"]["AB"]["release"] = "both"
    assert collapse_factor(job) == pytest.approx(EULER)


def test_many_alike_masts_each_buckle_over_twice_their_length():
    nodes = {f"{end}{i}": [i, y] for i in range(60) for end, y in (("foot", 0), ("top", 4))}
    job = column({f"foot{i}": "fixed" for i in range(60)}) | FACTORS_ALONE | {"nodes": nodes}
    job["members"] = {f"mast{i}": {"from": f"foot{i}", "to": f"top{i}", "section": "s"} for i in range(60)}
    job["loads"] = [{"node": f"top{i}", "fy": -1} for i in range(60)]
    result = solve(job)
    assert result.collapse_load_factor == pytest.approx(EULER / 4, rel=1e-4)
    assert list(result.buckling_lengths.values()) == pytest.approx([8] * 60, rel=1e-3)
