"""The value of a parameter that reaches a target β, and the partial factors of that design."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from hullsure.errors import AnalysisError, FieldError
from hullsure.formats.validation import validate
from hullsure.jobs._common.variables import Variable
from hullsure.jobs.reliability.parts import Target
from hullsure.jobs.reliability.prepare import PreparedReliability
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.schema import problems_with, varied_parameter
from hullsure.jobs.reliability.solution import ReachedTargetData, Solution, Solved
from hullsure.planning.steps import UNFINISHED, Answer, Plan, is_out_of_time, reply
from hullsure.probability.laws import Law
from hullsure.probability.multinormal import safety_index
from hullsure.probability.parameters import stated_moments

MOST_TRIALS = 40
_TOLERANCE, _TOLERANCE_OF_SYSTEMS, _TOLERANCE_WITH_MODELS = 1e-6, 1e-4, 1e-3
# The first step is this share of the value, and each later one is at most this many times the last.
_FIRST_STEP, _GROWTH = 0.1, 4.0


class Trial(NamedTuple):
    """The job, solved with one value of the parameter."""

    value: float
    # How far β is above the target, and how near to it is near enough.
    excess: float
    tolerance: float
    answer: Solved
    problems: list[Problem]


class TargetSearch:
    """The search for the target: by the secant method until it is bracketed, and then by the Illinois."""

    def __init__(
        self, prepared: PreparedReliability, target: Target, solve: Callable[[list[Problem]], Plan[Solved]]
    ) -> None:
        self._job, self._target, self._solve = prepared.job, target, solve
        self._section = prepared.section
        self._name, self._key = varied_parameter(target)
        self._trials = 0
        self._obstacle = ""

    def plan(self, stated: Solved, problems: list[Problem]) -> Plan[Solved]:
        """Add the target to the answer of the job as it is `stated`."""
        start = getattr(self._job.variables[self._name], self._key)
        try:
            reached = yield from self._search(self._trial_of(start, stated, problems))
        except AnalysisError as error:
            if not is_out_of_time(error):
                raise
            return Answer(
                stated.result, ["The search for the target did not finish.", *stated.warnings], "seconds"
            )
        result = _with_factors(reached.answer.result, reached.problems, self._target.nominal)
        target: ReachedTargetData = {
            "beta": self._target.beta,
            "vary": self._target.vary,
            "value": reached.value,
            "result": result,
        }
        assumptions = [
            (
                f"To reach the target, only {self._target.vary} was changed; {self._name}'s other numbers "
                "are as given."
            ),
            (
                "A partial factor is a value at the design point over the nominal value, which is the mean "
                "unless given."
            ),
        ]
        warnings = [
            f"At the target: {text}" for text in reached.answer.warnings if text not in stated.warnings
        ]
        return Answer(
            stated.result | {"target": target, "assumptions": stated.result["assumptions"] + assumptions},
            [*stated.warnings, *warnings],
            stated.spent or reached.answer.spent,
        )

    def _search(self, latest: Trial) -> Plan[Trial]:
        if abs(latest.excess) <= latest.tolerance:
            return latest
        step = _FIRST_STEP * (abs(latest.value) or self._scale())
        kept, latest = latest, (yield from self._try(latest.value, step, or_back=True))
        while kept.excess * latest.excess > 0 and abs(latest.excess) > latest.tolerance:
            if abs(latest.excess) > abs(kept.excess):
                kept, latest = latest, kept
            step, gain = latest.value - kept.value, kept.excess - latest.excess
            # A little beyond, so that the target is bracketed soon.
            stretch = min(1.1 * latest.excess / gain, _GROWTH) if gain and math.isfinite(gain) else _GROWTH
            kept, latest = latest, (yield from self._try(latest.value, step * max(stretch, 0.1)))
        weight = 1.0
        while abs(latest.excess) > latest.tolerance:
            share = latest.excess / (latest.excess - weight * kept.excess)
            trial = yield from self._try(
                latest.value, (kept.value - latest.value) * (share if 0 < share < 1 else 0.5)
            )
            kept, weight = (kept, weight / 2) if trial.excess * latest.excess > 0 else (latest, 1.0)
            latest = trial
        return latest

    def _try(self, start: float, step: float, *, or_back: bool = False) -> Plan[Trial]:
        """Solve at `start + step`, or nearer if that value is impossible or has no answer."""
        while self._trials < MOST_TRIALS:
            self._trials += 1
            numbers = self._job.variables[self._name].model_dump(exclude_none=True)
            try:
                variable = validate(Variable, numbers | {self._key: start + step})
                problems = problems_with(
                    self._job, self._job.variables | {self._name: variable}, self._section
                )
                done = 1 - 0.8**self._trials
                answer = yield from reply(self._solve(problems), (done, 1 - 0.8 * (1 - done)))
            except (FieldError, AnalysisError) as error:
                if is_out_of_time(error):
                    raise
                self._obstacle = f"; at {start + step:.6g}: {error}"
                step *= -0.5 if or_back else 0.5
            else:
                if answer.spent == "seconds":
                    raise AnalysisError(UNFINISHED.reason)
                return self._trial_of(start + step, answer, problems)
        raise AnalysisError(
            f"no value of {self._target.vary} was found that gives β = {self._target.beta:g}. After "
            f"{MOST_TRIALS} trials the search stood at {start:.6g}, and other variables may keep β from the "
            f"target{self._obstacle}"
        )

    def _trial_of(self, value: float, answer: Solved, problems: list[Problem]) -> Trial:
        result = answer.result
        tolerance = _TOLERANCE_WITH_MODELS if self._job.models else _TOLERANCE
        if "interval" in result:
            # A sampled β is known only so well. A limit is no value, however near to the target.
            width = safety_index(result["interval"][0]) - safety_index(result["interval"][1])
            tolerance = max(width / 4, tolerance) if math.isfinite(width) else 0.0
        elif any(problem.system is not None for problem in problems):
            tolerance = max(_TOLERANCE_OF_SYSTEMS, tolerance)
        return Trial(value, result["beta"] - self._target.beta, tolerance, answer, problems)

    def _scale(self) -> float:
        return 10 * (self._job.variables[self._name].std or 1.0)


def _with_factors(result: Solution, problems: list[Problem], nominal: Mapping[str, float]) -> Solution:
    """A copy of the solution with partial factors wherever it has a design point."""
    if conditions := result.get("conditions"):
        pairs = zip(conditions.items(), problems, strict=True)
        factored = {name: _with_factors(part, [problem], nominal) for (name, part), problem in pairs}
        return result | {"conditions": factored}
    result = result.copy()
    if "form" in result:
        result["form"] = _with_factors(result["form"], problems, nominal)
    if "modes" in result:
        result["modes"] = {
            name: _with_factors(mode, problems, nominal) for name, mode in result["modes"].items()
        }
    if point := result.get("design_point"):
        [problem] = problems
        values = {name: nominal.get(name) or _mean(problem.laws[name]) for name in problem.random}
        result["partial_factors"] = {name: point[name] / value for name, value in values.items()}
    return result


def _mean(law: Law) -> float:
    """The mean, or NaN if it is zero but for rounding, since nothing can be a factor of that."""
    mean, std = stated_moments(law)
    return mean if abs(mean) > 1e-12 * std else math.nan
