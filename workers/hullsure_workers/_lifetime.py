"""When a worker's process ends: with the scheduler that started it, or with a cancelled bundle."""

import os
import signal
import threading
import time

PARENT_VARIABLE = "HULLSURE_PARENT_PID"
# A cancelled bundle may run for this long, since a new process would cost as much, before it is killed.
CANCEL_SECONDS = 2.0


def exit_with_parent() -> None:
    """Kill this process and its children once the parent has gone, even if by SIGKILL."""
    parent = int(os.environ[PARENT_VARIABLE])

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.1)
        end_process_group()

    threading.Thread(target=watch, name="parent-watch", daemon=True).start()


def end_process_group() -> None:
    # The group is named by this process's own id, so a group that it merely joined is never hit.
    os.killpg(os.getpid(), signal.SIGKILL)
