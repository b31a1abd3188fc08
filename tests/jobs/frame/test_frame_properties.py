"""What must hold for any frame, on seeded ones: equivalent descriptions agree, and harm never helps."""

import copy
import itertools
import math

import numpy as np
import pytest

from second_order import SecondOrderFrame
from support import normal, report_of, solve

FACTORS_ALONE = {"redundancy": {"damage": False}}


def storeys(rng, section):
    """One or two decks of one or two bays, with a node at each midspan and loads on the nodes."""
    decks, bays = rng.integers(1, 3, 2)
    xs, ys = np.cumsum([0, *rng.uniform(4, 9, bays)]), np.cumsum([0, *rng.uniform(3, 5, decks)])
    nodes = {f"n{d}{b}": [float(x), float(y)] for d, y in enumerate(ys) for b, x in enumerate(xs)}
    members, loads, heavy = {}, [], 10 ** rng.uniform(0, 1.5)
    for d, b in itertools.product(range(1, decks + 1), range(bays + 1)):
        members[f"c{d}{b}"] = {"from": f"n{d - 1}{b}", "to": f"n{d}{b}", "section": "side" if b else "pillar"}
        loads.append({"node": f"n{d}{b}", "fy": -heavy * rng.uniform(0, 20), "fx": rng.uniform(1, 8)})
        if b:
            nodes[f"m{d}{b}"] = [float(xs[b - 1] + xs[b]) / 2, float(ys[d] + rng.choice([0, 0.15]))]
            members[f"l{d}{b}"] = {"from": f"n{d}{b - 1}", "to": f"m{d}{b}", "section": "deck"}
            members[f"r{d}{b}"] = {"from": f"m{d}{b}", "to": f"n{d}{b}", "section": "deck"}
            loads.append({"node": f"m{d}{b}", "fy": -rng.uniform(0, 30)})
    supports = {f"n0{b}": str(rng.choice(["fixed", "pinned"])) for b in range(bays + 1)}
    supports |= {f"n{decks}0": "pinned"} if rng.random() < 0.25 else {}
    sections = {name: section(rng) for name in ("pillar", "side", "deck")}
    parts = {"nodes": nodes, "supports": supports, "sections": sections, "members": members, "loads": loads}
    return {"kind": "frame", **parts}


def rolled(rng):
    radius, area = rng.uniform(0.04, 0.12), rng.uniform(3e-3, 8e-3)
    sizes = {"area": area, "inertia": area * radius**2, "plastic_moment": 0.9 * area * radius * 3e5}
    return {"modulus": 2.1e8, "yield_stress": 3e5, **sizes}


def welded(rng):
    height = rng.uniform(0.1, 0.5)
    sizes = {"web_height": height, "web_thickness": height / rng.uniform(40, 120)}
    sizes |= {"plate_width": 0.3, "plate_thickness": 0.008, "flange_width": 0.15, "flange_thickness": 0.012}
    return {"modulus": 2.1e8, "yield_stress": 3e5, "scantlings": {"shape": "girder", **sizes}}


def seeded(seed):
    rng = np.random.default_rng(seed)
    job = storeys(rng, welded) | FACTORS_ALONE
    job["loads"].append({"member": "l11", "qn": rng.uniform(-25, -5, 2).tolist()})
    return job | {"web_buckling": bool(rng.integers(2)), "shear_interaction": bool(rng.integers(2))}


def divided(job, name="c10", share=0.4):
    member, (cut, rest) = job["members"][name], (f"{name} cut", f"{name} rest")
    start, end = (np.array(job["nodes"][member[key]]) for key in ("from", "to"))
    job["nodes"][cut] = (start + share * (end - start)).tolist()
    job["members"] |= {name: member | {"to": cut}, rest: member | {"from": cut}}
    for load in [load for load in job["loads"] if load.get("member") == name]:
        first, last = load["qn"]
        load["qn"] = [first, middle := first + share * (last - first)]
        job["loads"].append({"member": rest, "qn": [middle, last]})
    return job


def divided_under_its_load(job):
    return divided(job, "l11", 0.5)


def reversed_(job):
    job["members"] = {name: m | {"from": m["to"], "to": m["from"]} for name, m in job["members"].items()}
    for load in job["loads"]:
        load |= {"qn": [-q for q in load["qn"][::-1]]} if "qn" in load else {}
    return job


def renamed(job):
    """So that the names sort differently."""
    names = {name: f"{999 - 37 * row % 101}x" for row, name in enumerate([*job["nodes"], *job["members"]])}
    for key in ("nodes", "supports", "members"):
        job[key] = {names[name]: part for name, part in job[key].items()}
    for part in (*job["members"].values(), *job["loads"]):
        part |= {key: names[part[key]] for key in ("from", "to", "node", "member") if key in part}
    return job


def turned(job):
    turn = np.array([[math.cos(2), -math.sin(2)], [math.sin(2), math.cos(2)]])
    job["nodes"] = {name: (turn @ point + 30).tolist() for name, point in job["nodes"].items()}
    for load in (load for load in job["loads"] if "node" in load):
        load["fx"], load["fy"] = (turn @ [load.get("fx", 0), load["fy"]]).tolist()
    return job


def in_newtons_and_millimetres(job):
    job["nodes"] = {name: [1e3 * x, 1e3 * y] for name, (x, y) in job["nodes"].items()}
    for load in job["loads"]:
        load |= {key: 1e3 * load[key] for key in ("fx", "fy") if key in load}
    for section in job["sections"].values():
        section |= {key: section[key] / 1e3 for key in ("modulus", "yield_stress")}
        section["scantlings"] |= {
            key: 1e3 * size for key, size in section["scantlings"].items() if key != "shape"
        }
    return job


# A span has hinges only at its stations, which dividing it moves.
SAME = {divided: 1e-3, divided_under_its_load: 2e-3, reversed_: 1e-6, renamed: 1e-6, turned: 1e-6}
SAME |= {in_newtons_and_millimetres: 1e-6}


@pytest.mark.parametrize("seed", range(4))
def test_equivalent_descriptions_have_one_collapse_load(seed):
    original = solve(seeded(seed))
    for change, tolerance in SAME.items():
        changed = solve(change(seeded(seed)))
        for key in ("collapse_load_factor", "elastic_buckling_load_factor"):
            assert getattr(changed, key) == pytest.approx(getattr(original, key), rel=tolerance), (
                change.__name__
            )


def scattered(job, usage=0.6):
    """With random steel and loads, at this share of its collapse load."""
    job, factor = copy.deepcopy(job), usage * solve(job).collapse_load_factor
    for load in job["loads"]:
        load |= {key: f"{load[key]}*{name}" for key, name in (("fx", "H"), ("fy", "V")) if key in load}
        load |= {"qn": [f"{q}*V" for q in load["qn"]]} if "qn" in load else {}
    for section in job["sections"].values():
        section["yield_stress"] = normal(3e5, 2.4e4) | {"per": "section"}
    job["variables"] = {"H": normal(factor, 0.5 * factor), "V": normal(factor, 0.2 * factor)}
    return job | {"redundancy": None, "search": {"branches_per_level": 4}, "check": {"target_cov": 0.03}}


@pytest.mark.parametrize("seed", [11])
def test_a_divided_column_has_the_same_pf_and_a_brittle_deck_no_less(seed):
    job = scattered(seeded(seed))
    ductile = solve(job)
    assert solve(divided(copy.deepcopy(job))).pf == pytest.approx(ductile.pf, rel=0.1)
    job["sections"]["deck"]["behaviour"] = "brittle"
    assert solve(job).interval[1] > ductile.interval[0]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_less_steel_a_brittle_member_or_a_lost_one_never_raises_the_collapse_load(seed):
    rng, intact = np.random.default_rng(seed), solve(seeded(seed) | {"redundancy": True})
    # Buckling lengths follow the share of the load that each member takes, which is worth a percent.
    most = 1.01 * intact.collapse_load_factor
    assert max(case.collapse_load_factor for case in intact.redundancy.damage) < most
    for key in ("web_thickness", "flange_width", "web_height"):
        job = seeded(seed)
        job["sections"][str(rng.choice(list(job["sections"])))]["scantlings"][key] *= 0.8
        assert solve(job).collapse_load_factor < most
    for behaviour in ({"behaviour": "brittle"}, {"behaviour": "semi_brittle", "residual": 0.5}):
        job = seeded(seed)
        job["members"]["l11"] |= behaviour
        assert solve(job).collapse_load_factor < most


@pytest.mark.parametrize("seed", range(2))
def test_more_of_every_load_lowers_the_load_factor_in_proportion(seed):
    job = seeded(seed)
    assert solve(job | {"loads": job["loads"] * 3}).collapse_load_factor == pytest.approx(
        solve(job).collapse_load_factor / 3
    )


@pytest.mark.parametrize("seed", range(10))
def test_the_collapse_load_is_near_the_peak_of_a_second_order_analysis_or_a_safe_limit_is_given(seed):
    job = storeys(np.random.default_rng(seed), rolled)
    job["supports"] = {node: kind for node, kind in job["supports"].items() if node.startswith("n0")}
    report = report_of(job | FACTORS_ALONE)
    collapse, first = report.result.collapse_load_factor, report.result.first_hinge_load_factor
    peak = SecondOrderFrame(job).peak_factor(collapse / 10)
    softens = any("soften it further" in warning for warning in report.warnings)
    assert first < 1.01 * peak
    assert 0.8 < collapse / peak < (1 / 0.75 if softens else 1.1)


def every_key():
    """A frame with a bar, a section by its properties, and one by its scantlings."""
    job = seeded(3) | {"web_buckling": None, "shear_interaction": False}
    job["sections"]["pillar"] = rolled(np.random.default_rng(0))
    job["sections"]["tie"] = {"modulus": 2.1e8, "area": 1e-4, "axial_strength": 20}
    job["members"]["tie"] = {"from": "n01", "to": "n10", "section": "tie", "type": "bar"}
    return job


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("hinges", "bending"),
        ("divisions", 3),
        ("check", {"samples": 100}),
        ("search", {"delta_beta": 1}),
        ("members.c10.buckling_length", 30),
        ("members.c10.release", "to"),
        ("members.c10.behaviour", "brittle"),
        ("members.tie.buckling_length", 3),
        ("sections.pillar.interaction", "cosine"),
        ("sections.pillar.buckling_stress", 1e4),
        ("sections.pillar.axial_strength", 500),
        ("sections.pillar.shear_area", 1e-5),
        ("sections.pillar.section_modulus", 1e-4),
        ("sections.pillar.yield_stress", normal(3e5, 3e4)),
        ("sections.tie.inertia", 1e-9),
        ("sections.tie.compressive_strength", 1),
        ("sections.tie.interaction", "cosine"),
        ("sections.tie.plastic_moment", 10),
        ("sections.tie.yield_stress", normal(3e5, 3e4)),
    ],
)
def test_a_key_changes_the_answer_or_is_warned_of(field, value):
    def outcome(job):
        report = report_of(job)
        return report.result.collapse_load_factor, report.result.first_hinge_load_factor, report.warnings

    job = holder = every_key()
    *path, key = field.split(".")
    for part in path:
        holder = holder[part]
    holder[key] = value
    assert outcome(job) != outcome(every_key())
