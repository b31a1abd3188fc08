"""The search of β-unzipping: every level's branches fan out as tasks, until all have become mechanisms."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from operator import attrgetter, itemgetter
from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure.frames.branches import CAUSES, Branch, Ending, Pruned, Window, likeliest_first
from hullsure.frames.exploring import RatedRow
from hullsure.frames.mechanisms import Mechanism
from hullsure.jobs.frame.answer import Entry
from hullsure.jobs.frame.parts import Search
from hullsure.jobs.frame.plans.work import Collapse, Work, collapses_in, ranked
from hullsure.jobs.frame.tasks.frames import ExpandedBranches, expand_branches, follow_leads, rate_mechanisms
from hullsure.planning.bundle import task_sized
from hullsure.planning.spans import Span, part_of
from hullsure.planning.steps import OutOfTime, Plan, Task, replies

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
    """A branch that is to be expanded at the next level."""

    case: int
    branch: Branch
    probability: float


@dataclass
class SearchOutcome:
    """What β-unzipping has found, and what it has left out."""

    # The most branches that it follows at one level.
    width: int
    # The mechanisms of a ductile frame.
    collapses: list[Collapse] = field(default_factory=list)
    # The paths that end in collapse, with the likeliest first.
    endings: list[Ending] = field(default_factory=list)
    # From level 1 to the level that was asked for: the paths of that length that are still open.
    open_paths: list[list[Ending]] = field(default_factory=list)
    pruned: dict[str, Pruned] = field(default_factory=lambda: {cause: Pruned() for cause in CAUSES})
    levels: int = 0
    branches: int = 0
    out_of_time: bool = False

    @property
    def truncated(self) -> bool:
        """Whether a budget, and not only Δβ, cut branches off."""
        return self.out_of_time or self.pruned["budget"].branches > 0

    @property
    def beta(self) -> float:
        """The safety index of the likeliest mechanism so far."""
        return min((collapse.beta for collapse in self.collapses), default=math.inf)

    def so_far(self, _: object) -> Entry | None:
        """The frame is at least as likely to collapse as its likeliest mechanism."""
        if not self.collapses:
            return None
        return {"pf_at_least": float(special.ndtr(-self.beta)), "mechanisms": len(self.collapses)}

    def abandon(self, probabilities: Iterable[float]) -> None:
        """Count branches of these probabilities as cut off by the budget."""
        self.pruned["budget"].add(np.fromiter(probabilities, float))


def unzipping_plan(work: Work, search: Search, span: Span) -> Plan[SearchOutcome]:
    """Follow the likeliest sequences of hinges level by level, to mechanisms or to the level asked for."""
    deepest = work.layout.redundancy + 1 if search.level == "mechanism" else search.level
    usual = _USUAL_SECONDS / (deepest * work.branch_seconds(deepest // 3))
    outcome = SearchOutcome(search.branches_per_level or int(min(max(usual, _NARROWEST), _WIDEST)))
    growing, seconds = [_Growing(case, Branch((), ()), 1.0) for case in work.cases], 0.0
    seen: set[tuple[int, ...]] = set()
    while growing:
        level = outcome.levels
        start, end = part_of(span, min(level / deepest, 1), min((level + 1) / deepest, 1))
        tasks = list(_expansions(work, growing, _window(work, search, outcome)))
        expansions = yield from replies(
            tasks, (start, end), out_of_time=OutOfTime.CUT, estimate=outcome.so_far
        )
        seconds += sum(task.seconds for task in tasks)
        _record_level(outcome, growing, expansions)
        if work.ductile and search.level == "mechanism":
            cases = [task.arguments["case"] for task in tasks]
            ratings = list(_ratings(work, cases, expansions, outcome, seen))
            rated = yield from replies(
                ratings, (end, end), out_of_time=OutOfTime.FINISH, estimate=outcome.so_far
            )
            seconds += sum(task.seconds for task in ratings)
            outcome.collapses = _with_new(outcome.collapses, rated)
        width = outcome.width
        if level < _ORDERED_LEVELS - 1 and not search.branches_per_level:
            width = int(min(max(_USUAL_SECONDS / work.branch_seconds(level), width), _WIDEST))
        growing = _next_level(
            growing, expansions, outcome, width=width, ordered=not work.ductile or level < _ORDERED_LEVELS
        )
        if search.level != "mechanism":
            outcome.open_paths.append(
                [Ending(pf, case, branch.hinges, branch.hinges) for case, branch, pf in growing]
            )
            if outcome.levels == search.level:
                break
        if outcome.out_of_time or (seconds > _MOST_SECONDS and not search.branches_per_level):
            outcome.abandon(branch.probability for branch in growing)
            break
    outcome.collapses = ranked(outcome.collapses)
    return outcome


def _record_level(
    outcome: SearchOutcome, growing: list[_Growing], expansions: list[ExpandedBranches]
) -> None:
    """Count a level's branches, of which the time budget may have left some out, and keep its endings."""
    expanded = sum(len(expansion["points"]) for expansion in expansions)
    outcome.out_of_time = expanded < len(growing)
    outcome.abandon(branch.probability for branch in growing[expanded:])
    if expanded:
        outcome.levels += 1
    outcome.branches += expanded
    endings = [Ending(*row) for expansion in expansions for row in expansion["endings"]]
    outcome.endings = sorted(outcome.endings + endings, key=likeliest_first)[:_MOST_ENDINGS]


def _window(work: Work, search: Search, outcome: SearchOutcome) -> Window:
    """Which hinges the next level keeps."""
    best = float(special.ndtr(-outcome.beta))
    if not work.ductile and outcome.endings:
        best = outcome.endings[0].probability
    least = search.discard_below or max(best / _NEGLIGIBLE, _LEAST_PROBABILITY)
    delta_beta = search.delta_beta[min(outcome.levels, len(search.delta_beta) - 1)]
    children = 3 * outcome.width
    if outcome.levels < _ORDERED_LEVELS:
        children = max(children, _WIDEST)
    return Window(delta_beta, least, children=children, endings=max(outcome.width, 100))


def _expansions(work: Work, growing: list[_Growing], window: Window) -> Iterator[Task[ExpandedBranches]]:
    seconds = work.branch_seconds(len(growing[0].branch.hinges))
    for case, of_case in itertools.groupby(growing, key=attrgetter("case")):
        for part in task_sized([branch for _, branch, _ in of_case], seconds):
            yield work.task(expand_branches, len(part) * seconds, branches=part, case=case, window=window)


def _ratings(
    work: Work,
    cases: list[int],
    expansions: list[ExpandedBranches],
    outcome: SearchOutcome,
    seen: set[tuple[int, ...]],
) -> Iterator[Task[Sequence[RatedRow]]]:
    """Tasks that find the β of the mechanisms not yet `seen`. `cases` has each expansion's load case."""

    def is_new(key: tuple[int, ...]) -> bool:
        new = key not in seen
        seen.add(key)
        return new

    if work.plain:
        reached = (Mechanism(*row) for expansion in expansions for row in expansion["mechanisms"])
        seconds = work.rating_seconds
        for mechanisms in task_sized([mechanism for mechanism in reached if is_new(mechanism.key)], seconds):
            yield work.task(rate_mechanisms, len(mechanisms) * seconds, mechanisms=mechanisms)
        return
    seconds = 4 * work.analysis_seconds
    for case in work.cases:
        pairs = zip(cases, expansions, strict=False)
        by_bundle = [expansion["leads"] for its_case, expansion in pairs if its_case == case]
        # Each bundle's likeliest comes first.
        leads = (lead for row in itertools.zip_longest(*by_bundle) for lead in row if lead)
        unseen = (point for hinges, point in leads if is_new((case, *hinges)))
        for points in task_sized(list(itertools.islice(unseen, outcome.width // 8 + 2)), seconds):
            yield work.task(follow_leads, len(points) * seconds, points=points, case=case, beta=outcome.beta)


def _with_new(collapses: list[Collapse], rated: list[Sequence[RatedRow]]) -> list[Collapse]:
    new = collapses_in(row for part in rated for row in part)
    return list({collapse.mechanism.key: collapse for collapse in new + collapses}.values())


def _next_level(
    growing: list[_Growing],
    expansions: list[ExpandedBranches],
    outcome: SearchOutcome,
    *,
    width: int,
    ordered: bool,
) -> list[_Growing]:
    """The `width` likeliest child branches. Unless `ordered`, one order stands for each set of hinges."""
    # Most children are dropped, so only those kept become objects.
    children, points = [], list[list[float]]()
    for expansion in expansions:
        first = len(points)
        children += [
            (path_beta, hinge_beta, first + parent, hinge, probability)
            for path_beta, hinge_beta, parent, hinge, probability in expansion["offshoots"]
        ]
        points += expansion["points"]
        for cause, pruned in expansion["pruned"].items():
            outcome.pruned[cause].merge(Pruned(**pruned))

    # The frame's state depends on which hinges have formed, so further orders of them yield to new states.
    formed = [(case, sum(1 << hinge for hinge in set(branch.hinges))) for case, branch, _ in growing]
    orders: dict[tuple[int, int], int] = {}
    ranks = []
    for path_beta, _, parent, hinge, probability in sorted(children):
        case, bits = formed[parent]
        earlier = orders.get(state := (case, bits | 1 << hinge), 0)
        orders[state] = earlier + 1
        if ordered or not earlier:
            ranks.append((path_beta**2 / 2 + earlier, parent, hinge, probability))
    ranks.sort(key=itemgetter(0))
    outcome.abandon(probability for _, _, _, probability in ranks[width:])
    chosen = []
    for _, parent, hinge, probability in ranks[:width]:
        case, (hinges, _), _ = growing[parent]
        chosen.append(_Growing(case, Branch((*hinges, hinge), points[parent]), probability))
    # Branches that begin alike travel together, and share the work on their first hinges.
    return sorted(chosen, key=attrgetter("case", "branch.hinges"))
