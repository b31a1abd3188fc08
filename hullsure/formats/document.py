"""A job as plain data that remembers where each field was written."""

import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from hullsure.errors import FieldError, FieldPath, InvalidJobError, quoted
from hullsure.limits import Limit

_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Document:
    """`data` holds only dicts with text keys, lists, text, numbers, booleans and None."""

    data: Any
    file: str | None = None
    lines: Mapping[FieldPath, int] = field(default_factory=dict)
    warnings: Sequence[str] = ()

    @classmethod
    def from_python(cls, data: object) -> Self:
        try:
            return cls(_Copier().copy(data, ()))
        except FieldError as error:
            raise cls(None).invalid(error.problem, error.path) from None

    def invalid(self, problem: str, path: FieldPath) -> InvalidJobError:
        """The error for a field. One that is missing is placed at the nearest that holds it."""
        holders = (path[:length] for length in range(len(path), -1, -1))
        line = next((self.lines[holder] for holder in holders if holder in self.lines), None)
        return InvalidJobError(problem, file=self.file, line=line, field=field_name(path) or None)


def field_name(path: FieldPath) -> str:
    """
    >>> field_name(("loads", 0, "fx"))
    'loads[0].fx'
    """
    parts = (
        f"[{part}]" if isinstance(part, int) else "." + (part[:60] if part.isprintable() else quoted(part))
        for part in path
    )
    return "".join(parts).removeprefix(".")


def _storable(text: str, path: FieldPath) -> str:
    if not text.isascii() and _SURROGATE.search(text):
        raise FieldError(f"{quoted(text)} holds half of a UTF-16 character", *path)
    return text


class _Copier:
    def __init__(self) -> None:
        self._room = Limit.VALUES.allowed()
        self._deepest = Limit.NESTING.allowed()

    def copy(self, value: object, path: FieldPath) -> Any:
        self._room -= 1
        if self._room < 0 or len(path) > self._deepest:
            raise FieldError(
                f"has {(Limit.VALUES if self._room < 0 else Limit.NESTING).refusal()}", *path[:2]
            )
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        match value:
            case None | bool():
                return value
            case str():
                return _storable(value, path)
            case numbers.Integral():
                return int(value)
            case numbers.Real():
                return float(value)
            case list() | tuple() | range():
                return [self.copy(item, (*path, index)) for index, item in enumerate(value)]
            case Mapping():
                copied = {
                    _storable(str(key), path): self.copy(item, (*path, str(key)))
                    for key, item in value.items()
                }
                if len(copied) < len(value):
                    raise FieldError("has a key twice, once as a number and once as text", *path)
                return copied
        # Late, since a job file has no such objects, and the commands that only read one need no SciPy.
        from hullsure.probability.distribution import Distribution

        if isinstance(value, Distribution):
            return value.to_dict()
        problem = f"a job holds only numbers, text, lists and dicts, not {type(value).__name__}"
        raise FieldError(problem + _advice_on(value), *path)


def _advice_on(value: object) -> str:
    if type(value).__module__.startswith("scipy.stats"):
        return (
            ". A SciPy distribution cannot be stored or sent: use one from hullsure.probability, or call "
            "hullsure.solve"
        )
    if callable(value) and not isinstance(value, type):
        return (
            ". A function is never queued or sent: name it in the job's models, and give it to whoever runs "
            "the job, as models={name: function}"
        )
    return ""
