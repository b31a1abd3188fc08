"""Monte Carlo in batches, to a number of samples or a coefficient of variation."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from hullsure.errors import AnalysisError, describe_point
from hullsure.jobs._common.convergence import Convergence
from hullsure.jobs.reliability.plans.work import BATCH_SECONDS, Work
from hullsure.jobs.reliability.tasks.reliability import sample_batch
from hullsure.planning.steps import UNFINISHED, Answer, Plan, Spent
from hullsure.probability.multinormal import safety_index
from hullsure.reliability.monte_carlo import Tally, coefficient_of_variation, confidence_interval

# With fewer failures than this, the COV is itself too uncertain to stop on.
FEW_FAILURES = 30
# Undefined samples count as failures. Beyond this share of the failures, they would be the answer.
UNDEFINED_SHARE = 0.01
UNDEFINED_ADVICE = (
    "Truncate the variable at fault with lower or upper, or guard the expression with max or where"
)
# Bounds the results that wait in memory for the end of a round.
BATCHES_PER_ROUND = 4096

_WORTH_COMPILING_SECONDS = 1.5
_PILOT_SAMPLES, _PILOT_SECONDS = 100_000, 10.0
_TRIAL_BATCHES, _LONG_RUN_BATCHES = 8, 200
_MODES_NAMED = 10


def monte_carlo_plan(
    work: Work, asked: int, target_cov: float | None, *, first: float = math.inf
) -> Plan[Answer]:
    """With a target, `first` is the most to draw before looking at the estimate."""
    tally, spent = yield from count_plan(work, asked, target_cov, first=first)
    return counted_answer(work, tally, None if spent else target_cov, spent)


def count_plan(
    work: Work, asked: int, target_cov: float | None, *, first: float = math.inf, until: float = 1.0
) -> Plan[tuple[Tally, Spent | None]]:
    sample_seconds = work.sample_seconds
    # One digit, so that batches are round numbers.
    batch_size = int(float(f"{max(BATCH_SECONDS / sample_seconds, 20 if work.problem.models else 1000):.0e}"))
    pilot = int(min(max(_PILOT_SECONDS / sample_seconds, 200), _PILOT_SAMPLES, max(first, 200)))
    most = asked if work.samples_left is None else min(asked, work.samples_left)
    spent: Spent | None = None

    tally, work.convergence = Tally([0] * len(work.problem.modes)), Convergence()
    while not spent and (needed := _samples_needed(tally, most, target_cov)) > tally.samples:
        reach = _round_end(tally, needed, batch_size, pilot if target_cov else None)
        sizes = [min(batch_size, reach - start) for start in range(tally.samples, reach, batch_size)]
        certain_seconds = (reach if target_cov else most) * sample_seconds
        compiled = certain_seconds > _WORTH_COMPILING_SECONDS and not work.problem.models
        steps = []
        for size in sizes:
            seed, batch = work.stream().values()
            arguments = {"seed": seed, "compiled": compiled, "batch": batch, "samples": size}
            steps.append(work.step(sample_batch, arguments, size * sample_seconds))
        span = until * tally.samples / needed, until * reach / needed
        counts = yield from work.batches(steps, span, partial(_so_far, tally))
        for counted in counts:
            tally = _added(tally, [counted])
            work.convergence.note(tally.samples, partial(_so_far, tally, []))
        if len(counts) < len(steps):
            spent = "seconds"
        if tally.undefined >= FEW_FAILURES:
            _require_defined(tally)
    if not tally.samples:
        raise AnalysisError(UNFINISHED.reason)
    work.samples += tally.samples
    work.evaluations += tally.samples
    if not spent and _samples_needed(tally, asked, target_cov) > tally.samples:
        spent = "samples"
    return tally, spent


def counted_answer(work: Work, tally: Tally, target_cov: float | None, spent: Spent | None) -> Answer:
    _require_defined(tally)
    result = _estimate(tally.failures, tally.samples, tally.undefined) | {"undefined": tally.undefined}
    result["convergence"] = work.convergence.up_to(tally.samples, result)
    if work.problem.system is not None:
        result["modes"] = counted_modes(work, tally)
    return Answer(result, list(_warnings(tally, result, target_cov)), spent)


def counted_modes(work: Work, tally: Tally) -> dict[str, Any]:
    by_mode = zip(work.problem.modes, tally.mode_failures, strict=True)
    return {mode: _estimate(count, tally.samples, tally.undefined) for mode, count in by_mode}


def unseen_modes(modes: dict[str, Any]) -> Iterator[str]:
    if unseen := [name for name, mode in modes.items() if mode["pf_is_upper_limit"]]:
        more = f" and {len(unseen) - _MODES_NAMED:,} more" if len(unseen) > _MODES_NAMED else ""
        yield (
            f"Too few samples failed in {', '.join(unseen[:_MODES_NAMED])}{more}, whose pf is therefore an "
            "upper limit."
        )


def _added(tally: Tally, batches: list[dict[str, Any]]) -> Tally:
    total = replace(tally)
    for counts in batches:
        total.add(Tally(**counts))
    return total


def _so_far(tally: Tally, batches: list[dict[str, Any]]) -> dict[str, Any] | None:
    tally = _added(tally, batches)
    usable = tally.samples and _is_defined(tally)
    return _estimate(tally.failures, tally.samples, tally.undefined) if usable else None


def _samples_needed(tally: Tally, most: int, target_cov: float | None) -> int:
    if target_cov is None or not tally.failures:
        return most
    cov = coefficient_of_variation(tally.failures, tally.samples)
    factor = max((cov / target_cov) ** 2, FEW_FAILURES / tally.failures)
    # A little extra, or every other round would end just short.
    return tally.samples if factor <= 1 else math.ceil(min(most, 1.02 * factor * tally.samples))


def _round_end(tally: Tally, needed: int, batch_size: int, pilot: int | None) -> int:
    if pilot is None:
        # A short first round finds an undefined limit state before the night is spent on it.
        trial = not tally.samples and needed > _LONG_RUN_BATCHES * batch_size
        return min(needed, tally.samples + batch_size * (_TRIAL_BATCHES if trial else BATCHES_PER_ROUND))
    growth = max(pilot, 8 * tally.samples)
    return min(needed, growth, tally.samples + batch_size * BATCHES_PER_ROUND)


def _is_defined(tally: Tally) -> bool:
    return tally.undefined <= UNDEFINED_SHARE * tally.failures


def _require_defined(tally: Tally) -> None:
    if not _is_defined(tally):
        raise AnalysisError(
            f"{_undefined_text(tally)}. They would decide Pf, so none is given. {UNDEFINED_ADVICE}"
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
        "samples": samples,
        "evaluations": samples,
        "pf_is_upper_limit": not failures,
    }


def _warnings(tally: Tally, result: dict[str, Any], target_cov: float | None) -> Iterator[str]:
    if not tally.failures:
        yield (
            f"No failure was seen in {tally.samples:,} samples, so pf is an upper limit (the top of its "
            "interval) and beta a lower limit. Draw more samples, or use method: auto."
        )
    elif tally.failures < FEW_FAILURES:
        yield f"Fewer than {FEW_FAILURES} failures were seen, so rely on the interval more than on pf."
    if target_cov and tally.failures and result["cov"] > target_cov:
        yield f"The target COV of {target_cov:g} was not reached in {tally.samples:,} samples; raise samples."
    yield from unseen_modes(result.get("modes", {}))
    if tally.undefined:
        yield f"Counted as failed: {_undefined_text(tally)}."
    if tally.zeros:
        yield f"The limit state is exactly 0 in {tally.zeros:,} samples. They count as safe."
