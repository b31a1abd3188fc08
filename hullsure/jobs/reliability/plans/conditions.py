"""Solve each loading condition, and mix their answers by their shares of the time."""

import math
import zlib
from collections.abc import Mapping, Sequence

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.parts import Condition
from hullsure.jobs.reliability.plans.methods import problem_plan
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.schema import ReliabilityJob
from hullsure.jobs.reliability.solution import BoundsKey, Solution, Solved
from hullsure.planning.steps import UNFINISHED, Answer, Failure, Plan, Round, is_out_of_time
from hullsure.reliability.conditions import mixed_index, mixed_interval, mixed_sensitivities

_BOUNDS: tuple[BoundsKey, ...] = ("bounds", "simple_bounds")
# Where conditions that are known only by a limit give more than this share of Pf, it is a limit too.
_SHARE_OF_LIMITS = 0.01


def conditions_plan(
    job: ReliabilityJob,
    conditions: Mapping[str, Condition],
    problems: Sequence[Problem],
    *,
    budget: int | None,
) -> Plan[Solved]:
    """The answer of all the conditions together, with that of each. They share the budget equally."""
    share_of_budget = budget and max(budget // len(problems), 1)
    plans = [
        _named(name, problem_plan(job, problem, seed=_seed_of(name, job.seed), budget=share_of_budget))
        for name, problem in zip(conditions, problems, strict=True)
    ]
    answers: list[Solved] = yield Round(plans)
    shares = np.array([condition.share for condition in conditions.values()])
    shares /= shares.sum()
    parts = [answer.result | {"share": share} for answer, share in zip(answers, shares.tolist(), strict=True)]
    common = [text for text in parts[0]["assumptions"] if all(text in part["assumptions"] for part in parts)]
    result: Solution = {
        "method": job.method.name,
        **_mixed(parts, shares),
        "conditions": dict(zip(conditions, parts, strict=True)),
        "assumptions": [
            *common,
            "Pf is the mean of the conditions' probabilities, weighted by their shares of the time.",
        ],
    }
    spent = next((answer.spent for answer in answers if answer.spent), None)
    return Answer(result, _warnings(dict(zip(conditions, answers, strict=True))), spent)


def _seed_of(name: str, seed: int) -> int:
    """A seed for one condition. Their errors must be independent, whatever their order."""
    return seed << 32 | zlib.crc32(name.encode())


def _named(name: str, plan: Plan[Solved]) -> Plan[Solved | Failure]:
    try:
        return (yield from plan)
    except AnalysisError as error:
        return UNFINISHED if is_out_of_time(error) else Failure(f"in the condition {name}: {error}")


def _warnings(answers: Mapping[str, Solved]) -> list[str]:
    """Each warning once, with the conditions that it concerns unless it concerns them all."""
    concerned: dict[str, list[str]] = {}
    for name, answer in answers.items():
        for warning in answer.warnings:
            concerned.setdefault(warning, []).append(name)
    return [
        text if len(names) == len(answers) else f"In {', '.join(names)}: {text}"
        for text, names in concerned.items()
    ]


def _mixed(parts: list[Solution], shares: Floats) -> Solution:
    """The weighted mean of the conditions, with whatever else all of them have."""
    pfs, betas = np.array([part["pf"] for part in parts]), np.array([part["beta"] for part in parts])
    pf, beta = min(float(shares @ pfs), 1.0), mixed_index(betas, shares)
    mixed: Solution = {"pf": pf, "beta": beta, "evaluations": sum(part["evaluations"] for part in parts)}

    if all("interval" in part for part in parts):
        is_limit = np.array([part["pf_is_upper_limit"] for part in parts])
        errors = [
            part["share"] * part["pf"] * part["cov"]
            for part in parts
            if not part["pf_is_upper_limit"] and part["cov"] is not None
        ]
        mixed |= {
            "interval": mixed_interval(pfs, np.array([part["interval"] for part in parts]), is_limit, shares),
            "cov": math.hypot(*errors) / pf if errors and pf else None,
            "samples": sum(part["samples"] for part in parts),
            "pf_is_upper_limit": bool((shares * pfs)[is_limit].sum() > _SHARE_OF_LIMITS * pf),
        }
    for key in _BOUNDS:
        if all(key in part and part["bounds_by"] == parts[0]["bounds_by"] for part in parts):
            mixed[key] = {
                "lower": float(shares @ [part[key]["lower"] for part in parts]),
                "upper": float(shares @ [part[key]["upper"] for part in parts]),
            }
            mixed["bounds_by"] = parts[0]["bounds_by"]
    if all("sensitivities" in part for part in parts) and math.isfinite(beta):
        mixed["sensitivities"] = mixed_sensitivities([part["sensitivities"] for part in parts], betas, shares)
    return mixed
