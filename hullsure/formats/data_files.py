"""The files that a job names."""

import re
from collections.abc import Callable, Hashable, Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar, get_args

from hullsure.errors import FieldError, InvalidJobError, quoted, unknown
from hullsure.formats.account import FileAccount
from hullsure.formats.text import decode_text, read_bytes, within_limit

T = TypeVar("T")
DecimalMark: TypeAlias = Literal["point", "comma"]
DateOrder: TypeAlias = Literal["day_first", "month_first"]
# The end of the name of a data file that was made from a DataFrame. Stored jobs have it.
FRAME_SUFFIX = ".DataFrame"


class Customs(NamedTuple):
    """What a job says of its tables, for those that do not show it."""

    decimal_mark: DecimalMark | None = None
    date_order: DateOrder | None = None

    def given(self) -> dict[str, str]:
        return {key: value for key, value in self._asdict().items() if value}


def split_sheet(name: str) -> tuple[str, str | None]:
    """
    >>> split_sheet("ship.xlsx#Plates"), split_sheet("frame #3.csv")
    (('ship.xlsx', 'Plates'), ('frame #3.csv', None))
    """
    match = re.fullmatch(r"(.*?\.xls[xm])#(.+)", name, re.IGNORECASE)
    return (match[1], match[2]) if match else (name, None)


class DataFiles:
    """The only way from a name in a job to content: a folder on this machine, or the files sent with it."""

    def __init__(
        self, source: Path | Mapping[str, bytes], in_memory: Mapping[str, bytes] | None = None
    ) -> None:
        """`in_memory` has further files by name, which were made from a job's DataFrames."""
        self._source, self._in_memory = source, in_memory or {}
        # By the name that the job gives them.
        self.used: dict[str, bytes] = {}
        self.warnings: list[str] = []
        self.customs = Customs()
        self._parsed: dict[Hashable, Any] = {}
        self._accounts: dict[FileAccount, None] = {}

    def follow(self, job: Mapping[str, Any]) -> None:
        """Take on the customs of a job, or of one inside it, before any of its tables is read."""
        for key, choices in zip(Customs._fields, (get_args(DecimalMark), get_args(DateOrder)), strict=True):
            if (value := job.get(key)) is None:
                continue
            if value not in choices:
                raise FieldError(unknown("choice", value, choices), key)
            if getattr(self.customs, key) not in (None, value):
                raise FieldError("differs from that of the job around it, and the two share their files", key)
            self.customs = self.customs._replace(**{key: value})

    def apart(self) -> "DataFiles":
        """The same files, for a trial whose warnings and accounts are not the job's."""
        trial = DataFiles(self._source, self._in_memory)
        trial.used, trial.customs = dict(self.used), self.customs
        return trial

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def record(self, account: FileAccount) -> None:
        """Every reader says what it made of its file. The report lists these accounts."""
        self._accounts[account] = None

    def accounts(self) -> list[FileAccount]:
        """One for each way in which a file was read, and at least one for each file."""
        told = {split_sheet(account.file)[0] for account in self._accounts}
        return [*self._accounts, *(FileAccount(name, "data file") for name in self.used if name not in told)]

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
        for warning in warnings:
            self.warn(warning)
        if "\0" in text:
            raise InvalidJobError(f"is not a text file{advice}", file=name)
        return text

    def once(self, key: Hashable, parse: Callable[[], T]) -> T:
        """So that the cases of a sweep do not each parse the same file."""
        if key not in self._parsed:
            self._parsed[key] = parse()
        return self._parsed[key]  # type: ignore[no-any-return]

    def _fetch(self, name: str) -> bytes:
        if name in self._in_memory:
            return within_limit(self._in_memory[name], name)
        if isinstance(self._source, Path):
            return read_bytes(self._source / name)
        if name not in self._source:
            problem = "was not sent with the job; put it in `files`, since the service reads none of its own"
            raise InvalidJobError(problem, file=name)
        return within_limit(self._source[name], name)
