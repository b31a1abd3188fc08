"""What a task is: a pure function of plain data, with a name and a version."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Concatenate, Generic, Literal, NotRequired, Protocol, TypedDict, overload

from typing_extensions import ParamSpec, TypeVar

from hullsure.errors import AnalysisError, cause_of, with_advice
from hullsure.notes import code_of

Arguments = ParamSpec("Arguments", default=...)
Reply = TypeVar("Reply", covariant=True, default=Any)
Built = TypeVar("Built")


@dataclass(frozen=True)
class TaskFunction(Generic[Arguments, Reply]):
    """A registered task, with the types of its keyword arguments and of its reply.

    Both travel as JSON, so they are plain data: a record is a TypedDict, and a tuple arrives as a list.
    """

    name: str
    # Raise it whenever the function's results change, so that no journal replays the old ones.
    version: int
    function: Callable[..., Any]
    # Builds the first argument from the task's model. A worker keeps what it has built.
    prepare: Callable[[Any], Any] | None
    # Takes the arguments of many calls as one list, and returns a value or an AnalysisError for each.
    vectorised: bool


class ErrorReply(TypedDict):
    """An AnalysisError on its way from a task to its plan. Older journals hold the message alone."""

    error: str
    code: NotRequired[str]
    # The start of the message, if the rest is advice.
    cause: NotRequired[str]


def error_reply(error: AnalysisError) -> ErrorReply:
    """An error as plain data, from which `message_of` restores its message."""
    reply: ErrorReply = {"error": error.problem}
    if code := code_of(error.problem):
        reply["code"] = code
    if (cause := cause_of(error.problem)) != error.problem:
        reply["cause"] = cause
    return reply


def message_of(reply: ErrorReply) -> str:
    """The message of a task's error, with its code and its cause."""
    cause = reply.get("cause", reply["error"])
    return with_advice(cause, reply["error"][len(cause) :], code=reply.get("code", ""))


_REGISTRY: dict[str, TaskFunction] = {}


class _Plain(Protocol):
    def __call__(self, function: Callable[Arguments, Reply], /) -> TaskFunction[Arguments, Reply]: ...


class _OnAModel(Protocol[Built]):
    def __call__(
        self, function: Callable[Concatenate[Built, Arguments], Reply], /
    ) -> TaskFunction[Arguments, Reply]: ...


class _Vectorised(Protocol):
    def __call__(
        self, function: Callable[[list[Any]], list[Reply | AnalysisError]], /
    ) -> TaskFunction[..., Reply]: ...


@overload
def task(name: str, *, version: int) -> _Plain: ...
@overload
def task(name: str, *, version: int, prepare: Callable[[Any], Built]) -> _OnAModel[Built]: ...
@overload
def task(name: str, *, version: int, vectorised: Literal[True]) -> _Vectorised: ...
def task(
    name: str, *, version: int, prepare: Callable[[Any], Any] | None = None, vectorised: bool = False
) -> Callable[[Callable[..., Any]], TaskFunction]:
    """Register a function as a task. Journals hold its name, `family.task`, so that may never change."""

    def register(function: Callable[..., Any]) -> TaskFunction:
        if name in _REGISTRY:
            raise ValueError(
                f"there is a task called {name} already, in {_REGISTRY[name].function.__module__}"
            )
        _REGISTRY[name] = TaskFunction(name, version, function, prepare, vectorised)
        return _REGISTRY[name]

    return register


def find_task(name: str, version: int, import_tasks: Callable[[str], None]) -> TaskFunction:
    """The task of this name. `import_tasks` registers a family of tasks that is not yet known."""
    if name not in _REGISTRY:
        import_tasks(name.partition(".")[0])
    if name not in _REGISTRY or _REGISTRY[name].version != version:
        raise LookupError(
            f"this worker has no version {version} of task {name}; install the same Hullsure on it"
        )
    return _REGISTRY[name]
