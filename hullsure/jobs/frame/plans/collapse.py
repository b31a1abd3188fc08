"""The probability of collapse: unzip the frame, bound what was found, and check it."""

import math
from dataclasses import dataclass, field

from scipy import special

from hullsure.errors import AnalysisError
from hullsure.frames.branches import Ending, Pruned, likeliest_first
from hullsure.frames.systems import FirstFailures, SeriesData
from hullsure.jobs.frame.answer import BoundsEntry, CollapseFigures, Entry, LevelEntry, SystemPf
from hullsure.jobs.frame.plans import naming
from hullsure.jobs.frame.plans.checks import Unzipped, checks_plan
from hullsure.jobs.frame.plans.paths import ILLUSTRATION, SYSTEM, Paths, paths_plan
from hullsure.jobs.frame.plans.sampling import CheckGoal, CheckOutcome
from hullsure.jobs.frame.plans.screening import screening_plan
from hullsure.jobs.frame.plans.unzipping import SearchOutcome, unzipping_plan
from hullsure.jobs.frame.plans.work import Work, mechanisms_of, ranked
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.frame.tasks.frames import bound_mechanisms, describe_mechanisms
from hullsure.planning.spans import Span, part_of
from hullsure.planning.steps import UNFINISHED, OutOfTime, Plan, replies
from hullsure.probability.laws import all_normal
from hullsure.probability.multinormal import safety_index

# The most mechanisms from which those to list are chosen, and the listed ones that get a path of their own.
_CONSIDERED, _WITH_PATHS = 4000, 16
NOTHING_FAILS = (
    "no mechanism was found that the loads can bring about (β below 20). They may be too small, or be "
    "carried by supports or axial forces alone, which bending hinges do not check"
)


@dataclass
class CollapseAnalysis:
    """The search of a frame and its check, and their keys of the result, which each step adds to."""

    search: SearchOutcome
    figures: CollapseFigures
    # Whether FORM failed on some margin, and a tangent at the medians stands for it.
    rough: bool
    # The check of all load cases together, and of each alone. They are empty if there was none.
    check: CheckOutcome = field(default_factory=CheckOutcome)
    checks_by_case: list[CheckOutcome] = field(default_factory=list)

    def take_probability(self, system: SystemPf) -> None:
        """Make the probability of a series system that of the frame."""
        self.figures = {**self.figures, **system}


def collapse_plan(
    work: Work, job: FrameJob, first_failures: FirstFailures, goal: CheckGoal | None, span: Span
) -> Plan[CollapseAnalysis]:
    """Find the frame's probability of collapse, or of the job's level. Without a `goal` there is no check."""
    searched = 0.3 if goal else 0.9
    search = yield from unzipping_plan(work, job.search, part_of(span, 0, searched))
    after_search, rest = part_of(span, searched, searched), part_of(span, searched, 1)
    level_one = _system_pf(first_failures["system"], first_failures["left_out"])
    levels = [_level_entry(1, level_one, first_failures["count"])]
    analysis = CollapseAnalysis(
        search, {"first_hinge_beta": first_failures["beta"], "levels": levels}, first_failures["rough"]
    )
    if job.search.level != "mechanism":
        paths = yield from _levels_plan(work, analysis, level_one, after_search)
    elif work.ductile:
        paths = yield from _ductile_plan(work, analysis, goal, rest)
    else:
        paths = yield from paths_plan(work, search.endings, SYSTEM, after_search)
        _count_as_pruned(search, paths.left)
        analysis.take_probability(_system_pf(paths.system, 0.0))
        if goal:
            yield from _check_plan(work, analysis, goal, rest, Unzipped(paths=paths.integrated))
        analysis.figures["mechanisms"] = naming.merged_mechanisms(work.layout, paths.groups)
    if not analysis.figures["pf"]:
        cut_short = search.out_of_time or analysis.check.spent == "seconds"
        raise AnalysisError(UNFINISHED.reason if cut_short else _why_no_answer(analysis, goal))

    analysis.rough |= any(integral["rough"] for _, integral in paths.integrated)
    figures, collapses = analysis.figures, {(ending.case, *ending.hinges) for ending in search.endings}
    figures["paths"] = naming.failure_paths(work.layout, paths.groups)
    figures["failure_tree"] = naming.failure_tree(work.layout, paths.integrated, collapses)
    figures["search"] = _search_entry(
        search, most=level_one["bounds"]["upper"], exact=work.ductile and job.search.level == "mechanism"
    )
    figures.setdefault("members", naming.listed_members(figures.get("mechanisms", [])))
    return analysis


def _system_pf(system: SeriesData | None, left_out: float) -> SystemPf:
    """A series system's figures. Further modes can add `left_out`, which raises only the upper bounds."""

    def widened(lower: float, upper: float) -> BoundsEntry:
        return BoundsEntry(lower=lower, upper=min(upper + left_out, 1.0))

    system = system or SeriesData(probability=0.0, ditlevsen=(0.0, 0.0), simple=(0.0, 0.0), error=0.0)
    return SystemPf(
        pf=system["probability"],
        beta=safety_index(system["probability"]),
        bounds=widened(*system["ditlevsen"]),
        simple_bounds=widened(*system["simple"]),
    )


def _level_entry(level: int, system: SystemPf, paths: int) -> LevelEntry:
    return LevelEntry(level=level, paths=paths, pf=system["pf"], beta=system["beta"], bounds=system["bounds"])


def _why_no_answer(analysis: CollapseAnalysis, goal: CheckGoal | None) -> str:
    if analysis.check.samples or analysis.check.spent:
        return f"too few of {analysis.check.samples:,} samples collapsed for an estimate; draw more"
    if analysis.search.truncated and not goal:
        return (
            "the search reached its budget before any mechanism; raise search.branches_per_level, or "
            "turn the check on"
        )
    return NOTHING_FAILS


def _count_as_pruned(search: SearchOutcome, unintegrated: list[Ending]) -> None:
    pfs = [ending.probability for ending in unintegrated]
    search.pruned["budget"].merge(Pruned(len(pfs), math.fsum(pfs), max(pfs, default=0.0)))


def _levels_plan(work: Work, analysis: CollapseAnalysis, level_one: SystemPf, at: Span) -> Plan[Paths]:
    """The system of each level: the paths of that length, and the shorter ones that ended in collapse."""
    search, system = analysis.search, level_one
    for level in range(1, max(len(search.open_paths), 1) + 1):
        if search.out_of_time and level >= search.levels:
            raise AnalysisError(UNFINISHED.reason)
        collapsed = [ending for ending in search.endings if len(ending.hinges) <= level]
        endings = sorted(search.open_paths[level - 1] + collapsed, key=likeliest_first)
        paths = yield from paths_plan(work, endings, SYSTEM if level > 1 else ILLUSTRATION, at)
        if level > 1:
            system = _system_pf(paths.system, 0.0)
            analysis.figures["levels"].append(_level_entry(level, system, len(paths.integrated)))
    if len(search.open_paths) > 1:
        _count_as_pruned(search, paths.left)
    analysis.take_probability(system)
    return paths


def _ductile_plan(work: Work, analysis: CollapseAnalysis, goal: CheckGoal | None, span: Span) -> Plan[Paths]:
    """The series system of a ductile frame's mechanisms, its check, and the mechanisms that are listed."""
    search, start, end = analysis.search, (span[0], span[0]), (span[1], span[1])
    system, remainder = None, 0.0
    if search.collapses:
        held, remainder, unscreened = yield from screening_plan(work, search.collapses, at=span[0])
        search.out_of_time |= unscreened
        task = work.task(bound_mechanisms, 0.02 + 1e-3 * len(held), mechanisms=mechanisms_of(held))
        [bounded] = yield from replies([task], start, out_of_time=OutOfTime.FINISH, estimate=search.so_far)
        system = bounded["system"]
        analysis.rough |= bounded["rough"]
    unzipped = _system_pf(system, remainder)
    analysis.take_probability(unzipped)
    if goal:
        yield from _check_plan(work, analysis, goal, span, Unzipped(search.collapses))
        if system and all_normal(work.layout.laws.values()) and _check_confirms(analysis, system, remainder):
            analysis.take_probability(unzipped)
            low, high = analysis.figures["interval"]
            analysis.figures["interval"] = min(low, unzipped["pf"]), max(high, unzipped["pf"])
    return (yield from _listing_plan(work, analysis, end))


def _check_confirms(analysis: CollapseAnalysis, system: SeriesData, remainder: float) -> bool:
    """Whether the samples show nothing but unzipping's mechanisms, whose integral is then more precise."""
    if not ((tally := analysis.check.tally) and "interval" in analysis.figures):
        return False
    cov, sampled_pf = tally.scores.cov, analysis.figures["pf"]
    precise = system["error"] + remainder / system["probability"] < cov / 2
    return bool(
        precise
        and analysis.figures["explained"] > 1 - cov / 10
        and abs(system["probability"] / sampled_pf - 1) < 4 * cov
    )


def _check_plan(
    work: Work, analysis: CollapseAnalysis, goal: CheckGoal, span: Span, unzipped: Unzipped
) -> Plan[None]:
    """Check the search by sampling. An estimate from the samples replaces the search's probability."""
    check, analysis.checks_by_case = yield from checks_plan(work, goal, span, unzipped)
    analysis.check = check
    if (tally := check.tally) and (estimate := check.estimate()):
        known = {collapse.mechanism.key for collapse in unzipped.collapses}
        analysis.figures = {
            **analysis.figures,
            **estimate,
            "evaluations": check.samples,
            "explained": min(round(tally.explained / tally.scores.total, 12), 1.0),
            "members": naming.sampled_members(work.layout, tally, ductile=work.ductile),
            "check": {
                "method": "limit_analysis" if work.ductile else "failure_sequence",
                "samples": tally.scores.count,
                "cov": tally.scores.cov,
                "analyses": check.analyses,
                "mechanisms_added": sum(collapse.mechanism.key not in known for collapse in check.added),
                "convergence": check.convergence,
            },
        }


def _listing_plan(work: Work, analysis: CollapseAnalysis, at: Span) -> Plan[Paths]:
    """List the dominant mechanisms, and integrate the search's paths and those of the first mechanisms."""
    search = analysis.search
    known = {collapse.mechanism.key for collapse in search.collapses}
    added = [collapse for collapse in analysis.check.added if collapse.mechanism.key not in known]
    if not (work.illustrated and (likeliest := ranked(search.collapses[:_CONSIDERED] + added)[:_CONSIDERED])):
        return Paths([], [], None, [])
    seconds = 10 * naming.LISTED * work.rating_seconds
    task = work.task(describe_mechanisms, seconds, mechanisms=mechanisms_of(likeliest), most=naming.LISTED)
    [shapes] = yield from replies([task], at, out_of_time=OutOfTime.FINISH)
    described = [(likeliest[row], shape) for row, shape in shapes]
    analysis.figures["mechanisms"] = [
        naming.ductile_mechanism(work.layout, collapse, shape, added=collapse.mechanism.key not in known)
        for collapse, shape in described
    ]
    in_yield_order = [
        Ending(float(special.ndtr(-beta)), mechanism.case, shape["order"], shape["order"])
        for (beta, mechanism), shape in described[:_WITH_PATHS]
    ]
    endings = {(ending.case, *ending.hinges): ending for ending in in_yield_order + search.endings}
    search.endings = sorted(endings.values(), key=likeliest_first)
    return (yield from paths_plan(work, search.endings, ILLUSTRATION, at))


def _search_entry(search: SearchOutcome, *, most: float, exact: bool) -> Entry:
    """How far the search went, and what it pruned.

    `most` is the probability of a first hinge, which no set of branches can exceed. If the system is not one
    of `exact` mechanisms, the ends of paths are counted.
    """

    def capped(pruned: Pruned) -> Entry:
        return {**pruned.data(), "probability": min(pruned.probability, max(most, pruned.likeliest))}

    total = Pruned()
    for pruned in search.pruned.values():
        total.merge(pruned)
    ends = {(ending.case, frozenset(ending.moving)) for ending in search.endings}
    return {
        "levels": search.levels,
        "branches": search.branches,
        "mechanisms": len(search.collapses if exact else ends),
        "truncated": search.truncated,
        "branches_per_level": search.width,
        "pruned": capped(total),
        "pruned_by": {cause: capped(pruned) for cause, pruned in search.pruned.items()},
    }
