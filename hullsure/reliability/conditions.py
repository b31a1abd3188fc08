"""Loading conditions, mixed by their shares of the time (SSC-398, section 5.4): Pf = Σ tⱼ·Pfⱼ."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from hullsure.arrays import Flags, Floats
from hullsure.reliability.sensitivity import MOMENT_RATES, VariableSensitivity


def mixed_index(betas: Floats, shares: Floats) -> float:
    """The safety index of conditions with these indices and shares of the time.

    >>> round(mixed_index(np.array([40.0, 40.0]), np.array([0.3, 0.7])), 9)
    40.0
    """
    # From the rarer of failure and survival, in logarithms, which keep β's digits when Pf has lost them.
    sign = 1.0 if shares @ special.ndtr(-betas) <= 0.5 else -1.0
    return -sign * float(special.ndtri_exp(special.logsumexp(special.log_ndtr(-sign * betas), b=shares)))


def mixed_interval(pfs: Floats, intervals: Floats, is_limit: Flags, shares: Floats) -> tuple[float, float]:
    """The interval of the mixed probability, from independent estimates with a row of `intervals` each."""
    pf, (lows, highs) = min(float(shares @ pfs), 1.0), intervals.T
    # Independent errors add in squares, but a probability known only by a limit may be anywhere below it.
    below = np.linalg.norm((shares * (pfs - lows))[~is_limit]) + (shares * pfs)[is_limit].sum()
    above = np.linalg.norm(shares * (highs - pfs))
    return max(pf - float(below), 0.0), min(pf + float(above), 1.0)


def mixed_sensitivities(
    conditions: Sequence[Mapping[str, VariableSensitivity]], betas: Floats, shares: Floats
) -> dict[str, VariableSensitivity]:
    """δ and η of the mixed index, for a change made in every condition: Σ tⱼ·φ(βⱼ)·∂βⱼ/∂θ / φ(β)."""
    weights = shares * np.exp((mixed_index(betas, shares) ** 2 - betas**2) / 2)
    mixed: dict[str, VariableSensitivity] = {}
    for sensitivities, weight in zip(conditions, weights.tolist(), strict=True):
        for name, rates in sensitivities.items():
            sums = mixed.setdefault(name, {"delta": 0.0, "eta": 0.0})
            for key in MOMENT_RATES:
                total, rate = sums[key], rates[key]
                sums[key] = None if total is None or rate is None else total + weight * rate
    return mixed
