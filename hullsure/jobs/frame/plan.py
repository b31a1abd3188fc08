"""The plan of a `frame` job: its load factors, its probability of collapse, and its redundancy."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hullsure.errors import AnalysisError
from hullsure.frames.contacts import ContactRow
from hullsure.frames.load_factors import LoadFactors
from hullsure.frames.systems import FirstFailures
from hullsure.jobs.frame.answer import Entry, FrameAnswer
from hullsure.jobs.frame.parts import Check
from hullsure.jobs.frame.plans import model_remarks, remarks
from hullsure.jobs.frame.plans.collapse import NOTHING_FAILS, CollapseAnalysis, collapse_plan
from hullsure.jobs.frame.plans.modelling import (
    Modelled,
    broken_buckling_plan,
    computed_buckling_lengths,
    intact_model_plan,
)
from hullsure.jobs.frame.plans.redundancy import factor_tasks, redundancy_plan, sampled_damage_cases
from hullsure.jobs.frame.plans.sampling import CheckGoal
from hullsure.jobs.frame.plans.work import Work
from hullsure.jobs.frame.prepare import PreparedFrame
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.frame.tasks.frames import find_contacts, first_failures
from hullsure.planning.steps import Answer, Plan, Round, Spent, Task


class _IntactFrame(NamedTuple):
    """What is computed of the intact frame before any search."""

    contacts: list[ContactRow]
    # By load case.
    factors: list[LoadFactors]
    # None if nothing is random, or if no hinge can form.
    first_failures: FirstFailures | None


def frame_plan(prepared: PreparedFrame, *, illustrated: bool = True) -> Plan[Answer[FrameAnswer]]:
    """Analyse a frame: its load factors, and what its job asks for beside them.

    Unless it is `illustrated`, a ductile frame's mechanisms and paths are not listed, which saves time.
    """
    job = prepared.job
    modelled = yield from intact_model_plan(prepared)
    work = replace(modelled.work, illustrated=illustrated)
    layout = work.layout
    broken_buckling = yield from broken_buckling_plan(modelled)
    intact = yield from _intact_plan(job, work)
    result = _load_factor_result(job, modelled, intact.factors)

    # The intact frame shares the progress bar and the budget of samples with the damage cases.
    damage_cases = sampled_damage_cases(work, job.redundancy)
    share = max(1 / (1 + damage_cases / 4), 0.03)
    checks = 1 + damage_cases + (len(work.cases) if len(work.cases) > 1 else 0)
    allowed = job.budget.samples // checks if job.budget and job.budget.samples else None
    analysis = None
    warnings: list[str] = []
    spent: Spent | None = None
    if layout.random:
        if intact.first_failures is None:
            raise AnalysisError(NOTHING_FAILS)
        goal = _check_goal(job, allowed)
        analysis = yield from collapse_plan(work, job, intact.first_failures, goal, (0.02, share))
        result = {**result, **analysis.figures, "method": "beta_unzipping", "level": job.search.level}
        warnings += remarks.collapse_warnings(job, work, analysis, goal)
        spent = "seconds" if analysis.search.out_of_time else analysis.check.spent
    if layout.cases != [None]:
        entries = _load_case_entries(analysis, intact.factors)
        result["load_cases"] = dict(zip(layout.cases, entries, strict=True))
    if job.redundancy:
        result["redundancy"], spent_on_damage = yield from redundancy_plan(
            modelled, job.redundancy, intact.factors, result, allowed=allowed, span=(share, 1.0)
        )
        spent = spent or spent_on_damage
        if spent_on_damage == "seconds":
            warnings.append("Some damage cases were not assessed, so the worst may be missing.")
    if result["collapse_load_factor"] == math.inf and not layout.random:
        warnings.append(
            "No multiple of the loads brings collapse: they may be carried by axial forces alone."
        )
    warnings += model_remarks.contact_warnings(layout, intact.contacts)
    warnings += model_remarks.mode_warnings(job, modelled)
    warnings += model_remarks.stability_warnings(modelled, intact.factors, result, broken_buckling)
    return Answer(result, [*warnings, *remarks.input_warnings(job, modelled)], spent)


def _intact_plan(job: FrameJob, work: Work) -> Plan[_IntactFrame]:
    members = work.layout.members
    by_stress = job.redundancy and job.redundancy.design_load == "allowable_stress"
    yield_loads = [member.yield_loads() for member in members] if by_stress else None
    tasks: list[Task] = [work.task(find_contacts, 1e-4 * len(members), most=200)]
    tasks += factor_tasks(work, yield_loads)
    if work.layout.random:
        tasks.append(work.task(first_failures, 0.02 + 4e-3 * len(members)))
    contacts, *others = yield Round(tasks, (0.0, 0.02))
    intact = _IntactFrame(contacts, others[: len(work.cases)], others[-1] if work.layout.random else None)
    if not min(case["collapse"] for case in intact.factors):
        raise AnalysisError("the frame is too near to being a mechanism to carry its loads; add a support")
    return intact


def _load_factor_result(job: FrameJob, modelled: Modelled, factors: Sequence[LoadFactors]) -> FrameAnswer:
    """The part of the result that needs nothing to be random."""
    buckling_factor = min(modelled.chosen["buckling_factors"])
    return FrameAnswer(
        method="load_factors",
        first_hinge_load_factor=min(case["first_hinge"] for case in factors),
        collapse_load_factor=min(case["collapse"] for case in factors),
        elastic_buckling_load_factor=buckling_factor if buckling_factor < math.inf else None,
        buckling_lengths=computed_buckling_lengths(modelled),
        assumptions=list(remarks.assumptions(job, modelled)),
    )


def _load_case_entries(analysis: CollapseAnalysis | None, factors: Sequence[LoadFactors]) -> Iterator[Entry]:
    """Each load case's probability, where it has one, and its load factors."""
    for case, case_factors in enumerate(factors):
        entry: Entry = {"pf": None, "beta": None, "interval": None}
        if analysis and len(factors) == 1:
            entry = {key: analysis.figures.get(key) for key in entry}
        elif analysis and analysis.checks_by_case:
            entry.update(analysis.checks_by_case[case].estimate() or {})
        entry["first_hinge_load_factor"] = case_factors["first_hinge"]
        entry["collapse_load_factor"] = case_factors["collapse"]
        yield entry


def _check_goal(job: FrameJob, allowed: int | None) -> CheckGoal | None:
    """When the sampled check of the intact frame ends; None if there is no check."""
    if job.check is False or job.search.level != "mechanism":
        return None
    check = job.check if isinstance(job.check, Check) else Check()
    return CheckGoal(check.samples, check.target_cov, allowed)
