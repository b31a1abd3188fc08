"""Catch an array of amplitudes that has the right shape but the wrong order."""

import numbers

import numpy as np
from numpy.typing import ArrayLike

from hullsure.arguments import axis_labels
from hullsure.arrays import Floats
from hullsure.errors import InvalidJobError
from hullsure.notes import Notes


def remark_on_axes(amplitudes: ArrayLike, headings: Floats, frequencies: Floats, notes: Notes) -> None:
    """Warn if the amplitudes may be transposed or out of order. Refuse transposed labels."""
    axes = [_as_numbers(labels) for labels in axis_labels(amplitudes)]
    rows, columns = [np.empty(0), np.empty(0), *axes][-2:]
    # A change of convention, such as 180° less each heading, also reorders them. So this is no error.
    for labels, values, name in (
        (rows, headings, "headings_deg"),
        (columns, frequencies, "frequencies_rad_s"),
    ):
        if _alike(np.sort(labels), np.sort(values)) and not _alike(labels, values):
            notes.warn(
                f"The labels of the amplitudes are the {name} in another order. The amplitudes are read by "
                "position, and not by their labels."
            )
    if len(headings) != len(frequencies) or _alike(rows, headings) or _alike(columns, frequencies):
        return
    if _alike(rows, frequencies) or _alike(columns, headings):
        problem = (
            "needs a row for each heading and a column for each frequency, but its labels are transposed"
        )
        raise InvalidJobError(problem, field="amplitudes")
    notes.warn(
        f"There are {len(headings)} headings and as many frequencies, so transposed amplitudes would pass "
        "unnoticed. Each row is taken to be of one heading."
    )


def _as_numbers(labels: list[object]) -> Floats:
    """The labels as floats, or none unless each is a number or, as from a file's header, spells one."""
    try:
        return np.array([float(label) for label in labels if isinstance(label, str | numbers.Real)])
    except ValueError:
        return np.empty(0)


def _alike(labels: Floats, values: Floats) -> bool:
    return labels.shape == values.shape and np.allclose(labels, values)
