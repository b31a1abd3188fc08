"""The plan of an `optimise` job: search, choose, and confirm the choice by a fresh analysis."""

from collections import Counter
from collections.abc import Iterator

from hullsure._errors import AnalysisError
from hullsure.jobs import OptimiseJob
from hullsure.jobs import _optimise_parts as methods
from hullsure.jobs._notes import Notes
from hullsure.probability._multinormal import safety_index
from hullsure_scheduler._plans.optimise.candidates import Candidate, Evaluator
from hullsure_scheduler._plans.optimise.choosing import choose
from hullsure_scheduler._plans.optimise.descent import sqp_plan
from hullsure_scheduler._plans.optimise.exploring import exhaustive_plan, experiment_plan, genetic_plan
from hullsure_scheduler._plans.optimise.measures import STEEL_DENSITY
from hullsure_scheduler._plans.optimise.pu import pu_plan
from hullsure_scheduler._plans.optimise.trail import Trail
from hullsure_scheduler._plans.optimise.written import standalone
from hullsure_scheduler._plans.reliability.work import is_out_of_time
from hullsure_scheduler._steps import UNFINISHED, Answer, Plan, Spent

_SEARCHING = (0.0, 0.85)
# A constraint is active within this share of its limit.
_ACTIVE = 0.02
_LISTED = 5000


def optimise_plan(job: OptimiseJob) -> Plan[Answer]:
    evaluator = Evaluator(job)
    trail, space = Trail(evaluator), evaluator.problem.space
    spent: Spent | None = None
    try:
        yield from _search(trail)
    except AnalysisError as error:
        if not is_out_of_time(error):
            raise
        spent = "seconds"
    candidates, notes = [each for each in evaluator.candidates if each.whole], trail.notes
    if all(each.error for each in candidates):
        reason = (
            UNFINISHED.reason
            if spent
            else f"the analysis of every design failed; the first because {candidates[0].error}"
        )
        raise AnalysisError(reason)
    best, front, preference = choose(evaluator, candidates, notes)
    before, after = yield from evaluator.confirm([space.given, best.design], (_SEARCHING[1], 1))
    spent = "seconds" if UNFINISHED.reason in (before.error, after.error) else spent
    final = best if after.error else after
    confirmed = (
        None if after.error == UNFINISHED.reason else after.feasible or _within_its_error(evaluator, after)
    )
    states = [
        each._asdict() | {"met": each.met, "active": abs(each.margin) <= _ACTIVE} for each in final.standings
    ]
    feasible = best.feasible and confirmed is not False
    record = evaluator.record(final)
    result = {
        "method": evaluator.problem.method.name,
        "feasible": feasible,
        "confirmed": confirmed,
        **{key: record[key] for key in ("design", "objectives", "measures")},
        "constraints": states,
        "before": evaluator.record(before),
        "front": list(map(evaluator.record, front)),
        "preference": preference,
        "history": trail.history,
        "effects": trail.effects,
        "component_targets": trail.targets.get(id(best)),
        "candidates": list(map(evaluator.record, candidates[-_LISTED:])),
        "evaluations": len(evaluator.candidates),
        "analyses": evaluator.analyses,
        "failed": sum(bool(each.error) for each in evaluator.candidates),
        "analysis": after.answer and after.answer.result,
        **standalone(space.plain(best.design) | {"seed": evaluator.fresh_seed}, space.files),
    }
    own = Notes(list(_assumptions(evaluator)), list(_warnings(evaluator, best, after, confirmed))).add(notes)
    if after.answer:
        remarks = after.answer.result["assumptions"], after.answer.all_warnings()
        own.add(Notes(*([f"The chosen design: {text}" for text in texts] for texts in remarks)))
    return Answer(result | {"assumptions": own.assumptions}, own.warnings, spent)


def _search(trail: Trail) -> Plan[None]:
    match trail.evaluator.problem.method:
        case methods.Sqp() as method:
            return sqp_plan(trail, method, _SEARCHING)
        case methods.Pu() as method:
            return pu_plan(trail, method, _SEARCHING)
        case methods.Genetic() as method:
            return genetic_plan(trail, method, _SEARCHING)
        case methods.Exhaustive():
            return exhaustive_plan(trail, _SEARCHING)
    return experiment_plan(trail, _SEARCHING)


def _within_its_error(evaluator: Evaluator, fresh: Candidate) -> bool:
    """Whether the constraints hold at the safe end of the fresh sample's interval."""
    if not (fresh.answer and (interval := fresh.answer.result.get("interval")) and interval[0] > 0):
        return False
    known = fresh.design | fresh.measures | {"pf": interval[0], "beta": safety_index(interval[0])}
    return all(each.met for own in evaluator.problem.constraints for each in own.standings(known))


def _assumptions(evaluator: Evaluator) -> Iterator[str]:
    job, problem = evaluator.job, evaluator.problem
    if not job.method:
        yield f"The method is {problem.method.name}, which suits these variables and objectives."
    if not job.density and {"weight", "frame_weight"} & set(problem.offered.quick):
        yield (
            f"The density is {STEEL_DENSITY}: steel in tonnes, if lengths are in metres. A section's weight "
            "is for one metre."
        )
    if job.during_search:
        yield f"During the search, and only then, the job has other values of {', '.join(job.during_search)}."


def _warnings(
    evaluator: Evaluator, best: Candidate, fresh: Candidate, confirmed: bool | None
) -> Iterator[str]:
    def broken(candidate: Candidate) -> str:
        worst = sorted((each for each in candidate.standings if not each.met), key=lambda each: each.margin)
        texts = [
            f"{each.constraint}{f' ({each.part})' * bool(each.part)} is at {each.value:.5g}"
            for each in worst[:5]
        ]
        return "; ".join(texts) + f"; and {len(worst) - 5} more" * (len(worst) > 5)

    if not best.feasible:
        yield f"No design that was tried meets the constraints. In the nearest, {broken(best)}."
    elif fresh.error:
        yield f"The chosen design is not confirmed, since its fresh analysis failed: {fresh.error}."
    elif not fresh.feasible:
        how = "only within the sampling error" if confirmed else "in the search, but not in a fresh analysis"
        yield f"The chosen design meets its constraints {how}: {broken(fresh)}. Ask for a little more."
    if errors := Counter(each.error for each in evaluator.candidates if each.error):
        yield (
            f"The analysis of {errors.total():,} of the {len(evaluator.candidates):,} designs failed, and "
            f"they count as infeasible. The commonest cause: {errors.most_common(1)[0][0]}."
        )
