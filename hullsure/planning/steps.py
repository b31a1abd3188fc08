"""The vocabulary of plans.

A plan is a deterministic generator. It yields a `Round` of tasks or child plans, is sent their results in
the same order, and returns its own. Resuming a job runs its plan again, so plans leave the work to tasks.
"""

import itertools
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Generic, Literal, NamedTuple, Self, TypeAlias, TypeVar

from hullsure.errors import AnalysisError
from hullsure.notes import Note, code_of
from hullsure.planning.encoding import digest, encode
from hullsure.planning.task import Arguments, Reply, TaskFunction

T = TypeVar("T")
# The keys of a job's `budget`.
Spent: TypeAlias = Literal["seconds", "samples"]


class Model(NamedTuple):
    """Data that many tasks share. Workers remember it by its digest."""

    text: str
    digest: str

    @classmethod
    def of(cls, data: object) -> Self:
        text = encode(data)
        return cls(text, digest(text))


class Task(NamedTuple, Generic[Reply]):
    """One call of a task's function. Make it with `call`, which checks the arguments' types."""

    function: TaskFunction[..., Reply]
    arguments: dict[str, Any]
    # A guess from the task's size, never a measurement: it decides which tasks travel together.
    seconds: float
    model: Model | None = None


def call(
    function: TaskFunction[Arguments, Reply],
    seconds: float,
    model: Model | None = None,
    /,
    *_: Arguments.args,
    **arguments: Arguments.kwargs,
) -> Task[Reply]:
    """A task that is guessed to take `seconds`. The order of the arguments is part of its journal key."""
    return Task(function, arguments, seconds, model)


class Shared(NamedTuple, Generic[Reply]):
    """A child plan whose result serves every step of the job with the same key. None may change it."""

    key: str
    plan: "Plan[Reply]"


class Failure(NamedTuple):
    """What stands in place of the result of a task or a plan that has none."""

    reason: str


_OUT_OF_TIME = "out_of_time"
UNFINISHED = Failure(Note("the time budget ran out before there was an estimate", _OUT_OF_TIME))


def is_out_of_time(outcome: object) -> bool:
    """Whether an AnalysisError, a Failure or the message of either stands for UNFINISHED."""
    if isinstance(outcome, AnalysisError):
        outcome = outcome.problem
    elif isinstance(outcome, Failure):
        outcome = outcome.reason
    return isinstance(outcome, str) and code_of(outcome) == _OUT_OF_TIME


class OutOfTime(Enum):
    """What becomes of a round when the job's time budget is spent."""

    # UNFINISHED is raised in the plan.
    FAIL = auto()
    # The plan is sent the results up to the first that is missing.
    CUT = auto()
    # The round turns what has been found into an estimate, and is given a little longer.
    FINISH = auto()


@dataclass(slots=True)
class Round:
    """Steps that may run in any order. The first of them to fail, by position, is raised in the plan."""

    steps: Iterable["Task | Shared | Plan[Any]"]
    # The share of its plan that is thought to be done at the start and at the end of the round.
    span: tuple[float, float] = (0.0, 1.0)
    # The number of steps, if they are made as they are needed.
    size: int | None = None
    # Send the plan a Failure in place of each result that is missing, and raise nothing.
    tolerant: bool = False
    out_of_time: OutOfTime = OutOfTime.FAIL
    # The job's estimate so far, from the results up to the first that is missing.
    estimate: Callable[[list[Any]], dict[str, Any] | None] | None = None
    # The most child plans that may be under way together, if each takes much memory.
    at_once: int | None = None


Plan: TypeAlias = Generator[Round, list[Any], T]


def reply(step: Task[T] | Shared[T] | Plan[T], span: tuple[float, float] = (0.0, 1.0)) -> Plan[T]:
    """A round of one step, whose result keeps its type: `tally = yield from reply(call(...))`."""
    results: list[T] = yield Round([step], span)
    return results[0]


def replies(
    steps: Iterable[Task[T] | Shared[T] | Plan[T]],
    span: tuple[float, float] = (0.0, 1.0),
    *,
    size: int | None = None,
    out_of_time: OutOfTime = OutOfTime.FAIL,
    estimate: Callable[[list[T]], dict[str, Any] | None] | None = None,
) -> Plan[list[T]]:
    """A round of like steps, whose results keep their type. The settings are those of `Round`."""
    return (yield Round(steps, span, size=size, out_of_time=out_of_time, estimate=estimate))


class Answer(NamedTuple, Generic[Reply]):
    """What the plan of a job returns. `result` is plain data that fits the kind's result."""

    result: Reply
    warnings: Sequence[str]
    # The budget that ended the work early, if one did.
    spent: Spent | None = None

    def all_warnings(self) -> Sequence[str]:
        """The warnings, led by one about the budget if it ran out."""
        if not self.spent:
            return self.warnings
        budget = "time" if self.spent == "seconds" else "sample"
        return [f"The {budget} budget ran out, so this is only the best estimate so far.", *self.warnings]


def resume(plan: Plan[Any], sent: list[Any] | Failure | None) -> Any:
    """Start a plan, or give it the end of its round. Returns its next Round, its result or a Failure."""
    try:
        if sent is None:
            return next(plan)
        return plan.throw(AnalysisError(sent.reason)) if isinstance(sent, Failure) else plan.send(sent)
    except StopIteration as end:
        return end.value
    except AnalysisError as error:
        return Failure(str(error))


def reply_to(round_: Round, results: list[Any]) -> list[Any] | Failure:
    """What a plan gets at the end of a round: the results, or the Failure to raise in it."""
    if round_.out_of_time is OutOfTime.CUT:
        results = list(itertools.takewhile(lambda result: result is not UNFINISHED, results))
    elif round_.tolerant and any(result is UNFINISHED for result in results):
        return UNFINISHED
    failures = () if round_.tolerant else (result for result in results if isinstance(result, Failure))
    return next(iter(failures), results)


def internal_error(error: Exception) -> Failure:
    """The outcome of a plan that met a fault in Hullsure."""
    return Failure(f"internal error, {type(error).__name__}: {error}")
