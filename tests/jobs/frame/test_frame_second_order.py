"""Thrust that bows a beam, and braces that fail before their frame, against closed forms."""

import math

import pytest
from scipy import optimize, special

from support import normal, report_of, solve

FACTORS_ALONE = {"redundancy": {"damage": False}}
STRUT = {"modulus": 2.1e8, "area": 0.01, "inertia": 2e-5, "plastic_moment": 150, "yield_stress": 3e5}
RIGIDITY, SQUASH = 4200, 3000
EULER = math.pi**2 * RIGIDITY / 6**2


def members(pairs):
    return {pair: {"from": pair[0], "to": pair[1], "section": "s"} for pair in pairs.split()}


def beam_column(pairs, loads):
    nodes = {name: [x, 0] for name, x in zip("AMB", (0, 3, 6), strict=True) if name in pairs}
    parts = {"nodes": nodes, "members": members(pairs), "loads": [{"node": "B", "fx": -400}, *loads]}
    supports = {"A": "pinned", "B": "roller"}
    return {"kind": "frame", "supports": supports, "sections": {"s": STRUT}} | parts | FACTORS_ALONE


def first_hinge(moment):
    """The load factor at which the moment, a function of u = L/2·√(P/EI), and the thrust yield the beam."""

    def excess(factor):
        return factor * (moment(math.pi / 2 * math.sqrt(400 * factor / EULER)) / 150 + 400 / SQUASH) - 1

    return optimize.brentq(excess, 0.1, 0.999 * EULER / 400)


@pytest.mark.parametrize("pairs", ["AB", "AM MB", "AM BM"])
@pytest.mark.parametrize("length", [None, 6])
def test_thrust_amplifies_the_moment_of_a_spread_load(pairs, length):
    # Timoshenko and Gere: qL²/8 grows by 2·(sec u − 1)/u².
    job = beam_column(pairs, [{"member": pair, "qy": -12} for pair in pairs.split()])
    for member in job["members"].values():
        member["buckling_length"] = length
    exact = first_hinge(lambda u: 54 * 2 * (1 / math.cos(u) - 1) / u**2)
    assert solve(job).collapse_load_factor == pytest.approx(exact, rel=0.01)


def test_thrust_amplifies_the_moment_of_a_point_load():
    # PL/4 grows by tan u/u.
    job = beam_column("AM MB", [{"node": "M", "fy": -36}])
    exact = first_hinge(lambda u: 54 * math.tan(u) / u)
    assert solve(job).collapse_load_factor == pytest.approx(exact, rel=0.01)


def braced_portal(weight, side, *braces, **kind):
    """Each tie yields under a side load of 21.2. Without them it sways at 1.82·EI/L² = 191 on each column."""
    frame = {"modulus": 2.1e8, "area": 0.05, "inertia": 1.25e-5, "plastic_moment": 71, "yield_stress": 3e5}
    tie = {"modulus": 2.1e8, "area": 1e-4, "inertia": 9e-10, "plastic_moment": 0.09, "yield_stress": 3e5}
    ties = {name: member | {"section": "tie"} | kind for name, member in members(" ".join(braces)).items()}
    return {
        "kind": "frame",
        "nodes": {"A": [0, 0], "B": [0, 5], "C": [5, 5], "D": [5, 0]},
        "supports": {"A": "pinned", "D": "pinned"},
        "sections": {"s": frame, "tie": tie},
        "members": members("AB BC DC") | ties,
        "loads": [{"node": "B", "fx": side, "fy": -weight}, {"node": "C", "fy": -weight}],
    }


@pytest.mark.parametrize(
    "kind", [{"type": "bar"}, {"type": "bar", "behaviour": "brittle"}, {"release": "both"}, {}]
)
def test_a_portal_that_cannot_stand_without_its_brace_falls_when_that_yields(kind):
    # At 191 the weights cancel the portal's own stiffness, so the tie alone holds the side load.
    report = report_of(braced_portal(191, 21.2, "AC", **kind) | FACTORS_ALONE)
    assert report.result.collapse_load_factor == pytest.approx(1, rel=0.02)
    assert any("counted as a collapse" in warning for warning in report.warnings)


def test_a_portal_whose_brace_has_yielded_sways_as_an_unbraced_one():
    # The frame takes 2·Mp/L·(1 − s) beyond the tie's 21.2, where s = (80·λ + 10.6)/191 with the tie's pull.
    exact = (21.2 + 28.4 * (1 - 10.6 / 191)) / (21.2 + 28.4 * 80 / 191)
    result = solve(braced_portal(80, 21.2, "AC", type="bar") | FACTORS_ALONE)
    assert result.collapse_load_factor == pytest.approx(exact, rel=0.03)


def test_a_leaning_pillar_pulls_harder_on_its_tie():
    # The tie's stiffness is 2,000, so it yields under H = 100·(1 − P/(2,000·4)), which is 80.
    sections = {"s": {"modulus": 2e8, "area": 1, "axial_strength": 1e5}}
    sections["tie"] = {"modulus": 2e8, "area": 4e-5, "axial_strength": normal(100, 10)}
    job = {
        "kind": "frame",
        "structure": "truss",
        "nodes": {"A": [0, 0], "B": [0, 4], "C": [-4, 4]},
        "supports": {"A": "pinned", "C": "pinned"},
        "sections": sections,
        "members": members("AB") | {"CB": {"from": "C", "to": "B", "section": "tie"}},
        "variables": {"H": normal(50, 6)},
        "loads": [{"node": "B", "fx": "H", "fy": -1600}],
    }
    result = solve(job)
    assert result.collapse_load_factor == pytest.approx(1 / (0.5 + 0.2), rel=1e-3)
    assert result.beta == pytest.approx((80 - 50) / math.hypot(8, 6), abs=0.2)


def test_crossed_ties_that_go_slack_still_brace_a_portal_both_ways():
    job = braced_portal(191, "H", "AC", "DB", type="bar") | {"variables": {"H": normal(0, 8)}}
    result = solve(job | {"check": {"target_cov": 0.05}})
    assert result.beta == pytest.approx(-special.ndtri(2 * special.ndtr(-21.2 / 8)), abs=0.1)


def test_a_brittle_pillar_that_sets_the_buckling_lengths_is_warned_of():
    job = braced_portal(300, -1, "AC", behaviour="brittle") | FACTORS_ALONE
    job["sections"]["tie"] |= {"inertia": 1e-7, "plastic_moment": 0.9}
    # The unbraced portal sways at 191/300.
    assert any("load factor of 0.63" in warning for warning in report_of(job).warnings)
