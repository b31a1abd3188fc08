"""What the plans of one problem share: its data, the numbering of random streams, and a count of the work."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from hullsure.errors import AnalysisError
from hullsure.jobs._common.convergence import Convergence
from hullsure.jobs.reliability.parts import SectionUse
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.tasks.models import introduce_model, run_points
from hullsure.planning.steps import UNFINISHED, Model, OutOfTime, Plan, Round, Task
from hullsure.planning.steps import is_out_of_time as is_out_of_time
from hullsure.planning.task import TaskFunction
from hullsure.probability.joint import law_data
from hullsure.probability.laws import Beta, Constant, Gamma, Lognormal, Normal
from hullsure.probability.lent import Lent
from hullsure.probability.parser import parse_expression
from hullsure.probability.truncation import Truncated

Reply = dict[str, Any]
Step = Task | Plan[Any]

UNDERFLOW_WARNING = "A probability below 1e-308 is shown as 0. Its β is still meaningful."
BATCH_SECONDS = 0.35
_SECONDS_PER_DRAW = 1.2e-8
_SECONDS_PER_STEP = 1e-9
_SECONDS_PER_POINT = 3e-8
_SECONDS_PER_MAPPING = {
    Constant: 0.0,
    Normal: 1e-8,
    Lognormal: 1.5e-8,
    Truncated: 4e-7,
    Gamma: 1e-6,
    Beta: 3e-6,
    Lent: 3e-7,
}
# A run of a model that is this slow is worth a task of its own, even in the middle of a search.
_SLOW_SECONDS = 0.02
# In standard deviations. It spans the small corners that single elements put in the ultimate moment.
_SECTION_STEP = 0.05
_NO_USE: Reply = {"runs": 0, "failures": 0, "first_failure": None}


class Work:
    def __init__(self, problem: Problem, *, seed: int, budget: int | None) -> None:
        self.problem = problem
        self.evaluations = 0
        self.samples = 0
        # That of the latest count of crude samples.
        self.convergence = Convergence()
        self._seed, self._budget, self._streams = seed, budget, 0
        # What the workers' registry says of each model, and how its runs went.
        self._models: dict[str, Reply] = {}
        if problem.section:
            # However slow, it is run where it is needed, since the workers of a slow model know only its
            # name.
            seconds = min(problem.section.girder.seconds, _SLOW_SECONDS / 2)
            uses = (output for output, use in problem.models.items() if isinstance(use, SectionUse))
            self._models = {output: {"seconds": seconds, "step": _SECTION_STEP} for output in uses}
        self._use = _NO_USE

    @property
    def samples_left(self) -> int | None:
        """Of the job's budget."""
        return None if self._budget is None else max(self._budget - self.samples, 0)

    @cached_property
    def model(self) -> Model:
        return Model.of(self.data())

    @cached_property
    def sample_seconds(self) -> float:
        """A guess at the time of one crude sample, never a measurement."""
        problem = self.problem
        correlated = len({index for pair in problem.pairs for index in pair[:2]})
        steps = sum(len(parse_expression(text).steps) for text in problem.modes.values())
        own = _SECONDS_PER_DRAW * (len(problem.laws) + 3 * correlated) + _SECONDS_PER_STEP * steps
        return own + sum(float(model["seconds"]) for model in self._models.values())

    @property
    def transformed_seconds(self) -> float:
        """Likewise for a point of standard normal space, which must be mapped to the variables."""
        costs = (_SECONDS_PER_MAPPING.get(type(law), 6e-8) for law in self.problem.laws.values())
        return self.sample_seconds + sum(costs) + _SECONDS_PER_POINT

    def data(self) -> dict[str, Any]:
        problem = self.problem
        laws = [law_data(law) for law in problem.laws.values()]
        data = {
            "modes": list(problem.modes.values()),
            "names": list(problem.laws),
            "laws": laws,
            "pairs": problem.pairs,
        }
        models = {
            output: {"step": 0.0, **dict(use), **self._models.get(output, {})}
            for output, use in problem.models.items()
        }
        data |= {"section": problem.section.girder.plain} if problem.section else {}
        return data | {key: part for key, part in (("system", problem.system), ("models", models)) if part}

    def stream(self) -> dict[str, int]:
        """The arguments that give a task random numbers of its own."""
        self._streams += 1
        return {"seed": self._seed, "batch": self._streams - 1}

    def introduce_models(self) -> Plan[None]:
        if not (outputs := [output for output in self.problem.models if output not in self._models]):
            return
        unknown = Model.of(self.data())
        tasks = [Task(introduce_model, {"output": output}, BATCH_SECONDS, unknown) for output in outputs]
        for output, reply in zip(outputs, (yield Round(tasks, (0.0, 0.0))), strict=True):
            self._note_use(reply.pop("use"))
            self._models[output] = reply

    def step(
        self, function: TaskFunction, arguments: dict[str, Any], seconds: float, model: Model | None = None
    ) -> Step:
        task = Task(function, arguments, seconds, model or self.model)
        return (
            self._in_turns(task)
            if any(m["seconds"] >= _SLOW_SECONDS for m in self._models.values())
            else task
        )

    def one(
        self, function: TaskFunction, arguments: dict[str, Any], seconds: float, *, at: float
    ) -> Plan[Reply]:
        """`at` is the share of the plan that is done by then."""
        [reply] = yield Round([self.step(function, arguments, seconds)], (at, at))
        return self.noted(reply)

    def batches(
        self, steps: list[Step], span: tuple[float, float], estimate: Callable[[list[Reply]], Reply | None]
    ) -> Plan[list[Reply]]:
        """Fewer replies than steps mean that the time is up."""

        def so_far(replies: list[Reply]) -> Reply | None:
            return estimate([_without_use(reply) for reply in replies if "error" not in reply])

        return list(map(self.noted, (yield Round(steps, span, out_of_time=OutOfTime.CUT, estimate=so_far))))

    def noted(self, reply: Reply) -> Reply:
        """Count a task's work, and raise the error of one that ran models before it failed."""
        if reply is UNFINISHED:  # type: ignore[comparison-overlap]
            raise AnalysisError(UNFINISHED.reason)
        if "use" in reply:
            self._note_use(reply["use"])
        if "error" in reply:
            raise AnalysisError(reply["error"])
        self.evaluations += reply.get("evaluations", 0)
        return _without_use(reply)

    def model_runs(self) -> Reply:
        versions = {
            self.problem.models[output].name: model["version"]
            for output, model in self._models.items()
            if "version" in model
        }
        return self._use | {"versions": versions}

    def _note_use(self, use: Reply) -> None:
        self._use = _added_uses([self._use, use])

    def _in_turns(self, task: Task) -> Plan[Any]:
        """The task says which runs of a model it needs, and starts again with their outputs."""
        known: list[Reply] = []
        uses: list[Reply] = []
        try:
            while True:
                [reply] = yield Round(
                    [task._replace(arguments=task.arguments | {"known": list(known)}, seconds=0.05)],
                    (0.0, 0.0),
                )
                if "needs" not in reply:
                    return reply | {"use": _added_uses([*uses, reply.get("use", _NO_USE)])}
                output, inputs = reply["needs"]["output"], reply["needs"]["inputs"]
                runs = yield Round(self._runs(output, inputs), (0.0, 0.0))
                uses += [run["use"] for run in runs]
                outputs = [value for run in runs for value in run["outputs"]]
                known.append({"first": [values[0] for values in inputs.values()], "outputs": outputs})
        except AnalysisError as error:
            return UNFINISHED if is_out_of_time(error) else {"error": str(error), "use": _added_uses(uses)}

    def _runs(self, output: str, inputs: dict[str, list[float]]) -> Sequence[Task]:
        model = self._models[output]
        shared = {"name": self.problem.models[output].name, "version": model["version"]}
        count = len(next(iter(inputs.values())))
        size = max(min(int(BATCH_SECONDS / model["seconds"]), count // 8), 1)
        return [
            Task(
                run_points,
                shared | {"inputs": {k: v[start : start + size] for k, v in inputs.items()}},
                size * model["seconds"],
            )
            for start in range(0, count, size)
        ]


def _added_uses(uses: Sequence[Reply]) -> Reply:
    first = next((use["first_failure"] for use in uses if use["first_failure"]), None)
    return {key: sum(use[key] for use in uses) for key in ("runs", "failures")} | {"first_failure": first}


def _without_use(reply: Reply) -> Reply:
    return {key: value for key, value in reply.items() if key != "use"} if "use" in reply else reply
