"""The files that a job names."""

import re
from collections.abc import Callable, Hashable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from hullsure._errors import FieldError, InvalidJobError, quoted
from hullsure.formats._text import decode_text, read_bytes, within_limit

T = TypeVar("T")


def split_sheet(name: str) -> tuple[str, str | None]:
    """
    >>> split_sheet("ship.xlsx#Plates"), split_sheet("frame #3.csv")
    (('ship.xlsx', 'Plates'), ('frame #3.csv', None))
    """
    match = re.fullmatch(r"(.*?\.xls[xm])#(.+)", name, re.IGNORECASE)
    return (match[1], match[2]) if match else (name, None)


class DataFiles:
    """The only way from a name in a job to content: a folder on this machine, or the files sent with it."""

    def __init__(self, source: Path | Mapping[str, bytes]) -> None:
        self._source = source
        # By the name that the job gives them.
        self.used: dict[str, bytes] = {}
        self.warnings: list[str] = []
        self._parsed: dict[Hashable, Any] = {}

    def read(self, name: str, *path: str | int) -> bytes:
        """`path` is the field that names the file."""
        name = split_sheet(name)[0]
        if name not in self.used:
            if not (name.strip() and name.isprintable() and len(name) <= 1000):
                raise FieldError(f"{quoted(name)} is not the name of a file", *path)
            try:
                self.used[name] = self._fetch(name)
            except InvalidJobError as error:
                raise FieldError(f"{error.file} {error.problem}", *path) from None
        return self.used[name]

    def text(self, name: str, *path: str | int, advice: str = "") -> str:
        text, warnings = decode_text(self.read(name, *path), name, called=name)
        self.warnings += [warning for warning in warnings if warning not in self.warnings]
        if "\0" in text:
            raise InvalidJobError(f"is not a text file{advice}", file=name)
        return text

    def once(self, key: Hashable, parse: Callable[[], T]) -> T:
        """So that the cases of a sweep do not each parse the same file."""
        if key not in self._parsed:
            self._parsed[key] = parse()
        return self._parsed[key]  # type: ignore[no-any-return]

    def _fetch(self, name: str) -> bytes:
        if isinstance(self._source, Path):
            return read_bytes(self._source / name)
        if name not in self._source:
            problem = "was not sent with the job; put it in `files`, since the service reads none of its own"
            raise InvalidJobError(problem, file=name)
        return within_limit(self._source[name], name)
