"""Slices of a sweep over sea states, headings and speeds. A name of None stands for the combination."""

from typing import TypedDict

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.planning.task import task
from hullsure.sea.short_term import Conditions, ResponseTable, ShortTerm

# These may be greatest in another condition than the one with the worst wave load.
_GREATEST_OF = ("whipping_hog", "whipping_sag", "total_hog", "total_sag", "slams_per_hour")


class SliceSurvey(TypedDict):
    """What stands out in a slice of the conditions. A pair is the number of a condition, and its value."""

    # The greatest design extremes, in falling order.
    worst: list[tuple[int, float]]
    # The greatest design extreme at each heading, up to the last that the slice has.
    headings: list[float]
    # The greatest of each total, and of the slam rate.
    greatest: dict[str, tuple[int, float]]
    # The number of conditions that deserve each warning, by its cause.
    doubts: dict[str, int]


@task("sea_states.survey", version=2, prepare=ShortTerm)
def survey(study: ShortTerm, *, name: str | None, start: int, stop: int, keep: int) -> SliceSurvey:
    """Survey the conditions from `start` up to `stop`, and keep so many of the worst."""
    at = study.conditions(np.arange(start, stop))
    table = _table(study, name, at)
    governing = table.governing
    worst = _places_of_greatest(governing, keep)
    by_heading = np.zeros(at.heading_numbers.max() + 1)
    np.maximum.at(by_heading, at.heading_numbers, governing)
    return {
        "worst": list(zip((start + worst).tolist(), governing[worst].tolist(), strict=True)),
        "headings": by_heading.tolist(),
        "greatest": {
            key: (start + int(column.argmax()), float(column.max()))
            for key in _GREATEST_OF
            if (column := table.columns.get(key)) is not None
        },
        "doubts": {cause: int(flags.sum()) for cause, flags in table.flagged.items()},
    }


@task("sea_states.describe", version=2, prepare=ShortTerm)
def describe(study: ShortTerm, *, name: str | None, numbers: list[int]) -> dict[str, list[float]]:
    """All the figures of a response in the conditions with these numbers, by column."""
    at = study.conditions(np.array(numbers))
    columns = study.labels(at) | _table(study, name, at).columns
    return {key: column.tolist() for key, column in columns.items()}


@task("sea_states.equivalent_wave", version=1, prepare=ShortTerm)
def equivalent_wave(study: ShortTerm, *, name: str, number: int) -> dict[str, float] | None:
    """The regular wave that gives a response's design load in the condition with this number."""
    return study.equivalent_wave(name, number)


def _table(study: ShortTerm, name: str | None, at: Conditions) -> ResponseTable:
    return study.combination(at) if name is None else study.response(name, at)


def _places_of_greatest(values: Floats, count: int) -> Indices:
    """The places of the greatest values, in falling order. Of equal ones the first is taken first."""
    count = min(count, len(values))
    # Only the candidates are sorted, since a slice is long.
    candidates = np.flatnonzero(values >= np.partition(values, -count)[-count])
    return candidates[np.argsort(-values[candidates], kind="stable")[:count]]
