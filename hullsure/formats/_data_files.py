"""The files that a job names."""

from collections.abc import Mapping
from pathlib import Path

from hullsure._errors import FieldError, InvalidJobError, quoted
from hullsure.formats._text import read_bytes, within_limit


class DataFiles:
    """The only way from a name in a job to content: a folder on this machine, or the files sent with it."""

    def __init__(self, source: Path | Mapping[str, bytes]) -> None:
        self._source = source
        # By the name that the job gives them.
        self.used: dict[str, bytes] = {}
        self.warnings: list[str] = []

    def read(self, name: str, *path: str | int) -> bytes:
        """`path` is the field that names the file."""
        if name not in self.used:
            if not (name.strip() and name.isprintable() and len(name) <= 1000):
                raise FieldError(f"{quoted(name)} is not the name of a file", *path)
            try:
                self.used[name] = self._fetch(name)
            except InvalidJobError as error:
                raise FieldError(f"{error.file} {error.problem}", *path) from None
        return self.used[name]

    def _fetch(self, name: str) -> bytes:
        if isinstance(self._source, Path):
            return read_bytes(self._source / name)
        if name not in self._source:
            problem = "was not sent with the job; put it in `files`, since the service reads none of its own"
            raise InvalidJobError(problem, file=name)
        return within_limit(self._source[name], name)
