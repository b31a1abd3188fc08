"""The arguments and flags that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Worker processes.", show_default="one for each core")
]
Address = Annotated[
    str | None,
    typer.Option(metavar="URL", help="A running Dask scheduler or Redis broker.", show_default="start one"),
]
Cluster = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Get Dask workers from Slurm or PBS, as it says.")
]
Models = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Register your own models.", show_default="HULLSURE_MODELS"),
]
Store = Annotated[
    str | None,
    typer.Option(
        metavar="URL",
        help="An SQLite file, or an SQLite or PostgreSQL URL.",
        show_default="HULLSURE_STORE, or a file in your data folder",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write report.html, result.json and CSV tables here.")
]
