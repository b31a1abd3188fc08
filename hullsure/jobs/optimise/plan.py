"""The plan of an `optimise` job: search, choose, and confirm the choice by a fresh analysis."""

from hullsure.errors import AnalysisError
from hullsure.jobs.optimise import parts
from hullsure.jobs.optimise.answer import BoundEntry, ConstraintEntry, OptimiseAnswer
from hullsure.jobs.optimise.plans import remarks
from hullsure.jobs.optimise.plans.allowance import Allowance
from hullsure.jobs.optimise.plans.choosing import choose
from hullsure.jobs.optimise.plans.confirming import Confirmation, confirmation_of
from hullsure.jobs.optimise.plans.descent import sqp_plan
from hullsure.jobs.optimise.plans.evaluator import Evaluator
from hullsure.jobs.optimise.plans.exploring import exhaustive_plan, experiment_plan, genetic_plan
from hullsure.jobs.optimise.plans.pu import pu_plan
from hullsure.jobs.optimise.plans.search_log import SearchLog
from hullsure.jobs.optimise.plans.standalone import standalone
from hullsure.jobs.optimise.plans.trial import Trial
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.notes import Notes
from hullsure.planning.spans import Span
from hullsure.planning.steps import UNFINISHED, Answer, Plan, is_out_of_time

_SEARCHING, _CONFIRMING, _AIMING_HIGHER = (0.0, 0.85), (0.85, 0.95), (0.95, 0.95)
# Each confirmation has one chance in forty of passing a design that is just short, so they are few.
_MOST_CONFIRMATIONS = 3
# A constraint is active within this share of its limit.
_ACTIVE = 0.02
_MOST_CANDIDATES_LISTED = 5000


def optimise_plan(prepared: PreparedOptimise) -> Plan[Answer[OptimiseAnswer]]:
    """Search for the best design, and analyse it afresh beside the design that the job gives."""
    evaluator = Evaluator(prepared)
    log = SearchLog(evaluator)
    in_time = yield from _ends_in_time(_search_plan(log, _SEARCHING))
    if all(trial.error for trial in evaluator.whole_trials):
        if not in_time:
            raise AnalysisError(UNFINISHED.reason)
        cause = evaluator.whole_trials[0].error
        raise AnalysisError(f"the analysis of every design failed; the first because {cause}")
    selection = choose(evaluator, log.notes)
    before, fresh = yield from evaluator.confirm([prepared.space.given, selection.best.design], _CONFIRMING)
    first = last = confirmation_of(evaluator, selection, fresh)
    for _ in range(_MOST_CONFIRMATIONS - 1):
        if not (in_time and last.may_be_chance):
            break
        last, in_time = yield from _aim_higher(log, last)

    notes = _notes(log, first, last)
    in_time = in_time and not (is_out_of_time(before.error) or is_out_of_time(last.fresh.error))
    result = _result(log, last, before, notes.assumptions)
    return Answer(result, notes.warnings, None if in_time else "seconds")


def _ends_in_time(search: Plan[None]) -> Plan[bool]:
    """Run a search, and say whether it ended before the time ran out."""
    try:
        yield from search
    except AnalysisError as error:
        if not is_out_of_time(error):
            raise
        return False
    return True


def _search_plan(log: SearchLog, span: Span) -> Plan[None]:
    problem = log.evaluator.problem
    match problem.method:
        case parts.Sqp() as method:
            return sqp_plan(log, method, problem.space.start, span)
        case parts.Pu() as method:
            return pu_plan(log, method, span)
        case parts.Genetic() as method:
            return genetic_plan(log, method, span)
        case parts.Exhaustive():
            return exhaustive_plan(log, span)
    return experiment_plan(log, span)


def _aim_higher(log: SearchLog, unconfirmed: Confirmation) -> Plan[tuple[Confirmation, bool]]:
    """Choose again with an allowance for sampling error. Returns the verdict, and whether time is left."""
    evaluator, space = log.evaluator, log.evaluator.problem.space
    best, fresh = unconfirmed.selection.best, unconfirmed.fresh
    earlier_allowance, in_time = evaluator.allowance, True
    allowance = Allowance.after(
        space.measures.safety_indices,
        searched=best.measures,
        fresh=fresh.measures,
        fresh_at_worst=fresh.interval_ends.worst if fresh.interval_ends else fresh.measures,
    )
    evaluator.allow(allowance)
    # The other methods have tried designs on both sides of the limit, and choose again among those.
    match evaluator.problem.method:
        case parts.Sqp() as method:
            in_time = yield from _ends_in_time(
                sqp_plan(log, method, space.point(best.design), _AIMING_HIGHER)
            )
        case parts.Pu() as method:
            in_time = yield from _ends_in_time(pu_plan(log, method, _AIMING_HIGHER))
    selection = choose(evaluator, log.notes)
    # Sampling the same design until it passes would prove nothing.
    if in_time and selection.best.feasible and selection.best is not best:
        [fresh] = yield from evaluator.confirm([selection.best.design], _AIMING_HIGHER)
        if not fresh.error:
            return confirmation_of(evaluator, selection, fresh), True
        in_time = not is_out_of_time(fresh.error)
    evaluator.allow(earlier_allowance)
    return unconfirmed._replace(may_be_chance=False), in_time


def _notes(log: SearchLog, first: Confirmation, last: Confirmation) -> Notes:
    """The notes on the job and its search, and then those of the chosen design's own analysis."""
    evaluator = log.evaluator
    notes = Notes(
        list(remarks.assumptions(evaluator.problem)), list(remarks.warnings(evaluator, first, last))
    )
    notes.add(log.notes)
    if answer := last.fresh.answer:
        for text in answer.result.get("assumptions", ()):
            notes.assume(f"The chosen design: {text}")
        for text in answer.all_warnings():
            notes.warn(f"The chosen design: {text}")
    return notes


def _result(
    log: SearchLog, confirmation: Confirmation, before: Trial, assumptions: list[str]
) -> OptimiseAnswer:
    evaluator, problem = log.evaluator, log.evaluator.problem
    (best, front, preference), fresh = confirmation.selection, confirmation.fresh
    reported = best if fresh.error else fresh
    entry = reported.entry(problem.objectives)
    written = standalone(problem.space.plain(best.design) | {"seed": confirmation.seed}, problem.space.files)
    listed = evaluator.whole_trials[-_MOST_CANDIDATES_LISTED:]
    return {
        "method": problem.method.name,
        "feasible": best.feasible and confirmation.confirmed is not False,
        "confirmed": confirmation.confirmed,
        "design": entry["design"],
        "objectives": entry["objectives"],
        "measures": entry["measures"],
        "constraints": _constraints(reported, searched=best),
        "active_bounds": _active_bounds(problem, best),
        "front": [trial.entry(problem.objectives) for trial in front],
        "preference": preference,
        "history": log.history,
        "effects": log.effects,
        "component_targets": log.component_targets.get(best),
        "candidates": [trial.entry(problem.objectives) for trial in listed],
        "evaluations": len(evaluator.trials),
        "analyses": evaluator.analyses,
        "failed": sum(bool(trial.error) for trial in evaluator.trials),
        "analysis": fresh.answer.result if fresh.answer else None,
        "job": written.job,
        "files": written.files,
        "before": before.entry(problem.objectives),
        "assumptions": assumptions,
    }


def _constraints(reported: Trial, *, searched: Trial) -> list[ConstraintEntry]:
    """The standings of the reported trial. `searched` is the same design as the search found it."""
    # One that steered the search is active, though the allowance has left it a wider margin.
    active = {
        (standing.constraint, standing.part)
        for standing in (*reported.standings, *searched.standings)
        if abs(standing.margin) <= _ACTIVE
    }
    return [
        ConstraintEntry(
            constraint=standing.constraint,
            part=standing.part,
            value=standing.value,
            limit=standing.limit,
            margin=standing.margin,
            met=standing.met,
            active=(standing.constraint, standing.part) in active,
        )
        for standing in reported.standings
    ]


def _active_bounds(problem: PreparedOptimise, best: Trial) -> list[BoundEntry]:
    return [
        BoundEntry(variable=name, bound=bound, value=best.design[name])
        for name, variable in problem.space.variables.items()
        if (bound := variable.bound_at(best.design[name]))
    ]
