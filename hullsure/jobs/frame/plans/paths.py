"""Integrate failure paths, merge those that reach one mechanism, and join them in series."""

from collections import defaultdict
from typing import NamedTuple

from hullsure.frames.exploring import horizon
from hullsure.frames.unzipping import Ending
from hullsure.jobs.frame.plans.work import Reply, Span, Work
from hullsure.jobs.frame.tasks.frames import bound_paths, describe_paths
from hullsure.planning.steps import OutOfTime, Plan, Round

# The failure tree has the probability of reaching each of its first levels.
_PARTWAY = 3


class Extent(NamedTuple):
    """The most paths to integrate, those to one mechanism, and the guessed work."""

    paths: int
    orders: int
    seconds: float


# Where paths only illustrate the mechanisms, and where they give the probability.
ILLUSTRATION, SYSTEM = Extent(40, 6, 1.0), Extent(400, 120, 8.0)


class Group(NamedTuple):
    """Paths that end in one mechanism: the likeliest, its integral, their number and their probability."""

    ending: Ending
    path: Reply
    merged: int
    pf: float


class Paths(NamedTuple):
    # Both have the likeliest first.
    groups: list[Group]
    integrated: list[tuple[Ending, Reply]]
    system: Reply | None
    # Those that were found and not integrated.
    left: list[Ending]


def paths_plan(work: Work, endings: list[Ending], extent: Extent, span: Span) -> Plan[Paths]:
    """`endings` has the likeliest first."""
    chosen, left = _chosen(work, endings, extent)
    sent = [(each.case, each.hinges) for each in chosen]
    seconds = work.path_seconds(max((len(each.hinges) for each in chosen), default=0))
    tasks = list(work.tasks(describe_paths, "paths", sent, seconds, partway=_PARTWAY))
    parts = yield Round(tasks, span, out_of_time=OutOfTime.CUT)
    replies = [reply for part in parts for reply in part]
    left += chosen[len(replies) :]
    reach = horizon(min((reply["beta"] for reply in replies), default=0))
    integrated = [pair for pair in zip(chosen, replies, strict=False) if pair[1]["beta"] <= reach]
    integrated.sort(key=lambda pair: round(pair[1]["beta"], 7))
    if not integrated:
        return Paths([], [], None, left)

    numbers: dict[tuple[int, frozenset[int]], int] = {}
    numbered = [numbers.setdefault(_mechanism(ending), len(numbers)) for ending, _ in integrated]
    task = work.task(
        bound_paths,
        0.05 + 2e-3 * len(integrated),
        paths=[(ending.case, ending.hinges) for ending, _ in integrated],
        betas=[path["beta"] for _, path in integrated],
        means=[path["mean"] for _, path in integrated],
        groups=numbered,
    )
    [bounded] = yield Round([task], (span[1], span[1]), out_of_time=OutOfTime.FINISH)
    groups = [
        Group(*integrated[numbered.index(group)], numbered.count(group), pf)
        for group, pf in enumerate(bounded["merged"])
    ]
    return Paths(groups, integrated, bounded["system"], left)


def _mechanism(ending: Ending) -> tuple[int, frozenset[int]]:
    return ending.case, frozenset(ending.moving)


def _chosen(work: Work, endings: list[Ending], extent: Extent) -> tuple[list[Ending], list[Ending]]:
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
