"""From the numbers of a frame's parts back to the names that its job gave them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from scipy import special

from hullsure.frames.describing import MechanismShape, PathIntegral, Station, StationRow
from hullsure.frames.facets import SPAN
from hullsure.frames.tally import Tally
from hullsure.jobs.frame.answer import Entry, MechanismEntry, MemberEntry, PathEntry, SiteEntry
from hullsure.jobs.frame.layout import Layout
from hullsure.jobs.frame.members import is_reversed
from hullsure.jobs.frame.plans.paths import IntegratedPath, MergedPaths
from hullsure.jobs.frame.plans.work import Collapse
from hullsure.probability.laws import Constant
from hullsure.probability.multinormal import safety_index

# The most mechanisms, and the most paths, that a result lists.
LISTED = 50
# Components of an equivalent margin below this are left out.
_SLIGHT_ALPHA = 1e-3


def _probability(beta: float) -> float:
    return float(special.ndtr(-beta))


def _site(layout: Layout, row: StationRow) -> tuple[SiteEntry, Station]:
    """A station by the job's names, and the station itself as its member runs in the job."""
    station = Station(*row)
    model = layout.members[station.member]
    site = SiteEntry(member=model.name, node=layout.node_at(station.member, station.place))
    if station.place == SPAN and not model.bar:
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


def _margin(layout: Layout, factors: list[float]) -> tuple[dict[str, float], float]:
    """A margin's coefficients on the random variables, by name, and its constant term."""
    terms = [
        (name, distribution, factor)
        for (name, distribution), factor in zip(layout.laws.items(), factors, strict=True)
        if factor
    ]
    coefficients = {
        name: factor for name, distribution, factor in terms if not isinstance(distribution, Constant)
    }
    constant = math.fsum(
        factor * distribution.value for _, distribution, factor in terms if isinstance(distribution, Constant)
    )
    return coefficients, constant


def _hinge(layout: Layout, row: StationRow) -> SiteEntry:
    """A site of a ductile mechanism, with its plastic deformations."""
    hinge, station = _site(layout, row)
    bar = layout.members[station.member].bar
    stretches = bar or station.extension or layout.data["members"][station.member]["levers"]
    hinge["rotation"] = None if bar else station.rotation
    hinge["extension"] = station.extension if stretches else None
    hinge["slip"] = abs(station.slip) or None
    return hinge


def ductile_mechanism(
    layout: Layout, collapse: Collapse, shape: MechanismShape, *, added: bool
) -> MechanismEntry:
    """A mechanism of a ductile frame, which the check has `added` or unzipping has found."""
    margin, constant = _margin(layout, shape["margin"])
    return MechanismEntry(
        pf=_probability(collapse.beta),
        beta=collapse.beta,
        hinges=[_hinge(layout, station) for station in shape["stations"]],
        margin=margin,
        constant=constant,
        load_case=layout.cases[collapse.mechanism.case],
        found_by="check" if added else "unzipping",
    )


def merged_mechanisms(layout: Layout, groups: list[MergedPaths]) -> list[MechanismEntry]:
    """The likeliest mechanisms of a frame that is not ductile."""
    likeliest = sorted(groups, key=lambda group: -float(f"{group.pf:.7e}"))[:LISTED]
    return [_merged_mechanism(layout, group) for group in likeliest]


def _merged_mechanism(layout: Layout, group: MergedPaths) -> MechanismEntry:
    """The mechanism that some paths end in. Its margin is that of the last step of the likeliest."""
    margin, constant = _margin(layout, group.integral["margin"])
    steps = zip(group.ending.hinges, group.integral["stations"], strict=True)
    moving = [_site(layout, station)[0] for hinge, station in steps if hinge in group.ending.moving]
    return MechanismEntry(
        pf=group.pf,
        beta=safety_index(group.pf),
        hinges=[{**site, "rotation": None} for site in moving],
        margin=margin,
        constant=constant,
        load_case=layout.cases[group.ending.case],
    )


def _steps(layout: Layout, path: PathIntegral) -> Iterator[SiteEntry]:
    for station, beta in zip(path["stations"], path["steps"], strict=True):
        yield {**_site(layout, station)[0], "beta": beta}


def failure_paths(layout: Layout, groups: list[MergedPaths]) -> list[PathEntry]:
    """The likeliest path to each mechanism."""
    return [
        {
            "pf": _probability(path["beta"]),
            "beta": path["beta"],
            "steps": list(_steps(layout, path)),
            "alpha": {
                name: alpha
                for name, alpha in zip(layout.laws, path["alpha"], strict=True)
                if abs(alpha) >= _SLIGHT_ALPHA
            },
            "load_case": layout.cases[ending.case],
            "merged": count,
            "merged_pf": pf,
        }
        for ending, path, count, pf in groups[:LISTED]
    ]


def failure_tree(
    layout: Layout, integrated: Sequence[IntegratedPath], collapses: set[tuple[int, ...]]
) -> list[Entry]:
    """The steps of the likeliest paths as a tree, in which each entry follows its parent.

    `collapses` has the load case and the hinges of each path that ends in collapse.
    """
    nodes: dict[tuple[int, ...], Entry] = {}
    children = defaultdict(list)
    for ending, path in integrated[:LISTED]:
        reached = dict(enumerate(path["partway"], 1)) | {len(ending.hinges): path["beta"]}
        for level, step in enumerate(_steps(layout, path), 1):
            if (key := (ending.case, *ending.hinges[:level])) not in nodes:
                children[key[:-1] if level > 1 else ()].append(key)
                path_pf = _probability(reached[level]) if level in reached else None
                nodes[key] = {
                    **step,
                    "level": level,
                    "load_case": layout.cases[ending.case],
                    "path_pf": path_pf,
                    "collapse": key in collapses,
                }
    tree: list[Entry] = []
    waiting: list[tuple[tuple[int, ...], int | None]] = [(key, None) for key in reversed(children[()])]
    while waiting:
        key, parent = waiting.pop()
        waiting += [(child, len(tree)) for child in reversed(children[key])]
        tree.append(nodes[key] | {"parent": parent})
    return tree


def sampled_members(layout: Layout, tally: Tally, *, ductile: bool) -> list[MemberEntry]:
    """Each member's share of the sampled collapses."""
    shares = zip(
        layout.members,
        (tally.involved / tally.scores.total).tolist(),
        (tally.work / tally.scores.total).tolist(),
        strict=True,
    )
    return _by_weight(
        MemberEntry(member=model.name, involvement=min(involved, 1.0), work=work if ductile else None)
        for model, involved, work in shares
    )


def listed_members(mechanisms: list[MechanismEntry]) -> list[MemberEntry]:
    """Each member's share of the collapses, where there are no samples: a mechanism counts by its Pf."""
    involved: dict[str, float] = defaultdict(float)
    for mechanism in mechanisms:
        for member in dict.fromkeys(hinge["member"] for hinge in mechanism["hinges"]):
            involved[member] += mechanism["pf"]
    total = sum(mechanism["pf"] for mechanism in mechanisms) or 1.0
    return _by_weight(
        MemberEntry(member=member, involvement=pf / total, work=None) for member, pf in involved.items()
    )


def _by_weight(members: Iterable[MemberEntry]) -> list[MemberEntry]:
    """The members that fail in any collapse, with those that matter most first."""
    involved = (entry for entry in members if entry["involvement"])
    return sorted(
        involved, key=lambda entry: (-round(entry["work"] or entry["involvement"], 9), entry["member"])
    )
