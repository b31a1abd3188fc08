"""Rigid-plastic limit analysis as a linear programme.

It finds the least t for which forces in equilibrium with the loads keep every facet within its strength
plus t. The frame collapses if t is positive; the duals are the mechanism, whose margin is −t. Only
right-hand sides depend on the variables, so each solution starts from the last one's basis.
"""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from hullsure.arrays import Flags, Floats, Indices
from hullsure.errors import AnalysisError
from hullsure.frames.frame import Frame
from hullsure.frames.mechanisms import Mechanism

_TOLERANCE = 1e-7
_OPTIONS: dict[str, int | str] = {"output_flag": False, "threads": 1, "presolve": "off", "solver": "simplex"}


class LimitSolution(NamedTuple):
    """The least margin of any mechanism at one set of values, and that mechanism."""

    margin: float
    # None if the loads reach no facet.
    mechanism: Mechanism | None

    @property
    def collapses(self) -> bool:
        """Whether the margin is negative by more than the solver's tolerance."""
        return self.margin < -_TOLERANCE


class LimitAnalysis:
    """The linear programme of one load case, to be solved at many values of the variables.

    It keeps a basis, so its last bits depend on what it solved before. Each task makes its own. If `nodes`
    are given, the others are held still. That is quick, and its mechanisms are the frame's.
    """

    def __init__(self, frame: Frame, case: int, nodes: Indices | None = None) -> None:
        self._frame, self._case, self.solves = frame, case, 0
        facets, carried, loading = frame.facets, frame.statics.carried, frame.under(case)
        # Forces are in units of the loads, so that no member that they could harm has tiny coefficients.
        moment = float(loading.size @ frame.typical[: frame.loading]) / frame.members or 1.0
        equations, columns, self._held = _part(frame, nodes)
        self._loads = loading.nodal[equations] / moment
        unknowns = np.flatnonzero(carried)[columns]
        balance = sparse.csr_matrix(frame.statics.matrix[equations][:, columns])
        self._on_forces = facets.local_rows[:, unknowns] * moment
        if modes := facets.sway_modes.shape[0]:
            # Each sway mode is one more unknown, or its facets would hold every member's axial force.
            sums = facets.sway_modes[:, unknowns] * moment
            balance = sparse.bmat([[balance, None], [sums, -sparse.identity(modes)]], format="csr")
            self._loads = np.vstack([self._loads, np.zeros((modes, frame.loading))])
            self._on_forces = sparse.hstack([self._on_forces, facets.swaying], format="csr")
        self._on_spread = facets.rows[: facets.count, carried.size :]
        self._spread = loading.response[carried.size :]

        self._solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in _OPTIONS.items():
            self._solver.setOptionValue(option, value)
        forces = self._on_forces.shape[1]
        self._solver.addVars(forces + 1, np.append(np.full(forces, -np.inf), -1), np.full(forces + 1, np.inf))
        self._solver.changeColCost(forces, 1.0)
        self._add_rows(balance, np.zeros(len(self._loads)))
        # Spans and curves have many facets, of which few matter. They are added when they are passed.
        self._included = np.zeros(0, dtype=np.intp)
        self._include(np.flatnonzero((facets.group_sizes[facets.group] == 1) & ~self._held))

    def at(self, values: Floats) -> LimitSolution:
        """The governing mechanism at these values of the variables. A strength below zero counts as zero."""
        frame, equations = self._frame, len(self._loads)
        self.solves += 1
        loads = self._loads @ values[: frame.loading]
        room = np.maximum(frame.strengths(values[:, None])[:, 0], 0)
        room -= self._on_spread @ (self._spread @ values[: frame.loading])
        while True:
            upper = np.concatenate([loads, room[self._included]])
            lower = np.concatenate([loads, np.full(self._included.size, -np.inf)])
            self._solver.changeRowsBounds(upper.size, np.arange(upper.size, dtype=np.int32), lower, upper)
            solution = self._solve()
            if self._included.size + np.count_nonzero(self._held) == frame.facets.count:
                break
            *forces, excess = solution.col_value
            passed = self._most_passed(self._on_forces @ np.array(forces) - room - excess)
            if not passed.size:
                break
            self._include(passed)
        flows = -np.array(solution.row_dual[equations:])
        mechanism = Mechanism.of(self._case, self._included, flows) if flows.sum() > 0.5 else None
        return LimitSolution(-self._solver.getObjectiveValue(), mechanism)

    def _solve(self) -> Any:
        for _ in range(2):
            self._solver.run()
            if (status := self._solver.getModelStatus()) == highspy.HighsModelStatus.kOptimal:
                return self._solver.getSolution()
            self._solver.clearSolver()
        raise AnalysisError(
            f"limit analysis failed ({self._solver.modelStatusToString(status).lower()}); look for "
            "strengths, loads or lengths that differ by many powers of ten"
        )

    def _most_passed(self, excess: Floats) -> Indices:
        """The facet of each group that is most exceeded, of those not yet in the programme."""
        facets = self._frame.facets
        excess[self._included] = excess[self._held] = 0
        worst = np.maximum.reduceat(excess, facets.group_starts)[facets.group]
        passed = np.flatnonzero((excess == worst) & (excess > _TOLERANCE))
        return passed[np.unique(facets.group[passed], return_index=True)[1]]

    def _include(self, facets: Indices) -> None:
        self._included = np.concatenate([self._included, facets])
        rows = sparse.hstack([self._on_forces[facets], -np.ones((facets.size, 1))], format="csr")
        self._add_rows(rows, np.zeros(facets.size))

    def _add_rows(self, rows: sparse.csr_matrix, bounds: Floats) -> None:
        status = self._solver.addRows(
            bounds.size, bounds, bounds, rows.nnz, rows.indptr, rows.indices, rows.data
        )
        if status == highspy.HighsStatus.kError:
            raise AnalysisError("a strength is too small beside the loads to compute with; check the units")


def _part(frame: Frame, nodes: Indices | None) -> tuple[Indices, Indices, Flags]:
    """The equations and the forces that concern these nodes, and the facets that do not."""
    statics, facets = frame.statics, frame.facets
    if nodes is None:
        return (
            np.arange(len(statics.matrix)),
            np.arange(statics.matrix.shape[1]),
            np.zeros(facets.count, dtype=bool),
        )
    joined = np.asarray(np.isin(statics.ends, nodes).any(axis=1))
    forces = np.append(joined.repeat(3), np.ones(len(statics.springs), dtype=bool))
    equations = np.flatnonzero(np.isin(np.flatnonzero(statics.free) // 3, nodes))
    # Sway is of the whole frame, so it is no part of a local mechanism.
    return equations, np.flatnonzero(forces[statics.carried]), ~joined[facets.member] | (facets.sway != 0)


def plastic_load_factor(frame: Frame, case: int) -> float:
    """The multiple of the nominal loads at which a ductile frame of nominal strengths collapses."""
    analysis = LimitAnalysis(frame, case)
    # With every strength at 1, the forces need 1 − margin of it.
    needed = 1 - analysis.at(frame.nominal).margin
    return 1 / needed if needed > 10 * _TOLERANCE else np.inf
