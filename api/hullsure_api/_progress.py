"""Show progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import timedelta
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from hullsure_api._status import JobProgress
    from hullsure_scheduler import Progress

AnyProgress: TypeAlias = "Progress | JobProgress"
Listener: TypeAlias = Callable[[AnyProgress], None]

_FIRST_LINE_SECONDS = 1.0
_LONGEST_SILENCE_SECONDS = 60.0


def display() -> AbstractContextManager[Listener]:
    return _bar() if sys.stderr.isatty() else nullcontext(_lines())


def describe(progress: AnyProgress) -> str:
    text = f"{progress.fraction:4.0%}  {progress.tasks:,} tasks done"
    if progress.tasks_replayed:
        text += f" ({progress.tasks_replayed:,} from an earlier run)"
    if progress.seconds_left is not None and progress.fraction < 1:
        text += f", about {timedelta(seconds=round(min(progress.seconds_left, 1e9)))} left"
    return text


@contextmanager
def _bar() -> Iterator[Listener]:
    from rich import progress as bars
    from rich.console import Console

    columns = bars.BarColumn(), bars.TextColumn("{task.description}")
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("starting", total=1.0)
        yield lambda progress: bar.update(task, completed=progress.fraction, description=describe(progress))


def _lines() -> Listener:
    started = time.monotonic()
    due = _FIRST_LINE_SECONDS

    def listen(progress: AnyProgress) -> None:
        nonlocal due
        elapsed = time.monotonic() - started
        if elapsed >= due or progress.fraction == 1:
            due = elapsed + min(elapsed / 2, _LONGEST_SILENCE_SECONDS)
            print(describe(progress), file=sys.stderr, flush=True)

    return listen
