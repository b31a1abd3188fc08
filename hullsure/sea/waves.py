"""Regular waves as a moving ship meets them.

A heading is in degrees: 180 in head seas, 0 in following seas, and 90 with the waves on the starboard beam.
"""

import math

import numpy as np

from hullsure.arrays import Floats

GRAVITY = 9.81
KNOT = 1852 / 3600
YEAR = 365.25 * 86400


def wave_number(frequencies: Floats, depth_m: float) -> Floats:
    """The wave number k in rad/m, which is the root of ω² = g·k·tanh(k·h)."""
    deep = frequencies**2 / GRAVITY
    if math.isinf(depth_m):
        return deep
    target = deep * depth_m
    root = target / np.sqrt(np.tanh(target))
    for _ in range(5):
        ratio = np.tanh(root)
        root = root - (root * ratio - target) / (ratio + root * (1 - ratio**2))
    return np.asarray(root / depth_m)


def encounter_frequency(frequencies: Floats, headings: Floats, *, speed_m_s: float, depth_m: float) -> Floats:
    """The encounter frequency, with a row for each heading. It is negative where the ship overtakes."""
    along = speed_m_s * np.cos(np.radians(headings))
    return frequencies - along[:, None] * wave_number(frequencies, depth_m)


def heading_of(*, course: Floats, waves_from: Floats) -> Floats:
    """The heading to the waves, from the compass bearings of the course and of their origin.

    >>> heading_of(course=np.array(350.0), waves_from=np.array([350.0, 80.0]))
    array([180.,  90.])
    """
    return (180 + course - waves_from) % 360


def apart(first: Floats, second: Floats | float) -> Floats:
    """The smaller angle between directions."""
    return np.abs((first - second + 180) % 360 - 180)


def steepness(heights_m: Floats, periods_s: Floats) -> Floats:
    """The height over the length that waves of this period have in deep water."""
    return 2 * np.pi * heights_m / (GRAVITY * periods_s**2)


def developed_period_s(heights_m: Floats) -> Floats:
    """The zero-upcrossing period of a fully developed sea (SSC-398, eq. 2.1.61)."""
    return 11.12 * np.sqrt(heights_m / GRAVITY)


def developed_height_m(wind_m_s: Floats) -> Floats:
    """The significant height of Pierson and Moskowitz's sea, for the wind at 19.5 m (Pu, eq. 3.3)."""
    return 2 * math.sqrt(0.0081 / 0.74) * wind_m_s**2 / GRAVITY
