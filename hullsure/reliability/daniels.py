"""The exact probability that a Daniels bundle of independent, identical and brittle bars breaks."""

import math

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.probability.laws import Constant, InvertibleLaw, Law, log_normal_density
from hullsure.probability.truncation import Truncated


def bundle_probability(bars: int, strength: Law, load: Law) -> float:
    from scipy.integrate import quad  # slow to import, and most jobs never get here

    def given(u: float) -> float:
        return _breaks(bars, strength, float(load.from_normal(np.array([u]))[0]))

    def integrand(u: float) -> float:
        return given(u) * math.exp(log_normal_density(u))

    with np.errstate(all="ignore"):
        if isinstance(load, Constant):
            return given(0.0)
        grid = np.arange(-9.0, 38.0)
        peak = grid[np.argmax([integrand(u) for u in grid])]
        breaks = peak + np.array([-3.0, -1, 0, 1, 3])
        total = quad(integrand, -13, 42, points=breaks, epsabs=0, epsrel=1e-8, limit=500)[0]
    return min(float(total), 1.0)


def _breaks(bars: int, strength: Law, load: float) -> float:
    """The bundle breaks if, for every k, at least k bars are too weak for load/(n − k + 1).

    Daniels's own recursion alternates in sign, and loses every digit by some fifty bars. This one counts
    the weak bars level by level as a Poisson process, and only adds.
    """
    if load <= 0:
        return float(_cumulative(strength, np.array([load]))[0]) ** bars
    weaker = _cumulative(strength, load / np.arange(bars, 0, -1))
    counts = np.arange(bars + 1)
    chances, log_scale = (counts == 0).astype(float), 0.0
    for level, rate in enumerate(bars * np.maximum(np.diff(weaker, prepend=0), 0), 1):
        arrivals = np.exp(special.xlogy(counts, rate) - special.gammaln(counts + 1))
        chances = np.convolve(chances, arrivals)[: bars + 1] * (counts >= level)
        if not (largest := chances.max()) > 0:
            return 0.0
        chances /= largest
        log_scale += math.log(largest)
    return min(math.exp(log_scale + math.lgamma(bars + 1) - bars * math.log(bars)), 1.0)


def _cumulative(law: Law, x: Floats) -> Floats:
    if isinstance(law, Truncated):
        return law.cumulative(x)
    assert isinstance(law, InvertibleLaw)
    return np.asarray(special.ndtr(law.to_normal(x)))
