"""Where margins change sign, on many lines at once."""

import numpy as np

from hullsure.arrays import Floats
from hullsure.reliability.space import AlongLines

_SECANT_STEPS, _MOST_STEPS = 8, 120


def crossings(margin: AlongLines, ends: Floats, values: Floats, *, tolerance: float) -> Floats:
    """The Illinois method, with bisection for jumps. `ends` has two rows, whose `values` differ in sign.

    >>> ends = np.array([[0.0], [2.0]])
    >>> crossings(lambda t, lines: 2 - t**2, ends, 2 - ends**2, tolerance=1e-12).round(9)
    array([1.41421356])
    """
    (kept, latest), (at_kept, at_latest) = ends.copy(), values.copy()
    lines = np.arange(len(kept))
    for step in range(_MOST_STEPS):
        lines = lines[np.abs(latest[lines] - kept[lines]) > tolerance]
        if not lines.size:
            break
        a, b, at_a, at_b = kept[lines], latest[lines], at_kept[lines], at_latest[lines]
        share = at_b / (at_b - at_a)
        halve = ~np.isfinite(at_a - at_b) | (step >= _SECANT_STEPS and step % 2 == 0)
        # A step of half the tolerance closes the bracket once the root is found.
        least = tolerance / 2 / np.abs(b - a)
        trial = b + (a - b) * np.where(halve, 0.5, np.clip(share, least, 1 - least))
        value = margin(trial, lines)
        same_side = (value >= 0) == (at_b >= 0)
        kept[lines], at_kept[lines] = np.where(same_side, a, b), np.where(same_side, at_a / 2, at_b)
        latest[lines], at_latest[lines] = trial, value
    return np.asarray((kept + latest) / 2)
