"""The workers that the `celery` engine starts: `python -m ... PROCESSES`."""

import sys

from hullsure_workers._lifetime import exit_with_parent


def main(processes: str) -> None:
    exit_with_parent()
    from hullsure_workers.celery_app import app

    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat", "--loglevel=CRITICAL"]
    app.start(["--quiet", "worker", f"--concurrency={processes}", *quiet])


if __name__ == "__main__":
    main(*sys.argv[1:])
