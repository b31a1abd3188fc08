"""The first hinges of the intact, elastic frame."""

import math
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.frames.facets import Facets
from hullsure.frames.frame import Frame, Planes

# SSC-354, eq. 11.4: the allowable stresses, as shares of the yield stress.
_AXIAL_ALLOWED, _BENDING_ALLOWED = 0.6, 0.66


class FirstHinges(NamedTuple):
    """The likeliest facet of each group."""

    facets: Indices
    margins: Floats
    planes: Planes


def in_groups(facets: Facets, groups: Indices) -> Indices:
    """The facets of each group on a further axis, padded with its last."""
    steps = np.minimum(
        np.arange(facets.group_sizes.max(initial=1)), facets.group_sizes[groups][..., None] - 1
    )
    return np.asarray(facets.group_starts[groups][..., None] + steps)


def first_hinges(frame: Frame, case: int) -> FirstHinges:
    """The likeliest first hinge of each group of facets, in one load case."""
    facets, response = frame.facets, frame.under(case).response
    chosen = facets.group_starts + facets.group_sizes // 2
    wide = np.flatnonzero(facets.group_sizes > 1)
    margins = _margins(frame, case, chosen)
    planes = frame.planes(margins)
    # A span's worst station depends on the loads, so it is sought at the last one's design point.
    for _ in range(3 if wide.size else 0):
        loads = frame.joint.values(planes.points()[:, wide])[: frame.loading]
        for group, at in zip(wide.tolist(), loads.T, strict=True):
            first = facets.group_starts[group]
            rows = facets.rows[first : first + facets.group_sizes[group]]
            chosen[group] = first + (rows @ (response @ at)).round(12).argmax()
        margins = _margins(frame, case, chosen)
        planes = frame.planes(margins)
    return FirstHinges(chosen, margins, planes)


def first_hinge_planes(frame: Frame) -> Planes:
    """The margins of the first hinges of all load cases, one case after another."""
    by_case = (first_hinges(frame, case).planes for case in range(frame.cases))
    return Planes(*map(np.concatenate, zip(*by_case, strict=True)))


def site_betas(frame: Frame) -> list[tuple[int, float]]:
    """Each site that can yield, with the β of a first hinge there in the worst load case."""
    least = np.full(3 * frame.members, math.inf)
    for case in range(frame.cases):
        hinges = first_hinges(frame, case)
        np.minimum.at(least, frame.facets.site[hinges.facets], hinges.planes.betas)
    return [(site, float(least[site])) for site in np.unique(frame.facets.site).tolist()]


def _margins(frame: Frame, case: int, rows: Indices) -> Floats:
    work = frame.under(case).work[rows]
    margins = frame.margins(case, rows)
    margins[:, : frame.loading] += work - frame.without_rounding(case, work, frame.facets.sizes[rows])
    return margins


def first_hinge_load_factor(frame: Frame, case: int) -> float:
    """The multiple of the nominal loads that brings the first hinge, at nominal strengths."""
    return _factor(frame.facets.rows[: frame.facets.count] @ _nominal_forces(frame, case))


def allowable_load_factor(frame: Frame, case: int, *, squash_loads: Floats, yield_moments: Floats) -> float:
    """The load factor at which fa/Fa + fb/Fb reaches 1 (SSC-354, eq. 11.3). The arrays are by member."""
    forces, facets = _nominal_forces(frame, case), frame.facets
    axial = np.abs(facets.tension @ forces) / (_AXIAL_ALLOWED * squash_loads[facets.member])
    bending = np.abs(facets.moment @ forces) / (_BENDING_ALLOWED * yield_moments[facets.member])
    # A pin-ended beam in bending alone has no facet, and so no station.
    mean = np.abs(forces[: 3 * frame.members : 3]) / frame.statics.length / (_AXIAL_ALLOWED * squash_loads)
    return _factor(np.concatenate([axial + bending, mean]))


def _nominal_forces(frame: Frame, case: int) -> Floats:
    return np.asarray(frame.under(case).response @ frame.nominal[: frame.loading])


def _factor(usage: Floats) -> float:
    most = float(usage.max(initial=0))
    return 1 / most if most > 1e-9 else np.inf
