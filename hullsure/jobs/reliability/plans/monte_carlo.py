"""Monte Carlo in batches, to a number of samples or a coefficient of variation."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from hullsure.errors import AnalysisError, describe_point
from hullsure.jobs._common.convergence import Convergence
from hullsure.jobs.reliability.plans.work import BATCH_SECONDS, AnalysisTask, Work
from hullsure.jobs.reliability.solution import Solution, Solved
from hullsure.jobs.reliability.tasks.reliability import CountedBatch, sample_batch
from hullsure.notes import Note
from hullsure.planning.steps import UNFINISHED, Answer, Plan, Spent, call
from hullsure.probability.multinormal import safety_index
from hullsure.reliability.monte_carlo import Tally, coefficient_of_variation, confidence_interval
from hullsure.reliability.scores import FEW_FAILURES

# The code of the warning that Pf is only an upper limit.
NO_FAILURE_SEEN = "no_failure_seen"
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
) -> Plan[Solved]:
    """Count failures in at most `asked` samples. With a target, no more than `first` precede a look at it."""
    tally, spent = yield from count_plan(work, asked, target_cov, first=first)
    return counted_answer(work, tally, None if spent else target_cov, spent)


def count_plan(
    work: Work, asked: int, target_cov: float | None, *, first: float = math.inf, until: float = 1.0
) -> Plan[tuple[Tally, Spent | None]]:
    """The count of crude samples, and the budget that cut it short. `until` is the share then done."""
    sample_seconds = work.sample_seconds
    # One digit, so that batches are round numbers.
    batch_size = int(float(f"{max(BATCH_SECONDS / sample_seconds, 20 if work.problem.models else 1000):.0e}"))
    pilot = int(min(max(_PILOT_SECONDS / sample_seconds, 200), _PILOT_SAMPLES, max(first, 200)))
    most = asked if work.samples_left is None else min(asked, work.samples_left)
    spent: Spent | None = None

    tally, work.convergence = Tally([0] * len(work.problem.modes)), Convergence()
    while not spent and (needed := tally.needed(target_cov, most=most)) > tally.samples:
        reach = _round_end(tally, needed, batch_size, pilot if target_cov else None)
        sizes = [min(batch_size, reach - start) for start in range(tally.samples, reach, batch_size)]
        certain_seconds = (reach if target_cov else most) * sample_seconds
        compiled = certain_seconds > _WORTH_COMPILING_SECONDS and not work.problem.models
        tasks = [_batch_task(work, size, compiled=compiled) for size in sizes]
        span = until * tally.samples / needed, until * reach / needed
        counts = yield from work.batches(tasks, span, partial(_so_far, tally))
        for counted in counts:
            tally = _added(tally, [counted])
            work.convergence.note(tally.samples, partial(_so_far, tally, []))
        if len(counts) < len(tasks):
            spent = "seconds"
        if tally.undefined >= FEW_FAILURES:
            _require_defined(tally)
    if not tally.samples:
        raise AnalysisError(UNFINISHED.reason)
    work.samples += tally.samples
    work.evaluations += tally.samples
    if not spent and tally.needed(target_cov, most=asked) > tally.samples:
        spent = "samples"
    return tally, spent


def _batch_task(work: Work, samples: int, *, compiled: bool) -> AnalysisTask[CountedBatch]:
    stream = work.stream()
    return call(
        sample_batch,
        samples * work.sample_seconds,
        work.model,
        seed=stream["seed"],
        compiled=compiled,
        batch=stream["batch"],
        samples=samples,
    )


def counted_answer(work: Work, tally: Tally, target_cov: float | None, spent: Spent | None) -> Solved:
    """The answer that a count of crude samples gives."""
    _require_defined(tally)
    result = _estimate(tally.failures, tally.samples, tally.undefined) | {"undefined": tally.undefined}
    result["convergence"] = work.convergence.up_to(tally.samples, result)
    if work.problem.system is not None:
        result["modes"] = counted_modes(work, tally)
    return Answer(result, list(_warnings(tally, result, target_cov)), spent)


def counted_modes(work: Work, tally: Tally) -> dict[str, Solution]:
    """The estimate of each mode by itself."""
    by_mode = zip(work.problem.modes, tally.mode_failures, strict=True)
    return {mode: _estimate(count, tally.samples, tally.undefined) for mode, count in by_mode}


def unseen_modes(modes: Mapping[str, Solution]) -> Iterator[str]:
    """A warning that names the modes which are known only by an upper limit, if there are any."""
    if unseen := [name for name, mode in modes.items() if mode["pf_is_upper_limit"]]:
        more = f" and {len(unseen) - _MODES_NAMED:,} more" if len(unseen) > _MODES_NAMED else ""
        yield (
            f"Too few samples failed in {', '.join(unseen[:_MODES_NAMED])}{more}, whose pf is therefore an "
            "upper limit."
        )


def _added(tally: Tally, batches: list[CountedBatch]) -> Tally:
    total = replace(tally)
    for counts in batches:
        total.add(Tally.from_data(counts))
    return total


def _so_far(tally: Tally, batches: list[CountedBatch]) -> Solution | None:
    tally = _added(tally, batches)
    usable = tally.samples and tally.is_defined
    return _estimate(tally.failures, tally.samples, tally.undefined) if usable else None


def _round_end(tally: Tally, needed: int, batch_size: int, pilot: int | None) -> int:
    """The count at the end of the next round. `pilot` is the size of the first, if there is a target."""
    if pilot is None:
        # A short first round finds an undefined limit state before the night is spent on it.
        trial = not tally.samples and needed > _LONG_RUN_BATCHES * batch_size
        return min(needed, tally.samples + batch_size * (_TRIAL_BATCHES if trial else BATCHES_PER_ROUND))
    growth = max(pilot, 8 * tally.samples)
    return min(needed, growth, tally.samples + batch_size * BATCHES_PER_ROUND)


def _require_defined(tally: Tally) -> None:
    if not tally.is_defined:
        raise AnalysisError(
            f"{_undefined_text(tally)}. They would decide Pf, so none is given. {UNDEFINED_ADVICE}"
        )


def _undefined_text(tally: Tally) -> str:
    return (
        f"the limit state is undefined (NaN) in {tally.undefined:,} of {tally.samples:,} samples, "
        f"first at {describe_point(tally.undefined_at)}"
    )


def _estimate(failures: int, samples: int, undefined: int) -> Solution:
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


def _warnings(tally: Tally, result: Solution, target_cov: float | None) -> Iterator[str]:
    if not tally.failures:
        yield Note(
            f"No failure was seen in {tally.samples:,} samples, so pf is an upper limit (the top of its "
            "interval) and beta a lower limit. Draw more samples, or use method: auto.",
            NO_FAILURE_SEEN,
        )
    elif tally.failures < FEW_FAILURES:
        yield f"Fewer than {FEW_FAILURES} failures were seen, so rely on the interval more than on pf."
    if target_cov and tally.failures and coefficient_of_variation(tally.failures, tally.samples) > target_cov:
        yield f"The target COV of {target_cov:g} was not reached in {tally.samples:,} samples; raise samples."
    yield from unseen_modes(result.get("modes", {}))
    if tally.undefined:
        yield f"Counted as failed: {_undefined_text(tally)}."
    if tally.zeros:
        yield f"The limit state is exactly 0 in {tally.zeros:,} samples. They count as safe."
