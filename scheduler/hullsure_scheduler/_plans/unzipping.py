"""The search of β-unzipping: every level's branches fan out as tasks, until all have become mechanisms."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scipy import special

from hullsure.frames._unzipping import Branch, Expansion, Offshoot
from hullsure.jobs._frame import Layout
from hullsure.jobs._frame_parts import Search
from hullsure_scheduler._bundle import task_sized
from hullsure_scheduler._steps import Model, OutOfTime, Plan, Round, Task
from hullsure_workers._tasks.frames import expand_branches, rate_mechanisms

# A branch this many times less likely than a mechanism already found is discarded.
_NEGLIGIBLE = 1e5


class Collapse(NamedTuple):
    beta: float
    # In the order in which they yielded on the first branch to reach this mechanism.
    sections: list[int]
    reverse: bool


@dataclass
class Findings:
    collapses: list[Collapse] = field(default_factory=list)
    first_hinge_beta: float = math.inf
    levels: int = 0
    branches: int = 0
    truncated: bool = False
    out_of_time: bool = False

    def so_far(self, _: list[Any]) -> dict[str, Any] | None:
        """The frame is at least as likely to collapse as its likeliest mechanism."""
        if not self.collapses:
            return None
        return {
            "pf_at_least": float(special.ndtr(-min(self.collapses).beta)),
            "mechanisms": len(self.collapses),
        }


def unzipping_plan(layout: Layout, search: Search, model: Model, *, share: float) -> Plan[Findings]:
    """`share` is the part of the whole job that the search is thought to be."""
    size = len(layout.sections) * len(layout.laws)
    branch_seconds, mechanism_seconds = 5e-4 + 3e-5 * len(layout.laws) + 5e-8 * size, 2e-4 + 1e-8 * size
    findings, seen = Findings(), set[frozenset[int]]()
    branches = [Branch((), ())]
    while branches:
        level = findings.levels
        start, end = (share * min(depth / (layout.redundancy + 1), 1) for depth in (level, level + 1))
        delta_beta = search.delta_beta[min(level, len(search.delta_beta) - 1)]
        tasks = [
            Task(
                expand_branches,
                {"branches": part, "delta_beta": delta_beta},
                len(part) * branch_seconds,
                model,
            )
            for part in task_sized(branches, branch_seconds)
        ]
        parts = yield Round(tasks, (start, end), out_of_time=OutOfTime.CUT, estimate=findings.so_far)
        expansions = [Expansion(*each) for part in parts for each in part]
        if len(expansions) < len(branches):
            findings.truncated = findings.out_of_time = True
            if not expansions:
                break

        new = list(_unseen(expansions, seen))
        tasks = [
            Task(rate_mechanisms, {"mechanisms": part}, len(part) * mechanism_seconds, model)
            for part in task_sized(new, mechanism_seconds)
        ]
        parts = yield Round(tasks, (end, end), out_of_time=OutOfTime.FINISH, estimate=findings.so_far)
        findings.collapses += [Collapse(*each) for part in parts for each in part]

        if level == 0:
            betas = [Offshoot(*offshoot).hinge_beta for offshoot in expansions[0].offshoots]
            findings.first_hinge_beta = min(
                [*betas, *(each.beta for each in findings.collapses)], default=math.inf
            )
        findings.levels += 1
        findings.branches += len(expansions)
        if findings.out_of_time:
            break
        branches = _next_level(branches, expansions, findings, search.branches_per_level)
    findings.collapses.sort()
    return findings


def _unseen(expansions: list[Expansion], seen: set[frozenset[int]]) -> Iterator[list[int]]:
    for expansion in expansions:
        for sections in expansion.mechanisms:
            if (key := frozenset(sections)) not in seen:
                seen.add(key)
                yield sections


def _next_level(
    branches: list[Branch], expansions: list[Expansion], findings: Findings, most: int
) -> list[Branch]:
    best = min((collapse.beta for collapse in findings.collapses), default=math.inf)
    horizon = math.sqrt(max(best, 0) ** 2 + 2 * math.log(_NEGLIGIBLE))
    # The frame's state depends on which hinges have formed and not on their order, so such paths merge.
    merged: dict[frozenset[int], tuple[float, float, int, int]] = {}
    for row, (branch, expansion) in enumerate(zip(branches, expansions, strict=True)):
        for path_beta, hinge_beta, hinge in expansion.offshoots:
            if path_beta <= horizon:
                key, rank = frozenset((*branch.hinges, hinge)), (path_beta, hinge_beta, row, hinge)
                merged[key] = min(rank, merged.get(key, rank))
    findings.truncated |= len(merged) > most or any(expansion.crowded for expansion in expansions)
    return [
        Branch((*branches[row].hinges, hinge), expansions[row].point)
        for _, _, row, hinge in heapq.nsmallest(most, merged.values())
    ]
