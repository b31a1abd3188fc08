"""The workers that the `celery` engine starts: `python -m ... PROCESSES`."""

import sys

from hullsure_workers.lifetime import exit_with_parent


def main(processes: str) -> None:
    exit_with_parent()
    from hullsure_workers.celery import start_worker
    from hullsure_workers.celery_app import app

    start_worker(app, f"--concurrency={processes}", "--loglevel=CRITICAL")


if __name__ == "__main__":
    main(*sys.argv[1:])
