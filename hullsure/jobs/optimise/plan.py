"""The plan of an `optimise` job: search, choose, and confirm the choice by a fresh analysis."""

from typing import Any

from hullsure.errors import AnalysisError
from hullsure.jobs.optimise import parts as methods
from hullsure.jobs.optimise.plans import remarks
from hullsure.jobs.optimise.plans.allowance import Allowance
from hullsure.jobs.optimise.plans.candidates import Evaluator, Span
from hullsure.jobs.optimise.plans.choosing import choose
from hullsure.jobs.optimise.plans.confirming import Outcome, judged
from hullsure.jobs.optimise.plans.descent import sqp_plan
from hullsure.jobs.optimise.plans.exploring import exhaustive_plan, experiment_plan, genetic_plan
from hullsure.jobs.optimise.plans.pu import pu_plan
from hullsure.jobs.optimise.plans.trail import Trail
from hullsure.jobs.optimise.plans.written import standalone
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.jobs.reliability.plans.work import is_out_of_time
from hullsure.notes import Notes
from hullsure.planning.steps import UNFINISHED, Answer, Plan

_SEARCHING, _CONFIRMING, _AIMING_HIGHER = (0.0, 0.85), (0.85, 0.95), (0.95, 0.95)
# Each confirmation has one chance in forty of passing a design that is just short, so they are few.
_MOST_CONFIRMATIONS = 3
# A constraint is active within this share of its limit.
_ACTIVE = 0.02
_LISTED = 5000


def optimise_plan(prepared: PreparedOptimise) -> Plan[Answer]:
    evaluator = Evaluator(prepared)
    trail, space = Trail(evaluator), evaluator.problem.space
    in_time = yield from _in_time(_search(trail, _SEARCHING))
    if all(candidate.error for candidate in evaluator.analysed):
        if not in_time:
            raise AnalysisError(UNFINISHED.reason)
        cause = evaluator.analysed[0].error
        raise AnalysisError(f"the analysis of every design failed; the first because {cause}")
    chosen = choose(evaluator, trail.notes)
    before, fresh = yield from evaluator.confirm([space.given, chosen.best.design], _CONFIRMING)
    first = outcome = judged(evaluator, chosen, fresh)
    for _ in range(_MOST_CONFIRMATIONS - 1):
        if not (in_time and outcome.may_be_chance):
            break
        outcome, in_time = yield from _aim_higher(trail, outcome)

    result = _result(trail, outcome) | {"before": evaluator.record(before)}
    notes = Notes(list(remarks.assumptions(evaluator)), list(remarks.warnings(evaluator, first, outcome)))
    notes.add(trail.notes)
    if answer := outcome.fresh.answer:
        of_design = answer.result["assumptions"], answer.all_warnings()
        notes.add(Notes(*([f"The chosen design: {text}" for text in texts] for texts in of_design)))
    in_time = in_time and UNFINISHED.reason not in (before.error, outcome.fresh.error)
    return Answer(result | {"assumptions": notes.assumptions}, notes.warnings, None if in_time else "seconds")


def _in_time(search: Plan[None]) -> Plan[bool]:
    """Runs the search, and says whether it ended before the time ran out."""
    try:
        yield from search
    except AnalysisError as error:
        if not is_out_of_time(error):
            raise
        return False
    return True


def _search(trail: Trail, span: Span) -> Plan[None]:
    problem = trail.evaluator.problem
    match problem.method:
        case methods.Sqp() as method:
            return sqp_plan(trail, method, problem.space.start, span)
        case methods.Pu() as method:
            return pu_plan(trail, method, span)
        case methods.Genetic() as method:
            return genetic_plan(trail, method, span)
        case methods.Exhaustive():
            return exhaustive_plan(trail, span)
    return experiment_plan(trail, span)


def _aim_higher(trail: Trail, unconfirmed: Outcome) -> Plan[tuple[Outcome, bool]]:
    """Choose again with an allowance for sampling error. Returns the outcome, and whether time is left."""
    evaluator, best, fresh = trail.evaluator, unconfirmed.chosen.best, unconfirmed.fresh
    at_worst = fresh.interval_ends[0] if fresh.interval_ends else fresh.measures
    earlier, in_time = evaluator.allowance, True
    indices = evaluator.problem.space.measures.safety_indices
    evaluator.allow(
        Allowance.after(indices, searched=best.measures, fresh=fresh.measures, fresh_at_worst=at_worst)
    )
    # The other methods have tried designs on both sides of the limit, and choose again among those.
    match evaluator.problem.method:
        case methods.Sqp() as method:
            start = evaluator.problem.space.point(best.design)
            in_time = yield from _in_time(sqp_plan(trail, method, start, _AIMING_HIGHER))
        case methods.Pu() as method:
            in_time = yield from _in_time(pu_plan(trail, method, _AIMING_HIGHER))
    chosen = choose(evaluator, trail.notes)
    # Sampling the same design until it passes would prove nothing.
    if in_time and chosen.best.feasible and chosen.best is not best:
        [fresh] = yield from evaluator.confirm([chosen.best.design], _AIMING_HIGHER)
        if not fresh.error:
            return judged(evaluator, chosen, fresh), True
        in_time = fresh.error != UNFINISHED.reason
    evaluator.allow(earlier)
    return unconfirmed._replace(may_be_chance=False), in_time


def _result(trail: Trail, outcome: Outcome) -> dict[str, Any]:
    evaluator, (best, front, preference), fresh = trail.evaluator, outcome.chosen, outcome.fresh
    space, final = evaluator.problem.space, best if fresh.error else fresh
    # One that steered the search is active, though the allowance has left it a wider margin.
    steering = {standing[:2] for standing in best.standings if abs(standing.margin) <= _ACTIVE}
    states = [
        standing._asdict()
        | {"met": standing.met, "active": abs(standing.margin) <= _ACTIVE or standing[:2] in steering}
        for standing in final.standings
    ]
    record = evaluator.record(final)
    return {
        "method": evaluator.problem.method.name,
        "feasible": best.feasible and outcome.confirmed is not False,
        "confirmed": outcome.confirmed,
        **{key: record[key] for key in ("design", "objectives", "measures")},
        "constraints": states,
        "active_bounds": [
            {"variable": name, "bound": bound, "value": best.design[name]}
            for name, variable in space.variables.items()
            if (bound := variable.bound_at(best.design[name]))
        ],
        "front": list(map(evaluator.record, front)),
        "preference": preference,
        "history": trail.history,
        "effects": trail.effects,
        "component_targets": trail.targets.get(id(best)),
        "candidates": list(map(evaluator.record, evaluator.analysed[-_LISTED:])),
        "evaluations": len(evaluator.candidates),
        "analyses": evaluator.analyses,
        "failed": sum(bool(candidate.error) for candidate in evaluator.candidates),
        "analysis": fresh.answer and fresh.answer.result,
        **standalone(space.plain(best.design) | {"seed": outcome.seed}, space.files),
    }
