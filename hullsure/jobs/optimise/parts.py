"""The parts of an `optimise` job."""

import itertools
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import Field

from hullsure.arrays import Floats
from hullsure.design.arrays import Aim
from hullsure.errors import FieldError
from hullsure.formats.schema import (
    NOT_EMPTY,
    ONE_OR_MORE,
    Count,
    Formula,
    Number,
    Positive,
    Schema,
    given_keys,
    one_given,
    refuse_given,
    require_given,
    require_known,
)
from hullsure.jobs._common.method_names import by_name

_Size = Annotated[Number, Field(ge=-1e30, le=1e30)]
_Index = Annotated[Number, Field(ge=-5, le=10)]

# A variable is at a bound within this share of its range.
_AT_BOUND = 1e-3
_MOST_VALUES = 1000


def is_number(value: object) -> bool:
    """Whether a value of a job is a number. True and false are not."""
    return type(value) in (int, float)


class DesignVariable(Schema):
    """A range or a catalogue of values for each `field` of the job, or for the field that is its own name.

    A catalogue may be written as a list alone.
    """

    field: Annotated[list[str], ONE_OR_MORE, NOT_EMPTY] | None = None
    lower: _Size | None = None
    upper: _Size | None = None
    values: Annotated[list[Any], NOT_EMPTY, Field(max_length=_MOST_VALUES)] | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"values": value} if isinstance(value, list) else value

    def model_post_init(self, context: object) -> None:
        if one_given(self, "lower", "values") == "values":
            return refuse_given(self, "cannot go with values", "upper")
        require_given(self, "with lower", "upper")
        if (self.upper or 0) <= (self.lower or 0):
            raise FieldError("must be above lower", "upper")
        return None

    def value(self, place: float) -> Any:
        """The value at this share of the way through its range or its catalogue."""
        if self.values:
            return self.values[min(int(place * len(self.values)), len(self.values) - 1)]
        assert self.lower is not None
        assert self.upper is not None
        # Twelve digits hide the rounding in a value that the job gave.
        rounded = float(f"{self.lower + place * (self.upper - self.lower):.12g}")
        return min(max(rounded, self.lower), self.upper)

    @property
    def has_whole_ends(self) -> bool:
        return all(end is not None and end == int(end) for end in (self.lower, self.upper))

    def of_whole_numbers(self) -> "DesignVariable":
        """The same variable, with the whole numbers of its range for a catalogue."""
        lower, upper = int(self.value(0)), int(self.value(1))
        if upper - lower >= _MOST_VALUES:
            raise FieldError(f"sets a whole number, and has over {_MOST_VALUES:,} of them; list its `values`")
        return DesignVariable(field=self.field, values=list(range(lower, upper + 1)))

    def bound_at(self, value: Any) -> Literal["lower", "upper"] | None:
        """The end of its range, or of its catalogue of numbers, at which this value lies."""
        numbers: list[Any] = self.values or [self.lower, self.upper]
        if not all(map(is_number, numbers)) or min(numbers) == max(numbers):
            return None
        lower, upper = min(numbers), max(numbers)
        near = 0 if self.values else _AT_BOUND * (upper - lower)
        if value <= lower + near:
            return "lower"
        return "upper" if value >= upper - near else None

    def place(self, value: Any) -> float:
        """The share of the way through its range or catalogue that is nearest to a value.

        A range puts anything but a number at its middle.
        """
        if not self.values:
            share = (value - self.value(0)) / (self.value(1) - self.value(0)) if is_number(value) else 0.5
            return float(np.clip(share, 0, 1))
        gaps = [
            abs(entry - value) if is_number(value) and is_number(entry) else float(entry != value)
            for entry in self.values
        ]
        return (gaps.index(min(gaps)) + 0.5) / len(gaps)


class Sqp(Schema):
    """Sequential quadratic programming. The `step` of its finite differences is a share of each range."""

    name: Literal["sqp"] = "sqp"
    iterations: Annotated[Count, Field(le=500)] = 60
    step: Annotated[Number, Field(ge=1e-9, le=0.25)] | None = None


class Pu(Schema):
    """Pu's algorithm, in which the components' targets move by rungs from `start`, within two limits."""

    name: Literal["pu"] = "pu"
    start: _Index = 3.0
    lowest: _Index = 2.0
    highest: _Index = 4.0
    rung: Annotated[Positive, Field(ge=0.01, le=2)] = 0.25
    cycles: Annotated[Count, Field(le=200)] = 20

    def model_post_init(self, context: object) -> None:
        if not self.lowest <= self.start <= self.highest:
            raise FieldError(f"must lie from lowest to highest, {self.lowest:g} to {self.highest:g}", "start")


class Genetic(Schema):
    """A genetic search, which takes catalogues and several objectives."""

    name: Literal["genetic"] = "genetic"
    population: Annotated[Count, Field(ge=4, le=1000)] = 40
    generations: Count = 30


class OrthogonalArray(Schema):
    """A designed experiment. By default, its array is the smallest that has a column for each variable."""

    name: Literal["orthogonal_array"] = "orthogonal_array"
    levels: Literal[2, 3, 5, 7] = 3
    runs: Count | None = None


class FractionalFactorial(Schema):
    """An experiment of two levels.

    By default, it is the smallest in which no main effect is mixed with a pair's interaction.
    """

    name: Literal["fractional_factorial"] = "fractional_factorial"
    runs: Count | None = None


class Exhaustive(Schema):
    """A trial of every combination from the catalogues."""

    name: Literal["exhaustive"] = "exhaustive"


AnySearch = Sqp | Pu | Genetic | OrthogonalArray | FractionalFactorial | Exhaustive
Search = Annotated[
    AnySearch,
    Field(discriminator="name"),
    by_name([search.model_fields["name"].default for search in get_args(AnySearch)]),
]


class Prices(Schema):
    """The prices behind `cost`. A member is one of a frame, or a stiffener of a section."""

    per_weight: Annotated[Number, Field(ge=0)]
    per_member: Annotated[Number, Field(ge=0)] = 0


class Robustness(Schema):
    """What `signal_to_noise` measures. Each field of the `noise` moves down and up by its share."""

    of: Formula
    aim: Aim = "larger"
    noise: Annotated[dict[str, Annotated[Positive, Field(lt=1)]], NOT_EMPTY, Field(max_length=13)]


class Choice(Schema):
    """How one design is chosen from the Pareto front.

    A row of `pairwise` says how many times as important its first objective is as its second.
    """

    weights: dict[Formula, Annotated[Number, Field(ge=0, le=1e30)]] | None = None
    pairwise: list[tuple[Formula, Formula, Annotated[Number, Field(ge=0.1, le=9)]]] | None = None
    goal: dict[Formula, _Size] | None = None
    norm: Literal[1, 2, "max"] | None = None

    def check(self, objectives: list[str]) -> None:
        """Raise FieldError unless the choice covers exactly these objectives."""
        if len(given_keys(self, "weights", "pairwise")) > 1:
            one_given(self, "weights", "pairwise")
        for key in given_keys(self, "weights", "goal"):
            for name in getattr(self, key):
                require_known("objective", name, objectives, key, name)
            if missing := [name for name in objectives if name not in getattr(self, key)]:
                raise FieldError(f"needs a value for {missing[0]} too", key)
        if self.weights is not None and not any(self.weights.values()):
            raise FieldError("needs one above zero", "weights")
        pairs = [frozenset(row[:2]) for row in self.pairwise or ()]
        wanted = set(map(frozenset, itertools.combinations(objectives, 2)))
        if self.pairwise is not None and (len(pairs) != len(wanted) or set(pairs) != wanted):
            raise FieldError(f"must have each pair of {', '.join(objectives)} once", "pairwise")

    def comparisons(self, objectives: list[str]) -> Floats:
        """The pairwise comparisons as Saaty's reciprocal matrix, in the order of these objectives."""
        matrix = np.ones((len(objectives),) * 2)
        for first, second, times in self.pairwise or ():
            i, j = objectives.index(first), objectives.index(second)
            matrix[i, j], matrix[j, i] = times, 1 / times
        return matrix
