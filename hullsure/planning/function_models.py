"""A caller's Python functions as response models. They run in its own process, and are never sent."""

import itertools
import math
import traceback
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from hullsure.arguments import Bounds
from hullsure.arrays import Floats
from hullsure.errors import AnalysisError, InvalidJobError, describe_point, quoted, unknown
from hullsure.planning import function_calls
from hullsure.planning.function_calls import Outcome, one_by_one, one_line, together
from hullsure.planning.response_models import Outputs, outputs_at
from hullsure.planning.steps import Failure

# What `math` raises where NumPy gives NaN or infinity. Any other exception is a fault in the function.
_UNDEFINED = (ArithmeticError, ValueError)
# How far a point's output may move with the points beside it, as a share of a typical output.
_AGREEMENT = 1e-6
_SETTINGS = ("python", "vectorised", "seconds", "step", "version")
_NUMBERS = {"seconds": Bounds(0, 1e6, open_low=True), "step": Bounds(0, 1, open_low=True)}


class FunctionModel:
    """A function, with those settings of a models file that apply in the caller's process."""

    def __init__(self, name: str, settings: Mapping[str, Any]) -> None:
        _check_settings(name, settings)
        self._name, self._function = name, settings["python"]
        self._vectorised: bool = settings.get("vectorised", False)
        usual = function_calls.SECONDS_TOGETHER if self._vectorised else function_calls.SECONDS_ONE_BY_ONE
        self.seconds = float(settings.get("seconds", usual))
        self.step = float(settings.get("step", function_calls.STEP))
        self.version = str(settings.get("version", "in-process"))
        # The first exception of the function, or the one that was a fault.
        self.exception: BaseException | None = None
        # Why nothing that the function gave can be trusted, once that is known.
        self.fault: str | None = None
        self._first_size: float | None = None

    def __call__(self, inputs: Mapping[str, Floats]) -> Outputs:
        if self.fault:
            raise AnalysisError(self.fault)
        return outputs_at(inputs, self._run, name=self._name)

    def require_free(self, inputs: Sequence[str]) -> None:
        """Refuse an input that `functools.partial` has fixed, since the job's value would replace it."""
        fixed = self._function.keywords if isinstance(self._function, partial) else {}
        for name in inputs:
            if name in fixed:
                self._stop(f"{name} is an input of {self._name}, and is also fixed by functools.partial")

    def _run(self, inputs: Mapping[str, list[float]]) -> list[Outcome]:
        if not next(iter(inputs.values())):
            return []
        outcomes = self._outcomes(inputs)
        if self._vectorised:
            self._require_independent_points(inputs, outcomes)
        return outcomes

    def _outcomes(self, inputs: Mapping[str, list[float]]) -> list[Outcome]:
        if not self._vectorised:
            return list(itertools.chain.from_iterable(one_by_one(self._function, inputs, self._explain)))
        raised_alone = False

        def explain(error: BaseException, point: Mapping[str, float]) -> str:
            nonlocal raised_alone
            raised_alone = True
            return self._explain(error, point)

        calls = list(together(self._function, inputs, explain))
        # A batch that raises is halved. Here every pair raised, though no point did by itself.
        if len(calls) > 1 and all(len(call) == 1 for call in calls) and not raised_alone:
            self._stop(
                f"{self._name} is not vectorised: it raises an exception for an array of several points, as "
                "`if`, `min` and `max` do. Write np.where, np.minimum or np.maximum, or leave vectorised off"
            )
        return list(itertools.chain.from_iterable(calls))

    def _require_independent_points(self, inputs: Mapping[str, list[float]], outcomes: list[Outcome]) -> None:
        """Run a few points alone, since `np.max([a, b])` mixes points and can still give the right shape."""
        sizes = sorted(abs(outcome) for outcome in outcomes[:101] if isinstance(outcome, float))
        typical = sizes[(len(sizes) - 1) // 2] if sizes else 0.0
        if self._first_size is None:
            self._first_size = typical
        if len(outcomes) == 1:
            return
        ranks = [outcome if isinstance(outcome, float) else -math.inf for outcome in outcomes]
        for index in sorted({0, len(ranks) - 1, ranks.index(min(ranks)), ranks.index(max(ranks))}):
            point = {name: values[index] for name, values in inputs.items()}
            [alone] = self._outcomes({name: [value] for name, value in point.items()})
            among_others = outcomes[index]
            if isinstance(alone, float) and isinstance(among_others, float):
                slack = _AGREEMENT * max(typical, self._first_size, abs(alone))
                agree = abs(alone - among_others) <= slack
            else:
                agree = isinstance(alone, str) and isinstance(among_others, str)
            if not agree:
                self._stop(
                    f"{self._name} is not vectorised: at {describe_point(point)} it gives {alone!r} alone, "
                    f"and {among_others!r} among other points. Write np.minimum(a, b) for np.min([a, b]), or "
                    "leave vectorised off"
                )

    def _explain(self, error: BaseException, point: Mapping[str, float]) -> str:
        reason = one_line(f"{type(error).__name__}: {error}")
        is_fault = not isinstance(error, _UNDEFINED)
        if is_fault or self.exception is None:
            error.add_note(f"The inputs were {', '.join(f'{name}={x!r}' for name, x in point.items())}.")
            self.exception = error
        # The first frame is the call, and the second is the function's own.
        for frame, line in itertools.islice(traceback.walk_tb(error.__traceback__), 1, 2):
            reason += f" ({Path(frame.f_code.co_filename).name}, line {line})"
        if is_fault:
            self._stop(f"{self._name} at {describe_point(point)}: {reason}")
        return reason

    def _stop(self, fault: str) -> NoReturn:
        self.fault = fault
        raise AnalysisError(fault)


class FunctionModels:
    """The functions of one call of `solve` or `run`, which supplies them to its tasks."""

    def __init__(self, models: Mapping[str, object]) -> None:
        """Takes those of the models that are functions, or settings whose `python` is one."""
        self.models: dict[str, FunctionModel] = {}
        for name, model in models.items():
            settings = model if isinstance(model, Mapping) else {"python": model}
            if callable(settings.get("python")):
                self.models[name] = FunctionModel(name, settings)

    def __call__(self, name: str, inputs: Sequence[str], version: str | None) -> FunctionModel:
        if name not in self.models:
            raise AnalysisError(
                f"{unknown('model', name, self.models)}. Give it as models={{name: function}}"
            )
        self.models[name].require_free(inputs)
        return self.models[name]

    @property
    def fault(self) -> Failure | None:
        """What ends the whole job, even if its plan found a way round the tasks that failed."""
        return next((Failure(model.fault) for model in self.models.values() if model.fault), None)

    @property
    def exception(self) -> BaseException | None:
        """That of a function, to be the cause of the error of a job with no answer."""
        suspects = [model for model in self.models.values() if model.fault] or self.models.values()
        return next((model.exception for model in suspects if model.exception), None)


def _check_settings(name: str, settings: Mapping[str, Any]) -> None:
    for key, value in settings.items():
        field = f"models.{name}.{key}"
        if key not in _SETTINGS:
            raise InvalidJobError(unknown("setting of a function", key, _SETTINGS), field=field)
        if key == "vectorised" and not isinstance(value, bool):
            raise InvalidJobError(f"must be True or False, not {quoted(value)}", field=field)
        if key in _NUMBERS:
            _NUMBERS[key].number(field, value)
