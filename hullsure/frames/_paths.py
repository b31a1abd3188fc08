"""Failure paths as parallel systems of their stages' margins (Pu, 1995, sections 2.3.4 and 2.3.5)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure._arrays import Floats
from hullsure.frames._facets import combined
from hullsure.frames._frame import Frame, Planes
from hullsure.probability._polytope import all_fail

# Short paths are integrated finely enough to tell the orders of their hinges apart.
_SHORT, _FINE, _COARSE = 5, 2e-4, 2e-2
# A stage this far into failure changes nothing.
_CERTAIN = -8.0


class PathEvent(NamedTuple):
    beta: float
    # The mean point of the event. Its direction is the α of the equivalent margin.
    mean: Floats

    @property
    def alpha(self) -> Floats:
        length = float(np.linalg.norm(self.mean))
        return self.mean / length if length else self.mean


def stage_margins(frame: Frame, case: int, hinges: Sequence[int]) -> Floats:
    """The margin against each hinge of a path, while those before it have formed. Each is a rank-one update."""
    facets, path = frame.facets, np.array(hinges)
    members = facets.member[path]
    failed_before = np.tril(members[:, None] == members, -1).any(axis=1)
    locks, residual = facets.locks[path], facets.residual[members]
    rows = np.column_stack([path, locks])
    shares = np.column_stack([np.where(failed_before, residual, 1.0), residual[:, None] + 0 * locks])
    margins = frame.margins(case, rows, shares).reshape(rows.size, -1)
    relief = combined(facets.on_forces, rows.ravel(), frame.statics.relief)
    coupling, step = relief @ relief.T, rows.shape[1]
    least = 1e-13 * np.diag(coupling)
    for row in range(rows.size - step):
        if row % step and coupling[row, row] > least[row]:
            passed = coupling[row + 1 :, row, None] / coupling[row, row]
            margins[row + 1 :] -= passed * margins[row]
            coupling[row + 1 :, row + 1 :] -= passed * coupling[row, row + 1 :]
    found = margins[::step]
    # What rounding leaves of a term would be listed, and could pass for a load.
    sizes = np.abs(found) * frame.typical
    return np.where(sizes > 1e-10 * sizes.max(axis=1, keepdims=True), found, 0.0)


def path_event(stages: Planes, count: int) -> PathEvent:
    """That the first `count` hinges of a path all form."""
    betas, alphas = stages.betas[:count], stages.alphas[:count]
    nowhere = np.zeros(alphas.shape[1])
    if betas.max() == math.inf:
        return PathEvent(math.inf, nowhere)
    if betas.max() < _CERTAIN:
        return PathEvent(float(betas.max()), nowhere)
    open_ = betas >= _CERTAIN
    event = all_fail(betas[open_], alphas[open_], tolerance=_FINE if count <= _SHORT else _COARSE)
    return PathEvent(-float(special.ndtri_exp(min(event.log_probability, 0))), event.mean)
