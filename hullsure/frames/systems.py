"""Series systems of a frame's margins, as plain data: those of its first hinges, and of its mechanisms."""

import math
from typing import TypedDict

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.frames.exploring import horizon
from hullsure.frames.first_hinges import first_hinge_planes
from hullsure.frames.frame import Frame
from hullsure.reliability.series import SeriesSystem, series_system

_MOST_IN_SERIES = 1000
# A system of no more margins than this is integrated finely.
_FEW_IN_SERIES = 60


class SeriesData(TypedDict):
    """The fields of `SeriesSystem`, as plain data."""

    probability: float
    ditlevsen: tuple[float, float]
    simple: tuple[float, float]
    error: float


class FirstFailures(TypedDict):
    """The event that a first hinge forms anywhere, in any load case."""

    # The β of the likeliest first hinge.
    beta: float
    system: SeriesData
    # The most that the hinges outside the system can add to its probability, and the number inside it.
    left_out: float
    count: int
    # Whether FORM failed on some margin.
    rough: bool


def series_data(system: SeriesSystem) -> SeriesData:
    """A series system in the form in which a task returns it."""
    return SeriesData(
        probability=system.probability, ditlevsen=system.ditlevsen, simple=system.simple, error=system.error
    )


def in_series(betas: Floats, alphas: Floats) -> SeriesData:
    """The probability that any of these linear margins fails, and the bounds on it."""
    return series_data(series_system(betas, alphas, tolerance=2e-4 if len(betas) <= _FEW_IN_SERIES else 5e-3))


def first_failure_system(frame: Frame) -> FirstFailures | None:
    """The series system of the first hinges of all load cases; None if none can form."""
    planes = first_hinge_planes(frame)
    if (least := float(planes.betas.min(initial=math.inf))) == math.inf:
        return None
    order = np.argsort(planes.betas.round(9), kind="stable")
    held = order[: min(max(np.count_nonzero(planes.betas < horizon(least)), 1), _MOST_IN_SERIES)]
    return FirstFailures(
        beta=least,
        system=in_series(planes.betas[held], planes.alphas[held]),
        left_out=float(special.ndtr(-planes.betas[order[held.size :]]).sum()),
        count=held.size,
        rough=bool(planes.rough.any()),
    )
