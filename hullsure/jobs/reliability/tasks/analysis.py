"""Tasks on a reliability problem, whose limit states may call users' models."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Concatenate, NotRequired, Protocol, TypedDict, TypeVar, cast

import numpy as np
from typing_extensions import TypeIs

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.tasks.model_runs import (
    KnownOutputs,
    OutputsNeededError,
    Replay,
    RunCount,
    RunCountData,
    SectionCollapse,
)
from hullsure.planning.response_models import supplied_model
from hullsure.planning.task import Arguments, ErrorReply, TaskFunction, error_reply, task
from hullsure.reliability.problem import CompiledProblem
from hullsure.reliability.space import Space


class AnalysisReply(TypedDict):
    """What the reply of any analysis may have beside its findings."""

    # The points at which the limit states were evaluated. Crude samples are counted by their tally instead.
    evaluations: NotRequired[int]
    # Present if a response model was run.
    use: NotRequired[RunCountData]


class FailedAnalysis(ErrorReply):
    """The reply of an analysis that ran models before it failed, so that those runs are still counted."""

    use: RunCountData


Analysed = TypeVar("Analysed", bound=AnalysisReply)


def has_failed(reply: AnalysisReply | FailedAnalysis) -> TypeIs[FailedAnalysis]:
    """Whether a reply holds an error in place of findings."""
    return "error" in reply


class _Register(Protocol):
    def __call__(
        self, function: Callable[Concatenate[Space, Arguments], Analysed], /
    ) -> TaskFunction[Arguments, Analysed | FailedAnalysis]: ...


def analysis_task(name: str, *, version: int) -> _Register:
    """Register a function of a Space as a task, whose model is a problem's data.

    `Work.step` may add the argument `known`, with outputs of slow models. No model is run then, and the reply
    may be {"needs": OutputRequest} instead. A plan never sees such a reply.
    """

    def register(function: Callable[..., AnalysisReply]) -> TaskFunction:
        @wraps(function)
        def run(
            problem: CompiledProblem, *, known: list[KnownOutputs] | None = None, **arguments: object
        ) -> Mapping[str, object]:
            count = RunCount()
            replay = None if known is None else Replay(known)

            def run_model(output: str, inputs: dict[str, Floats]) -> Floats:
                model = problem.data["models"][output]
                if "angle_deg" in model:
                    return count.run(SectionCollapse(problem.girder, model["angle_deg"]), inputs)
                if replay is not None:
                    return replay(output, inputs)
                return count.run(supplied_model(model["name"], list(inputs), model["version"]), inputs)

            reply: AnalysisReply | ErrorReply
            try:
                with np.errstate(all="ignore"):
                    reply = function(Space(problem, run_model), **arguments)
            except OutputsNeededError as needed:
                return {"needs": needed.request}
            except AnalysisError as error:
                if not count.runs:
                    raise
                reply = error_reply(error)
            return {**reply, "use": count.data()} if count.runs else reply

        return task(name, version=version, prepare=CompiledProblem)(run)

    # Plans see the analysis's own types, since `known` and `needs` stay inside `Work.step`.
    return cast(_Register, register)
