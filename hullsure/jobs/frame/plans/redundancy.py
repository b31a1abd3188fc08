"""Redundancy after SSC-354: the reserve of the intact frame, and what is left of it after each damage."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hullsure.errors import AnalysisError
from hullsure.frames.data import loaded_spans
from hullsure.frames.load_factors import LoadFactors, YieldLoads
from hullsure.frames.redundancy import (
    PanelContainment,
    case_of_least_reserve,
    ductility_to_contain,
    panel_containment,
    reserve_indices,
    residual_indices,
)
from hullsure.jobs.frame.answer import CollapseFigures, DamageEntry, RedundancyFigures
from hullsure.jobs.frame.plans.checks import Unzipped, check_plan
from hullsure.jobs.frame.plans.model_remarks import damage_warning
from hullsure.jobs.frame.plans.modelling import Modelled, damaged_model_plan
from hullsure.jobs.frame.plans.sampling import USUAL_COV, CheckGoal
from hullsure.jobs.frame.plans.work import Work
from hullsure.jobs.frame.redundancy import Damage, Panel, Redundancy, damage_cases, damage_count, damage_of
from hullsure.jobs.frame.tasks.frames import load_factors
from hullsure.planning.spans import Span
from hullsure.planning.steps import OutOfTime, Plan, Round, Spent, Task, is_out_of_time, replies

# The most damage cases that are under way together, since each has a model of its own.
_AT_ONCE = 64
# The note of a damage case that nothing can bring to collapse.
TOO_SAFE = "β is above 20"


class _Intact(NamedTuple):
    """What a damaged frame is compared with: the intact frame's load factors, by load case, and its β."""

    collapse: list[float]
    design: list[float]
    beta: float | None


class _Damaged(NamedTuple):
    """A damage case, and the budget that ended its check early, if one did."""

    entry: DamageEntry
    spent: Spent | None


def factor_tasks(work: Work, yield_loads: Sequence[YieldLoads] | None = None) -> list[Task[LoadFactors]]:
    """A task for the load factors of each load case."""
    seconds = 20 * work.analysis_seconds if work.ductile else 400 * work.sequence_seconds
    return [work.task(load_factors, seconds, case=case, yield_loads=yield_loads) for case in work.cases]


def sampled_damage_cases(work: Work, redundancy: Redundancy | None) -> int:
    """The number of damage cases whose probability of collapse is wanted."""
    damage = damage_of(redundancy) if redundancy and work.layout.random else None
    return damage_count(damage, len(work.layout.members)) if damage and damage.probabilities else 0


def redundancy_plan(
    modelled: Modelled,
    redundancy: Redundancy,
    factors: list[LoadFactors],
    figures: CollapseFigures,
    *,
    allowed: int | None,
    span: Span,
) -> Plan[tuple[RedundancyFigures, Spent | None]]:
    """The measures of redundancy, and the budget that ended the work early, if one did.

    `factors` and `figures` are the intact frame's, and `allowed` is the most samples of each damage case.
    """
    work, design_load = modelled.work, redundancy.design_load
    design = [case["allowable"] if design_load == "allowable_stress" else design_load for case in factors]
    intact = _Intact([case["collapse"] for case in factors], design, figures.get("beta"))
    case = case_of_least_reserve(intact.collapse, design)
    parent = None
    if redundancy.parent:
        members = enumerate(work.layout.members)
        stripped = [row for row, member in members if member.name not in redundancy.parent]
        parent = yield from _parent_plan(modelled, stripped, redundancy, case, (span[0], span[0]))
    entries, spent = yield from _damage_cases_plan(modelled, redundancy, intact, allowed, span)

    indices = [entry["residual_strength_index"] for entry in entries]
    least_index = min((index for index in indices if not math.isnan(index)), default=None)
    survival = beta_reserve = None
    if "levels" in figures:
        first_failure = figures["levels"][0]
        beta_reserve = max(figures["beta"] - first_failure["beta"], 0.0)
        if first_failure["pf"]:
            survival = max(1 - figures["pf"] / first_failure["pf"], 0.0)
    reserve = reserve_indices(
        collapse=intact.collapse[case],
        design=design[case],
        model_factor=redundancy.model_factor,
        parent=parent,
    )
    return {
        "load_case": work.layout.cases[case],
        "collapse_load_factor": intact.collapse[case],
        "design_load_factor": design[case],
        **reserve,
        # The worst case may be one that there was no time for.
        "residual_strength_index": None if spent == "seconds" else least_index,
        "survival_after_first_failure": survival,
        "beta_reserve": beta_reserve,
        "damage": entries,
        "containment": {name: _containment(panel) for name, panel in redundancy.containment.items()},
    }, spent


def _damage_cases_plan(
    whole: Modelled, redundancy: Redundancy, intact: _Intact, allowed: int | None, span: Span
) -> Plan[tuple[list[DamageEntry], Spent | None]]:
    """The damage cases with the worst first, and the budget that ended the work early, if one did."""
    if not (damage := damage_of(redundancy)):
        return [], None
    rows = {model.name: row for row, model in enumerate(whole.work.layout.members)}
    goal = (
        CheckGoal(None, damage.target_cov, allowed) if sampled_damage_cases(whole.work, redundancy) else None
    )
    plans = (
        _damage_plan(whole, [rows[member] for member in members], name, redundancy, damage, intact, goal)
        for name, members in damage_cases(damage, list(rows))
    )
    size = damage_count(damage, len(rows))
    damaged: list[_Damaged] = yield Round(plans, span, size, out_of_time=OutOfTime.CUT, at_once=_AT_ONCE)
    entries = sorted((case.entry for case in damaged), key=_worst_first)
    if len(damaged) < size:
        return entries, "seconds"
    return entries, next((case.spent for case in damaged if case.spent), None)


def _parent_plan(
    whole: Modelled, stripped: list[int], redundancy: Redundancy, case: int, at: Span
) -> Plan[float]:
    """The collapse load factor of the frame without the `stripped` members."""
    if dropped := _dropped_loads(whole.work, stripped, redundancy, case):
        raise AnalysisError(
            f"redundancy.parent leaves out {dropped}, whose spread load nothing then carries; put it in, or "
            "set redundancy.lost_loads: to_nodes"
        )
    parent = yield from damaged_model_plan(whole, stripped, 0.0, at, OutOfTime.FINISH)
    [factors] = yield from replies([factor_tasks(parent.work)[case]], at, out_of_time=OutOfTime.FINISH)
    if case in parent.chosen["unstable"] or not factors["collapse"]:
        raise AnalysisError("the members in redundancy.parent cannot carry the loads on their own")
    return float(factors["collapse"])


def _dropped_loads(work: Work, lost: list[int], redundancy: Redundancy, case: int) -> str:
    """The names of the lost beams that leave a spread load unsupported in this load case."""
    loaded = loaded_spans(work.data, case) if redundancy.lost_loads == "unsupported" else set()
    return ", ".join(work.layout.members[row].name for row in lost if row in loaded)


def _damage_plan(
    whole: Modelled,
    members: list[int],
    name: str,
    redundancy: Redundancy,
    damage: Damage,
    intact: _Intact,
    goal: CheckGoal | None,
) -> Plan[_Damaged]:
    """The load factors of the frame with these members damaged, and its Pf if there is a `goal`."""
    try:
        modelled = yield from damaged_model_plan(whole, members, damage.remaining, (0, 0.02))
        work = modelled.work
        by_case = yield from replies(factor_tasks(work), (0.02, 0.05))
    except AnalysisError as error:
        if is_out_of_time(error):
            raise
        raise AnalysisError(f"with {name} damaged, {error}") from None
    dropped = [
        _dropped_loads(work, [] if damage.remaining else members, redundancy, case) for case in work.cases
    ]
    factors = [
        0.0 if dropped[case] or case in modelled.chosen["unstable"] else by_case[case]["collapse"]
        for case in work.cases
    ]
    case = case_of_least_reserve(factors, intact.design)
    indices = residual_indices(
        damaged=factors[case],
        intact=intact.collapse[case],
        demand=damage.demand * intact.design[case],
        model_factor=redundancy.model_factor,
    )
    entry: DamageEntry = {
        "name": name,
        "members": [work.layout.members[row].name for row in members],
        "load_case": work.layout.cases[case],
        "collapse_load_factor": factors[case],
        "survives": factors[case] == math.inf or indices["damaged_margin"] >= 0,
        "residual_strength_index": indices["residual_strength_index"],
        "damaged_strength_ratio": indices["damaged_strength_ratio"],
        "damaged_margin": indices["damaged_margin"],
    }
    if dropped[case]:
        entry["note"] = f"nothing carries the spread load on {dropped[case]}; see redundancy.lost_loads"
    elif not min(factors):
        entry["note"] = "it is a mechanism"
    elif warning := damage_warning(modelled, whole):
        entry["note"] = warning
    if not goal:
        return _Damaged(entry, None)
    if not min(factors):
        return _Damaged({**entry, "pf": 1.0, "interval": (1.0, 1.0)}, None)
    return (yield from _damaged_pf_plan(work, entry, goal, intact.beta))


def _damaged_pf_plan(
    work: Work, entry: DamageEntry, goal: CheckGoal, intact_beta: float | None
) -> Plan[_Damaged]:
    """A damage case with its probability of collapse, which comes from sampling alone."""
    check = yield from check_plan(work, work.cases, goal, (0.05, 1), Unzipped())
    if not (check.tally and (estimate := check.estimate())):
        note = "too few samples collapsed" if check.spent or check.samples else TOO_SAFE
        return _Damaged({**entry, "note": note}, check.spent)
    beta_loss = None if intact_beta is None else intact_beta - estimate["beta"]
    entry = {**entry, **estimate, "beta_loss": beta_loss}
    if (cov := check.tally.scores.cov) > max(goal.cov, USUAL_COV):
        entry["note"] = "; ".join(filter(None, (entry.get("note"), f"its COV is {cov:.1%}")))
    return _Damaged(entry, check.spent)


def _worst_first(entry: DamageEntry) -> tuple[float, float]:
    return -entry.get("pf", 0.0), float(f"{entry['collapse_load_factor']:.7e}")


def _containment(panel: Panel) -> PanelContainment:
    needed = ductility_to_contain(
        stress=panel.stress,
        residual_stress=panel.residual_stress,
        plateau_stress=panel.plateau_stress,
        lost_width=panel.spacing,
        span=panel.span,
    )
    return panel_containment(lost=panel.lost, ductility=panel.ductility, needed_per_stiffener=needed)
