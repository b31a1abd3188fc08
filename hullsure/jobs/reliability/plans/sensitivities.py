"""Add the sensitivities that a job asks for to its result. They are those of FORM's nearest design points."""

from hullsure.jobs.reliability.parts import CorrelationSensitivities
from hullsure.jobs.reliability.plans.design_points import Located
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.schema import ReliabilityJob
from hullsure.jobs.reliability.solution import CorrelationEffectData, CorrelationEffectsData, Solved
from hullsure.jobs.reliability.tasks.design_points import (
    CorrelationRates,
    Plane,
    VariableRates,
    rate_correlations,
    rate_variables,
)
from hullsure.planning.steps import Failure, OutOfTime, Plan, Round, Task, call


def with_sensitivities(work: Work, job: ReliabilityJob, located: Located, answer: Solved) -> Plan[Solved]:
    """The answer with its sensitivities, or with a warning if a mode has no design point."""
    problem = work.problem
    planes = [mode.planes(problem)[0] for mode in located.values() if not isinstance(mode, Failure)]
    if len(planes) < len(problem.modes):
        return answer._replace(
            warnings=[*answer.warnings, "There are no sensitivities without a design point."]
        )

    tasks: list[Task[VariableRates | CorrelationRates]] = []
    if job.sensitivities:
        tasks += _variable_tasks(work, planes)
    if job.correlation_sensitivities:
        tasks.append(_correlation_task(work, planes, job.correlation_sensitivities))
    replies = yield Round(tasks, (1.0, 1.0), out_of_time=OutOfTime.FINISH)

    result = answer.result
    if job.correlation_sensitivities:
        result["correlation_sensitivities"] = _correlation_effects(problem, replies.pop())
    by_mode: list[VariableRates] = replies
    for mode, rates in zip(problem.modes, by_mode, strict=False):
        solution = result if problem.system is None else result["modes"][mode]
        solution["sensitivities"] = rates["variables"]
    return answer


def _variable_tasks(work: Work, planes: list[Plane]) -> list[Task[VariableRates]]:
    problem, correlations = work.problem, work.problem.correlations
    dists = {name: problem.variables[name].dist for name in problem.random}
    seconds = 3e-4 * (len(problem.laws) + 4 * len(correlations))
    return [
        call(
            rate_variables,
            seconds,
            work.model,
            beta=beta,
            alpha=alpha,
            dists=dists,
            correlations=correlations,
        )
        for beta, alpha in planes
    ]


def _correlation_task(
    work: Work, planes: list[Plane], settings: CorrelationSensitivities
) -> Task[CorrelationRates]:
    correlations = work.problem.correlations
    change = 1.0 if settings.change is None else settings.change
    relative = settings.relative_change
    return call(
        rate_correlations,
        2e-3 * len(correlations),
        work.model,
        betas=[beta for beta, _ in planes],
        alphas=[alpha for _, alpha in planes],
        correlations=correlations,
        changes=[change if relative is None else relative * rho for _, _, rho in correlations],
        per_measure=settings.per_measure,
    )


def _correlation_effects(problem: Problem, rates: CorrelationRates) -> CorrelationEffectsData:
    """The task's measures, with the names of the modes in place of their positions."""
    names = list(problem.modes)
    measures = [
        CorrelationEffectData(
            measure=measure["measure"],
            modes=[names[mode] for mode in measure["modes"]],
            value=measure["value"],
            entries=measure["entries"],
            total=measure["total"],
            max_norm=measure["max_norm"],
            leading_pair=measure["leading_pair"],
            row_norm=measure["row_norm"],
            leading_variable=measure["leading_variable"],
            l1_norm=measure["l1_norm"],
            l2_norm=measure["l2_norm"],
        )
        for measure in rates["measures"]
    ]
    return {"pairs": list(problem.correlations), "measures": measures}
