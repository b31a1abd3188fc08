"""Frames in which some hinges have formed, many at once.

This is Pu's (1995) eq. 2.55, by a low-rank update of the intact frame in place of a new assembly. A hinge is
a facet that has been reached. Arrays have a row for each stage, and all stages have equally many hinges.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hullsure._arrays import Flags, Floats, Indices
from hullsure.frames._facets import combined
from hullsure.frames._frame import Frame

# A hinge that keeps less than this share of its row outside those of the others depends on them.
_DEPENDENT = 1e-5
_RIDGE = 1e-14


class Closures(NamedTuple):
    """For each further hinge: whether the frame can move with it, and whether the loads would move it."""

    loose: Flags
    moved: Flags
    # The flow in each earlier row for a unit of flow in the further hinge.
    flows: Floats


def _inverse_gram(rows: Floats) -> Floats:
    """Rows of zeros, which pad, get a unit diagonal."""
    gram = rows @ rows.transpose(0, 2, 1)
    diagonal = np.einsum("ijj->ij", gram)
    diagonal += np.where(diagonal > 0, _RIDGE * diagonal, 1.0)
    return np.linalg.inv(gram).astype(np.float64, copy=False)


class Stages:
    def __init__(self, frame: Frame, case: int, hinges: Indices) -> None:
        self._frame, self._case, self._hinges = frame, case, hinges
        facets = frame.facets
        width = facets.locks.shape[1]
        self._rows = facets.locks[hinges].reshape(len(hinges), width * hinges.shape[1])
        kept = facets.residual[facets.member[hinges]].repeat(width, axis=1)
        relief = combined(facets.on_forces, self._rows, frame.statics.relief)
        # The self-stress that holds each hinge at its strength, for a unit of each variable.
        held = frame.margins(case, self._rows, kept)
        self._stress = relief.transpose(0, 2, 1) @ (_inverse_gram(relief) @ held)

    @cached_property
    def _shares(self) -> Floats:
        """Of each member's strength."""
        facets = self._frame.facets
        shares, failed = np.ones((len(self._hinges), self._frame.members)), facets.member[self._hinges]
        np.put_along_axis(shares, failed, facets.residual[failed], axis=1)
        return shares

    def margins(self, further: Indices) -> Floats:
        """Against some further hinges of each stage."""
        frame = self._frame
        shares = 1.0 if frame.ductile else np.take_along_axis(self._shares, frame.facets.member[further], 1)
        margins = frame.margins(self._case, further, shares)
        margins -= combined(frame.facets.on_forces, further, frame.statics.relief) @ self._stress
        return margins

    def slacks(self, values: Floats) -> Floats:
        """Every facet's margin, at a column of the variables' values for each stage."""
        frame, facets = self._frame, self._frame.facets
        forces = frame.under(self._case).response @ values[: frame.loading]
        relief = frame.statics.relief
        forces[: len(relief)] += relief @ (self._stress @ values.T[..., None])[..., 0].T
        strengths = frame.strengths(values).T
        if not frame.ductile:
            strengths = strengths * self._shares[:, facets.member]
        return np.asarray(strengths - (facets.rows @ forces)[: facets.count].T)

    def closures(self, further: Indices) -> Closures:
        facets = self._frame.facets
        return self._closures(facets.rows, self._rows, facets.locks[further])

    def turning_closures(self, further: Indices) -> Closures:
        """The same, as if hinges that also stretch only turned."""
        facets = self._frame.facets
        return self._closures(facets.turning_rows, self._rows, facets.locks[further])

    def _closures(self, matrix: Any, rows: Indices, further: Indices) -> Closures:
        """By geometry alone: hinges are a mechanism if their rows of self-stress are dependent."""
        frame, (stages, count, width) = self._frame, further.shape
        states, sizes = frame.statics.self_stress, frame.facets.sizes
        further = further.reshape(stages, count * width)
        scales = np.where(sizes > 0, sizes, 1.0)
        earlier, later = (
            combined(matrix[:, : len(states)], each, states) / scales[each][..., None]
            for each in (rows, further)
        )
        weights = later @ earlier.transpose(0, 2, 1) @ _inverse_gram(earlier)
        rest = (later - weights @ earlier).reshape(stages, count, width, states.shape[1])
        flows = -weights * scales[further][..., None] / scales[rows][:, None]
        response = frame.under(self._case).response
        work = combined(matrix, further, response) + flows @ combined(matrix, rows, response)
        work = (work / scales[further][..., None]).reshape(stages, count, width, frame.loading)
        extent = (1 + np.abs(weights).sum(axis=2)).reshape(stages, count, width).max(axis=2, keepdims=True)

        gram = rest @ rest.transpose(0, 1, 3, 2)
        np.einsum("ijkk->ijk", gram)[:] += (further == frame.facets.nothing).reshape(stages, count, width)
        if width == 1:
            squares = gram[..., 0]
        else:
            squares, motions = np.linalg.eigh(gram)
            work = motions.transpose(0, 1, 3, 2) @ work
        free = squares < _DEPENDENT**2
        # A mechanism with a slight misfit leaves as slight a work.
        moved = free & frame.without_rounding(self._case, work, 1e3 * extent).any(axis=3)
        return Closures(np.asarray(free.any(axis=2)), np.asarray(moved.any(axis=2)), flows[:, ::width])
