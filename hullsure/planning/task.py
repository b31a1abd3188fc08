"""What a task is: a pure function of plain data, with a name and a version."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class TaskFunction:
    name: str
    # Raise it whenever the function's results change, so that no journal replays the old ones.
    version: int
    function: Callable[..., Any]
    # Builds the first argument from the task's model. A worker keeps what it has built.
    prepare: Callable[[Any], Any] | None
    # Takes the arguments of many calls as one list, and returns a value or an AnalysisError for each.
    vectorised: bool


_REGISTRY: dict[str, TaskFunction] = {}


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
