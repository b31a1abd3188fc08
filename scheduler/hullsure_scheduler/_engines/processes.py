"""The processes that an engine starts for itself.

They are fresh interpreters and not `multiprocessing` children, which import the caller's script again and
so break any script without a `__main__` guard. Each leads its own process group: Ctrl-C reaches only the
scheduler, and a whole worker can be killed with its children.
"""

import contextlib
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping
from functools import partial

from hullsure._errors import RunError
from hullsure_workers._lifetime import PARENT_VARIABLE

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_HEALTHY_SECONDS = 5.0
_EXITS_IN_A_ROW = 5


def spawn(
    module: str, *arguments: str, environment: Mapping[str, str] | None = None, piped: bool = False
) -> subprocess.Popen[bytes]:
    variables = {**os.environ, **_ONE_THREAD, PARENT_VARIABLE: str(os.getpid()), **(environment or {})}
    # -P keeps a random.py in the user's folder from hiding the real one.
    command = [sys.executable, "-P", "-m", module, *arguments]
    stream = subprocess.PIPE if piped else subprocess.DEVNULL
    try:
        return subprocess.Popen(command, env=variables, start_new_session=True, stdin=stream, stdout=stream)
    except OSError as error:
        raise RunError(f"cannot start a worker process: {error.strerror}") from None


def kill(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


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
