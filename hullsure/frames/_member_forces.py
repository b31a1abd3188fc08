"""The elastic forces along each member, in the forms that buckling needs."""

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.frames._stability import STATIONS
from hullsure.frames.frame import Frame


def unit_compression(frame: Frame, case: int) -> Floats:
    """The compression by member, term of `tension_shapes` and load."""
    statics, loading = frame.statics, frame.under(case)
    mean = loading.response[: 3 * frame.members : 3]
    mean = np.where(np.abs(mean) > 1e-9 * loading.size, mean, 0.0) / statics.length
    spread = loading.response[statics.carried.size :].reshape(frame.members, 4, frame.loading)
    terms = np.concatenate([mean[:, None], spread[:, :2] * statics.lengths[:, None, None]], axis=1)
    standing = np.array([member["remaining"] > 0 for member in frame.data["members"]])
    return np.asarray(-terms * standing[:, None, None])


def elastic_moments(frame: Frame, case: int, loads: Floats) -> Floats:
    """The bending moment by column of `loads`, member and station. Moments of mere rounding are zero."""
    statics, loading, xi = frame.statics, frame.under(case), STATIONS
    response = (loading.response @ loads).T
    ends = response[:, : 3 * frame.members].reshape(-1, frame.members, 3)[..., 1:]
    across = response[:, statics.carried.size :].reshape(-1, frame.members, 4)[..., 2:]
    hump = -xi * (1 - xi) / 6 * np.array([2 - xi, 1 + xi])
    moments = ends @ np.array([xi - 1, xi]) + statics.lengths[:, None] ** 2 * (across @ hump)
    return np.where(np.abs(moments) > 1e-9 * (loading.size @ np.abs(loads))[:, None, None], moments, 0.0)


def over_lines(lines: Indices, by_member: Floats) -> Floats:
    """The greatest value in each member's line."""
    greatest = np.full(lines.max() + 1, -np.inf)
    np.maximum.at(greatest, lines, by_member)
    return np.asarray(greatest[lines])


def bowing(lines: Indices, lengths: Floats, *, moments: Floats, mode_moments: Floats) -> Floats:
    """By member: the share of its line's greatest moment that thrust amplifies in one buckling mode.

    Thrust amplifies the part of the moments that has the mode's shape. The share is 1 for a pin-ended strut
    under a spread load, 0.8 under a point load, and 0 in double curvature. Both arrays of moments are by
    member and station.
    """
    simpson = np.array([1, *[4, 2] * (STATIONS.size // 2 - 1), 4, 1])

    def integral(values: Floats) -> Floats:
        return np.asarray(np.bincount(lines, lengths * (values @ simpson))[lines])

    alike = np.abs(integral(moments * mode_moments)) / np.maximum(integral(mode_moments**2), 1e-300)
    # What is amplified counts as far as it lies where the moment is already great.
    overlap = over_lines(lines, np.abs(moments * mode_moments).max(axis=1))
    greatest = over_lines(lines, (moments**2).max(axis=1))
    return np.asarray(np.minimum(alike * overlap / np.maximum(greatest, 1e-300), 1))
