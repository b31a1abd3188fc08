"""Check the arguments of the library's functions, which have no schema as a job has."""

import math
import numbers
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.notes import Note, Notes


class Bounds(NamedTuple):
    """The values that a quantity may have. Each end is included unless it is open."""

    low: float
    high: float
    open_low: bool = False
    open_high: bool = False

    def number(self, name: str, value: object) -> float:
        """The argument called `name` as a float, or an InvalidJobError.

        >>> Bounds(0, 100).number("speed_knots", -3)
        Traceback (most recent call last):
        hullsure.errors.InvalidJobError: speed_knots: must be at least 0 and at most 100, not -3
        """
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise InvalidJobError(Note(f"must be a number, not {quoted(value)}", "wrong_type"), field=name)
        return float(self.array(name, float(value)))

    def optional(self, name: str, value: object) -> float | None:
        """As `number`, for an argument that may be None."""
        return None if value is None else self.number(name, value)

    def array(self, name: str, values: object) -> Floats:
        """A copy of the argument called `name` as an array of floats, or an InvalidJobError."""
        try:
            array = np.array(values)
        except ValueError:
            raise InvalidJobError(Note("has rows of different lengths", "wrong_type"), field=name) from None
        if array.dtype == object and axis_labels(values):
            # A DataFrame with nullable columns gives its numbers as objects.
            array = np.array(array.tolist())
        if array.dtype.kind == "c":
            problem = "must hold only real numbers, not complex ones; abs() gives their amplitudes"
            raise InvalidJobError(Note(problem, "wrong_type"), field=name)
        if array.dtype.kind not in "iuf" or np.ma.is_masked(values):
            problem = f"must hold only real numbers, not {quoted(values)}"
            raise InvalidJobError(Note(problem, "wrong_type"), field=name)
        above = array > self.low if self.open_low else array >= self.low
        below = array < self.high if self.open_high else array <= self.high
        if len(outside := array[~(above & below & np.isfinite(array))]):
            raise InvalidJobError(
                Note(f"must be {self._in_words()}, not {outside[0]:g}", "out_of_range"), field=name
            )
        return array.astype(float)

    def _in_words(self) -> str:
        lower = f"{'above' if self.open_low else 'at least'} {self.low:g}"
        upper = f"{'below' if self.open_high else 'at most'} {self.high:g}"
        return f"{lower} and {upper if math.isfinite(self.high) else 'finite'}"


def axis_labels(values: object) -> list[list[object]]:
    """The labels along each axis of a pandas Series or DataFrame. Anything else has no such axes."""
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(values, pandas.Series | pandas.DataFrame):
        return [axis.tolist() for axis in values.axes]
    return []


def require_same_labels(**arguments: object) -> None:
    """Refuse pandas objects whose labels differ, since their values are paired by position."""
    labelled = [(name, labels) for name, values in arguments.items() if (labels := axis_labels(values))]
    for (first, first_labels), (name, labels) in pairwise(labelled):
        if labels != first_labels:
            problem = (
                f"has other labels than {first}, or has them in another order. Align the two with "
                "reindex_like, or pair them by position with to_numpy"
            )
            raise InvalidJobError(problem, field=name)


def remark_on_radians(what: str, angle_deg: float, notes: Notes) -> None:
    """Warn of an angle that would be a multiple of 15° if it were in radians."""
    as_degrees = math.degrees(angle_deg)
    if 14 < abs(as_degrees) < 361 and abs(math.remainder(as_degrees, 15)) < 0.1:
        notes.warn(
            f"The {what} of {angle_deg:.4g} is taken as degrees. If it is radians, give {as_degrees:.0f}."
        )


def exactly_one(**arguments: object) -> str:
    """The name of the one argument that is not None. Raises FieldError if there are two, or none."""
    names, listed = [name for name, value in arguments.items() if value is not None], ", ".join(arguments)
    if len(names) > 1:
        raise FieldError(f"cannot go with {names[0]}; give one of {listed}", names[1])
    if not names:
        raise FieldError(f"needs one of {listed}")
    return names[0]


def refuse(reason: str, **arguments: object) -> None:
    """Raise FieldError for the first argument that is not None, since it would be ignored."""
    for name, value in arguments.items():
        if value is not None:
            raise FieldError(reason, name)


@contextmanager
def faults_of_arguments() -> Iterator[None]:
    """Raise a FieldError of code that jobs share as the InvalidJobError of the argument at fault."""
    try:
        yield
    except FieldError as error:
        raise InvalidJobError(error.problem, field=".".join(map(str, error.path)) or None) from None
