"""Loading conditions, mixed by their shares of the time (SSC-398, section 5.4): Pf = Σ tⱼ·Pfⱼ."""

import math
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.parts import Condition
from hullsure.jobs.reliability.plans.methods import problem_plan
from hullsure.jobs.reliability.plans.work import is_out_of_time
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.schema import ReliabilityJob
from hullsure.planning.steps import UNFINISHED, Answer, Failure, Plan, Round

Result = dict[str, Any]


def conditions_plan(
    job: ReliabilityJob,
    conditions: Mapping[str, Condition],
    problems: Sequence[Problem],
    *,
    budget: int | None,
) -> Plan[Answer]:
    each_budget = budget and max(budget // len(problems), 1)
    plans = [
        _named(name, problem_plan(job, problem, seed=_own_seed(job.seed, name), budget=each_budget))
        for name, problem in zip(conditions, problems, strict=True)
    ]
    answers: list[Answer] = yield Round(plans)
    shares = np.array([condition.share for condition in conditions.values()])
    shares /= shares.sum()
    results = [
        answer.result | {"share": share} for answer, share in zip(answers, shares.tolist(), strict=True)
    ]

    concerned: dict[str, list[str]] = {}
    for name, answer in zip(conditions, answers, strict=True):
        for warning in answer.warnings:
            concerned.setdefault(warning, []).append(name)
    warnings = [
        text if len(names) == len(answers) else f"In {', '.join(names)}: {text}"
        for text, names in concerned.items()
    ]
    assumptions = [
        text for text in results[0]["assumptions"] if all(text in each["assumptions"] for each in results)
    ]
    result = {
        "method": job.method.name,
        **_mixed(results),
        "conditions": dict(zip(conditions, results, strict=True)),
        "assumptions": [
            *assumptions,
            "Pf is the mean of the conditions' probabilities, weighted by their shares of the time.",
        ],
    }
    return Answer(result, warnings, next((answer.spent for answer in answers if answer.spent), None))


def _own_seed(seed: int, name: str) -> int:
    """The conditions' errors must be independent, whatever their order."""
    return seed << 32 | zlib.crc32(name.encode())


def _named(name: str, plan: Plan[Answer]) -> Plan[Answer | Failure]:
    try:
        return (yield from plan)
    except AnalysisError as error:
        return UNFINISHED if is_out_of_time(error) else Failure(f"in the condition {name}: {error}")


def mixed_index(betas: Floats, shares: Floats) -> float:
    """From the rarer of failure and survival, in logarithms, which keep β's digits when Pf has lost them."""
    sign = 1.0 if shares @ special.ndtr(-betas) <= 0.5 else -1.0
    return -sign * float(special.ndtri_exp(special.logsumexp(special.log_ndtr(-sign * betas), b=shares)))


def _mixed(results: list[Result]) -> Result:
    shares, pfs, betas = (np.array([each[key] for each in results]) for key in ("share", "pf", "beta"))
    pf = min(float(shares @ pfs), 1.0)
    beta = mixed_index(betas, shares)
    mixed = {"pf": pf, "beta": beta, "evaluations": sum(each["evaluations"] for each in results)}

    if all("interval" in each for each in results):
        lows, highs = np.array([each["interval"] for each in results]).T
        limits = np.array([each["pf_is_upper_limit"] for each in results])
        # Independent errors add in squares, but a probability known only by a limit may be anywhere below it.
        below = np.linalg.norm((shares * (pfs - lows))[~limits]) + (shares * pfs)[limits].sum()
        above = np.linalg.norm(shares * (highs - pfs))
        errors = [
            each["share"] * each["pf"] * each["cov"] for each in results if not each["pf_is_upper_limit"]
        ]
        mixed |= {
            "interval": (max(pf - float(below), 0.0), min(pf + float(above), 1.0)),
            "cov": math.hypot(*errors) / pf if errors and pf else None,
            "samples": sum(each["samples"] for each in results),
            "pf_is_upper_limit": bool((shares * pfs)[limits].sum() > 0.01 * pf),
        }
    for key in ("bounds", "simple_bounds"):
        if all(key in each and each["bounds_by"] == results[0]["bounds_by"] for each in results):
            mixed[key] = {
                end: float(shares @ [each[key][end] for each in results]) for end in ("lower", "upper")
            }
            mixed["bounds_by"] = results[0]["bounds_by"]
    if all("sensitivities" in each for each in results) and math.isfinite(beta):
        mixed["sensitivities"] = _mixed_sensitivities(
            results, (shares * np.exp((beta**2 - betas**2) / 2)).tolist()
        )
    return mixed


def _mixed_sensitivities(results: list[Result], weights: list[float]) -> Result:
    """∂β/∂θ = Σ tⱼ·φ(βⱼ)·∂βⱼ/∂θ / φ(β), for a change made in every condition."""
    mixed: Result = {}
    for result, weight in zip(results, weights, strict=True):
        for name, measures in result["sensitivities"].items():
            sums = mixed.setdefault(name, {"delta": 0.0, "eta": 0.0})
            for key, total in sums.items():
                sums[key] = None if None in (total, measures[key]) else total + weight * measures[key]
    return mixed
