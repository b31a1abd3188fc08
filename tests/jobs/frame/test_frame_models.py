"""Supports, releases, spread loads, bars and sections, against closed forms and textbook analyses."""

import math

import numpy as np
import pytest
from scipy import special

from direct_frames import DirectFrame
from frame_jobs import PORTAL, frame, strength
from hullsure.formats.data_files import DataFiles
from hullsure.frames._stages import Stages
from hullsure.frames.frame import Frame
from hullsure.frames.paths import stage_margins
from hullsure.jobs import FrameJob
from hullsure.jobs.frame.prepare import prepare_frame
from support import example, normal, report_of, solve

FACTORS_ALONE = {"redundancy": {"damage": False}}


def span(supports, load, moment=100, **member):
    job = frame({"A": [0, 0], "B": [8, 0]}, supports, "AB", [{"member": "AB", **load}], {}, moment)
    job["members"]["AB"] |= member
    return job


@pytest.mark.parametrize(
    ("supports", "load", "member", "first", "last"),
    [
        ({"A": "pinned", "B": "roller"}, {"qy": -1}, {}, 8, 8),
        ({"A": "fixed", "B": "fixed"}, {"qn": 1}, {}, 12, 16),
        ({"A": "fixed", "B": "roller"}, {"qy": -1}, {}, 8, 6 + 4 * math.sqrt(2)),
        ({"A": "fixed", "B": "fixed"}, {"qy": -1}, {"release": "from"}, 8, 6 + 4 * math.sqrt(2)),
        ({"A": "fixed", "B": "fixed"}, {"qy": -1}, {"release": "both"}, 8, 8),
        ({"A": "pinned", "B": "roller"}, {"qy": [0, -1]}, {}, 9 * math.sqrt(3), 9 * math.sqrt(3)),
        ({"A": "fixed"}, {"qy": [-1, 0]}, {}, 6, 6),
        ({"A": "fixed"}, {"qy": [-1, 0]}, {"from": "B", "to": "A"}, 3, 3),
        # A spring as flexible as the cantilever, 3EI/L³, takes 3qL/16; one of 3EI/L halves the end moment.
        ({"A": "fixed", "B": {"y": 3 * 8400 / 8**3}}, {"qy": -1}, {}, 16 / 5, 6 + 4 * math.sqrt(2)),
        (
            {"A": {"x": "fixed", "y": "fixed", "rotation": 3 * 8400 / 8}, "B": "roller"},
            {"qy": -1},
            {},
            512 / 49,
            6 + 4 * math.sqrt(2),
        ),
    ],
)
def test_spans_yield_and_collapse_at_their_textbook_values_of_ql2_over_mp(
    supports, load, member, first, last
):
    result = solve(span(supports, load, **member) | FACTORS_ALONE)
    assert result.method == "load_factors"
    assert result.first_hinge_load_factor == pytest.approx(first * 100 / 64, rel=5e-4)
    assert result.collapse_load_factor == pytest.approx(last * 100 / 64, rel=5e-4)


@pytest.mark.parametrize(("ends", "position"), [("AB", 2 - math.sqrt(2)), ("BA", math.sqrt(2) - 1)])
def test_a_propped_cantilever_has_its_hinge_where_theory_puts_it(ends, position):
    job = span(
        {"A": "fixed", "B": "roller"}, {"qy": "-q"}, strength("member"), **{"from": ends[0], "to": ends[1]}
    )
    result = solve(job | {"variables": {"q": normal(12, 2)}})
    capacity = (6 + 4 * math.sqrt(2)) / 64
    assert result.pf == pytest.approx(
        special.ndtr((12 - 100 * capacity) / math.hypot(2, 8 * capacity)), rel=0.01
    )
    [root, inner] = result.mechanisms[0].hinges
    assert (root.node, root.moment, inner.node) == ("A", "anticlockwise", None)
    assert inner.position == pytest.approx(position, abs=1 / 96)
    assert abs(root.rotation) == pytest.approx(math.sqrt(2) - 1, abs=1 / 96)


def random_frame(seed):
    """A portal with a lean-to, of any supports, releases, braces and loads."""
    rng = np.random.default_rng(seed)
    nodes = {
        name: (point + rng.uniform(-0.8, 0.8, 2)).tolist()
        for name, point in (PORTAL | {"F": [12, 1]}).items()
    }
    spring = {"x": "fixed", "y": float(10 ** rng.uniform(2, 5)), "rotation": float(10 ** rng.uniform(2, 5))}
    supports = {
        "A": "fixed",
        "E": ["fixed", "pinned", spring][rng.integers(3)],
        "F": str(rng.choice(["pinned", "roller"])),
    }
    loads = [{"node": node, key: rng.normal(0, 30)} for node, key in (("B", "fx"), ("C", "fy"), ("D", "mz"))]
    for member in rng.choice(["AB", "BC", "DF"], rng.integers(3), replace=False).tolist():
        loads.append({"member": member, str(rng.choice(["qx", "qy", "qn"])): rng.normal(0, 15, 2).tolist()})
    job = frame(nodes, supports, "AB BC CD DE DF", loads, {}, 100)
    job["hinges"] = str(rng.choice(["bending", "bending_axial", "bending_axial_buckling"]))
    job["sections"]["s"] |= {"yield_stress": 2e5} | (
        {"buckling_stress": 1e5} if "buck" in job["hinges"] else {}
    )
    job["members"][str(rng.choice(["BC", "DE"]))]["release"] = str(rng.choice(["from", "to"]))
    if rng.random() < 0.5:
        job["sections"]["tie"] = {
            "modulus": 2e8,
            "area": 2e-4,
            "axial_strength": 60,
            "compressive_strength": 25,
        }
        job["members"]["tie"] = {"from": "D", "to": "A", "section": "tie", "type": "bar"}
    return job


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow
def test_any_frame_has_the_load_factors_of_the_stiffness_method_and_the_static_theorem(seed):
    job = random_frame(seed)
    if any("too much to leave out" in warning for warning in report_of(job | FACTORS_ALONE).warnings):
        # The simpler hinges are not used for this frame. With a stated buckling stress, the fullest are Pu's.
        job["hinges"], job["sections"]["s"]["buckling_stress"] = "bending_axial_buckling", 1e5
    coarse, fine, result = DirectFrame(job, 48), DirectFrame(job, 96), solve(job | FACTORS_ALONE)
    # Lumping the loads moves the axial force by half of an element's share, which extrapolation undoes.
    first = 2 * fine.first_hinge_factor() - coarse.first_hinge_factor()
    last = 2 * fine.collapse_factor() - coarse.collapse_factor()
    tolerance = 2e-3 if any("member" in load for load in job["loads"]) else 1e-6
    assert result.first_hinge_load_factor == pytest.approx(first, rel=tolerance)
    assert result.collapse_load_factor == pytest.approx(last, rel=tolerance)


def test_the_low_rank_update_gives_the_forces_of_a_frame_assembled_with_its_hinges():
    job = example("portal-frame")
    layout = prepare_frame(FrameJob(**job), DataFiles({})).layout
    model, names = Frame(layout.data), [each.name for each in layout.members]
    facets = model.facets

    def facet(member, place):
        return np.flatnonzero((facets.member == names.index(member)) & (facets.place == place))[0]

    hinges, further = [facet("right", 0), facet("beam-1", 2)], facet("left", 0)
    job["members"]["right"]["release"], job["members"]["beam-1"]["release"] = "from", "to"
    direct = DirectFrame(job)
    moments = [direct.elastic_forces(direct.loads({"P1": p, "P2": 1 - p}))[0, 1] for p in (1, 0)]
    together = Stages(model, 0, np.array([hinges])).margins(np.array([[further]]))[0, 0]
    one_by_one = stage_margins(model, 0, [*hinges, further])[-1]
    assert -75 * together[:2] == pytest.approx(moments)
    assert one_by_one == pytest.approx(together, abs=1e-12)


def cantilever(section, load, **extra):
    job = frame({"A": [0, 0], "B": [1, 0]}, {"A": "fixed"}, "AB", [{"node": "B", **load}], {}, 1)
    return job | {"sections": {"s": {"modulus": 2e5, "yield_stress": 300, **section}}} | FACTORS_ALONE | extra


@pytest.mark.parametrize(
    ("scantlings", "plastic_modulus"),
    [
        ({"shape": "rectangle", "width": 2, "height": 6}, 2 * 6**2 / 4),
        ({"shape": "round", "diameter": 3}, 3**3 / 6),
        ({"shape": "tube", "diameter": 12, "thickness": 0.25}, (12**3 - 11.5**3) / 6),
        ({"shape": "box", "width": 4, "height": 6, "thickness": 0.5}, (4 * 6**2 - 3 * 5**2) / 4),
        # The axis that halves the area of 17 lies 0.85 inside the plating.
        (
            {"shape": "girder", "plate_width": 10, "plate_thickness": 1,
             "web_height": 8, "web_thickness": 0.5, "flange_width": 3, "flange_thickness": 1},
            10 * (0.85**2 + 0.15**2) / 2 + 4 * 4.15 + 3 * 8.65,
        ),
    ],
)  # fmt: skip
def test_scantlings_give_the_plastic_moment(scantlings, plastic_modulus):
    result = solve(cantilever({"scantlings": scantlings}, {"mz": 1}))
    assert result.collapse_load_factor == pytest.approx(300 * plastic_modulus)


@pytest.mark.parametrize(
    ("interaction", "moment"),
    [("linear", 0.7), ("parabolic", 1 - 0.3**2), ("cosine", math.cos(0.15 * math.pi))],
)
def test_a_hinge_yields_on_its_interaction_curve_and_never_outside_it(interaction, moment):
    section = {"area": 2, "inertia": 1, "plastic_modulus": 3, "interaction": interaction}
    job = cantilever(section, {"fx": -0.3 * 600, "fy": moment * 900}, hinges="bending_axial")
    assert 1 - 1.3e-3 < solve(job).collapse_load_factor <= 1 + 1e-9


@pytest.mark.parametrize(
    ("slenderness", "stress"), [(200, math.pi**2 * 5), (50, 300 - 300**2 / (320 * math.pi**2))]
)
@pytest.mark.parametrize("divided", [False, True])
def test_a_strut_buckles_as_euler_and_johnson_say_however_it_is_divided(slenderness, stress, divided):
    section = {"area": 1, "inertia": slenderness**-2, "plastic_modulus": 0.01}
    job = cantilever(section, {"fx": -1}, hinges="bending_axial_buckling")
    job["supports"] = {"A": "pinned", "B": "roller"}
    if divided:
        job["nodes"]["M"] = [0.3, 0]
        job["members"] = {ends: {"from": ends[0], "to": ends[1], "section": "s"} for ends in ("AM", "MB")}
    assert solve(job).collapse_load_factor == pytest.approx(stress)
    assert solve(job | {"loads": [{"node": "B", "fx": 1}]}).collapse_load_factor == pytest.approx(300)
