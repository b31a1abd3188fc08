"""From the values of a transfer function to its grid, with the checks that every source of them gets."""

from typing import Any

import numpy as np

from hullsure.arrays import Complexes, Floats
from hullsure.errors import InvalidJobError
from hullsure.sea.transfer import TransferFunction


def on_a_grid(
    file: str, frequencies: Floats, headings: Floats, values: Complexes, **facts: Any
) -> TransferFunction:
    """The transfer function that has a value for each pair of frequency and heading, in any order.

    The headings 0 and 360 may both be there. `facts` are its other fields, and errors name `file`.
    """
    frequencies, headings, values = (
        array.ravel() for array in np.broadcast_arrays(frequencies, headings, values)
    )
    if (frequencies < 0).any():
        raise InvalidJobError(
            "has a negative frequency; give wave frequencies, not encounter ones", file=file
        )
    waves = frequencies > 0
    grid_frequencies, columns = np.unique(frequencies[waves].round(9), return_inverse=True)
    grid_headings, rows = np.unique(headings[waves].round(3) % 360, return_inverse=True)
    values = values[waves]
    if len(grid_frequencies) < 2:
        raise InvalidJobError("needs at least two frequencies", file=file)
    if (
        grid_frequencies[0] > 5
        or grid_frequencies[-1] < 0.05
        or grid_frequencies[0] < 1e-6
        or grid_frequencies[-1] > 1e3
    ):
        span = f"{grid_frequencies[0]:.3g} to {grid_frequencies[-1]:.3g} rad/s"
        raise InvalidJobError(
            f"runs from {span}, which are not a sea's frequencies; check their unit", file=file
        )
    if len(grid_headings) > 2 and grid_headings[-1] < 6.3 and (grid_headings % 1).any():
        raise InvalidJobError("has headings that seem to be radians; give degrees", file=file)
    if np.abs(values).max() > 1e30:
        raise InvalidJobError(f"has the value {np.abs(values).max():.3g}, which is no response", file=file)

    def place(row: int, column: int) -> str:
        return f"{grid_frequencies[column]:.4g} rad/s at a heading of {grid_headings[row]:g}°"

    counts = np.bincount(rows, minlength=len(grid_headings))
    if (counts < len(grid_frequencies)).any():
        row = int(counts.argmin())
        column = int(np.setdiff1d(np.arange(len(grid_frequencies)), columns[rows == row])[0])
        raise InvalidJobError(
            f"has no value for {place(row, column)}; give each heading all frequencies", file=file
        )
    grid = np.full((len(grid_headings), len(grid_frequencies)), np.nan, dtype=complex)
    grid[rows[::-1], columns[::-1]] = values[::-1]
    if np.isnan(grid).any():
        raise InvalidJobError(f"has no value for {place(*np.argwhere(np.isnan(grid))[0])}", file=file)
    clashes = np.abs(np.abs(grid[rows, columns]) - np.abs(values)) > 0.02 * np.abs(values).max()
    if clashes.any():
        at = int(clashes.argmax())
        raise InvalidJobError(f"has two different values for {place(rows[at], columns[at])}", file=file)
    return TransferFunction(frequencies=grid_frequencies, headings=grid_headings, values=grid, **facts)


def with_both_sides(name: str, functions: list[TransferFunction]) -> tuple[list[TransferFunction], list[str]]:
    """The functions, mirrored if they have one side of the ship; and the assumption that says so, if any."""
    if not any(function.one_sided for function in functions):
        return functions, []
    mirrored = [function.mirrored() if function.one_sided else function for function in functions]
    return mirrored, [f"{name} has one side only, and is mirrored for the other."]
