"""Redundancy after SSC-354: the reserve of the intact frame, and what is left of it after each damage."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hullsure.errors import AnalysisError
from hullsure.frames.data import loaded_spans
from hullsure.frames.redundancy import ductility_to_contain, reserve_indices, residual_indices
from hullsure.jobs.frame.plans.checks import Unzipped, check_plan
from hullsure.jobs.frame.plans.model_remarks import damage_doubt
from hullsure.jobs.frame.plans.modelling import Modelled, damaged_model_plan
from hullsure.jobs.frame.plans.sampling import USUAL_COV, Goal
from hullsure.jobs.frame.plans.work import Reply, Span, Work
from hullsure.jobs.frame.redundancy import Damage, Panel, Redundancy, damage_cases, damage_count, damage_of
from hullsure.jobs.frame.tasks.frames import load_factors
from hullsure.planning.steps import UNFINISHED, OutOfTime, Plan, Round, Spent, Task

_AT_ONCE = 64


class _Intact(NamedTuple):
    """The lists have a load factor for each case."""

    collapse: list[float]
    design: list[float]
    beta: float | None


TOO_SAFE = "β is above 20"


class _Damaged(NamedTuple):
    record: Reply
    spent: Spent | None


def factor_tasks(work: Work, yield_loads: Sequence[tuple[float, float]] | None = None) -> list[Task]:
    seconds = 20 * work.analysis_seconds if work.ductile else 400 * work.sequence_seconds
    return [work.task(load_factors, seconds, case=case, yield_loads=yield_loads) for case in work.cases]


def sampled_damage_cases(work: Work, redundancy: Redundancy | None) -> int:
    damage = damage_of(redundancy) if redundancy and work.layout.random else None
    return damage_count(damage, len(work.layout.members)) if damage and damage.probabilities else 0


def redundancy_plan(
    modelled: Modelled,
    asked: Redundancy,
    factors: list[Reply],
    result: Reply,
    *,
    allowed: int | None,
    span: Span,
) -> Plan[tuple[Reply, Spent | None]]:
    """`result` is what is known of the intact frame, and `allowed` the samples of each damage case."""
    work, given = modelled.work, asked.design_load
    design = [each["allowable"] if given == "allowable_stress" else given for each in factors]
    intact = _Intact([each["collapse"] for each in factors], design, result.get("beta"))
    case, numbers = (
        _least(intact.collapse, design),
        {model.name: row for row, model in enumerate(work.layout.members)},
    )
    parent = None
    if asked.parent:
        stripped = [row for name, row in numbers.items() if name not in asked.parent]
        parent = yield from _parent_plan(modelled, stripped, asked, case, (span[0], span[0]))

    damaged: list[_Damaged] = []
    spent: Spent | None = None
    if damage := damage_of(asked):
        goal = Goal(None, damage.target_cov, allowed) if sampled_damage_cases(work, asked) else None
        plans = (
            _damage_plan(modelled, [numbers[each] for each in members], name, asked, damage, intact, goal)
            for name, members in damage_cases(damage, list(numbers))
        )
        size = damage_count(damage, len(numbers))
        damaged = yield Round(plans, span, size, out_of_time=OutOfTime.CUT, at_once=_AT_ONCE)
        spent = (
            "seconds" if len(damaged) < size else next((each.spent for each in damaged if each.spent), None)
        )
    records = sorted((each.record for each in damaged), key=_worst_first)
    left = [each["residual_strength_index"] for each in records]
    first = result["levels"][0] if "levels" in result else None
    return {
        "load_case": work.layout.cases[case],
        "collapse_load_factor": intact.collapse[case],
        "design_load_factor": design[case],
        **reserve_indices(
            collapse=intact.collapse[case],
            design=design[case],
            model_factor=asked.model_factor,
            parent=parent,
        ),
        "residual_strength_index": None
        if spent == "seconds"
        else min((each for each in left if not math.isnan(each)), default=None),
        "survival_after_first_failure": max(1 - result["pf"] / first["pf"], 0.0)
        if first and first["pf"]
        else None,
        "beta_reserve": max(result["beta"] - first["beta"], 0.0) if first else None,
        "damage": records,
        "containment": {name: _containment(panel) for name, panel in asked.containment.items()},
    }, spent


def _parent_plan(whole: Modelled, stripped: list[int], asked: Redundancy, case: int, at: Span) -> Plan[float]:
    """The collapse load factor of the frame without the `stripped` members."""
    if dropped := _dropped_loads(whole.work, stripped, asked, case):
        raise AnalysisError(
            f"redundancy.parent leaves out {dropped}, whose spread load nothing then carries; put it in, or "
            "set redundancy.lost_loads: to_nodes"
        )
    parent = yield from damaged_model_plan(whole, stripped, 0.0, at, OutOfTime.FINISH)
    [factors] = yield Round([factor_tasks(parent.work)[case]], at, out_of_time=OutOfTime.FINISH)
    if case in parent.chosen["unstable"] or not factors["collapse"]:
        raise AnalysisError("the members in redundancy.parent cannot carry the loads on their own")
    return float(factors["collapse"])


def _dropped_loads(work: Work, lost: list[int], asked: Redundancy, case: int) -> str:
    """The names of the lost beams that leave a spread load unsupported in this load case."""
    loaded = loaded_spans(work.data, case) if asked.lost_loads == "unsupported" else set()
    return ", ".join(work.layout.members[row].name for row in lost if row in loaded)


def _least(collapse: list[float], design: list[float]) -> int:
    """The load case with the least reserve."""
    ratios = [
        0.0 if not strength else math.inf if math.inf in (strength, load) else strength / load
        for strength, load in zip(collapse, design, strict=True)
    ]
    return min(range(len(ratios)), key=lambda case: float(f"{ratios[case]:.7e}"))


def _damage_plan(
    whole: Modelled,
    members: list[int],
    name: str,
    asked: Redundancy,
    damage: Damage,
    intact: _Intact,
    goal: Goal | None,
) -> Plan[_Damaged]:
    try:
        modelled = yield from damaged_model_plan(whole, members, damage.remaining, (0, 0.02))
        work = modelled.work
        factors = [each["collapse"] for each in (yield Round(factor_tasks(work), (0.02, 0.05)))]
    except AnalysisError as error:
        if str(error) == UNFINISHED.reason:
            raise
        raise AnalysisError(f"with {name} damaged, {error}") from None
    dropped = [_dropped_loads(work, [] if damage.remaining else members, asked, case) for case in work.cases]
    factors = [
        0.0 if dropped[case] or case in modelled.chosen["unstable"] else factors[case] for case in work.cases
    ]
    case = _least(factors, intact.design)
    indices = residual_indices(
        damaged=factors[case],
        intact=intact.collapse[case],
        demand=damage.demand * intact.design[case],
        model_factor=asked.model_factor,
    )
    record: Reply = {
        "name": name,
        "members": [work.layout.members[row].name for row in members],
        "load_case": work.layout.cases[case],
        "collapse_load_factor": factors[case],
        "survives": factors[case] == math.inf or indices["damaged_margin"] >= 0,
        **indices,
    }
    if dropped[case]:
        record["note"] = f"nothing carries the spread load on {dropped[case]}; see redundancy.lost_loads"
    elif not min(factors):
        record["note"] = "it is a mechanism"
    elif doubt := damage_doubt(modelled, whole):
        record["note"] = doubt
    if not goal:
        return _Damaged(record, None)
    if not min(factors):
        return _Damaged(record | {"pf": 1.0, "interval": (1.0, 1.0)}, None)
    checked = yield from check_plan(work, work.cases, goal, (0.05, 1), Unzipped())
    if not (checked.tally and (estimate := checked.estimate())):
        note = "too few samples collapsed" if checked.spent or checked.samples else TOO_SAFE
        return _Damaged(record | {"note": note}, checked.spent)
    record |= estimate | {"beta_loss": None if intact.beta is None else intact.beta - estimate["beta"]}
    if (cov := checked.tally.scores.cov) > max(goal.cov, USUAL_COV):
        record["note"] = "; ".join(filter(None, (record.get("note"), f"its COV is {cov:.1%}")))
    return _Damaged(record, checked.spent)


def _worst_first(record: Reply) -> tuple[float, float]:
    return -record.get("pf", 0.0), float(f"{record['collapse_load_factor']:.7e}")


def _containment(panel: Panel) -> Reply:
    each = ductility_to_contain(
        stress=panel.stress,
        residual_stress=panel.residual_stress,
        plateau_stress=panel.plateau_stress,
        lost_width=panel.spacing,
        span=panel.span,
    )
    most = panel.ductility / each if each else math.inf
    return {
        "contained": panel.lost < most,
        "ductility_needed": panel.lost * each,
        "most_lost": max(math.ceil(most) - 1, 0) if most < 1e15 else None,
    }
