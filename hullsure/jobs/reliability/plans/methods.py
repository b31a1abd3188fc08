"""Solve one problem by the job's method."""

from hullsure.errors import AnalysisError
from hullsure.jobs._common.section.medians import misfit_warnings
from hullsure.jobs._common.section.mesh import notes_of
from hullsure.jobs._common.variables import law_assumptions, law_of
from hullsure.jobs.reliability import methods
from hullsure.jobs.reliability.plans.design_points import Located, locate
from hullsure.jobs.reliability.plans.form import first_order_plan
from hullsure.jobs.reliability.plans.mean_value import mean_value_plan
from hullsure.jobs.reliability.plans.second_order import second_order_plan
from hullsure.jobs.reliability.plans.sensitivities import with_sensitivities
from hullsure.jobs.reliability.plans.validity import validity_warnings
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.schema import ReliabilityJob
from hullsure.jobs.reliability.solution import ModelRunsData, Solved
from hullsure.jobs.reliability.tasks.systems import break_bundle
from hullsure.planning.steps import Answer, Plan, call, is_out_of_time, reply
from hullsure.probability.joint import law_data
from hullsure.probability.multinormal import safety_index


def problem_plan(job: ReliabilityJob, problem: Problem, *, seed: int, budget: int | None) -> Plan[Solved]:
    """The answer to one problem, with its assumptions and its warnings."""
    work = Work(problem, seed=seed, budget=budget)
    answer = yield from (_with_models(work, job) if problem.models else _by_method(work, job))
    assumptions = [*law_assumptions(problem.laws, correlated=bool(problem.pairs)), *problem.assumptions]
    warnings = [*answer.warnings, *validity_warnings(problem, answer.result)]
    if problem.section:
        notes = notes_of(problem.section)
        assumptions += notes.assumptions
        warnings += [*notes.warnings, *misfit_warnings(problem.section, problem.medians)]
    return Answer(
        {"method": job.method.name, **answer.result, "assumptions": assumptions}, warnings, answer.spent
    )


def _by_method(work: Work, job: ReliabilityJob) -> Plan[Solved]:
    method, wants_sensitivities = job.method, job.sensitivities or job.correlation_sensitivities
    located: Located = {}
    if isinstance(method, methods.Form):
        located = yield from locate(work, method, until=0.5)
        answer = yield from first_order_plan(work.problem, located)
    elif isinstance(method, methods.Sorm):
        located = yield from locate(work, method, until=0.5)
        answer = yield from second_order_plan(work, located, method)
    elif isinstance(method, methods.Fosm):
        answer = yield from mean_value_plan(work)
    elif isinstance(method, methods.Exact):
        answer = yield from _exact_plan(work.problem)
    elif isinstance(method, methods.Auto) and work.problem.is_exactly_solvable and not wants_sensitivities:
        answer = yield from _exact_plan(work.problem)
        answer.result["estimator"] = "exact"
        answer.result["explanation"] = ["The bundle has an exact solution, so nothing was sampled."]
    else:
        # Imported late, so that a job which does not sample starts sooner.
        from hullsure.jobs.reliability.plans.sampling_methods import sampling_method_plan

        answer, located = yield from sampling_method_plan(work, method)
    if wants_sensitivities:
        answer = yield from with_sensitivities(work, job, located, answer)
    return answer


def _with_models(work: Work, job: ReliabilityJob) -> Plan[Solved]:
    """Solve a problem that has response models, and say how often they failed."""
    yield from work.introduce_models()
    try:
        answer = yield from _by_method(work, job)
    except AnalysisError as error:
        runs = work.model_runs()
        if is_out_of_time(error) or not runs["failures"]:
            raise
        raise AnalysisError(f"{error}. {_failed_runs(runs)}") from None
    runs = work.model_runs()
    warnings = [f"{_failed_runs(runs)}. None was taken as safe."] if runs["failures"] else []
    return Answer(answer.result | {"model_runs": runs}, [*warnings, *answer.warnings], answer.spent)


def _failed_runs(runs: ModelRunsData) -> str:
    return (
        f"{runs['failures']:,} of {runs['runs']:,} runs of a model failed, the first being "
        f"{runs['first_failure']}"
    )


def _exact_plan(problem: Problem) -> Plan[Solved]:
    bundle, load = problem.bundle, problem.bundle_load
    assert bundle is not None
    assert load is not None
    strength = law_of(problem.variables[f"{bundle.strength}_1"])
    pf = yield from reply(
        call(
            break_bundle,
            0.01 * bundle.bars,
            bars=bundle.bars,
            strength=law_data(strength),
            load=law_data(load),
        )
    )
    warnings = [] if pf else ["The bundle cannot break, or its probability is too small for a float."]
    return Answer({"pf": pf, "beta": safety_index(pf), "evaluations": 0}, warnings)
