"""The plan of a `reliability` job."""

from functools import partial

from hullsure.jobs._common.variables import unused_warnings
from hullsure.jobs.reliability.plans.conditions import conditions_plan
from hullsure.jobs.reliability.plans.methods import problem_plan
from hullsure.jobs.reliability.plans.target import MOST_TRIALS, TargetSearch
from hullsure.jobs.reliability.prepare import PreparedReliability
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.schema import ReliabilityJob
from hullsure.jobs.reliability.solution import Solved
from hullsure.planning.steps import Plan


def reliability_plan(prepared: PreparedReliability) -> Plan[Solved]:
    """Solve the job as it is stated, and then search for its target if it has one."""
    job, problems = prepared.job, prepared.problems
    budget = job.budget.samples if job.budget else None
    if job.target:
        # Each trial gets an equal share, since their number is not known.
        solve = partial(_solve, job, budget=budget and max(budget // (MOST_TRIALS + 1), 1))
        stated = yield from solve(problems)
        answer = yield from TargetSearch(prepared, job.target, solve).plan(stated, problems)
    else:
        answer = yield from _solve(job, problems, budget=budget)
    if not problems[0].unused:
        return answer
    used = {name for name in problems[0].unused for problem in problems if name not in problem.unused}
    return answer._replace(warnings=[*answer.warnings, *unused_warnings(problems[0].unused, used)])


def _solve(job: ReliabilityJob, problems: list[Problem], *, budget: int | None) -> Plan[Solved]:
    if job.conditions:
        return conditions_plan(job, job.conditions, problems, budget=budget)
    return problem_plan(job, problems[0], seed=job.seed, budget=budget)
