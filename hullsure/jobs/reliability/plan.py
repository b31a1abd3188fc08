"""The plan of a `reliability` job."""

from functools import partial

from hullsure.jobs._common.variables import unused_warnings
from hullsure.jobs.reliability.parts import Target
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
    plan = _with_target(prepared, job.target, budget) if job.target else _solve(job, problems, budget=budget)
    return _warning_of_unused(plan, problems) if problems[0].unused else plan


def _with_target(prepared: PreparedReliability, target: Target, budget: int | None) -> Plan[Solved]:
    # Each trial gets an equal share, since their number is not known.
    solve = partial(_solve, prepared.job, budget=budget and max(budget // (MOST_TRIALS + 1), 1))
    stated = yield from solve(prepared.problems)
    return (yield from TargetSearch(prepared, target, solve).plan(stated, prepared.problems))


def _warning_of_unused(plan: Plan[Solved], problems: list[Problem]) -> Plan[Solved]:
    """Add a warning of what is declared, but used in no loading condition."""
    answer = yield from plan
    used = {name for name in problems[0].unused for problem in problems if name not in problem.unused}
    return answer._replace(warnings=[*answer.warnings, *unused_warnings(problems[0].unused, used)])


def _solve(job: ReliabilityJob, problems: list[Problem], *, budget: int | None) -> Plan[Solved]:
    if job.conditions:
        return conditions_plan(job, job.conditions, problems, budget=budget)
    return problem_plan(job, problems[0], seed=job.seed, budget=budget)
