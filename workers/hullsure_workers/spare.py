"""The processes of the local pool, the first of which can start while its caller is still importing."""

import os
import subprocess

from hullsure_workers.processes import spawn

_WORKER = "hullsure_workers._local_worker"
# A family of tasks. All others need most of what it imports.
_LIKELY_TASKS = "reliability"
# With the environment that it was given.
_spares: list[tuple[dict[str, str], subprocess.Popen[bytes]]] = []


def start_spare() -> None:
    """It ends with this process, whether it was used or not."""
    _spares.append((dict(os.environ), spawn(_WORKER, _LIKELY_TASKS, piped=True)))


def local_worker() -> subprocess.Popen[bytes]:
    if _spares and _spares[-1][0] == os.environ and _spares[-1][1].poll() is None:
        return _spares.pop()[1]
    return spawn(_WORKER, piped=True)
