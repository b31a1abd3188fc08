"""Monte Carlo in batches, to a number of samples or a coefficient of variation."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from hullsure._errors import AnalysisError
from hullsure.jobs._reliability import MonteCarlo, Problem, stopping_rule
from hullsure.probability._joint import law_data
from hullsure.probability._multinormal import safety_index
from hullsure.probability._parser import parse_expression
from hullsure.reliability._limit_state import describe_point
from hullsure.reliability._monte_carlo import Tally, coefficient_of_variation, confidence_interval
from hullsure_scheduler._steps import UNFINISHED, Answer, Model, OutOfTime, Plan, Round, Spent, Task
from hullsure_workers._tasks.reliability import sample_batch

_BATCH_SECONDS = 0.35
_SECONDS_PER_DRAW = 1.2e-8
_SECONDS_PER_STEP = 1e-9
_WORTH_COMPILING_SECONDS = 1.5
_PILOT_SAMPLES = 100_000
_TRIAL_BATCHES, _LONG_RUN_BATCHES = 8, 200
# Bounds the results that wait in memory for the end of a round.
_BATCHES_PER_ROUND = 4096
# With fewer failures than this, the COV is itself too uncertain to stop on.
_FEW_FAILURES = 30
# Undefined samples count as failures. Beyond this share of the failures, they would be the answer.
_UNDEFINED_SHARE = 0.01


def monte_carlo_plan(
    problem: Problem, method: MonteCarlo, *, seed: int, is_system: bool, budget: int | None
) -> Plan[Answer]:
    laws = [law_data(law) for law in problem.laws.values()]
    modes = list(problem.modes.values())
    model = Model.of({"modes": modes, "names": list(problem.laws), "laws": laws, "pairs": problem.pairs})
    sample_seconds = _sample_seconds(problem)
    # One digit, so that batches are round numbers.
    batch_size = int(float(f"{max(_BATCH_SECONDS / sample_seconds, 1000):.0e}"))
    asked, target_cov = stopping_rule(method)
    most = min(asked, budget or asked)
    spent: Spent | None = None

    tally, batches = Tally([0] * len(modes)), 0
    while not spent and (needed := _samples_needed(tally, most, target_cov)) > tally.samples:
        reach = _round_end(tally, needed, batch_size, target_cov)
        sizes = [min(batch_size, reach - start) for start in range(tally.samples, reach, batch_size)]
        certain_seconds = (reach if target_cov else most) * sample_seconds
        shared = {"seed": seed, "compiled": certain_seconds > _WORTH_COMPILING_SECONDS}
        tasks = [
            Task(sample_batch, {**shared, "batch": batch, "samples": size}, size * sample_seconds, model)
            for batch, size in enumerate(sizes, batches)
        ]
        batches += len(tasks)
        span = tally.samples / needed, reach / needed
        counts = yield Round(tasks, span, out_of_time=OutOfTime.CUT, estimate=partial(_so_far, tally))
        tally = _added(tally, counts)
        if len(counts) < len(tasks):
            spent = "seconds"
        if tally.undefined >= _FEW_FAILURES:
            _require_defined(tally)
    if not tally.samples:
        raise AnalysisError(UNFINISHED.reason)
    _require_defined(tally)
    if not spent and _samples_needed(tally, asked, target_cov) > tally.samples:
        spent = "samples"

    result = _estimate(tally.failures, tally.samples, tally.undefined) | {"undefined": tally.undefined}
    if is_system:
        by_mode = zip(problem.modes, tally.mode_failures, strict=True)
        result["modes"] = {mode: _estimate(count, tally.samples, tally.undefined) for mode, count in by_mode}
    return Answer(result, list(_warnings(tally, result, None if spent else target_cov)), spent)


def _added(tally: Tally, batches: list[dict[str, Any]]) -> Tally:
    total = replace(tally)
    for counts in batches:
        total.add(Tally(**counts))
    return total


def _so_far(tally: Tally, batches: list[dict[str, Any]]) -> dict[str, Any] | None:
    tally = _added(tally, batches)
    usable = tally.samples and _is_defined(tally)
    return _estimate(tally.failures, tally.samples, tally.undefined) if usable else None


def _sample_seconds(problem: Problem) -> float:
    correlated = len({index for pair in problem.pairs for index in pair[:2]})
    steps = sum(len(parse_expression(text).steps) for text in problem.modes.values())
    return _SECONDS_PER_DRAW * (len(problem.laws) + 3 * correlated) + _SECONDS_PER_STEP * steps


def _samples_needed(tally: Tally, most: int, target_cov: float | None) -> int:
    if target_cov is None or not tally.failures:
        return most
    cov = coefficient_of_variation(tally.failures, tally.samples)
    factor = max((cov / target_cov) ** 2, _FEW_FAILURES / tally.failures)
    # A little extra, or every other round would end just short.
    return tally.samples if factor <= 1 else math.ceil(min(most, 1.02 * factor * tally.samples))


def _round_end(tally: Tally, needed: int, batch_size: int, target_cov: float | None) -> int:
    if target_cov is None:
        # A short first round finds an undefined limit state before the night is spent on it.
        trial = not tally.samples and needed > _LONG_RUN_BATCHES * batch_size
        return min(needed, tally.samples + batch_size * (_TRIAL_BATCHES if trial else _BATCHES_PER_ROUND))
    growth = max(_PILOT_SAMPLES, 8 * tally.samples)
    return min(needed, growth, tally.samples + batch_size * _BATCHES_PER_ROUND)


def _is_defined(tally: Tally) -> bool:
    return tally.undefined <= _UNDEFINED_SHARE * tally.failures


def _require_defined(tally: Tally) -> None:
    if not _is_defined(tally):
        raise AnalysisError(
            f"{_undefined_text(tally)}. They would decide Pf, so none is given. Truncate the variable "
            "at fault with lower or upper, or guard the expression with max or where"
        )


def _undefined_text(tally: Tally) -> str:
    return (
        f"the limit state is undefined (NaN) in {tally.undefined:,} of {tally.samples:,} samples, "
        f"first at {describe_point(tally.undefined_at)}"
    )


def _estimate(failures: int, samples: int, undefined: int) -> dict[str, Any]:
    low, high = confidence_interval(failures, samples)
    if undefined:
        low = confidence_interval(max(failures - undefined, 0), samples)[0]
    pf = failures / samples if failures else high
    return {
        "pf": pf,
        "beta": safety_index(pf),
        "interval": (low, high),
        "cov": coefficient_of_variation(failures, samples),
        "failures": failures,
        "evaluations": samples,
        "pf_is_upper_limit": not failures,
    }


def _warnings(tally: Tally, result: dict[str, Any], target_cov: float | None) -> Iterator[str]:
    if not tally.failures:
        yield (
            f"No failure was seen in {tally.samples:,} samples, so pf is an upper limit (the top of its "
            "interval) and beta a lower limit. Draw more samples, or use method: form."
        )
    elif tally.failures < _FEW_FAILURES:
        yield f"Fewer than {_FEW_FAILURES} failures were seen, so rely on the interval more than on pf."
    if target_cov and tally.failures and result["cov"] > target_cov:
        yield f"The target COV of {target_cov:g} was not reached in {tally.samples:,} samples; raise samples."
    if unseen := [name for name, mode in result.get("modes", {}).items() if not mode["failures"]]:
        yield f"No failure was seen in {', '.join(unseen)}, whose pf is therefore an upper limit."
    if tally.undefined:
        yield f"Counted as failed: {_undefined_text(tally)}."
    if tally.zeros:
        yield f"The limit state is exactly 0 in {tally.zeros:,} samples. They count as safe."
