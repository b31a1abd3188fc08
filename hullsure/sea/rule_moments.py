"""Midship wave bending moments by rule and by experience, as hogging and sagging magnitudes in kN·m."""

import math

# In metres, and in kN·m.
_FOOT = 0.3048
_FOOT_TON = 3.0370

HogAndSag = tuple[float, float]


def ur_s11(*, length_m: float, breadth_m: float, block: float) -> HogAndSag | None:
    """The wave moments of IACS UR S11, or None outside its lengths of 90 to 500 m."""
    if not 90 <= length_m <= 500:
        return None
    wave = 10.75 - (max(300 - length_m, 0) / 100) ** 1.5 - (max(length_m - 350, 0) / 150) ** 1.5
    size, block = wave * length_m**2 * breadth_m, max(block, 0.6)
    return 0.19 * size * block, 0.11 * size * (block + 0.7)


def ur_s11a(
    *, length_m: float, breadth_m: float, draught_m: float, block: float, waterplane: float, bow_flare: float
) -> HogAndSag | None:
    """The wave moments of IACS UR S11A for container ships, or None outside its lengths of 90 to 500 m."""
    if not 90 <= length_m <= 500:
        return None
    root = math.sqrt(length_m / (315 * waterplane**-1.3))
    wave = 1 - 1.5 * (1 - root) ** 2.2 if root <= 1 else 1 - 0.45 * (root - 1) ** 1.7
    linear = 1.5 * 0.85 * length_m**3 * wave * waterplane * (breadth_m / length_m) ** 0.8
    hog = min(1.1, 0.3 * block / waterplane * math.sqrt(draught_m))
    sag = max(1, 4.5 * (1 + 0.2 * bow_flare) / (waterplane * math.sqrt(block) * length_m**0.3))
    return linear * hog, linear * sag


def sikora(*, length_m: float, breadth_m: float, whipping: bool) -> HogAndSag:
    """Lifetime moments of a ship that is prone to whipping, or has a fine bow (SSC-398, eq. 3.4.4-6)."""
    size = _FOOT_TON * (length_m / _FOOT) ** 2.5 * breadth_m / _FOOT
    return (6.6e-4 * size, 9.0e-4 * size) if whipping else (5.8e-4 * size, 7.9e-4 * size)


def abs_of_ssc_398(*, length_m: float, breadth_m: float, block: float) -> HogAndSag | None:
    """The wave moments of the ABS rule as SSC-398 gives it (eq. 3.4.7), or None outside 295 to 984 ft."""
    feet = length_m / _FOOT
    if not 295 <= feet <= 984:
        return None
    size = _FOOT_TON * 1e-3 * (10.75 - ((984 - feet) / 328) ** 1.5) * feet**2 * breadth_m / _FOOT
    return 1.772 * size * block, 1.026 * size * (block + 0.7)
