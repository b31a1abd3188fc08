"""Slams, and the whipping that follows them (SSC-398, section 2.1.4)."""

import math

import numpy as np

from hullsure.arrays import Floats

_FOOT = 0.3048


def threshold_velocity_m_s(length_m: float) -> float:
    """The relative velocity that a slam needs: 12 ft/s for a ship of 520 ft, scaled by Froude's law."""
    return 12 * _FOOT * math.sqrt(length_m / (520 * _FOOT))


def slam_probability(m0: Floats, m2: Floats, *, draught_m: float, threshold_m_s: float) -> Floats:
    """The share of the cycles of relative motion that end in a slam (eq. 2.1.63)."""
    return np.exp(
        -(draught_m**2) / (2 * np.maximum(m0, 1e-200)) - threshold_m_s**2 / (2 * np.maximum(m2, 1e-200))
    )


def whipped_peaks(
    peaks: dict[str, Floats], wave_period_s: Floats, whipping: dict[str, float]
) -> dict[str, Floats]:
    """The peaks of a wave load in "hog" and in "sag", with whipping added.

    `whipping` has the keyword arguments of `phased_peaks`; or the whipping's own `extreme`; or its `share` of
    the sagging load, with a `factor` for their combination.
    """
    if "initial" in whipping:
        hog, sag = phased_peaks(peaks["hog"], peaks["sag"], wave_period_s, **whipping)
        return {"hog": hog, "sag": sag}
    if "extreme" in whipping:
        return {sense: np.hypot(peak, whipping["extreme"]) for sense, peak in peaks.items()}
    return peaks | {"sag": peaks["sag"] * (1 + whipping["share"] * whipping["factor"])}


def phased_peaks(
    hog: Floats,
    sag: Floats,
    wave_period_s: Floats,
    *,
    initial: float,
    period_s: float,
    log_decrement: float,
    phase_deg: float,
) -> tuple[Floats, Floats]:
    """The greatest hog and sag in the wave after a slam, as its vibration dies away (eq. 2.1.64-68)."""
    rise_s = 0.75 * period_s
    since_hog_s = phase_deg / 360 * wave_period_s + rise_s

    def vibration(after_s: Floats) -> Floats:
        return initial * np.exp(-log_decrement / period_s * np.maximum(after_s - since_hog_s, 0))

    first_hog = initial + hog * np.cos(2 * np.pi * since_hog_s / wave_period_s)
    # The slam's own first swing, which the report leaves out. It governs where the waves' load is small.
    first_sag = initial - hog * np.cos(2 * np.pi * (since_hog_s - period_s / 2) / wave_period_s)
    return (
        np.maximum(first_hog, hog + vibration(wave_period_s)),
        np.maximum(np.minimum(first_sag, initial + sag), sag + vibration(wave_period_s / 2)),
    )
