"""The regular wave that gives a design load, for a structural model to be loaded with (Pu, section 3.2.4)."""

import math

import numpy as np

from hullsure.sea.transfer import TransferFunction
from hullsure.sea.waves import wave_number


def regular_wave_for(
    load: float, function: TransferFunction, heading_deg: float, depth_m: float
) -> dict[str, float] | None:
    """The wave at the peak of the transfer function that gives this load. None if no wave gives any."""
    power = np.where(function.spikes(depth_m), 0, np.abs(function.values) ** 2)
    [amplitudes] = np.sqrt(function.between_headings(power, np.array([heading_deg])))
    if not amplitudes.any():
        return None
    frequency = function.frequencies[[amplitudes.argmax()]]
    return {
        "load": load,
        "heading_deg": heading_deg,
        "frequency_rad_s": frequency.item(),
        "period_s": 2 * np.pi / frequency.item(),
        "length_m": 2 * np.pi / wave_number(frequency, depth_m).item(),
        "amplitude_m": load / amplitudes.max().item(),
    }


def spread_along_hull(force: float, length_m: float) -> dict[str, float]:
    """A force as a load per metre of hull.

    It is Sikora and Dinsenbacher's uniform load, with their tenth more for one section; and Pu's half sine.
    """
    mean = force / length_m
    return {
        "uniform_per_m": mean,
        "single_section_per_m": 1.1 * mean,
        "sinusoidal_peak_per_m": math.pi / 2 * mean,
    }
