"""A worker for the Dask cluster that the `dask` engine starts: `python -m ... ADDRESS`."""

import asyncio
import logging
import sys

from hullsure_workers.lifetime import exit_with_parent


async def _work(address: str) -> None:
    from distributed import Worker

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    async with Worker(
        address, nthreads=1, memory_limit=0, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as worker:
        await worker.finished()


if __name__ == "__main__":
    exit_with_parent()
    asyncio.run(_work(sys.argv[1]))
