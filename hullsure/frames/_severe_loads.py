"""Values of the loads at which to look at a frame before its probability is known."""

import numpy as np

from hullsure.arrays import Floats
from hullsure.frames.exploring import leaders
from hullsure.frames.frame import Frame

_MOST = 3


def likeliest_loads(frame: Frame, effects: Floats, radius: float) -> Floats:
    """For each row of coefficients on the loads, a column of the loads that make it greatest.

    They lie `radius` from the origin of standard normal space, or at it if the row has nothing random.
    """
    return np.asarray(frame.joint.values(radius * _unit_directions(frame, effects))[: frame.loading])


def loads_along_axes(frame: Frame, radius: float) -> Floats:
    """Columns in which each load in turn is high, and then each is low."""
    axes = np.eye(frame.loading)
    return likeliest_loads(frame, np.vstack([axes, -axes]), radius)


def severe_loads(frame: Frame, case: int, radius: float) -> Floats:
    """A few unlike columns of rare loads, each of which brings some part of the frame nearest to yield."""
    effects = frame.facets.rows[: frame.facets.count] @ frame.under(case).response
    reach = radius * np.linalg.norm(effects * _load_slopes(frame), axis=1)
    usage = effects @ frame.nominal[: frame.loading] + reach
    worst = np.maximum.reduceat(usage, frame.facets.group_starts) if usage.size else usage
    rows = np.flatnonzero((usage == worst[frame.facets.group]) & (reach > 1e-9 * usage.max(initial=0)))
    rows = rows[np.argsort(-usage[rows].round(9), kind="stable")[:200]]
    directions = _unit_directions(frame, effects[rows])
    return likeliest_loads(frame, effects[rows[leaders(directions.T, 0.9, _MOST)]], radius)


def _load_slopes(frame: Frame) -> Floats:
    """Half the range of each load between its fractiles at ±1, which is zero only for a constant."""
    low, high = frame.joint.values(np.outer(np.ones(frame.variables), [-1.0, 1.0]))[: frame.loading].T
    return np.asarray(np.abs(high - low) / 2)


def _unit_directions(frame: Frame, effects: Floats) -> Floats:
    gradients, slopes = np.zeros((frame.variables, len(effects))), np.zeros((frame.variables, 1))
    gradients[: frame.loading], slopes[: frame.loading, 0] = effects.T, _load_slopes(frame)
    directions = frame.joint.normal_gradient(gradients, slopes)
    lengths = np.linalg.norm(directions, axis=0)
    return np.asarray(directions / np.where(lengths > 0, lengths, 1))
