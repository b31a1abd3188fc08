"""The `hullsure` command. Each command imports what it needs, so that --help is quick."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, NoReturn

import typer

import hullsure

FAILED, INVALID, PARTIAL = 1, 2, 3

app = typer.Typer(
    help="How likely is a ship structure to fail, and why?",
    epilog="Exit status: 0 done, 1 failed, 2 invalid input, 3 done but some cases failed.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
JobFile = Annotated[Path, typer.Argument(metavar="JOB", help="A job file, in YAML or JSON.")]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"hullsure {hullsure.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def run(
    job: JobFile,
    engine: Annotated[str, typer.Option(metavar="NAME", help="inline, local, dask or celery.")] = "local",
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Worker processes.", show_default="one for each core")
    ] = None,
    address: Annotated[
        str | None,
        typer.Option(
            metavar="URL", help="A running Dask scheduler or Redis broker.", show_default="start one"
        ),
    ] = None,
    store: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="The SQLite file or URL that keeps finished tasks.",
            show_default="HULLSURE_STORE, or a file in your data folder",
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the report as JSON, and nothing else.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write result.json and CSV tables here.")
    ] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Start over instead of resuming.")] = False,
) -> None:
    """Run a job, or resume it if it was interrupted."""
    with _clear_errors(), _resumable(fresh=fresh):
        import hullsure_scheduler
        from hullsure_api import _export, _progress, _summary

        if out:
            _export.require_writable(out)
        try:
            with _progress.display() as progress:
                report = hullsure_scheduler.run(
                    job, engine, workers=workers, address=address, store=store, fresh=fresh, progress=progress
                )
        except hullsure_scheduler.JobFailedError as failure:
            report = failure.report
    with _clear_errors():
        # Either copy of the answer is worth having if the other cannot be made.
        try:
            if out:
                _export.write(report, out)
        finally:
            if as_json:
                # JSON is UTF-8, whatever the console's encoding.
                typer.echo(report.to_json().encode())
            else:
                _summary.show(report, out)
    if report.status == "failed":
        _stop(FAILED, f"failed: {report.error}")
    raise typer.Exit(PARTIAL if report.status == "partial" else 0)


@app.command()
def check(job: JobFile) -> None:
    """Check a job, and every case of its sweep, without running it."""
    from hullsure_scheduler._loading import load

    with _clear_errors():
        loaded = load(job)
    for warning in loaded.document.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    cases = f" with {loaded.cases:,} cases" if loaded.cases > 1 else ""
    print(f"{job} is a valid {loaded.kind} job{cases}.")


@app.command()
def init(kind: Annotated[str, typer.Argument(metavar="KIND", help="reliability, frame or route.")]) -> None:
    """Write KIND.yaml, a commented job that runs as it is."""
    from hullsure_scheduler._kinds import template

    with _clear_errors():
        text = template(kind)
    path = Path(f"{kind}.yaml")
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        _stop(INVALID, f"error: {path} is already there, and is left as it is")
    except OSError as error:
        _stop(FAILED, f"error: cannot write {path}: {error.strerror}")
    print(f"Wrote {path}. Run it with: hullsure run {path}")


def _stop(status: int, message: str) -> NoReturn:
    print(message, file=sys.stderr)
    raise typer.Exit(status)


@contextmanager
def _clear_errors() -> Iterator[None]:
    try:
        yield
    except hullsure.HullsureError as error:
        _stop(INVALID if isinstance(error, hullsure.InvalidJobError) else FAILED, f"error: {error}")


@contextmanager
def _resumable(*, fresh: bool) -> Iterator[None]:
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
        how = "the same command without --fresh" if fresh else "the same command again"
        _stop(128 + received[0], f"Interrupted. Finished tasks are saved: to resume, run {how}.")
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def main() -> None:
    # A log file or an old console may not have β, and a result is not to be lost for that.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="hullsure")
