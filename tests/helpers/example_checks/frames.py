"""Checks of the examples of frames and of their design."""

import itertools
import math
import re

import numpy as np
import pytest

from example_checks.oracles import beta_of, first_order_beta
from support import ROOT

STEEL_T_M3 = 7.85


def sections_of_members(job):
    if isinstance(job["members"], dict):
        return {name: member["section"] for name, member in job["members"].items()}
    header, *rows = (line.split(",") for line in (ROOT / "configs" / job["members"]).read_text().split())
    return {row[0]: row[header.index("section")] for row in rows}


def beta_of_mechanism(job, mechanism):
    """From its margin, which is linear in the loads and in the strengths of members or hinges."""
    variables, sections = {}, {}
    for name in mechanism["margin"]:
        if strength := re.fullmatch(r"(fy|Mp)\((?:member|hinge) (\S+).*\)", name):
            sections[name] = sections_of_members(job)[strength[2]]
            key = "yield_stress" if strength[1] == "fy" else "plastic_moment"
            variables[name] = job["sections"][sections[name]][key]
        else:
            variables[name] = job["variables"][name]
    correlations = np.eye(len(variables))
    for (i, first), (j, second) in itertools.permutations(enumerate(variables), 2):
        if sections.get(first, first) == sections.get(second, second):
            correlations[i, j] = variables[first].get("correlation", 0)

    def margin(x):
        return mechanism["constant"] + sum(factor * x[name] for name, factor in mechanism["margin"].items())

    return first_order_beta(margin, variables, correlations)


def any_frame(job, result):
    """The mechanisms follow from their margins, and the sampled check of the whole frame agrees with them."""
    ductile = all("behaviour" not in section for section in job["sections"].values())
    for mechanism in result["mechanisms"][:3]:
        excess = mechanism["beta"] - beta_of_mechanism(job, mechanism)
        # Where members lose strength as they fail, a mechanism also needs the failures that lead to it.
        assert abs(excess) < 0.02 if ductile else excess > -0.02
    low, high = result["interval"]
    assert low <= result["pf"] <= high
    assert result["beta"] == pytest.approx(beta_of(result["pf"]))
    # A frame is no safer than its likeliest mechanism, and it yields before it collapses.
    assert 0.95 * result["mechanisms"][0]["pf"] <= high
    assert low <= 1.05 * result["levels"][0]["bounds"]["upper"]
    assert result["explained"] * low <= 1.05 * result["bounds"]["upper"]
    factors = [result[f"{event}_load_factor"] for event in ("first_hinge", "collapse", "elastic_buckling")]
    assert factors == sorted(factors)


def portal_frame(job, result):
    any_frame(job, result)
    # By rigid-plastic simulation.
    assert result["pf"] == pytest.approx(8.48e-3, rel=0.015)
    # Virtual work in the combined mechanism, with hinges at A, C, D and E.
    assert result["collapse_load_factor"] == pytest.approx((4 * 75 + 2 * 101) / (5 * 20 + 5 * 40), rel=1e-4)
    # The beam mechanism's margin is normal.
    std = math.hypot(0.05 * 75, 0.05 * 2 * 101, 0.05 * 75, 5 * 0.3 * 40)
    assert result["mechanisms"][0]["beta"] == pytest.approx((2 * 75 + 2 * 101 - 5 * 40) / std, abs=1e-4)


def jacket_truss(job, result):
    any_frame(job, result)
    damage, variance = result["redundancy"]["damage"], math.log1p(0.3**2)
    assert {case["name"] for case in damage} == set(job["redundancy"]["damage"]["members"])
    for state in [result, *damage]:
        # The index if only the wave were random. The steel's scatter is a third of the wave's.
        wave_m = state["collapse_load_factor"] * job["nominal"]["wave"]
        by_the_wave = (math.log(wave_m / 2.6) + variance / 2) / math.sqrt(variance)
        assert 0.93 * by_the_wave < state["beta"] < by_the_wave
    for case in damage:
        ratio = case["collapse_load_factor"] / result["collapse_load_factor"]
        assert case["residual_strength_index"] == pytest.approx(ratio)
        assert ratio <= 1


def tanker_web_frame(job, result):
    any_frame(job, result)
    # An upper bound, by the mechanism in which the floor shears at both its ends.
    shear_kn = 2.3 * 0.0255 * 3.5e5 / math.sqrt(3)
    assert result["collapse_load_factor"] <= 2 * shear_kn / (3.8 * 120 * 16.4)


def swath_cross_deck(job, result):
    any_frame(job, result)
    cases = result["load_cases"].values()
    assert max(case["pf"] for case in cases) < result["pf"]
    # The two cases hardly overlap, and each is sampled less closely than the whole.
    assert result["pf"] == pytest.approx(
        sum(case["pf"] for case in cases), rel=4 * 4 * result["check"]["cov"]
    )
    assert result["collapse_load_factor"] == min(case["collapse_load_factor"] for case in cases)


def area_of(shape):
    if shape["shape"] == "tube":
        return math.pi * (shape["diameter"] - shape["thickness"]) * shape["thickness"]
    parts = [("plate", "width"), ("web", "height"), ("flange", "width")]
    return sum(shape[f"{part}_{size}"] * shape[f"{part}_thickness"] for part, size in parts)


def weight_of(job, designed, design):
    """That of the frame `designed`, with these values of the design variables of `job`."""
    shapes = {name: dict(section["scantlings"]) for name, section in designed["sections"].items()}
    for name, value in design.items():
        _, section, _, key = job["design"][name]["field"].split(".")
        shapes[section][key] = value
    return STEEL_T_M3 * sum(
        area_of(shapes[member["section"]])
        * math.dist(*(designed["nodes"][member[end]] for end in ("from", "to")))
        for member in designed["members"].values()
    )


def any_design(job, result):
    assert (result["feasible"], result["confirmed"]) == (True, True)
    any_frame(result["job"], result["analysis"])
    assert result["measures"]["beta"] == result["analysis"]["beta"]
    assert result["objectives"]["weight"] == pytest.approx(weight_of(job, result["job"], {}))
    for point in [result, result["before"], *result["front"]]:
        assert point["objectives"]["weight"] == pytest.approx(weight_of(job, result["job"], point["design"]))


def swath_design(job, result):
    any_design(job, result)
    design, before = result["design"], result["before"]
    assert result["objectives"]["weight"] < before["objectives"]["weight"]
    assert beta_of(result["analysis"]["interval"][1]) >= 3.1 > before["measures"]["beta"]
    for part, (size, limit) in itertools.product(("deck", "strut"), {"web": 60, "flange": 16}.items()):
        assert design[f"{part}_{size}"] <= limit * design[f"{part}_{size}_t"] * (1 + 1e-6)


def ropax_front(job, result):
    any_design(job, result)
    front = sorted((point["objectives"]["weight"], point["objectives"]["beta"]) for point in result["front"])
    assert len({weight for weight, _ in front}) >= 5
    assert [beta for _, beta in front] == sorted(beta for _, beta in front)
    assert front[0][1] >= 2
    for candidate in result["candidates"]:
        weight, beta = (candidate["objectives"][name] for name in ("weight", "beta"))
        assert beta < 2 or any(lighter <= weight and safer >= beta for lighter, safer in front)
    assert result["preference"]["weights"] == pytest.approx({"weight": 1 / 3, "beta": 2 / 3})
