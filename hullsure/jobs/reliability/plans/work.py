"""What the plans of one problem share: its data, the numbering of random streams, and a count of the work."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeAlias, TypedDict

from hullsure.errors import AnalysisError
from hullsure.jobs._common.convergence import Convergence
from hullsure.jobs._common.variables import laws_as_data
from hullsure.jobs.reliability.parts import ModelUse, SectionUse
from hullsure.jobs.reliability.plans.slow_models import BATCH_SECONDS as BATCH_SECONDS
from hullsure.jobs.reliability.plans.slow_models import SLOW_SECONDS, in_turns
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.solution import ModelRunsData, Solution
from hullsure.jobs.reliability.tasks.analysis import Analysed, FailedAnalysis, has_failed
from hullsure.jobs.reliability.tasks.model_runs import NO_RUNS, added_runs
from hullsure.jobs.reliability.tasks.models import introduce_model
from hullsure.planning.steps import Failure, Model, OutOfTime, Plan, Round, Task, call, replies
from hullsure.planning.task import message_of
from hullsure.probability.laws import Beta, Constant, Gamma, Lognormal, Normal
from hullsure.probability.lent import Lent
from hullsure.probability.parser import parse_expression
from hullsure.probability.truncation import Truncated
from hullsure.reliability.problem import ProblemData, ResponseModelData

AnalysisTask: TypeAlias = Task[Analysed | FailedAnalysis]

UNDERFLOW_WARNING = "A probability below 1e-308 is shown as 0. Its β is still meaningful."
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
# In standard deviations. It spans the small corners that single elements put in the ultimate moment.
_SECTION_STEP = 0.05


class Stream(TypedDict):
    """The arguments that give a task random numbers of its own."""

    seed: int
    batch: int


class Work:
    """The work on one problem. Analyses go out through it, so that their evaluations and runs are counted."""

    def __init__(self, problem: Problem, *, seed: int, budget: int | None) -> None:
        self.problem = problem
        self.evaluations = 0
        self.samples = 0
        self._seed, self._budget, self._streams = seed, budget, 0
        self._runs = NO_RUNS
        # The response models whose cost is known, by their outputs.
        self._introduced: dict[str, ResponseModelData] = {}
        if problem.section:
            # The section is never taken for slow, since the workers of a slow model know only its name.
            seconds = min(problem.section.girder.seconds, SLOW_SECONDS / 2)
            self._introduced = {
                output: _model_data(use) | {"seconds": seconds, "step": _SECTION_STEP}
                for output, use in problem.models.items()
                if isinstance(use, SectionUse)
            }

    @cached_property
    def convergence(self) -> Convergence:
        """The history of the latest count of crude samples."""
        return Convergence()

    @property
    def samples_left(self) -> int | None:
        """What remains of the job's budget of samples, if it has one."""
        return None if self._budget is None else max(self._budget - self.samples, 0)

    @cached_property
    def model(self) -> Model:
        """The problem as the model of a task."""
        return Model.of(self.data())

    @cached_property
    def sample_seconds(self) -> float:
        """A guess at the time of one crude sample, never a measurement."""
        problem = self.problem
        correlated = len({index for pair in problem.pairs for index in pair[:2]})
        steps = sum(len(parse_expression(text).steps) for text in problem.modes.values())
        without_models = _SECONDS_PER_DRAW * (len(problem.laws) + 3 * correlated) + _SECONDS_PER_STEP * steps
        return without_models + sum(float(model["seconds"]) for model in self._introduced.values())

    @property
    def transformed_seconds(self) -> float:
        """A guess at the time of one point of standard normal space, with its mapping to the variables."""
        costs = (_SECONDS_PER_MAPPING.get(type(law), 6e-8) for law in self.problem.laws.values())
        return self.sample_seconds + sum(costs) + _SECONDS_PER_POINT

    def data(self) -> ProblemData:
        """The problem as the plain data from which a worker compiles it."""
        problem = self.problem
        data: ProblemData = {
            "modes": list(problem.modes.values()),
            "names": list(problem.laws),
            "laws": laws_as_data(problem.variables, problem.laws),
            "pairs": problem.pairs,
        }
        if problem.section:
            data["section"] = problem.section.girder.plain
        if problem.system:
            data["system"] = problem.system
        if problem.models:
            data["models"] = {
                output: self._introduced.get(output) or _model_data(use)
                for output, use in problem.models.items()
            }
        return data

    def stream(self) -> Stream:
        """The next stream of random numbers."""
        self._streams += 1
        return {"seed": self._seed, "batch": self._streams - 1}

    def introduce_models(self) -> Plan[None]:
        """Learn the version and the cost of each user's model. This comes before any analysis."""
        if not (outputs := [output for output in self.problem.models if output not in self._introduced]):
            return
        model = Model.of(self.data())
        tasks = [call(introduce_model, BATCH_SECONDS, model, output=output) for output in outputs]
        for output, reply in zip(outputs, (yield from replies(tasks, (0.0, 0.0))), strict=True):
            self._runs = added_runs([self._runs, reply["use"]])
            self._introduced[output] = _model_data(self.problem.models[output]) | {
                "version": reply["version"],
                "seconds": reply["seconds"],
                "step": reply["step"],
            }

    def step(
        self, task: AnalysisTask[Analysed]
    ) -> AnalysisTask[Analysed] | Plan[Analysed | FailedAnalysis | Failure]:
        """An analysis as a step of a round. Its reply must go through `noted`."""
        if any(model["seconds"] >= SLOW_SECONDS for model in self._introduced.values()):
            return in_turns(task, self._introduced)
        return task

    def analyse(
        self, tasks: Sequence[AnalysisTask[Analysed]], span: tuple[float, float]
    ) -> Plan[list[Analysed]]:
        """Run analyses side by side. `span` is the share of the plan that is done before and after."""
        outcomes: list[Analysed | FailedAnalysis] = yield Round([self.step(task) for task in tasks], span)
        return [self.noted(outcome) for outcome in outcomes]

    def batches(
        self,
        tasks: Sequence[AnalysisTask[Analysed]],
        span: tuple[float, float],
        estimate: Callable[[list[Analysed]], Solution | None],
    ) -> Plan[list[Analysed]]:
        """Run batches of samples. Fewer replies than tasks mean that the time is up."""

        def so_far(outcomes: list[Analysed | FailedAnalysis]) -> dict[str, object] | None:
            interim = estimate([outcome for outcome in outcomes if not has_failed(outcome)])
            return None if interim is None else dict(interim)

        steps = [self.step(task) for task in tasks]
        outcomes: list[Analysed | FailedAnalysis] = yield Round(
            steps, span, out_of_time=OutOfTime.CUT, estimate=so_far
        )
        return [self.noted(outcome) for outcome in outcomes]

    def noted(self, reply: Analysed | FailedAnalysis) -> Analysed:
        """Count an analysis's work, and raise the error of one that ran models before it failed."""
        if "use" in reply:
            self._runs = added_runs([self._runs, reply["use"]])
        if has_failed(reply):
            raise AnalysisError(message_of(reply))
        if "evaluations" in reply:
            self.evaluations += reply["evaluations"]
        return reply

    def model_runs(self) -> ModelRunsData:
        """How the runs of the models have gone so far."""
        versions = {
            model["name"]: model["version"] for model in self._introduced.values() if "version" in model
        }
        return {**self._runs, "versions": versions}


def _model_data(use: ModelUse) -> ResponseModelData:
    data: ResponseModelData = {"step": 0.0, "name": use.name, "inputs": use.inputs}
    if isinstance(use, SectionUse):
        data["angle_deg"] = use.angle_deg
    return data
