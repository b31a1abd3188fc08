"""The task for Dask workers that Hullsure starts itself, and so may end."""

from distributed import get_worker

from hullsure_workers.lifetime import ending_if_cancelled
from hullsure_workers.worker import answer


def execute_unless_cancelled(message: str) -> str:
    """Dask only marks a running task as cancelled, and lets it go on."""
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    with ending_if_cancelled(lambda: task.state == "cancelled"):
        return answer(message)
