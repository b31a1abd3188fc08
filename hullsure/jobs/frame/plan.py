"""The plan of a `frame` job: its load factors, its probability of collapse, and its redundancy."""

import math
from dataclasses import replace

from hullsure.errors import AnalysisError
from hullsure.jobs.frame.parts import Check
from hullsure.jobs.frame.plans import model_remarks, remarks
from hullsure.jobs.frame.plans.collapse import NOTHING_FAILS, collapse_plan
from hullsure.jobs.frame.plans.modelling import broken_buckling_plan, buckling_figures, intact_model_plan
from hullsure.jobs.frame.plans.redundancy import factor_tasks, redundancy_plan, sampled_damage_cases
from hullsure.jobs.frame.plans.sampling import Goal
from hullsure.jobs.frame.plans.work import Reply
from hullsure.jobs.frame.prepare import PreparedFrame
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.frame.tasks.frames import find_contacts, first_failures
from hullsure.planning.steps import Answer, Plan, Round, Spent


def frame_plan(prepared: PreparedFrame, *, illustrated: bool = True) -> Plan[Answer]:
    job = prepared.job
    modelled = yield from intact_model_plan(prepared)
    work = replace(modelled.work, illustrated=illustrated)
    layout = work.layout
    broken_buckling = yield from broken_buckling_plan(modelled)
    by_stress = job.redundancy and job.redundancy.design_load == "allowable_stress"
    tasks = factor_tasks(work, [each.yield_loads() for each in layout.members] if by_stress else None)
    if layout.random:
        tasks.append(work.task(first_failures, 0.02 + 4e-3 * len(layout.members)))
    contacts, *replies = yield Round(
        [work.task(find_contacts, 1e-4 * len(layout.members), most=200), *tasks], (0.0, 0.02)
    )
    factors = replies[: len(work.cases)]
    if not min(each["collapse"] for each in factors):
        raise AnalysisError("the frame is too near to being a mechanism to carry its loads; add a support")
    result: Reply = {
        "method": "load_factors",
        **_factors(factors),
        **buckling_figures(modelled),
        "assumptions": list(remarks.assumptions(job, modelled)),
    }

    damage_cases = sampled_damage_cases(work, job.redundancy)
    share = max(1 / (1 + damage_cases / 4), 0.03)
    checks = 1 + damage_cases + (len(work.cases) if len(work.cases) > 1 else 0)
    allowed = job.budget.samples // checks if job.budget and job.budget.samples else None
    estimates: list[Reply | None] = [None] * len(work.cases)
    warnings: list[str] = []
    spent: Spent | None = None
    if layout.random:
        if (first := replies[-1]) is None:
            raise AnalysisError(NOTHING_FAILS)
        goal = _goal(job, allowed)
        outcome = yield from collapse_plan(work, job, first, goal, (0.02, share))
        result |= outcome.result | {"method": "beta_unzipping", "level": job.search.level}
        warnings += remarks.outcome_warnings(job, work, outcome, goal)
        spent = "seconds" if outcome.findings.out_of_time else outcome.checked.spent
        estimates = [each.estimate() for each in outcome.by_case] or estimates
        if len(work.cases) == 1:
            estimates = [{key: result.get(key) for key in ("pf", "beta", "interval")}]
    if layout.cases != [None]:
        unknown = {"pf": None, "beta": None, "interval": None}
        by_case = zip(layout.cases, estimates, factors, strict=True)
        result["load_cases"] = {name: (own or unknown) | _factors([each]) for name, own, each in by_case}
    if job.redundancy:
        result["redundancy"], cut = yield from redundancy_plan(
            modelled, job.redundancy, factors, result, allowed=allowed, span=(share, 1.0)
        )
        spent = spent or cut
        if cut == "seconds":
            warnings.append("Some damage cases were not assessed, so the worst may be missing.")
    if result["collapse_load_factor"] == math.inf and not layout.random:
        warnings.append(
            "No multiple of the loads brings collapse: they may be carried by axial forces alone."
        )
    warnings += model_remarks.contact_warnings(layout, contacts)
    warnings += model_remarks.mode_warnings(job, modelled)
    warnings += model_remarks.stability_warnings(modelled, factors, result, broken_buckling)
    return Answer(result, [*warnings, *remarks.input_warnings(job, modelled)], spent)


def _factors(cases: list[Reply]) -> Reply:
    return {f"{key}_load_factor": min(each[key] for each in cases) for key in ("first_hinge", "collapse")}


def _goal(job: FrameJob, allowed: int | None) -> Goal | None:
    if job.check is False or job.search.level != "mechanism":
        return None
    check = job.check if isinstance(job.check, Check) else Check()
    return Goal(check.samples, check.target_cov, allowed)
