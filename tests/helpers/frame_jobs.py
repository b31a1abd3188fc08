"""Frames that several tests, and the benchmarks, use."""

import itertools

from support import normal


def frame(nodes, supports, members, loads, variables, moment):
    """`members` is a list of two-letter node pairs, all of one section."""
    return {
        "kind": "frame",
        "variables": variables,
        "nodes": nodes,
        "supports": supports,
        "sections": {"s": {"modulus": 2.1e8, "area": 4e-3, "inertia": 4e-5, "plastic_moment": moment}},
        "members": {pair: {"from": pair[0], "to": pair[1], "section": "s"} for pair in members.split()},
        "loads": loads,
    }


def strength(per, mean=100):
    return {"dist": "normal", "mean": mean, "cov": 0.08, "per": per}


def beam(supports, moment, load, midspan=(4, 0)):
    nodes = {"A": [0, 0], "B": list(midspan), "C": [8, 0]}
    return frame(nodes, supports, "AB BC", [{"node": "B", "fy": "-P"}], {"P": load}, moment)


def uniform(mean, std):
    return {"dist": "uniform", "mean": mean, "std": std}


def bundle(count, load, **section):
    """Daniels's equal bars, side by side between two nodes."""
    strength = {"axial_strength": normal(1, 0.2)}
    return {
        "kind": "frame",
        "structure": "truss",
        "nodes": {"top": [0, 1], "foot": [0, 0]},
        "supports": {"top": "pinned", "foot": {"x": "fixed"}},
        "sections": {"bar": {"modulus": 1000, "area": 1, **strength, **section}},
        "members": {f"bar{i}": {"from": "top", "to": "foot", "section": "bar"} for i in range(count)},
        "loads": [{"node": "foot", "fy": -load}],
    }


def web_frame(decks, bays, racking=215):
    """Decks 3.2 m apart, with cargo at the middle of each 9 m bay, and a racking load that grows upwards."""

    def section(area, inertia, moment):
        drawn = {"dist": "lognormal", "mean": moment, "cov": 0.08, "per": "member"}
        return {"modulus": 2.06e8, "area": area, "inertia": inertia, "plastic_moment": drawn}

    variables = {"H": {"dist": "gumbel", "mean": racking, "cov": 0.25}}
    nodes = {f"n{d}_{b}": [9 * b, 3.2 * d] for d, b in itertools.product(range(decks + 1), range(bays + 1))}
    sections, members, loads = {"deck": section(0.025, 9e-4, 900)}, {}, []
    for d in range(1, decks + 1):
        taper = 1 - (d - 1) / (1.5 * decks)
        variables[f"V{d}"] = {"dist": "normal", "mean": 430, "cov": 0.2}
        sections[f"web{d}"] = section(0.02, 1.35e-3 * taper, 1575 * taper)
        for b in range(bays + 1):
            members[f"w{d}_{b}"] = {"from": f"n{d - 1}_{b}", "to": f"n{d}_{b}", "section": f"web{d}"}
        for b in range(bays):
            nodes[middle := f"m{d}_{b}"] = [9 * b + 4.5, 3.2 * d]
            members[f"l{d}_{b}"] = {"from": f"n{d}_{b}", "to": middle, "section": "deck"}
            members[f"r{d}_{b}"] = {"from": middle, "to": f"n{d}_{b + 1}", "section": "deck"}
            loads.append({"node": middle, "fy": f"-V{d}"})
        loads.append({"node": f"n{d}_0", "fx": f"{0.5 + 0.5 * d / decks:.3f}*H"})
    supports = {f"n0_{b}": "fixed" for b in range(bays + 1)}
    parts = {"nodes": nodes, "supports": supports, "sections": sections, "members": members, "loads": loads}
    return {"kind": "frame", "variables": variables, **parts}


PORTAL = {"A": [0, 0], "B": [0, 4], "C": [4, 4], "D": [8, 4], "E": [8, 0]}
SWAY_AND_CARGO = [{"node": "B", "fx": "H"}, {"node": "C", "fy": "-V"}]
FRAMES = {
    "pinned feet": frame(
        PORTAL, {"A": "pinned", "E": "pinned"}, "AB BC CD DE", SWAY_AND_CARGO,
        {"H": normal(25, 8), "V": normal(50, 12)}, strength("hinge"),
    ),
    "gable": frame(
        PORTAL | {"C": [4, 5.5]}, {"A": "fixed", "E": "fixed"}, "AB BC CD DE", SWAY_AND_CARGO,
        {"H": normal(50, 15), "V": normal(75, 18)}, strength("member"),
    ),
    "prying and squeezing": frame(
        PORTAL, {"A": "fixed", "E": "pinned"}, "AB BC CD DE", [*SWAY_AND_CARGO, {"node": "D", "mz": "2*H"}],
        {"H": normal(0, 30), "V": normal(20, 35)}, strength("hinge"),
    ),
    "two bays": frame(
        PORTAL | {"F": [13, 4], "G": [18, 4], "I": [18, 0]}, {"A": "fixed", "E": "fixed", "I": "pinned"},
        "AB BC CD DE DF FG GI", [*SWAY_AND_CARGO, {"node": "F", "fy": "-W"}],
        {"H": normal(60, 18), "V": normal(60, 14), "W": normal(45, 12)}, strength("member"),
    ),
    "two decks": frame(
        PORTAL | {"F": [0, 7], "G": [4, 7], "I": [8, 7]}, {"A": "fixed", "E": "fixed"},
        "AB BC CD DE BF FG GI ID", [*SWAY_AND_CARGO, {"node": "F", "fx": "H/2"}, {"node": "G", "fy": "-W"}],
        {"H": normal(36, 11), "V": normal(60, 14), "W": normal(60, 14)}, strength("hinge"),
    ),
}  # fmt: skip
