"""The commands that need no service."""

import atexit
import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

from hullsure.jobs.kinds import KIND_NAMES
from hullsure_api._commands.ending import FAILED, INVALID, clear_errors, deliver, interruptible, stop
from hullsure_api._commands.options import Address, AsJson, Cluster, Models, Out, Store, Workers
from hullsure_workers.spare import start_spare

JobFile = Annotated[Path, typer.Argument(metavar="JOB", help="A job file, in YAML or JSON.")]
_OBJECTS_OF_THE_IMPORTS = 300_000
_KINDS = f"{', '.join(KIND_NAMES[:-1])} or {KIND_NAMES[-1]}."


def run(
    job: JobFile,
    engine: Annotated[str, typer.Option(metavar="NAME", help="inline, local, dask or celery.")] = "local",
    workers: Workers = None,
    address: Address = None,
    cluster: Cluster = None,
    models: Models = None,
    store: Store = None,
    as_json: AsJson = False,
    out: Out = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Start over instead of resuming.")] = False,
) -> None:
    """Run a job, or resume it if it was interrupted."""
    _collect_seldom()
    how = "the same command without --fresh" if fresh else "the same command again"
    with clear_errors(), interruptible(f"Finished tasks are saved: to resume, run {how}."):
        if engine == "local" and not models:
            start_spare()
        import hullsure_scheduler
        from hullsure_api import _export, _progress

        if out:
            _export.require_writable(out)
        try:
            with _progress.display() as progress:
                report = hullsure_scheduler.run(
                    job,
                    engine,
                    workers=workers,
                    address=address,
                    cluster=cluster,
                    models=models,
                    store=store,
                    fresh=fresh,
                    progress=progress,
                )
        except hullsure_scheduler.JobFailedError as failure:
            report = failure.report

    def page() -> str:
        from hullsure_api._html.page import html_report
        from hullsure_scheduler.report_parts import inputs_of

        return html_report(report, inputs_of(report), job.name)

    raise typer.Exit(deliver(report, as_json=as_json, out=out, page=page))


def _collect_seldom() -> None:
    """Modules last as long as the process, so searching them for garbage, now or at its end, is lost time."""
    gc.set_threshold(_OBJECTS_OF_THE_IMPORTS)
    atexit.register(gc.freeze)


def check(job: JobFile) -> None:
    """Check a job, and every case of its sweep, without running it, and list its errors."""
    from hullsure.jobs.all_errors import load_or_list_errors

    with clear_errors():
        loaded = load_or_list_errors(job)
    if isinstance(loaded, list):
        stop(INVALID, "\n".join(f"error: {error}" for error in loaded))
    for warning in loaded.inputs.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    for account in loaded.inputs.accounts:
        print(f"Read {account.in_words()}")
    cases = f" with {loaded.inputs.cases:,} cases" if loaded.inputs.cases != 1 else ""
    print(f"{job} is a valid {loaded.inputs.kind} job{cases}.")


def init(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=_KINDS)],
) -> None:
    """Write KIND.yaml, a commented job that runs as it is."""
    from hullsure.jobs.kinds import template

    with clear_errors():
        text = template(kind)
    path = Path(f"{kind}.yaml")
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        stop(INVALID, f"error: {path} is already there, and is left as it is")
    except OSError as error:
        stop(FAILED, f"error: cannot write {path}: {error.strerror}")
    print(f"Wrote {path}. Run it with: hullsure run {path}")
