"""A frame, its load cases and its random variables.

A margin is a row of coefficients on the variables, and is negative at failure.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Flags, Floats, Indices
from hullsure.errors import AnalysisError
from hullsure.frames.data import FrameData, is_ductile, loaded_spans
from hullsure.frames.facets import MOST_KEPT, Facets, Product
from hullsure.frames.statics import Statics
from hullsure.probability.wide import WideJoint
from hullsure.reliability.linear import linear_indices

# Work below this share of what the loads could do is rounding.
_NO_WORK = 1e-9


class Loading(NamedTuple):
    """One load case. Each array has a column for each variable of the loads."""

    nodal: Floats
    # The elastic basic forces, and then the spread loads.
    response: Floats
    # The sum of the loads' sizes, as moments.
    size: Floats
    # The response of each of the facets' rows, and of their turning rows.
    work: Product
    turning_work: Product


class Planes(NamedTuple):
    """Margins in standard normal space, which fail where α·u > β."""

    betas: Floats
    alphas: Floats
    # Where FORM did not converge, so that the plane is the tangent at the medians.
    rough: Flags

    def points(self, reach: float = 20.0) -> Floats:
        """The likeliest point of each failure, as a column."""
        return np.asarray(self.alphas.T * self.betas.clip(0, reach))


class Frame:
    """A frame's statics, its conditions of yield and its variables, from which margins are formed."""

    def __init__(self, data: FrameData, statics: Statics | None = None) -> None:
        """`statics` may be those of another model of the same frame, which saves computing them."""
        self.joint = WideJoint.of(data["laws"], data["pairs"], data["groups"])
        self.statics = statics or Statics(data)
        self.facets = Facets(data, self.statics)
        self.nominal = np.array(data["nominal"])
        self.variables, self.loading = len(data["laws"]), data["loading"]
        self.members, self.cases = len(data["members"]), len(data["cases"])
        self.ductile = is_ductile(data)
        self.data = data
        self._loadings: dict[int, Loading | None] = {}
        self._intact: dict[int, Floats] = {}

    @cached_property
    def plain(self) -> bool:
        """Whether each site has just two facets, f and f ^ 1, which are opposite."""
        return not (self.facets.interacts.any() or self.facets.in_span.any())

    @cached_property
    def relief(self) -> Product:
        """Each row's part in the statics' relief."""
        return Product(self.facets.rows, self.statics.relief)

    @cached_property
    def states(self) -> Product:
        """Each row's value in each state of self-stress."""
        return Product(self.facets.rows, self.statics.self_stress)

    @cached_property
    def turning_states(self) -> Product:
        return Product(self.facets.turning_rows, self.statics.self_stress)

    @cached_property
    def typical(self) -> Floats:
        """The size of each variable, which is not zero even if its mean is."""
        near = self.joint.values(np.outer(np.ones(self.variables), [-1.0, 1.0]))
        return np.asarray(np.abs(np.column_stack([near, self.nominal])).max(axis=1))

    @cached_property
    def determinate(self) -> Flags:
        """The rows that equilibrium alone decides."""
        forces = self.facets.on_forces
        states = self.statics.self_stress
        # Any one state that mixes them all will do.
        mixed = states @ np.sin(np.outer(1 + np.arange(states.shape[1]), [1.0, 2.4]))
        return np.asarray(np.abs(forces @ mixed).max(axis=1) <= 1e-10 * self.facets.sizes)

    def vital(self, case: int) -> Flags:
        """By facet: whether to reach it is to collapse, as when a brittle beam drops its spread load."""
        facets = self.facets
        loaded = np.isin(np.arange(self.members), list(loaded_spans(self.data, case)))
        vital = np.asarray((loaded & (facets.residual == 0))[facets.member])
        for row, member in enumerate(self.data["members"]):
            for sense in member.get("vital", ()):
                vital |= (facets.member == row) & (sense * facets.extension > 0)
        return vital

    def stands(self, case: int) -> bool:
        """Whether the frame can carry a load case, which it cannot if damage has left a mechanism."""
        if case not in self._loadings:
            self._loadings[case] = self._solve(case)
        return self._loadings[case] is not None

    def under(self, case: int) -> Loading:
        """The loads of one case and the response to them. Raises AnalysisError if the frame cannot stand."""
        if not self.stands(case) or (loading := self._loadings[case]) is None:
            raise AnalysisError(
                "the frame is too near to being a mechanism to carry its loads; add a support"
            )
        return loading

    def _solve(self, case: int) -> Loading | None:
        statics, loads = self.statics, self.data["cases"][case]
        nodal, spread = statics.nodal_loads(loads), statics.spread_loads(loads)
        if (balanced := statics.balance(nodal)) is None:
            return None
        size = np.abs(nodal).sum(axis=0) + statics.lengths**2 @ np.abs(spread).sum(axis=1)
        response = [statics.elastic_forces(balanced, spread), spread.reshape(4 * self.members, self.loading)]
        whole, facets = np.vstack(response), self.facets
        return Loading(nodal, whole, size, Product(facets.rows, whole), Product(facets.turning_rows, whole))

    def margins(self, case: int, rows: Indices, shares: Floats | None = None) -> Floats:
        """The intact frame's margins in these rows, against `shares` of the strengths.

        The last axis is that of the variables.
        """
        if shares is not None or self.facets.nothing * self.variables * self.cases > MOST_KEPT:
            return self._margins(case, rows, 1.0 if shares is None else shares)
        if case not in self._intact:
            self._intact[case] = self._margins(case, np.arange(self.facets.nothing + 1), 1.0)
        return self._intact[case].take(rows, axis=0)

    def _margins(self, case: int, rows: Indices, shares: Floats | float) -> Floats:
        margins = np.zeros((*rows.shape, self.variables))
        margins[..., : self.loading] = -self.under(case).work[rows]
        margins[(*np.indices(rows.shape, sparse=True), self.facets.variable[rows])] += (
            self.facets.unit[rows] * shares
        )
        if self.facets.fixed is not None:
            margins[..., -1] += self.facets.fixed[rows] * shares
        return margins

    def without_rounding(self, case: int, work: Floats, sizes: Floats) -> Floats:
        """The `work` of the loads' variables, with zero for what is only rounding.

        `sizes` are those of the rows that it was summed from.
        """
        return np.where(np.abs(work) > _NO_WORK * sizes[..., None] * self.under(case).size, work, 0.0)

    def strengths(self, values: Floats) -> Floats:
        """The strengths, with a row for each facet and a column for each of the variables' values."""
        count = self.facets.count
        strengths = np.asarray(values[self.facets.variable[:count]] * self.facets.unit[:count, None])
        if self.facets.fixed is not None:
            strengths += self.facets.fixed[:count, None]
        return strengths

    def planes(self, margins: Floats) -> Planes:
        """The tangent plane of each margin at its design point, by FORM."""
        if not len(margins):
            return Planes(np.zeros(0), margins, np.zeros(0, dtype=bool))
        betas, alphas = linear_indices(margins, self.joint)
        if (rough := np.isnan(betas)).any():
            median_betas, median_alphas = self.tangents(margins[None, rough], np.zeros((1, self.variables)))
            betas[rough], alphas[rough] = median_betas[0], median_alphas[0]
        return Planes(betas, alphas, rough)

    def tangents(self, margins: Floats, points: Floats) -> tuple[Floats, Floats]:
        """The β and α of the planes that touch margins[i] at points[i]."""
        with np.errstate(all="ignore"):
            values, slopes = self.joint.from_normal(np.ascontiguousarray(points.T))
            gradients = margins * slopes.T[:, None]
            if correlated := self.joint.correlated:
                gradients[..., correlated] = gradients[..., correlated] @ self.joint.factor
            lengths = np.maximum(np.sqrt(np.einsum("ijk,ijk->ij", gradients, gradients)), 1e-150)
            heights = margins @ values.T[..., None] - gradients @ points[..., None]
            gradients /= -lengths[..., None]
            return np.nan_to_num(heights[..., 0] / lengths, nan=np.inf), np.nan_to_num(gradients, copy=False)
