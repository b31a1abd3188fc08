"""Where a response by Jensen's formula cannot be trusted: near beam seas, and in shallow water.

The formula's decay with draught follows the wave number along the ship, which vanishes in beam seas. So it
has a narrow ridge of short waves beside them, which no ship has, and which its table cannot follow.
"""

import math
from functools import lru_cache

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import InvalidJobError
from hullsure.notes import Notes
from hullsure.sea._wave_spectra import Jonswap
from hullsure.sea.jensen import midship_bending
from hullsure.sea.moments import Moments, Sea
from hullsure.sea.sources import Source
from hullsure.sea.waves import apart, encounter_frequency

# Headings all round that crowd towards beam seas, where the ridge is about a degree wide.
_OFF_BEAM = 90 * np.linspace(0, 1, 61) ** 2
_FINE_HEADINGS = np.unique(
    np.concatenate([90 - _OFF_BEAM, 90 + _OFF_BEAM, 270 - _OFF_BEAM, 270 + _OFF_BEAM]) % 360
)
_NEAR_BEAM_DEG = 15
# Relative differences that are worth a warning. Each is about 5% of the fatigue damage.
_NOTABLE_STD, _NOTABLE_CYCLES = 0.02, 0.05


def remark_on_jensens_limits(
    source: Source,
    sea: Jonswap,
    seaway: Sea,
    speed_m_s: float,
    heading_deg: float,
    tabulated: Moments,
    notes: Notes,
) -> None:
    """Warn, with figures, of what the heading and the depth do to a response. Refuse a ship aground."""
    dimensions = source.dimensions or {}
    if seaway.depth_m <= dimensions["draught_m"]:
        problem = f"must be greater than the draught of {dimensions['draught_m']:g} m, not {seaway.depth_m:g}"
        raise InvalidJobError(problem, field="depth_m")
    if not seaway.spreading and abs(apart(np.array([heading_deg]), 0).item() - 90) < _NEAR_BEAM_DEG:
        notes.warn(
            f"Jensen's formula says little within {_NEAR_BEAM_DEG}° of long-crested beam seas. It is zero on "
            "the beam, where a ship's moment is not, and has a false ridge of short waves beside it."
        )
    m0, m2 = _formula_moments(source, sea, seaway, speed_m_s, heading_deg)
    if not (m0 and tabulated.m0.item() and tabulated.m2.item()):
        return
    std_ratio = math.sqrt(m0 / tabulated.m0.item())
    cycles_ratio = math.sqrt(m2 / tabulated.m2.item()) / std_ratio
    if abs(std_ratio - 1) > _NOTABLE_STD or abs(cycles_ratio - 1) > _NOTABLE_CYCLES:
        notes.warn(
            "Jensen's formula is tabulated every 5°, which misses much of its false ridge of short waves "
            f"beside beam seas. The formula itself gives {std_ratio:.2f} times this standard deviation and "
            f"{cycles_ratio:.2f} times as many cycles."
        )
    if math.isfinite(seaway.depth_m):
        deep_m0, _ = _formula_moments(source, sea, seaway._replace(depth_m=math.inf), speed_m_s, heading_deg)
        if (deep_ratio := math.sqrt(deep_m0 / m0)) > 1 + _NOTABLE_STD:
            notes.warn(
                "Jensen's formula is meant for deep water, and only its wave lengths follow the depth. In "
                f"deep water it gives {deep_ratio:.2f} times this standard deviation."
            )


def _formula_moments(
    source: Source, sea: Jonswap, seaway: Sea, speed_m_s: float, heading_deg: float
) -> tuple[float, float]:
    """The moments m0 and m2 of the formula itself, with no interpolation between headings."""
    if seaway.spreading:
        headings = _FINE_HEADINGS
        shares = seaway.spreading.shares(headings, np.array([heading_deg]))[:, 0]
    else:
        headings, shares = np.array([heading_deg]), np.ones(1)
    dimensions = tuple((source.dimensions or {}).items())
    frequencies, integrands = _integrands(dimensions, speed_m_s, seaway.depth_m, tuple(headings))
    spectra = shares @ integrands * sea.density(frequencies_rad_s=frequencies)
    m0, m2 = source.factor**2 * np.asarray(np.trapezoid(spectra, frequencies))
    return float(m0), float(m2)


# A loop over the sea states of a climate asks for the same ones again and again.
@lru_cache(maxsize=4)
def _integrands(
    dimensions: tuple[tuple[str, float], ...], speed_m_s: float, depth_m: float, headings: tuple[float, ...]
) -> tuple[Floats, Floats]:
    """The frequencies; and by heading and frequency, the squares of the moment and of its rate of change."""
    angles = np.array(headings)
    function = midship_bending(angles, **dict(dimensions), speed_m_s=speed_m_s, depth_m=depth_m)
    encounter = encounter_frequency(function.frequencies, angles, speed_m_s=speed_m_s, depth_m=depth_m)
    power = np.abs(function.values) ** 2
    return function.frequencies, np.stack([power, power * encounter**2])
