"""Where a response by Jensen's formula cannot be trusted: near beam seas, and in shallow water.

The formula's decay with draught follows the wave number along the ship, which vanishes in beam seas. So it
has a narrow ridge of short waves beside them, which no ship has, and which its table cannot follow.
"""

import math
from functools import lru_cache

import numpy as np

from hullsure.arrays import Flags, Floats
from hullsure.notes import Notes
from hullsure.sea.jensen import HEADING_STEP_DEG, midship_bending
from hullsure.sea.moments import Moments, Response, Sea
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

BEAM_SEAS = (
    f"Jensen's formula says little within {_NEAR_BEAM_DEG}° of long-crested beam seas. It is zero on the "
    "beam, where a ship's moment is not, and has a false ridge of short waves beside it."
)


def in_beam_seas(seaway: Sea, headings_deg: Floats) -> Flags:
    """Which of these mean headings have long-crested waves on or near the beam."""
    near_beam = np.abs(apart(headings_deg, 0) - 90) < _NEAR_BEAM_DEG
    return np.logical_and(near_beam, seaway.spreading is None)


def is_between_tabulated_headings(seaway: Sea, headings_deg: Floats) -> bool:
    """Whether seas at these mean headings need the formula between the headings of its table."""
    # Even the narrowest spreading is summed over the table's own headings.
    return not seaway.spreading and bool((headings_deg % HEADING_STEP_DEG).any())


def grounding(source: Source, depth_m: float) -> str | None:
    """What is wrong with the depth, if the formula's ship is aground in it."""
    if source.dimensions and depth_m <= (draught_m := source.dimensions["draught_m"]):
        return f"must be greater than the draught of {draught_m:g} m, not {depth_m:g}"
    return None


def stds_here_and_in_deep_water(
    source: Source, seaway: Sea, heights_m: Floats, peak_periods_s: Floats, headings_deg: Floats
) -> tuple[Floats, Floats]:
    """The formula's standard deviations at rest. Any speed multiplies both by the same factor."""
    here, deep = (
        Response(source.at(0, sea.depth_m), sea, 0).moments(heights_m, peak_periods_s, headings_deg)
        for sea in (seaway, seaway._replace(depth_m=math.inf))
    )
    return np.sqrt(here.m0), np.sqrt(deep.m0)


def remark_on_depth(std: float, deep_std: float, what: str, notes: Notes) -> None:
    """Warn if shallow water lowers a standard deviation, which `what` names."""
    if std and deep_std > (1 + _NOTABLE_STD) * std:
        notes.warn(
            "Jensen's formula is meant for deep water, and only its wave lengths follow the depth. In "
            f"deep water it gives {deep_std / std:.2f} times {what}."
        )


def remark_on_tabulation(
    source: Source,
    seaway: Sea,
    tabulated: Moments,
    notes: Notes,
    *,
    height_m: float,
    peak_period_s: float,
    heading_deg: float,
    speed_m_s: float,
) -> None:
    """Warn, with figures, if the formula itself differs from its table in one sea state."""
    frequencies, squares = _spread_squares(source, seaway, speed_m_s, heading_deg)
    waves = height_m**2 * seaway.spectrum.density(frequencies, np.array([peak_period_s]))
    m0, m2 = np.asarray(np.trapezoid(squares * waves, frequencies))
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


def _spread_squares(
    source: Source, seaway: Sea, speed_m_s: float, heading_deg: float
) -> tuple[Floats, Floats]:
    """As `_integrands`, but summed over the directions of a sea with no interpolation between headings."""
    if seaway.spreading:
        headings = _FINE_HEADINGS
        shares = seaway.spreading.shares(headings, np.array([heading_deg]))[:, 0]
    else:
        headings, shares = np.array([heading_deg]), np.ones(1)
    dimensions = tuple((source.dimensions or {}).items())
    frequencies, integrands = _integrands(dimensions, speed_m_s, seaway.depth_m, tuple(headings))
    return frequencies, source.factor**2 * (shares @ integrands)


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
