"""How a command ends: its report, its message and its exit status."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import typer

import hullsure

if TYPE_CHECKING:
    from hullsure_scheduler import Report

FAILED, INVALID, PARTIAL = 1, 2, 3


def stop(status: int, message: str) -> NoReturn:
    print(message, file=sys.stderr)
    raise typer.Exit(status)


@contextmanager
def clear_errors() -> Iterator[None]:
    try:
        yield
    except hullsure.HullsureError as error:
        stop(INVALID if isinstance(error, hullsure.InvalidJobError) else FAILED, f"error: {error}")


@contextmanager
def interruptible(advice: str) -> Iterator[None]:
    """Stop cleanly on Ctrl-C, and on the SIGTERM with which a batch system ends a job."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        # A second Ctrl-C must not break into the clean-up after the first.
        received.append(number)
        if len(received) == 1:
            raise KeyboardInterrupt

    previous = {number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    except BaseException:
        # An interrupt during an import can come out as another exception.
        if not received:
            raise
        stop(128 + received[0], f"Interrupted. {advice}")
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def deliver(report: Report, *, as_json: bool, out: Path | None, page: Callable[[], str]) -> int:
    """Write and print a report, and return the exit status that it calls for."""
    from hullsure_api import _export, _summary
    from hullsure_scheduler.report_parts import json_bytes

    with clear_errors():
        # Either copy of the answer is worth having if the other cannot be made.
        try:
            if out:
                _export.write(report, out, page)
        finally:
            if as_json:
                # JSON is UTF-8, whatever the console's encoding.
                typer.echo(json_bytes(report), nl=False)
                typer.echo()
            else:
                _summary.show(report, out)
    if report.status == "failed":
        print(f"failed: {report.error}", file=sys.stderr)
    return {"succeeded": 0, "partial": PARTIAL, "failed": FAILED}[report.status]
