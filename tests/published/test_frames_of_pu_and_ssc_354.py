"""The frames of Pu (1995), section 2.3.7, of SSC-354, chapters 6, 11 and 15, and of the CalREL manual."""

import math

import numpy as np
import pytest

from frame_jobs import web_frame
from hullsure.frames.redundancy import reserve_indices, residual_indices
from hullsure.frames.shapes import circular, stacked
from sources import CALREL, PU, SSC_354
from support import example, report_of, solve

SAMPLED = "An independent simulation of twenty million samples."


def pus_frame(hinges):
    job = example("portal-frame", hinges=hinges)
    for section in job["sections"].values():
        section |= {"yield_stress": 276000} | (
            {"buckling_stress": 0.7 * 276000} if "buckling" in hinges else {}
        )
    return job


@pytest.mark.parametrize(
    ("hinges", "path", "first"),
    [
        ("bending", 2.48874, 1.322),
        ("bending_axial", 2.32011, 1.166),
        ("bending_axial_buckling", 2.25104, 1.101),
    ],
)
def test_pus_dominant_path_under_each_model_of_a_hinge(hinges, path, first):
    result = solve(pus_frame(hinges))
    assert result.paths[0].beta == PU.prints(
        "Table 2.2: β of the dominant path, for three models of a hinge", path, abs=3e-4
    )
    assert [step.node for step in result.paths[0].steps] == ["C", "D", "B"]  # his sections 4, 7 and 2
    what = "Table 2.2: β of the first hinge"
    why = "The stiffness method does not give the printed figure for bending alone. The cause is unknown."
    assert result.first_hinge_beta == (
        PU.recomputed(f"{what}, in bending", first, printed=1.296, why=why, abs=1e-3)
        if hinges == "bending"
        else PU.prints(f"{what}, with axial force and with buckling", first, abs=1e-3)
    )
    assert result.pf > result.paths[0].pf


def test_pus_frame_is_a_third_likelier_to_collapse_than_his_bounds_allow():
    report = report_of(example("portal-frame"))
    result = report.result
    why = (
        "The printed bounds are the first path alone. The recomputation is a direct rigid-plastic simulation."
    )
    assert result.bounds.lower < 8.48e-3 < result.bounds.upper
    assert result.interval[0] < 8.48e-3 < result.interval[1]
    assert result.pf == PU.recomputed(
        "The portal frame: Pf of collapse", 8.48e-3, rel=0.003, printed=6.41e-3, why=why
    )
    assert (result.explained, result.search.truncated, report.warnings) == (1, False, [])

    first = result.mechanisms[0]
    assert first.beta == pytest.approx(2.48874, abs=2e-5)
    assert [hinge.node for hinge in first.hinges] == ["D", "C", "B"]
    assert sorted(first.margin.values()) == pytest.approx([-2.5, 0.5, 0.5, 1])
    # The stages of his path, by an independent stiffness analysis.
    assert [step.beta for step in result.paths[0].steps] == pytest.approx(
        [1.9794, 1.79322, 2.48875], abs=1e-4
    )


@pytest.mark.slow
def test_a_web_frame_of_six_decks_which_unzipping_alone_understates():
    # One linear programme for each sample gives 3.85e-3, to about 1%.
    result = solve(web_frame(6, 3) | {"check": {"target_cov": 0.01}})
    assert result.pf == pytest.approx(3.85e-3, rel=0.03)
    assert result.check.mechanisms_added > 0
    assert result.search.truncated
    assert result.explained < 0.95


def five_hinges(dist, moments, loads, correlations=()):
    job = example("portal-frame", correlations=list(correlations))
    job["variables"] = loads | {
        f"M{i}": {"dist": dist, "mean": m, "std": s} for i, (m, s) in enumerate(moments, 1)
    }
    for number, member in enumerate(job["members"].values(), 1):
        member["end_moments"] = [f"M{number}", f"M{number + 1}"]
    return job


def test_calrel_example_7_with_correlated_weibull_hinges():
    loads = {
        "P1": {"dist": "uniform", "mean": 65, "std": 20},
        "P2": {"dist": "uniform", "mean": 50, "std": 15},
    }
    pairs = [[f"M{i}", f"M{j}", 0.4 if j == i + 1 else 0.2] for i in range(1, 6) for j in range(i + 1, 6)]
    moments = [(134, 23), (134, 23), (160, 35), (150, 30), (150, 30)]
    result = solve(five_hinges("weibull", moments, loads, [*pairs, ["P1", "P2", 0.4]]))
    betas = sorted({round(each.beta, 5) for each in result.mechanisms})
    for published in (1.514151, 1.933953, 2.698649):
        assert min(betas, key=lambda beta: abs(beta - published)) == CALREL.prints(
            "Example 7 as a frame: β of its mechanisms", published, abs=1e-3
        )
    assert result.pf == CALREL.recomputed("Example 7 as a frame: Pf", 5.411e-2, rel=0.015, why=SAMPLED)


def test_madsens_lognormal_frame():
    loads = {name: {"dist": "lognormal", "mean": mean, "cov": 0.3} for name, mean in (("P1", 50), ("P2", 40))}
    result = solve(five_hinges("lognormal", [(134.9, 13.49)] * 5, loads))
    assert result.mechanisms[0].beta == pytest.approx(2.7118, abs=1e-3)
    assert result.pf == CALREL.recomputed("Madsen's frame: Pf", 4.872e-3, rel=0.015, why=SAMPLED)


def test_the_truss_of_three_ductile_panels():
    # Diagonals of β 2.68 and ρ 0.6.
    diagonal = {"dist": "normal", "mean": 1, "std": 0.1, "per": "member", "correlation": 0.6}
    pairs = [(f"{a}{n}", f"{b}{n + 1}") for n in range(3) for a in "LR" for b in "LR"]
    pairs += [(f"L{n}", f"R{n}") for n in (1, 2, 3)]
    crossed = {pair for pair in pairs if pair[0][0] != pair[1][0] and pair[0][1] != pair[1][1]}
    job = {
        "kind": "frame",
        "structure": "truss",
        "nodes": {f"{side}{n}": [x, n] for n in range(4) for side, x in (("L", 0), ("R", 1))},
        "supports": {"L0": "pinned", "R0": "pinned"},
        "sections": {
            "diagonal": {"modulus": 1e3, "area": 1, "axial_strength": diagonal},
            "chord": {"modulus": 1e3, "area": 20, "axial_strength": 100},
        },
        "members": {
            a + b: {"from": a, "to": b, "section": "diagonal" if (a, b) in crossed else "chord"}
            for a, b in pairs
        },
        "loads": [{"node": "L3", "fx": math.sqrt(2) * (1 - 0.268)}],
    }
    result = solve(job)
    assert [each.beta for each in result.mechanisms[:3]] == pytest.approx([2.9963] * 3, abs=1e-4)
    assert result.pf == SSC_354.recomputed(
        "Section 6: Pf of the truss",
        3.3399e-3,
        rel=2e-3,
        printed=3.301e-3,
        why="The report rounds a panel's β to 3.",
    )


PORTAL, BRACES = ["12", "23", "34"], ["15", "25", "35", "45"]


def tubular(members, thickness=0.25, **redundancy):
    """SSC-354, chapter 11, in kips and inches."""
    nodes = {"1": [0, 0], "2": [0, 120], "3": [120, 120], "4": [120, 0], "5": [60, 60]}
    tube = {"shape": "tube", "diameter": 12, "thickness": thickness}
    return {
        "kind": "frame",
        "nodes": {name: point for name, point in nodes.items() if name in "".join(members)},
        "supports": {"1": "fixed", "4": "fixed"},
        "sections": {
            "tube": {"modulus": 30000, "scantlings": tube, "yield_stress": 36, "interaction": "cosine"}
        },
        "members": {ends: {"from": ends[0], "to": ends[1], "section": "tube"} for ends in members},
        "loads": [{"node": "2", "fx": 1}],
        "hinges": "bending_axial",
        "redundancy": {"design_load": "allowable_stress", "damage": False} | redundancy,
    }


# Table 11.3: the design load, the collapse load by finite elements, and that by a separate limit analysis.
@pytest.mark.parametrize(
    ("thickness", "design", "published", "limit"),
    [
        (0.06, 4.448, 10.62, 10.21), (0.128, 9.33, 22.39, 21.54), (0.25, 17.67, 42.84, 41.23),
        (0.5, 33.27, 82.07, 79.03), (0.75, 46.9, 117.8, 113.6), (1.0, 58.77, 150.2, 145.0),
    ],
)  # fmt: skip
def test_the_tubular_portal(thickness, design, published, limit):
    found = solve(tubular(PORTAL, thickness)).redundancy
    assert found.design_load_factor == SSC_354.prints(
        "Table 11.3: design loads of the tubular portal, kips", design, rel=0.01
    )
    why = "The report's finite elements carry about 4% more than a rigid-plastic limit analysis."
    assert found.collapse_load_factor == SSC_354.recomputed(
        "Table 11.3: its collapse loads", limit, rel=0.005, printed=published, why=why
    )
    assert found.collapse_load_factor == pytest.approx(published, rel=0.045)


def test_the_hand_calculation_of_section_11_4():
    job = tubular(PORTAL, design_load=1) | {"hinges": "bending"}
    job["sections"]["tube"]["plastic_moment"] = 12**2 * 0.25 * 36
    assert solve(job).collapse_load_factor == SSC_354.prints("Section 11.4: the collapse load by hand", 43.2)


BRACED_WHY = "By the stiffness method and limit analysis. The report's loads are up to 15% higher."
BRACED = {
    "bare": ([], 41.23, 17.58),
    "one diagonal": (["24"], 263.5, 119.4),
    "whole": (BRACES, 486.7, 213.7),
    "35": (["15", "25", "45"], 263.5, 104.2),
    "15": (["25", "35", "45"], 263.5, 91.75),
    "45": (["15", "25", "35"], 258.4, 82.85),
    "25": (["15", "35", "45"], 257.9, 104.7),
}


@pytest.mark.parametrize("name", BRACED)
def test_the_braced_frames(name):
    braces, collapse, design = BRACED[name]
    found = solve(tubular(PORTAL + braces, parent=PORTAL)).redundancy
    assert [found.collapse_load_factor, found.design_load_factor] == SSC_354.recomputed(
        "Table 11.2: collapse and design loads of seven braced frames",
        [collapse, design],
        rel=0.005,
        why=BRACED_WHY,
    )
    assert found.reserve_strength_index == pytest.approx(collapse / design, rel=0.005)
    assert 1 + found.redundancy_index == pytest.approx(collapse / 41.23, rel=0.005)


def test_the_damage_sweep_finds_the_same_frames_by_taking_braces_out():
    found = solve(tubular(PORTAL + BRACES, damage={"members": BRACES, "pairs": True})).redundancy
    cases = {each.name: each for each in found.damage}
    assert len(cases) == 4 + 6
    for name, same in (*zip(BRACES, BRACES, strict=True), ("15 + 35", "one diagonal")):
        left = BRACED[same][1]
        assert cases[name].collapse_load_factor == pytest.approx(left, rel=0.005)
        assert cases[name].residual_strength_index == pytest.approx(left / 486.7, rel=0.005)
        assert cases[name].damaged_margin == pytest.approx(left - 213.7, abs=1.3)
        assert cases[name].survives
    factors = [each.collapse_load_factor for each in found.damage]
    assert factors == pytest.approx(sorted(factors))
    assert not found.damage[0].survives
    assert found.residual_strength_index == found.damage[0].residual_strength_index


# Tables 11.1(a), 11.1(b) and 11.2: the loads Pu and Pd of the seven frames, and their RI, RSI and RDI.
TABLES = [
    ([42.87, 184.7, 252.3, 164.8, 174.8, 174.0, 155.5], [17.67, 82.39, 112.68, 59.5, 53.03, 49.67, 62.11],
     [0, 3.31, 4.89, 2.84, 3.08, 3.06, 2.63], [2.43, 2.24, 2.24, 2.77, 3.29, 3.5, 2.5], []),
    ([22.39, 140.4, 252.3, 145.5, 152.3, 150.8, 136.3], [17.67, 82.39, 112.68, 59.5, 53.03, 49.67, 62.11],
     [0, 5.27, 10.27, 5.5, 5.8, 5.73, 5.09], [1.27, 1.7, 2.24, 2.45, 2.87, 3.04, 2.19],
     [0.088, 0.556, 1, 0.577, 0.604, 0.598, 0.54]),
    ([42.84, 271.2, 488.2, 281.3, 298.8, 297.0, 265.4], [17.67, 121.06, 218.59, 104.82, 92.98, 84.25, 109.27],
     [0, 5.33, 10.4, 5.57, 5.97, 5.93, 5.19], [2.43, 2.24, 2.23, 2.68, 3.21, 3.53, 2.43],
     [0.088, 0.555, 1, 0.576, 0.612, 0.608, 0.543]),
]  # fmt: skip


@pytest.mark.parametrize(("collapse", "design", "redundancy", "reserve", "residual"), TABLES)
def test_the_indices_follow_from_the_reports_own_loads(collapse, design, redundancy, reserve, residual):
    pairs = zip(collapse, design, strict=True)
    found = [reserve_indices(collapse=pu, design=pd, model_factor=1, parent=collapse[0]) for pu, pd in pairs]
    assert [each["redundancy_index"] for each in found] == SSC_354.prints(
        "Tables 11.1 and 11.2: redundancy indices", redundancy, abs=0.011
    )
    assert [each["reserve_strength_index"] for each in found] == SSC_354.prints(
        "Tables 11.1 and 11.2: reserve strength indices", reserve, abs=0.011
    )
    for left, published in zip(collapse, residual, strict=False):
        indices = residual_indices(damaged=left, intact=collapse[2], demand=1, model_factor=1)
        assert indices["residual_strength_index"] == SSC_354.prints(
            "Tables 11.1 and 11.2: residual strength indices", published, abs=1e-3
        )


def test_the_margins_after_damage_of_section_11_4():
    found = [
        residual_indices(damaged=pr, intact=488.2, demand=218.59, model_factor=1)
        for pr in (280.8, 271.1, 42.84)
    ]
    assert [each["damaged_margin"] for each in found] == SSC_354.prints(
        "Section 11.4: margins after damage", [62.21, 52.51, -175.75], abs=0.01
    )


def test_the_reserve_strength_of_sections_in_table_15_1():
    widths = np.arange(0.5, 2000).tolist()
    sections = [
        stacked([(1, 2)]),
        # Thin flanges, each with half of the web's area.
        stacked([(5e4, 1e-5), (1, 1), (5e4, 1e-5)]),
        circular(1),
        stacked([(width, 1) for width in widths]),
        stacked([(width, 1) for width in widths + widths[::-1]]),
        circular(1, 0.9999),
    ]
    reserves = [1.7 * each.plastic_modulus / each.section_modulus for each in sections]
    assert reserves == SSC_354.prints(
        "Table 15.1: reserve strength of sections", [2.55, 1.92, 2.89, 3.98, 3.4, 2.16], abs=0.01
    )
