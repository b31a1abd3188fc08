"""Add the sensitivities that a job asks for to its result. They are those of FORM's nearest design points."""

from typing import Any

from hullsure.jobs.reliability.plans.design_points import Located, planes
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.schema import ReliabilityJob
from hullsure.jobs.reliability.tasks.design_points import rate_correlations, rate_variables
from hullsure.planning.steps import Answer, Failure, OutOfTime, Plan, Round, Task


def with_sensitivities(work: Work, job: ReliabilityJob, located: Located, answer: Answer) -> Plan[Answer]:
    problem = work.problem
    nearest = {mode: planes(work, each)[0] for mode, each in located.items() if not isinstance(each, Failure)}
    if len(nearest) < len(problem.modes):
        return answer._replace(
            warnings=[*answer.warnings, "There are no sensitivities without a design point."]
        )

    tasks = []
    if job.sensitivities:
        given = {
            "dists": {name: problem.variables[name].dist for name in problem.random},
            "correlations": problem.correlations,
        }
        seconds = 3e-4 * (len(problem.laws) + 4 * len(problem.correlations))
        tasks += [
            Task(rate_variables, {"beta": beta, "alpha": alpha, **given}, seconds, work.model)
            for beta, alpha in nearest.values()
        ]
    if settings := job.correlation_sensitivities:
        change = 1.0 if settings.change is None else settings.change
        relative = settings.relative_change
        betas, alphas = zip(*nearest.values(), strict=True)
        arguments: dict[str, Any] = {
            "betas": betas,
            "alphas": alphas,
            "correlations": problem.correlations,
            "changes": [change if relative is None else relative * rho for _, _, rho in problem.correlations],
            "per_measure": settings.per_measure,
        }
        tasks.append(Task(rate_correlations, arguments, 2e-3 * len(problem.correlations), work.model))
    replies = yield Round(tasks, (1.0, 1.0), out_of_time=OutOfTime.FINISH)

    result, names = answer.result, list(problem.modes)
    if settings:
        measures = [
            each | {"modes": [names[mode] for mode in each["modes"]]} for each in replies.pop()["measures"]
        ]
        result["correlation_sensitivities"] = {"pairs": problem.correlations, "measures": measures}
    for mode, reply in zip(names, replies, strict=False):
        (result if problem.system is None else result["modes"][mode])["sensitivities"] = reply["variables"]
    return answer
