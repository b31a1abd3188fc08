"""The processes of the local pool, the first of which can start while its caller is still importing."""

import os
import subprocess

from hullsure_workers.processes import spawn

_WORKER = "hullsure_workers._local_worker"
# A family of tasks. All others need most of what it imports.
_LIKELY_TASKS = "reliability"
# With the environment that it was given.
_spares: list[tuple[dict[str, str], subprocess.Popen[bytes]]] = []


def _environment() -> dict[str, str]:
    # Importing threadpoolctl sets this one, here and in every worker alike.
    return {name: value for name, value in os.environ.items() if name != "KMP_DUPLICATE_LIB_OK"}


def start_spare() -> None:
    """It ends with this process, whether it was used or not."""
    _spares.append((_environment(), spawn(_WORKER, _LIKELY_TASKS, piped=True)))


def local_worker() -> subprocess.Popen[bytes]:
    if _spares and _spares[-1][0] == _environment() and _spares[-1][1].poll() is None:
        return _spares.pop()[1]
    return spawn(_WORKER, piped=True)
