"""The processes of the local pool, the first of which can start while its caller is still importing."""

import os
import subprocess

from hullsure_workers._processes import spawn

# With the environment that it was given.
_spares: list[tuple[dict[str, str], subprocess.Popen[bytes]]] = []


def start_spare() -> None:
    """It ends with this process, whether it was used or not."""
    _spares.append((dict(os.environ), local_worker()))


def local_worker() -> subprocess.Popen[bytes]:
    if _spares and _spares[-1][0] == os.environ and _spares[-1][1].poll() is None:
        return _spares.pop()[1]
    return spawn("hullsure_workers._local_worker", piped=True)
