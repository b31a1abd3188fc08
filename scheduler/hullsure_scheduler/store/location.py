"""From what the user calls the store to its URL."""

import os
from importlib.util import find_spec
from pathlib import Path

import platformdirs
import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError

from hullsure.errors import InvalidJobError, RunError

_POSTGRESQL = ("postgres", "postgresql", "postgresql+psycopg")


def store_url(location: str | os.PathLike[str] | None) -> sa.URL:
    default = platformdirs.user_data_path("hullsure") / "jobs.db"
    text = os.fspath(location or os.environ.get("HULLSURE_STORE") or default)
    try:
        url = sa.make_url(text) if "://" in text else sa.URL.create("sqlite", database=text)
    except (ArgumentError, ValueError):
        url = None
    if url is not None and url.drivername in _POSTGRESQL:
        if not find_spec("psycopg"):
            raise RunError('PostgreSQL needs `pip install "psycopg[binary]"` (Hullsure\'s `postgres` extra)')
        return url.set(drivername="postgresql+psycopg")
    if url is None or url.drivername != "sqlite" or url.host or url.port or url.username or url.password:
        problem = (
            "must be a file's path, or a URL such as sqlite:///jobs.db or postgresql://user@host/database"
        )
        raise InvalidJobError(problem, field="store")
    if in_memory(url):
        return url
    path = Path(str(url.database)).expanduser()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RunError(f"cannot create the folder of the store {path}: {error.strerror}") from None
    return url.set(database=str(path))


def in_memory(url: sa.URL) -> bool:
    return url.drivername == "sqlite" and url.database in (None, "", ":memory:")
