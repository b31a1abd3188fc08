"""Frames in which some hinges have formed, many at once.

This is Pu's (1995) eq. 2.55, by a low-rank update of the intact frame in place of a new assembly. A hinge is
a facet that has been reached. Arrays have a row for each stage, and all stages have equally many hinges.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Flags, Floats, Indices
from hullsure.frames.facets import Product
from hullsure.frames.frame import Frame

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
    """The inverse of each stage's Gram matrix. Rows of zeros, which pad, get a unit diagonal."""
    gram = rows @ rows.transpose(0, 2, 1)
    diagonal = np.einsum("ijj->ij", gram)
    diagonal += np.where(diagonal > 0, _RIDGE * diagonal, 1.0)
    return np.linalg.inv(gram).astype(np.float64, copy=False)


class Stages:
    """A frame under one load case, at each of many stages. `hinges` has a row of facets for each stage."""

    def __init__(self, frame: Frame, case: int, hinges: Indices) -> None:
        self._frame, self._case, self._hinges = frame, case, hinges
        facets = frame.facets
        width = facets.locks.shape[1]
        self._rows = facets.locks[hinges].reshape(len(hinges), width * hinges.shape[1])
        kept = None if frame.ductile else facets.residual[facets.member[hinges]].repeat(width, axis=1)

        def part(stages: slice, columns: slice) -> tuple[Floats, Floats]:
            rows = self._rows[stages, columns]
            return frame.relief[rows], frame.margins(
                case, rows, None if kept is None else kept[stages, columns]
            )

        # The first hinges of a bundle are mostly the same, and are taken once. The rest is of low rank.
        shared = width * int(np.cumprod((hinges == hinges[0]).all(axis=0)).sum())
        [first], [first_held] = part(slice(1), slice(shared))
        inverse = _inverse_gram(first[None])[0] @ first
        # The self-stress that holds the shared hinges at their strengths, for a unit of each variable.
        self._shared_stress = inverse.T @ first_held
        relief, held = part(slice(None), slice(shared, None))
        flat = relief.reshape(math.prod(relief.shape[:2]), relief.shape[2])
        held -= (flat @ self._shared_stress).reshape(held.shape)
        # Each stage adds this much of each of its own states of self-stress.
        self._own_states = relief - (flat @ first.T @ inverse).reshape(relief.shape)
        self._amounts = _inverse_gram(self._own_states) @ held

    @cached_property
    def _shares(self) -> Floats:
        """The share of each member's strength that is left at each stage."""
        facets = self._frame.facets
        shares, failed = np.ones((len(self._hinges), self._frame.members)), facets.member[self._hinges]
        np.put_along_axis(shares, failed, facets.residual[failed], axis=1)
        return shares

    def margins(self, further: Indices) -> Floats:
        """The margins against some further hinges of each stage."""
        frame = self._frame
        asked = np.bincount(further.ravel()) > 0
        rows, at = np.flatnonzero(asked), (np.cumsum(asked) - 1)[further]
        relief = frame.relief[rows]
        shared = relief @ self._shared_stress
        if frame.ductile:
            margins = (frame.margins(self._case, rows) - shared).take(at, axis=0)
        else:
            shares = np.take_along_axis(self._shares, frame.facets.member[further], 1)
            margins = frame.margins(self._case, further, shares) - shared.take(at, axis=0)
        # Stage by stage, so that the products stay in the cache.
        for of_stage, wanted, states, amounts in zip(
            margins, at, self._own_states, self._amounts, strict=True
        ):
            of_stage -= relief.take(wanted, axis=0) @ states.T @ amounts
        return np.asarray(margins)

    def slacks(self, values: Floats) -> Floats:
        """Every facet's margin, at a column of the variables' values for each stage."""
        frame, facets = self._frame, self._frame.facets
        forces = frame.under(self._case).response @ values[: frame.loading]
        relief = frame.statics.relief
        stage_stress = (self._amounts @ values.T[..., None]).transpose(0, 2, 1) @ self._own_states
        forces[: len(relief)] += relief @ (self._shared_stress @ values + stage_stress[:, 0].T)
        strengths = frame.strengths(values).T
        if not frame.ductile:
            strengths = strengths * self._shares[:, facets.member]
        return np.asarray(strengths - (facets.rows @ forces)[: facets.count].T)

    def closures(self, further: Indices) -> Closures:
        """Whether each further hinge makes a mechanism of its stage."""
        return self._closures(self._frame.states, self._frame.under(self._case).work, further)

    def turning_closures(self, further: Indices) -> Closures:
        """Whether each further hinge would make a mechanism, if hinges that also stretch only turned."""
        return self._closures(self._frame.turning_states, self._frame.under(self._case).turning_work, further)

    def _closures(self, states: Product, response: Product, hinges: Indices) -> Closures:
        """By geometry alone: hinges are a mechanism if their rows of self-stress are dependent."""
        frame, rows, further = self._frame, self._rows, self._frame.facets.locks[hinges]
        (stages, count, width), sizes = further.shape, frame.facets.sizes
        further = further.reshape(stages, count * width)
        scales = np.where(sizes > 0, sizes, 1.0)
        earlier, later = (states[part] / scales[part][..., None] for part in (rows, further))
        weights = later @ earlier.transpose(0, 2, 1) @ _inverse_gram(earlier)
        rest = (later - weights @ earlier).reshape(stages, count, width, later.shape[2])
        flows = -weights * scales[further][..., None] / scales[rows][:, None]
        work = response[further] + flows @ response[rows]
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
        loose, falls, flows = free.any(axis=2), moved.any(axis=2), flows[:, ::width]
        if not frame.ductile:
            vital = frame.vital(self._case)[hinges]
            loose, falls, flows = loose | vital, falls | vital, np.where(vital[..., None], 0.0, flows)
        return Closures(np.asarray(loose), np.asarray(falls), flows)
