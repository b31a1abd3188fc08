"""Members that break, against Daniels's bundles and a direct simulation."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from direct_frames import DirectFrame
from frame_jobs import FRAMES, bundle
from support import normal, report_of, solve


def holds(result, exact, error=0.0):
    return abs(result.pf - exact) < 3.5 * math.hypot(result.check.cov * exact, error)


# Daniels's (1945) recursion, for strengths of mean 1 and deviation 0.2 under 0.6 for each bar.
@pytest.mark.parametrize(
    ("bars", "brittle"),
    [(1, 2.27501e-2), (2, 3.77638e-2), (3, 3.40763e-2), (5, 3.05519e-2), (10, 2.09198e-2)],
)
@pytest.mark.slow
def test_daniels_bundles(bars, brittle):
    result = solve(bundle(bars, 0.6 * bars, behaviour="brittle") | {"check": {"target_cov": 0.01}})
    assert holds(result, brittle)
    assert result.check.cov <= 0.01
    assert result.check.method == "failure_sequence"
    ductile = solve(bundle(bars, 0.6 * bars))
    assert ductile.pf == pytest.approx(special.ndtr(-2 * math.sqrt(bars)), rel=0.01)
    assert ductile.mechanisms[0].beta == pytest.approx(2 * math.sqrt(bars))
    assert [hinge.axial for hinge in ductile.mechanisms[0].hinges] == ["tension"] * bars


def test_the_two_orders_of_a_brittle_pair_merge_into_one_mechanism():
    result = solve(bundle(2, 1.2, behaviour="brittle") | {"check": False})
    first, second = special.ndtr([-2, 1])
    [path], [mechanism] = result.paths, result.mechanisms
    assert [step.beta for step in path.steps] == pytest.approx([2, -1])
    assert (path.pf, path.merged) == (pytest.approx(first * second, rel=1e-3), 2)
    assert mechanism.pf == pytest.approx(2 * first * second - first**2, rel=0.01)
    tree = [(node.parent, node.level, node.collapse) for node in result.failure_tree]
    assert tree == [(None, 1, False), (0, 2, True), (None, 1, False), (2, 2, True)]
    assert result.failure_tree[0].path_pf == pytest.approx(first)


def test_a_rare_collapse_of_many_brittle_bars():
    exact = solve(
        {"kind": "reliability", "method": "exact", "variables": {"R": normal(1, 0.2)}}
        | {"system": {"daniels": {"bars": 12, "strength": "R", "load": 6, "behaviour": "brittle"}}}
    ).pf
    assert exact < 1e-4
    assert holds(solve(bundle(12, 6, behaviour="brittle") | {"check": {"target_cov": 0.03}}), exact)


def test_a_semi_brittle_pair_keeps_its_residual_strength():
    # The weaker, x, breaks below 0.65. The other then breaks below 1.3 − 0.4x, and both keep too little.
    law = stats.norm(1, 0.2)
    exact = integrate.quad(lambda x: 2 * law.pdf(x) * (law.cdf(1.3 - 0.4 * x) - law.cdf(x)), 0, 0.65)[0]
    result = solve(bundle(2, 1.3, behaviour="semi_brittle", residual=0.4))
    assert holds(result, exact)
    assert result.explained > 0.99


def test_a_brittle_bar_beside_a_ductile_one():
    # The brittle one takes half, or what the ductile one cannot; once it is broken the other takes all.
    job = bundle(2, 1.3)
    job["members"]["bar0"]["behaviour"] = "brittle"
    law = stats.norm(1, 0.2)
    exact = integrate.quad(lambda x: law.pdf(x) * law.cdf(max(0.65, 1.3 - x)), 0, 1.3, points=[0.65])[0]
    assert holds(solve(job), exact)


def tower():
    nodes = {f"{side}{level}": [x, 3 * level] for level in range(3) for side, x in (("L", 0), ("R", 4))}
    pairs = [(a + str(n), b + str(n + 1)) for n in range(2) for a in "LR" for b in "LR"] + [
        ("L1", "R1"),
        ("L2", "R2"),
    ]
    drawn = {"dist": "normal", "mean": 100, "cov": 0.15, "per": "member"}
    return {
        "kind": "frame",
        "structure": "truss",
        "variables": {"H": normal(45, 14), "V": normal(30, 10)},
        "nodes": nodes,
        "supports": {"L0": "pinned", "R0": "pinned"},
        "sections": {"s": {"modulus": 2e8, "area": 1e-3, "axial_strength": drawn}},
        "members": {a + b: {"from": a, "to": b, "section": "s"} for a, b in pairs},
        "loads": [{"node": "L2", "fx": "H"}, {"node": "R2", "fy": "-V"}],
    }


@pytest.mark.parametrize(("job", "cov"), [(tower(), 0.15), (FRAMES["gable"], 0.08)], ids=["truss", "frame"])
def test_sequences_agree_with_taking_members_out_of_the_stiffness_matrix(job, cov):
    job = job | {"sections": {"s": job["sections"]["s"] | {"behaviour": "brittle"}}}
    direct, rng, count = DirectFrame(job), np.random.default_rng(3), 6000
    conditions, members = direct.yield_conditions()
    owners = np.unique(members, return_inverse=True)[1]
    collapses = 0
    for _ in range(count):
        loads = direct.loads(
            {name: rng.normal(law["mean"], law["std"]) for name, law in job["variables"].items()}
        )
        strengths = rng.normal(1, cov, len(job["members"]))[owners]
        collapses += direct.breaks_down(loads, conditions, members, strengths)
    assert collapses > 400
    assert holds(solve(job), collapses / count, math.sqrt(collapses) / count)


def test_levels_are_the_systems_of_one_two_and_three_failures():
    # Of four brittle bars under 2.4, the kth to break has 2.4/(5 − k) on it.
    a, b, c = special.ndtr((np.array([0.6, 0.8, 1.2]) - 1) / 0.2)
    report = report_of(bundle(4, 2.4, behaviour="brittle") | {"search": {"level": 3}})
    one = 1 - (1 - a) ** 4
    two = one - 4 * a * (1 - b) ** 3
    three = two - 6 * (b**2 - (b - a) ** 2) * (1 - c) ** 2
    result = report.result
    assert [each.level for each in result.levels] == [1, 2, 3]
    assert result.levels[0].pf == pytest.approx(one, rel=1e-3)
    assert [each.pf for each in result.levels[1:]] == pytest.approx([two, three], rel=0.01)
    assert (result.pf, result.level, result.check) == (result.levels[2].pf, 3, None)
    assert "No check applies at level 3" in report.warnings[0]
