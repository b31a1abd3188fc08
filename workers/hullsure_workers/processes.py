"""The processes that an engine or a worker starts for itself.

They are fresh interpreters and not `multiprocessing` children, which import the caller's script again and
so break any script without a `__main__` guard. Each leads its own process group: Ctrl-C reaches only the
scheduler, and a whole worker can be killed with its children.
"""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Mapping

from hullsure.errors import RunError
from hullsure_workers.lifetime import PARENT_VARIABLE

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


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
