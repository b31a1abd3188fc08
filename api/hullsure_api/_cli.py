"""The `hullsure` command."""

import sys
from collections.abc import Callable
from typing import Annotated

import typer

import hullsure
from hullsure_api._commands import local, remote, reporting, service

app = typer.Typer(
    help="How likely is a ship structure to fail, and why?",
    epilog="Exit status: 0 done, 1 failed, 2 invalid input, 3 done in part.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_PANELS: dict[str, list[Callable[..., None]]] = {
    "On this machine": [local.run, local.check, local.init, reporting.report],
    "Start a service": [service.serve, service.scheduler, service.worker, service.intake],
    "Use a service": [
        remote.submit,
        remote.jobs,
        remote.status,
        remote.result,
        remote.cancel,
        remote.retry,
        remote.delete,
    ],
}
for _panel, _commands in _PANELS.items():
    for _command in _commands:
        app.command(rich_help_panel=_panel)(_command)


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


def main() -> None:
    # A log file or an old console may not have β, and a result is not to be lost for that.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="hullsure")
