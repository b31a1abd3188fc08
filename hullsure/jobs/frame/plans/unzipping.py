"""The search of β-unzipping: every level's branches fan out as tasks, until all have become mechanisms."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from hullsure.frames.mechanisms import Mechanism
from hullsure.frames.unzipping import CAUSES, Branch, Ending, Pruned, Window, likeliest_first
from hullsure.jobs.frame.parts import Search
from hullsure.jobs.frame.plans.work import Collapse, Reply, Span, Work, collapses_in, part_of, ranked
from hullsure.jobs.frame.tasks.frames import expand_branches, follow_leads, rate_mechanisms
from hullsure.planning.steps import OutOfTime, Plan, Round, Task

# A branch this many times less likely than a mechanism already found is discarded.
_NEGLIGIBLE = 1e5
_LEAST_PROBABILITY = 1e-90
# The default budget, as guessed work: the width is set to fit the first, and the search ends at the second.
_USUAL_SECONDS, _MOST_SECONDS = 4.0, 20.0
_NARROWEST, _WIDEST = 8, 400
# Up to this level, the orders in which the hinges of a ductile frame can form are followed one by one.
_ORDERED_LEVELS = 3
_MOST_ENDINGS = 5000


class _Growing(NamedTuple):
    case: int
    branch: Branch
    probability: float


@dataclass
class Findings:
    width: int
    collapses: list[Collapse] = field(default_factory=list)
    # Likeliest first.
    endings: list[Ending] = field(default_factory=list)
    # From level 1 to the level that was asked for: the paths of that length that are still open.
    open_paths: list[list[Ending]] = field(default_factory=list)
    pruned: dict[str, Pruned] = field(default_factory=lambda: {cause: Pruned() for cause in CAUSES})
    levels: int = 0
    branches: int = 0
    out_of_time: bool = False

    @property
    def truncated(self) -> bool:
        return self.out_of_time or self.pruned["budget"].branches > 0

    @property
    def beta(self) -> float:
        return min((each.beta for each in self.collapses), default=math.inf)

    def so_far(self, _: list[Any]) -> Reply | None:
        """The frame is at least as likely to collapse as its likeliest mechanism."""
        if not self.collapses:
            return None
        return {"pf_at_least": float(special.ndtr(-self.beta)), "mechanisms": len(self.collapses)}

    def abandon(self, probabilities: Iterable[float]) -> None:
        self.pruned["budget"].add(np.fromiter(probabilities, float))


def unzipping_plan(work: Work, search: Search, span: Span) -> Plan[Findings]:
    deepest = work.layout.redundancy + 1 if search.level == "mechanism" else search.level
    usual = _USUAL_SECONDS / (deepest * work.branch_seconds(deepest // 3))
    findings = Findings(search.branches_per_level or int(min(max(usual, _NARROWEST), _WIDEST)))
    growing, seconds = [_Growing(case, Branch((), ()), 1.0) for case in work.cases], 0.0
    seen: set[tuple[int, ...]] = set()
    while growing:
        level = findings.levels
        start, end = part_of(span, min(level / deepest, 1), min((level + 1) / deepest, 1))
        tasks = list(_expansions(work, growing, _window(work, search, findings)))
        replies = yield Round(tasks, (start, end), out_of_time=OutOfTime.CUT, estimate=findings.so_far)
        expanded = sum(len(reply["points"]) for reply in replies)
        findings.out_of_time = expanded < len(growing)
        findings.abandon(each.probability for each in growing[expanded:])
        findings.levels += expanded > 0
        findings.branches += expanded
        seconds += sum(task.seconds for task in tasks)

        endings = sorted(
            (Ending(*each) for reply in replies for each in reply["endings"]), key=likeliest_first
        )
        findings.endings = sorted(findings.endings + endings, key=likeliest_first)[:_MOST_ENDINGS]
        if work.ductile and search.level == "mechanism":
            cases = [task.arguments["case"] for task in tasks]
            tasks = list(_ratings(work, cases, replies, findings, seen))
            parts = yield Round(tasks, (end, end), out_of_time=OutOfTime.FINISH, estimate=findings.so_far)
            seconds += sum(task.seconds for task in tasks)
            findings.collapses = _with_new(findings.collapses, parts)
        width = findings.width
        if level < _ORDERED_LEVELS - 1 and not search.branches_per_level:
            width = int(min(max(_USUAL_SECONDS / work.branch_seconds(level), width), _WIDEST))
        growing = _next_level(
            growing, replies, findings, width=width, ordered=not work.ductile or level < _ORDERED_LEVELS
        )
        if search.level != "mechanism":
            findings.open_paths.append(
                [Ending(p, case, branch.hinges, branch.hinges) for case, branch, p in growing]
            )
            if findings.levels == search.level:
                break
        if findings.out_of_time or (seconds > _MOST_SECONDS and not search.branches_per_level):
            findings.abandon(each.probability for each in growing)
            break
    findings.collapses = ranked(findings.collapses)
    return findings


def _window(work: Work, search: Search, findings: Findings) -> Window:
    best = float(special.ndtr(-findings.beta))
    if not work.ductile and findings.endings:
        best = findings.endings[0].probability
    least = search.discard_below or max(best / _NEGLIGIBLE, _LEAST_PROBABILITY)
    delta_beta = search.delta_beta[min(findings.levels, len(search.delta_beta) - 1)]
    return Window(
        delta_beta,
        least,
        offshoots=max(3 * findings.width, _WIDEST * (findings.levels < _ORDERED_LEVELS)),
        endings=max(findings.width, 100),
    )


def _expansions(work: Work, growing: list[_Growing], window: Window) -> Iterator[Task]:
    seconds = work.branch_seconds(len(growing[0].branch.hinges))
    for case, own in itertools.groupby(growing, key=lambda each: each.case):
        branches = [each.branch for each in own]
        yield from work.tasks(expand_branches, "branches", branches, seconds, case=case, window=window)


def _ratings(
    work: Work, cases: list[int], replies: list[Reply], findings: Findings, seen: set[tuple[int, ...]]
) -> Iterator[Task]:
    def is_new(key: tuple[int, ...]) -> bool:
        new = key not in seen
        seen.add(key)
        return new

    if work.plain:
        found = (Mechanism(*each) for reply in replies for each in reply["mechanisms"])
        new = [each for each in found if is_new(each.key)]
        yield from work.tasks(rate_mechanisms, "mechanisms", new, work.rating_seconds)
        return
    for case in work.cases:
        own = [reply["leads"] for each, reply in zip(cases, replies, strict=False) if each == case]
        # Each bundle's likeliest comes first.
        leads = (lead for row in itertools.zip_longest(*own) for lead in row if lead)
        unseen = (point for hinges, point in leads if is_new((case, *hinges)))
        points = list(itertools.islice(unseen, findings.width // 8 + 2))
        yield from work.tasks(
            follow_leads, "points", points, 4 * work.analysis_seconds, case=case, beta=findings.beta
        )


def _with_new(collapses: list[Collapse], parts: list[Any]) -> list[Collapse]:
    found = collapses_in(each for part in parts for each in part)
    return list({each.mechanism.key: each for each in found + collapses}.values())


def _next_level(
    growing: list[_Growing], replies: list[Reply], findings: Findings, *, width: int, ordered: bool
) -> list[_Growing]:
    """Most offshoots are dropped, so only those kept become objects."""
    offshoots, points = [], list[list[float]]()
    for reply in replies:
        first = len(points)
        offshoots += [
            (path_beta, hinge_beta, first + parent, hinge, probability)
            for path_beta, hinge_beta, parent, hinge, probability in reply["offshoots"]
        ]
        points += reply["points"]
        for cause, pruned in reply["pruned"].items():
            findings.pruned[cause].merge(Pruned(**pruned))

    # The frame's state depends on which hinges have formed, so further orders of them yield to new states.
    formed = [(each.case, sum(1 << hinge for hinge in set(each.branch.hinges))) for each in growing]
    orders: dict[tuple[int, int], int] = {}
    ranks = []
    for path_beta, _, parent, hinge, probability in sorted(offshoots):
        case, bits = formed[parent]
        earlier = orders.get(state := (case, bits | 1 << hinge), 0)
        orders[state] = earlier + 1
        if ordered or not earlier:
            ranks.append((path_beta**2 / 2 + earlier, parent, hinge, probability))
    ranks.sort(key=itemgetter(0))
    findings.abandon(probability for _, _, _, probability in ranks[width:])
    chosen = []
    for _, parent, hinge, probability in ranks[:width]:
        case, (hinges, _), _ = growing[parent]
        chosen.append(_Growing(case, Branch((*hinges, hinge), points[parent]), probability))
    # Branches that begin alike travel together, and share the work on their first hinges.
    return sorted(chosen, key=lambda each: (each.case, each.branch.hinges))
