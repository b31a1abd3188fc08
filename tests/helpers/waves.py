"""A made-up transfer function, and its statistics by the textbook's integrals. Nothing here is Hullsure's."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import integrate, optimize

G, KNOT, YEAR = 9.81, 1852 / 3600, 365.25 * 86400
FREQUENCIES, HEADINGS = np.arange(10, 241) / 100, np.arange(0, 360, 5)
SHIP = {"length_m": 238, "breadth_m": 45, "draught_m": 16, "block_coefficient": 0.843}


def bending(frequency, heading):
    """In kN·m. It differs between bow and stern seas, and between the two sides."""
    angle = np.radians(heading)
    size = 1000 * (0.3 + np.cos(angle) ** 2) * (1 - 0.2 * np.cos(angle) + 0.15 * np.sin(angle))
    return size * np.exp(-(((frequency - 0.65) / 0.3) ** 2) + 1j * frequency * np.cos(angle))


def heave(frequency, heading):
    return np.exp(-(frequency**4) - 0.4j * frequency + 0 * heading)


def pitch(frequency, heading):
    """In radians, bow down. In long waves it follows their slope."""
    return 1j * frequency**2 / G * np.cos(np.radians(heading)) * np.exp(-(frequency**4))


def roll(frequency, heading):
    return -1j * frequency**2 / G * np.sin(np.radians(heading)) * np.exp(-(frequency**4))


def write_rao(path, function=bending, frequencies=FREQUENCIES, headings=HEADINGS, **keys):
    """Returns the `rao` of a job."""
    rows = [
        f"{frequency:.17g},{heading:g},{value.real:.17g},{value.imag:.17g}"
        for heading in headings
        for frequency, value in zip(
            frequencies, function(frequencies, heading) + 0j * frequencies, strict=True
        )
    ]
    path.write_text("\n".join(["omega (rad/s),heading,real,imaginary", *rows]))
    return {"file": str(path), "unit": "kNm", "head_sea_deg": 180, "phases": "lead"} | keys


def _jonswap(frequency, tp, gamma):
    peak = 2 * np.pi / tp
    width = np.where(frequency <= peak, 0.07, 0.09) * peak
    boost = gamma ** np.exp(-((frequency - peak) ** 2) / (2 * width**2))
    return frequency**-5.0 * np.exp(-1.25 * (peak / frequency) ** 4) * boost


@cache
def wave_moment(order, tp, gamma):
    def integrand(frequency):
        return frequency**order * _jonswap(frequency, tp, gamma)

    peak = 2 * np.pi / tp
    return integrate.quad(integrand, peak / 5, peak)[0] + integrate.quad(integrand, peak, np.inf)[0]


def peak_period(period, order, gamma=1):
    """From Tz (order 2), T01 (1) or T0m1 (−1)."""
    return (
        period * 10 / (2 * np.pi * (wave_moment(0, 10, gamma) / wave_moment(order, 10, gamma)) ** (1 / order))
    )


@cache
def _numbers(depth):
    frequencies = np.linspace(FREQUENCIES[0], FREQUENCIES[-1], 1151)
    if depth is None:
        return frequencies, frequencies**2 / G
    roots = [optimize.brentq(lambda k, w=w: G * k * np.tanh(k * depth) - w * w, 1e-9, 9) for w in frequencies]
    return frequencies, np.array(roots)


class Moments(NamedTuple):
    m0: float
    m2: float
    m4: float

    @property
    def rate(self):
        return np.sqrt(self.m2 / self.m0) / (2 * np.pi)


def moments(hs, tp, heading, *, knots=0, gamma=1, n=None, s=None, depth=None, function=bending, other=None):
    frequency, number = _numbers(depth)
    spectrum = hs**2 / 16 * _jonswap(frequency, tp, gamma) / wave_moment(0, tp, gamma)
    offsets = np.arange(-178.5, 180, 3)[:, None] if n or s else np.zeros((1, 1))
    angles = np.radians(offsets)
    shares = np.cos(angles / 2) ** (2 * s) if s else np.maximum(np.cos(angles), 0) ** (n or 1)
    directions = heading + offsets
    power = (function(frequency, directions) * np.conj((other or function)(frequency, directions))).real
    met = frequency - number * knots * KNOT * np.cos(np.radians(directions))
    density = power * spectrum * shares / shares.sum()
    return Moments(*(np.trapezoid((density * met**order).sum(axis=0), frequency) for order in (0, 2, 4)))


class Life:
    """Rice's sum over rows of (seconds, moments)."""

    def __init__(self, rows):
        self.cycles = np.array([seconds * each.rate for seconds, each in rows])
        self.stds = np.sqrt([each.m0 for _, each in rows])

    def each(self, level):
        return self.cycles * np.exp(-((level / self.stds) ** 2) / 2)

    def level(self, upcrossings):
        return optimize.brentq(lambda x: self.each(x).sum() - upcrossings, 0, 20 * self.stds.max())
