"""When a worker's process ends: with the scheduler that started it, or with a cancelled bundle."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

PARENT_VARIABLE = "HULLSURE_PARENT_PID"
# A cancelled bundle may run for this long, since a new process would cost as much, before it is killed.
CANCEL_SECONDS = 2.0
BEAT_SECONDS = 1.0


def exit_with_parent() -> None:
    """Kill this process and its children once the parent has gone, even if by SIGKILL."""
    parent = int(os.environ[PARENT_VARIABLE])

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        end_process_group()

    threading.Thread(target=watch, name="parent-watch", daemon=True).start()


@contextmanager
def ending_if_cancelled(is_cancelled: Callable[[], bool]) -> Iterator[None]:
    """Ask once a beat, and kill this process if the work inside is no longer wanted."""
    started, finished = time.monotonic(), threading.Event()

    def watch() -> None:
        while not finished.wait(BEAT_SECONDS):
            if is_cancelled() and time.monotonic() - started >= CANCEL_SECONDS and not finished.is_set():
                os.kill(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, name="beat", daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def end_process_group() -> None:
    # The group is named by this process's own id, so a group that it merely joined is never hit.
    os.killpg(os.getpid(), signal.SIGKILL)
