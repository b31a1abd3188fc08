"""The keys that every kind of job has."""

from typing import Any

import numpy as np

from hullsure.formats.data_files import DateOrder, DecimalMark
from hullsure.formats.schema import Count, Formula, Number, Positive, Schema, Seed, one_given
from hullsure.limits import Limit


class Range(Schema):
    """`count` evenly spaced values, both ends included."""

    start: Number
    stop: Number
    count: Count

    def spaced(self) -> list[float]:
        Limit.SWEEP_CASES.check(self.count, "count")
        # Fifteen digits, so that the third of 0.1, 0.2, ... is 0.3.
        return [float(f"{value:.15g}") for value in np.linspace(self.start, self.stop, self.count).tolist()]


class Rank(Schema):
    """The key of the result by which the cases of a sweep are ranked."""

    greatest: str | None = None
    least: str | None = None

    def model_post_init(self, context: object) -> None:
        one_given(self, "greatest", "least")

    @property
    def key(self) -> str:
        return self.greatest or self.least or ""


class Budget(Schema):
    """What the whole job may spend before it ends with its best estimate so far."""

    seconds: Positive | None = None
    samples: Count | None = None


class Job(Schema):
    """The fields that every kind of job has."""

    kind: str
    # Free text with no effect, by which a sweep can name its cases.
    label: Formula | None = None
    seed: Seed = 0
    sweep: dict[str, Any] | str | None = None
    rank: Rank | None = None
    budget: Budget | None = None
    decimal_mark: DecimalMark | None = None
    date_order: DateOrder | None = None
