"""The plan of a `reliability` job."""

from hullsure.jobs._reliability import Form, ReliabilityJob, problem_of
from hullsure.jobs._variables import law_assumptions, unused_warnings
from hullsure_scheduler._plans.form import form_plan
from hullsure_scheduler._plans.monte_carlo import monte_carlo_plan
from hullsure_scheduler._steps import Answer, Plan


def reliability_plan(job: ReliabilityJob) -> Plan[Answer]:
    problem, is_system = problem_of(job), job.limit_states is not None
    assumptions = law_assumptions(problem.laws, correlated=bool(problem.pairs))
    if is_system:
        assumptions.append("The system is in series: it fails when any limit state does.")
    if isinstance(job.method, Form):
        answer = yield from form_plan(problem, job.method, is_system=is_system)
    else:
        budget = job.budget.samples if job.budget else None
        answer = yield from monte_carlo_plan(
            problem, job.method, seed=job.seed, is_system=is_system, budget=budget
        )
    return Answer(
        {"method": job.method.name, **answer.result, "assumptions": assumptions},
        [*answer.warnings, *unused_warnings(job.variables, problem.laws)],
        answer.spent,
    )
