"""A worker process that is kept alive."""

import contextlib
import subprocess
import time
from collections.abc import Mapping
from functools import partial

from hullsure.errors import RunError
from hullsure_workers.processes import kill, spawn

_HEALTHY_SECONDS = 5.0
_EXITS_IN_A_ROW = 5


class Supervised:
    """A process that is started again when it dies."""

    def __init__(self, module: str, *arguments: str, environment: Mapping[str, str] | None = None) -> None:
        self._module = module
        self._spawn = partial(spawn, module, *arguments, environment=environment)
        self._process, self._started = self._spawn(), time.monotonic()
        self._exits = 0

    def revive(self) -> bool:
        """Whether the process had died, and was replaced."""
        if (status := self._process.poll()) is None:
            return False
        self.stop()
        # A signal comes from outside or from a task. A quick exit means that the process cannot start.
        quick = status >= 0 and time.monotonic() - self._started < _HEALTHY_SECONDS
        self._exits = self._exits + 1 if quick else 0
        if self._exits >= _EXITS_IN_A_ROW:
            raise RunError(f"{self._module} keeps exiting with status {status}; its messages are above")
        self._process, self._started = self._spawn(), time.monotonic()
        return True

    def stop(self, patience: float = 0.0) -> None:
        """With `patience`, the process first has that many seconds to end by itself."""
        if patience:
            self._process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(patience)
        kill(self._process)
