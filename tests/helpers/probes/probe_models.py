"""Users' models that misbehave. All give 3 − x where they work."""

import os
import signal
import time


def plain(x):
    print("a model may print")
    return 3 - x


def logged(x):
    with open(os.environ["PROBE_LOG"], "a") as log:  # noqa: PTH123
        log.write(f"{x!r} {os.getpid()}\n")
    time.sleep(float(os.environ.get("PROBE_SLEEP", 0)))
    return 3 - x


def raises(x, beyond):
    if (x > beyond).any() if hasattr(x, "any") else x > beyond:
        raise ValueError("no convergence")
    return 3 - x


def hangs(x, beyond):
    time.sleep(1000 * (x > beyond))
    return 3 - x


def crashes(x, beyond):
    if x > beyond:
        os.kill(os.getpid(), signal.SIGKILL)
    return 3 - x


def exits(x, beyond):
    if x > beyond:
        raise SystemExit(0)
    return 3 - x


def gives_nan(x, beyond):
    return float("nan") if x > beyond else 3 - x


def gives_infinity(x, beyond):
    return float("inf") if x > beyond else 3 - x


def gives_nothing(x, beyond):
    return None if x > beyond else 3 - x


def gives_true(x, beyond):
    return x > beyond or 3 - x
