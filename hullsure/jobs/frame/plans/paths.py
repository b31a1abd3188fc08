"""Integrate failure paths, merge those that reach one mechanism, and join them in series."""

from collections import defaultdict
from typing import NamedTuple

from hullsure.frames.branches import Ending
from hullsure.frames.describing import PathIntegral
from hullsure.frames.exploring import horizon
from hullsure.frames.systems import SeriesData
from hullsure.jobs.frame.plans.work import Work
from hullsure.jobs.frame.tasks.frames import bound_paths, describe_paths
from hullsure.planning.bundle import task_sized
from hullsure.planning.spans import Span
from hullsure.planning.steps import OutOfTime, Plan, replies

# The failure tree has the probability of reaching each of its first levels.
_PARTWAY = 3


class Extent(NamedTuple):
    """Limits on the paths that are integrated: in all, to one mechanism, and in guessed seconds."""

    paths: int
    orders: int
    seconds: float


# Where paths only illustrate the mechanisms, and where they give the probability.
ILLUSTRATION, SYSTEM = Extent(40, 6, 1.0), Extent(400, 120, 8.0)


class IntegratedPath(NamedTuple):
    """A failure path with its probability."""

    ending: Ending
    integral: PathIntegral


class MergedPaths(NamedTuple):
    """Paths that end in one mechanism: the likeliest, its integral, their number and their probability."""

    ending: Ending
    integral: PathIntegral
    merged: int
    pf: float


class Paths(NamedTuple):
    """A frame's failure paths: by their mechanisms, one by one, and as a series system."""

    # Both have the likeliest first.
    groups: list[MergedPaths]
    integrated: list[IntegratedPath]
    system: SeriesData | None
    # Those that were found and not integrated.
    left: list[Ending]


def paths_plan(work: Work, endings: list[Ending], extent: Extent, span: Span) -> Plan[Paths]:
    """Integrate the first of `endings`, which have the likeliest first, and join them in series."""
    chosen, left = _chosen(work, endings, extent)
    seconds = work.path_seconds(max((len(ending.hinges) for ending in chosen), default=0))
    tasks = [
        work.task(describe_paths, len(part) * seconds, paths=part, partway=_PARTWAY)
        for part in task_sized([(ending.case, ending.hinges) for ending in chosen], seconds)
    ]
    parts = yield from replies(tasks, span, out_of_time=OutOfTime.CUT)
    integrals = [integral for part in parts for integral in part]
    left += chosen[len(integrals) :]
    reach = horizon(min((integral["beta"] for integral in integrals), default=0))
    integrated = [path for path in map(IntegratedPath, chosen, integrals) if path.integral["beta"] <= reach]
    integrated.sort(key=lambda path: round(path.integral["beta"], 7))
    if not integrated:
        return Paths([], [], None, left)

    numbers: dict[tuple[int, frozenset[int]], int] = {}
    numbered = [numbers.setdefault(_mechanism(ending), len(numbers)) for ending, _ in integrated]
    task = work.task(
        bound_paths,
        0.05 + 2e-3 * len(integrated),
        paths=[(ending.case, ending.hinges) for ending, _ in integrated],
        betas=[integral["beta"] for _, integral in integrated],
        means=[integral["mean"] for _, integral in integrated],
        groups=numbered,
    )
    [bounded] = yield from replies([task], (span[1], span[1]), out_of_time=OutOfTime.FINISH)
    groups = [
        MergedPaths(*integrated[numbered.index(group)], numbered.count(group), pf)
        for group, pf in enumerate(bounded["merged"])
    ]
    return Paths(groups, integrated, bounded["system"], left)


def _mechanism(ending: Ending) -> tuple[int, frozenset[int]]:
    return ending.case, frozenset(ending.moving)


def _chosen(work: Work, endings: list[Ending], extent: Extent) -> tuple[list[Ending], list[Ending]]:
    """The paths that are within the limits, and the others."""
    chosen, left, seconds = list[Ending](), list[Ending](), 0.0
    orders: dict[tuple[int, frozenset[int]], int] = defaultdict(int)
    for ending in endings:
        orders[_mechanism(ending)] += 1
        if (
            len(chosen) < extent.paths
            and seconds < extent.seconds
            and orders[_mechanism(ending)] <= extent.orders
        ):
            chosen.append(ending)
            seconds += work.path_seconds(len(ending.hinges))
        else:
            left.append(ending)
    return chosen, left
