"""The reliability of the hull's modes, and of their series systems, for one set of strengths and loads."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.plan import reliability_plan
from hullsure.jobs.reliability.plans.conditions import mixed_index
from hullsure.jobs.reliability.plans.form import APPROXIMATION_UNCHECKED
from hullsure.jobs.reliability.plans.work import is_out_of_time
from hullsure.jobs.reliability.tasks.systems import unite_modes
from hullsure.jobs.ship.models import ScatterModel
from hullsure.jobs.ship.plans.limit_states import Margin, margin_of
from hullsure.jobs.ship.plans.nominal import SENSES, Capacities
from hullsure.jobs.ship.plans.parts import Result
from hullsure.jobs.ship.schema import ShipJob
from hullsure.notes import code_of
from hullsure.planning.steps import UNFINISHED, Answer, Failure, Plan, Round, Task
from hullsure.planning.together import together
from hullsure.probability.multinormal import safety_index

# Beyond this β a mode's probability is nothing, however poorly a paraboloid fits it.
_REMOTE = 8.0
# Below this β, a further load could add under 3% to the probability.
_CERTAIN = -2.0


class Case(NamedTuple):
    """`term` is `lifetime` or `storm`."""

    term: str
    strengths: Capacities
    whole: bool


class Chance(NamedTuple):
    pf: float
    beta: float
    lower: float
    upper: float

    def plain(self) -> Result:
        return {"pf": self.pf, "beta": self.beta, "bounds": {"lower": self.lower, "upper": self.upper}}


class Hull(NamedTuple):
    modes: Result
    collapse: Chance
    # None unless the whole was asked for.
    any_failure: Chance | None
    warnings: list[str]


class _Solved(NamedTuple):
    condition: str
    margin: Margin
    result: Result


def hulls_plan(
    job: ShipJob, cases: Sequence[Case], loads: dict[str, Result], models: dict[str, ScatterModel]
) -> Plan[list[Hull]]:
    margins = [
        (number, condition, margin_of(mode, sense, strength, own, case.term, models))
        for number, case in enumerate(cases)
        for (mode, sense), strength in case.strengths.items()
        for condition, own in loads.items()
    ]
    answers = yield from together([_margin_plan(job, margin) for _, _, margin in margins])
    solved: list[list[_Solved]] = [[] for _ in cases]
    warnings: list[list[str]] = [[] for _ in cases]
    for (number, condition, margin), answer in zip(margins, answers, strict=True):
        title = f"{margin.mode.replace('_', ' ')} in {margin.sense}ging, {condition}"
        if isinstance(answer, Failure):
            raise AnalysisError(answer.reason if answer == UNFINISHED else f"{title}: {answer.reason}")
        solved[number].append(_Solved(condition, margin, answer.result))
        if answer.result["beta"] < _REMOTE:
            doubts = (text for text in answer.warnings if code_of(text) != APPROXIMATION_UNCHECKED)
            warnings[number] += [f"{title.capitalize()}: {text}" for text in doubts]

    groups = [
        [
            each
            for each in own
            if each.condition == condition and (whole or each.margin.mode == "hull_collapse")
        ]
        for case, own in zip(cases, solved, strict=True)
        for whole in (False, True)[: 1 + case.whole]
        for condition in loads
    ]
    united = iter(zip(groups, (yield Round(list(map(_union_task, groups)), (0.8, 1))), strict=True))
    hulls = []
    for case, own, doubts_of_case in zip(cases, solved, warnings, strict=True):
        shares = {name: each["share"] for name, each in loads.items()} if case.term == "lifetime" else None
        collapse, *others = (
            _over_conditions([_chance(*next(united)) for _ in loads], shares) for _ in range(1 + case.whole)
        )
        hulls.append(Hull(_modes(own, shares), collapse, next(iter(others), None), doubts_of_case))
    return hulls


def _margin_plan(job: ShipJob, margin: Margin) -> Plan[Answer]:
    """The law of slamming has a corner at zero, where a mode that is sure to fail has its design point."""
    try:
        return (yield from reliability_plan(margin.job(job)))
    except AnalysisError as error:
        if "slamming" not in margin.variables or is_out_of_time(error):
            raise
        calm = margin._replace(variables=margin.variables | {"slamming": 0})
        answer = yield from reliability_plan(calm.job(job))
        if answer.result["beta"] > _CERTAIN:
            raise
        return answer._replace(warnings=["It fails even without slamming, which its β leaves out."])


def _union_task(group: list[_Solved]) -> Task:
    planes = [
        {each.margin.in_system(name): rates["alpha"] for name, rates in each.result["sensitivities"].items()}
        for each in group
    ]
    names = list(dict.fromkeys(name for plane in planes for name in plane))
    alphas = [[plane.get(name, 0.0) for name in names] for plane in planes]
    betas = [each.result["beta"] for each in group]
    return Task(unite_modes, {"betas": betas, "alphas": alphas}, 1e-3 * len(group) ** 2)


def _index(pf: float, at_most: float) -> float:
    """A probability that has lost its digits is that of the likeliest mode."""
    return min(safety_index(pf), at_most) if 1e-300 < pf < 1 else at_most


def _chance(group: list[_Solved], united: list[float]) -> Chance:
    pf, lower, upper = united
    return Chance(pf, _index(pf, min(each.result["beta"] for each in group)), lower, upper)


def _over_conditions(chances: list[Chance], shares: dict[str, float] | None) -> Chance:
    """Their mean by shares of the time; or, with none, the worst."""
    if shares is None or len(chances) == 1:
        return min(chances, key=lambda each: each.beta)
    weights, columns = np.array(list(shares.values())), np.array(chances)
    pf, _, lower, upper = np.minimum(weights @ columns, 1).tolist()
    return Chance(pf, mixed_index(columns[:, 1], weights), lower, upper)


def with_others(chance: Chance, others: Sequence[Chance]) -> Chance:
    """As if independent. The bounds hold however they depend on one another."""
    if not others:
        return chance
    every = [chance, *others]
    with np.errstate(divide="ignore"):
        pf = -float(np.expm1(np.log1p(-np.array([each.pf for each in every])).sum()))
    upper = min(math.fsum(each.upper for each in every), 1.0)
    return Chance(pf, _index(pf, min(each.beta for each in every)), max(each.lower for each in every), upper)


def _modes(solved: list[_Solved], shares: dict[str, float] | None) -> Result:
    modes: Result = {}
    for mode, sense in dict.fromkeys(each.margin[:2] for each in solved):
        own = {each.condition: each.result for each in solved if each.margin[:2] == (mode, sense)}
        modes.setdefault(mode, {})[sense] = _bending(own, shares)
    for own in modes.values():
        beta, critical = min((own[sense]["beta"], sense) for sense in SENSES if sense in own)
        own |= {"beta": beta, "critical": critical}
    return modes


def _bending(results: dict[str, Result], shares: dict[str, float] | None) -> Result:
    betas = np.array([each["beta"] for each in results.values()])
    times = np.array(list(shares.values())) if shares else np.eye(len(betas))[betas.argmin()]
    with np.errstate(divide="ignore"):
        parts = special.softmax(special.log_ndtr(-betas) + np.log(times))
    kept = ("pf", "beta", "design_point", "sensitivities")
    whole = _over_conditions([Chance(each["pf"], each["beta"], 0, 0) for each in results.values()], shares)
    return {
        "pf": whole.pf,
        "beta": whole.beta,
        "importance": weighted_importance([each["importance"] for each in results.values()], parts.tolist()),
        "conditions": {name: {key: each[key] for key in kept} for name, each in results.items()},
    }


def weighted_importance(importances: Sequence[dict[str, Any]], weights: Sequence[float]) -> dict[str, float]:
    """The greatest first."""
    sums: dict[str, float] = {}
    for importance, weight in zip(importances, weights, strict=True):
        for name, share in importance.items():
            sums[name] = sums.get(name, 0.0) + weight * share
    return dict(sorted(sums.items(), key=lambda pair: -pair[1]))
