"""Tasks that misbehave, or report on the worker that runs them."""

import os
import signal
import time
from pathlib import Path

from hullsure.errors import AnalysisError
from hullsure.planning.task import task


@task("probe_tasks.square", version=1)
def square(*, x, seconds=0.0, log=None, deadly=False):
    if log:
        with Path(log).open("a") as file:
            file.write(f"{x}\n")
    if deadly:
        os.kill(os.getpid(), signal.SIGKILL)
    time.sleep(seconds)
    return x * x


@task("probe_tasks.refuse", version=1)
def refuse(*, why):
    raise AnalysisError(why)


@task("probe_tasks.crash", version=1)
def crash():
    raise MemoryError("no room")


@task("probe_tasks.model_length", version=1, prepare=len)
def model_length(length):
    return length


@task("probe_tasks.blas_threads", version=1)
def blas_threads():
    from threadpoolctl import threadpool_info

    return [pool["num_threads"] for pool in threadpool_info()]
