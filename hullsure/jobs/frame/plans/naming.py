"""From the numbers of a frame's parts back to the names that its job gave them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from scipy import special

from hullsure.frames.describing import Station
from hullsure.frames.facets import SPAN, START
from hullsure.frames.tally import Tally
from hullsure.jobs.frame.layout import Layout, is_reversed
from hullsure.jobs.frame.plans.paths import Group
from hullsure.jobs.frame.plans.work import Collapse, Reply
from hullsure.probability.laws import Constant
from hullsure.probability.multinormal import safety_index

LISTED = 50
# Components of an equivalent margin below this are left out.
_SLIGHT_ALPHA = 1e-3


def _probability(beta: float) -> float:
    return float(special.ndtr(-beta))


def _site(layout: Layout, sent: Sequence[Any]) -> tuple[Reply, Station]:
    """The station comes back as the member runs in the job."""
    station = Station(*sent)
    model = layout.members[station.member]
    site: Reply = {"member": model.name, "node": None}
    if station.place != SPAN:
        site["node"] = sorted((model.member.from_, model.member.to))[station.place != START]
    elif not model.bar:
        if is_reversed(model.member):
            station = station._replace(position=1 - station.position, rotation=-station.rotation)
        site["position"] = round(station.position, 12)
    if station.rotation:
        site["moment"] = "anticlockwise" if station.rotation > 0 else "clockwise"
    if station.extension:
        site["axial"] = "tension" if station.extension > 0 else "compression"
    if station.slip or station.buckling:
        site["mode"] = "shear" if station.slip else "buckling"
    return site, station


def _margin(layout: Layout, factors: list[float]) -> Reply:
    terms = [
        (name, law, factor)
        for (name, law), factor in zip(layout.laws.items(), factors, strict=True)
        if factor
    ]
    return {
        "margin": {name: factor for name, law, factor in terms if not isinstance(law, Constant)},
        "constant": math.fsum(factor * law.value for _, law, factor in terms if isinstance(law, Constant)),
    }


def ductile_mechanism(layout: Layout, collapse: Collapse, shape: Reply, *, added: bool) -> Reply:
    hinges = []
    for site, station in (_site(layout, each) for each in shape["stations"]):
        bar = layout.members[station.member].bar
        stretches = bar or station.extension or layout.data["members"][station.member]["levers"]
        hinges.append(
            site
            | {
                "rotation": None if bar else station.rotation,
                "extension": station.extension if stretches else None,
                "slip": abs(station.slip) or None,
            }
        )
    return {
        "pf": _probability(collapse.beta),
        "beta": collapse.beta,
        "hinges": hinges,
        **_margin(layout, shape["margin"]),
        "load_case": layout.cases[collapse.mechanism.case],
        "found_by": "check" if added else "unzipping",
    }


def merged_mechanisms(layout: Layout, groups: list[Group]) -> list[Reply]:
    """Of a frame that is not ductile. The margin is that of the last step of the likeliest path."""
    return [
        {
            "pf": pf,
            "beta": safety_index(pf),
            "hinges": [
                _site(layout, station)[0] | {"rotation": None}
                for hinge, station in zip(ending.hinges, path["stations"], strict=True)
                if hinge in ending.moving
            ],
            **_margin(layout, path["margin"]),
            "load_case": layout.cases[ending.case],
        }
        for ending, path, _, pf in sorted(groups, key=lambda group: -float(f"{group.pf:.7e}"))[:LISTED]
    ]


def _steps(layout: Layout, path: Reply) -> Iterator[Reply]:
    for station, beta in zip(path["stations"], path["steps"], strict=True):
        yield _site(layout, station)[0] | {"beta": beta}


def failure_paths(layout: Layout, groups: list[Group]) -> list[Reply]:
    return [
        {
            "pf": _probability(path["beta"]),
            "beta": path["beta"],
            "steps": list(_steps(layout, path)),
            "alpha": {
                name: each
                for name, each in zip(layout.laws, path["alpha"], strict=True)
                if abs(each) >= _SLIGHT_ALPHA
            },
            "load_case": layout.cases[ending.case],
            "merged": count,
            "merged_pf": pf,
        }
        for ending, path, count, pf in groups[:LISTED]
    ]


def failure_tree(
    layout: Layout, integrated: Sequence[tuple[Any, Reply]], collapses: set[tuple[int, ...]]
) -> list[Reply]:
    """Each entry follows its parent. `collapses` has the case and hinges of each path that ends in one."""
    nodes: dict[tuple[int, ...], Reply] = {}
    children = defaultdict(list)
    for ending, path in integrated[:LISTED]:
        reached = dict(enumerate(path["partway"], 1)) | {len(ending.hinges): path["beta"]}
        for level, step in enumerate(_steps(layout, path), 1):
            if (key := (ending.case, *ending.hinges[:level])) not in nodes:
                children[key[:-1] if level > 1 else ()].append(key)
                chance = _probability(reached[level]) if level in reached else None
                nodes[key] = step | {
                    "level": level,
                    "load_case": layout.cases[ending.case],
                    "path_pf": chance,
                    "collapse": key in collapses,
                }
    tree: list[Reply] = []
    waiting: list[tuple[tuple[int, ...], int | None]] = [(key, None) for key in reversed(children[()])]
    while waiting:
        key, parent = waiting.pop()
        waiting += [(child, len(tree)) for child in reversed(children[key])]
        tree.append(nodes[key] | {"parent": parent})
    return tree


def sampled_members(layout: Layout, tally: Tally, *, ductile: bool) -> list[Reply]:
    shares = zip(
        layout.members,
        (tally.involved / tally.scores.total).tolist(),
        (tally.work / tally.scores.total).tolist(),
        strict=True,
    )
    return _by_weight(
        {"member": model.name, "involvement": min(involved, 1.0), "work": work if ductile else None}
        for model, involved, work in shares
    )


def listed_members(mechanisms: list[Reply]) -> list[Reply]:
    """Without samples, each listed mechanism counts by its own probability."""
    involved: dict[str, float] = defaultdict(float)
    for mechanism in mechanisms:
        for member in dict.fromkeys(hinge["member"] for hinge in mechanism["hinges"]):
            involved[member] += mechanism["pf"]
    total = sum(mechanism["pf"] for mechanism in mechanisms) or 1.0
    return _by_weight(
        {"member": member, "involvement": each / total, "work": None} for member, each in involved.items()
    )


def _by_weight(members: Iterable[Reply]) -> list[Reply]:
    involved = (each for each in members if each["involvement"])
    return sorted(involved, key=lambda each: (-round(each["work"] or each["involvement"], 9), each["member"]))
