"""Follow frames with brittle members to collapse or to rest, for many samples at once.

Under its full loads a frame settles into the state of least complementary energy that its ductile facets
allow. The most overloaded brittle member then breaks, and it settles again. It has collapsed when no state
is left, or when a beam breaks under a spread load, which nothing then carries. Breaking only adds
constraints, so one run of Goldfarb and Idnani's (1983) dual method does it all.
"""

from typing import NamedTuple

import numpy as np

from hullsure.arrays import Flags, Floats, Indices
from hullsure.errors import AnalysisError
from hullsure.frames.frame import Frame

_SLACK, _DEPENDENT = 1e-8, 1e-6
_BLOCK = 2**18
_FACTOR_STEPS, _FACTOR_PASSES = 64, 6


class Outcomes(NamedTuple):
    """What became of each sample."""

    collapsed: Flags
    # By sample and member: whether it had broken or was yielding at the end.
    failed: Flags


def follow(frame: Frame, case: int, values: Floats) -> Outcomes:
    """Follow the frame's failures under one load case. `values` has a column for each sample."""
    states = frame.statics.relief.shape[1]
    size = max(_BLOCK // max(frame.facets.nothing, 8 * states), 16)
    parts = [_Run(frame, case, values[:, at : at + size]).finish() for at in range(0, values.shape[1], size)]
    return Outcomes(*(np.concatenate(part) for part in zip(*parts, strict=True)))


def sequence_load_factor(frame: Frame, case: int, *, first_hinge: float) -> float:
    """The least multiple of the nominal loads that ends in collapse, at nominal strengths."""
    if first_hinge == np.inf:
        return np.inf
    low, high = first_hinge * (1 - 1e-6), first_hinge * 1e4
    for _ in range(_FACTOR_PASSES):
        factors = np.geomspace(low, high, _FACTOR_STEPS)
        loads = np.outer(frame.nominal[: frame.loading], factors)
        strengths = np.repeat(frame.nominal[:, None], factors.size, axis=1)
        collapsed = _Run(frame, case, strengths, loads).finish().collapsed
        if not collapsed.any():
            return np.inf
        first = max(int(collapsed.argmax()), 1)
        low, high = factors[first - 1], factors[first]
    return float(high)


class _Run:
    """The dual method, on a block of samples together.

    A constraint is a row and a sign. Only a broken member's forces, held at zero, have both signs.
    """

    def __init__(self, frame: Frame, case: int, values: Floats, loads: Floats | None = None) -> None:
        self._frame, facets, count = frame, frame.facets, values.shape[1]
        loads = values[: frame.loading] if loads is None else loads
        self._elastic = np.ascontiguousarray((facets.rows @ (frame.under(case).response @ loads)).T)
        self._slack = _SLACK * np.maximum(
            np.maximum(self._elastic.max(axis=1), -self._elastic.min(axis=1)), 1
        )
        self._strengths = np.maximum(frame.strengths(values).T, _SLACK, order="C")
        # A facet either holds its force down to a limit, or breaks its member when its usage passes 1.
        ductile = facets.residual[facets.member] == 1
        self._limits = np.where(ductile, self._strengths, np.inf)
        self._usage = np.where(ductile, 0.0, 1 / self._strengths)
        self._stress = np.zeros((count, frame.statics.relief.shape[1]))
        self._broken = np.zeros((count, frame.members), dtype=bool)
        self._collapsed, self._vital = np.zeros(count, dtype=bool), frame.vital(case)
        # Slot 0 has the constraint that is being brought in, and the others those that are active.
        self._rows = np.full((count, 2), facets.nothing)
        self._signs, self._flows, self._excess = np.ones((count, 2)), np.zeros((count, 2)), np.zeros(count)

    def finish(self) -> Outcomes:
        """Step until every sample has collapsed or is at rest."""
        facets, running = self._frame.facets, np.arange(len(self._collapsed))
        for _ in range(50 * (self._frame.members + 10)):
            idle = self._rows[running, 0] == facets.nothing
            running = np.concatenate([running[~idle], self._choose(running[idle])])
            if not running.size:
                break
            self._step(running[self._rows[running, 0] != facets.nothing])
            running = running[~self._collapsed[running]]
        else:
            raise AnalysisError("the simulation of a failure sequence did not settle; check the stiffnesses")
        failed = self._broken.copy()
        samples, slots = np.nonzero(self._rows < facets.count)
        failed[samples, facets.member[self._rows[samples, slots]]] = True
        return Outcomes(self._collapsed, failed)

    def _choose(self, samples: Indices) -> Indices:
        """Bring in the constraint that is most passed, or else break a member. Returns those not at rest."""
        facets, count, sample_rows = self._frame.facets, self._frame.facets.count, np.arange(samples.size)
        forces = self._elastic[samples]
        if (stress := self._stress[samples]).any():
            forces -= (facets.on_forces @ (self._frame.statics.relief @ stress.T)).T
        excess = np.empty((samples.size, facets.nothing))
        np.subtract(forces[:, :count], self._limits[samples], out=excess[:, :count])
        severed = (self._broken[samples] & (facets.residual == 0)).repeat(3, axis=1)
        excess[:, count:] = np.abs(forces[:, count:-1]) * severed
        rows = excess.argmax(axis=1)
        passed = excess[sample_rows, rows] > self._slack[samples]
        chosen = samples[passed]
        self._rows[chosen, 0], self._excess[chosen] = rows[passed], excess[sample_rows, rows][passed]
        self._signs[chosen, 0] = np.where(rows < count, 1, np.sign(forces[sample_rows, rows]))[passed]

        settled = samples[~passed]
        usage = forces[~passed, :count] * self._usage[settled]
        worst = usage.argmax(axis=1)
        breaks = usage[np.arange(settled.size), worst] > 1
        self._break(settled[breaks], facets.member[worst[breaks]])
        self._collapsed[settled[breaks]] = self._vital[worst[breaks]]
        return np.concatenate([chosen, settled[breaks]])

    def _break(self, samples: Indices, members: Indices) -> None:
        facets = self._frame.facets
        self._broken[samples, members] = True
        for member in np.unique(members).tolist():
            cells = samples[members == member], slice(*np.searchsorted(facets.member, [member, member + 1]))
            self._usage[cells] = 0
            if kept := facets.residual[member]:
                self._limits[cells] = kept * self._strengths[cells]

    def _step(self, samples: Indices) -> None:
        """Move until the new constraint is met, or an active one unloads."""
        facets, rows, sample_rows = self._frame.facets, self._rows[samples], np.arange(samples.size)
        normals = self._frame.relief[rows] * self._signs[samples][..., None]
        # A row that no self-stress changes is left with rounding alone.
        normals[self._frame.determinate[rows]] = 0
        new, active = normals[:, 0], normals[:, 1:]
        gram = active @ active.transpose(0, 2, 1)
        np.einsum("ijj->ij", gram)[:] += rows[:, 1:] == facets.nothing
        unloading = np.linalg.solve(gram, active @ new[..., None])[..., 0]
        direction = new - (unloading[:, None] @ active)[:, 0]
        squares = (direction**2).sum(axis=1)
        # Rounding grows with the terms that cancelled, and there are only so many states of self-stress.
        terms = (new**2).sum(axis=1) + 1e-4 * (unloading**2 * np.einsum("ijj->ij", gram)).sum(axis=1)
        room = (rows[:, 1:] != facets.nothing).sum(axis=1) < new.shape[1]
        independent = room & (squares > _DEPENDENT**2 * terms)
        with np.errstate(all="ignore"):
            full = np.where(independent, self._excess[samples] / squares, np.inf)
            unloads = (unloading > _DEPENDENT) & (rows[:, 1:] < facets.count)
            limits = np.where(unloads, self._flows[samples, 1:] / unloading, np.inf)
        slot = limits.argmin(axis=1)
        length = np.minimum(full, limits[sample_rows, slot])
        self._collapsed[samples] = stuck = length == np.inf
        length[stuck] = 0

        self._stress[samples] += (length * independent)[:, None] * direction
        self._excess[samples] -= length * independent * squares
        self._flows[samples, 1:] -= length[:, None] * unloading
        self._flows[samples, 0] += length
        dropped = ~stuck & (length < full)
        self._clear(samples[dropped], slot[dropped] + 1)
        self._activate(samples[~stuck & ~dropped])

    def _activate(self, samples: Indices) -> None:
        nothing = self._frame.facets.nothing
        if not (self._rows[samples, 1:] == nothing).any(axis=1).all():
            self._rows = np.pad(self._rows, ((0, 0), (0, 1)), constant_values=nothing)
            self._signs, self._flows = (np.pad(part, ((0, 0), (0, 1))) for part in (self._signs, self._flows))
        slots = 1 + (self._rows[samples, 1:] == nothing).argmax(axis=1)
        self._rows[samples, slots] = self._rows[samples, 0]
        for part in (self._signs, self._flows):
            part[samples, slots] = part[samples, 0]
        self._clear(samples, 0)

    def _clear(self, samples: Indices, slots: Indices | int) -> None:
        self._rows[samples, slots], self._flows[samples, slots] = self._frame.facets.nothing, 0
