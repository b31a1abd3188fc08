"""The densities and the exact moments of the laws. No analysis needs them, so they are left to SciPy."""

import math
from typing import Any

import numpy as np
from scipy import stats

from hullsure.arrays import Floats
from hullsure.probability import laws
from hullsure.probability.nataf import moments
from hullsure.probability.truncation import Truncated


def density(law: laws.Law, x: Floats) -> Floats:
    if isinstance(law, Truncated):
        outside = (x < law.lower) | (x > law.upper) | np.isinf(x)
        return np.where(outside, 0.0, np.exp(_log_density(law.parent, x) - law.log_mass))
    return np.where(np.isinf(x), 0.0, np.exp(_log_density(law, x)))


def exact_moments(law: laws.Law) -> tuple[float, float]:
    """The mean and the standard deviation, which are infinite where the tail is too heavy."""
    if isinstance(law, laws.Frechet) and law.shape <= 2:
        mean = law.location + law.scale * math.gamma(1 - 1 / law.shape) if law.shape > 1 else math.inf
        return float(mean), math.inf
    if isinstance(law, Truncated) and isinstance(law.parent, laws.Frechet) and law.upper == math.inf:
        mean, std = moments(law)
        return mean if law.parent.shape > 1 else math.inf, std if law.parent.shape > 2 else math.inf
    if isinstance(law, Truncated | laws.RayleighExtreme):
        return moments(law)
    twin = _scipy_twin(law)
    return float(twin.mean()), float(twin.std())


def _log_density(law: laws.Law, x: Floats) -> Floats:
    if isinstance(law, laws.RayleighExtreme):
        log_exceedances = law.log_peaks - 0.5 * (x / law.scale) ** 2
        log_density = np.log(x / law.scale**2) + log_exceedances - np.exp(log_exceedances)
        return np.where(x <= 0, -np.inf, log_density)
    return _scipy_twin(law).logpdf(x)


def _scipy_twin(law: laws.Law) -> Any:
    match law:
        case laws.Normal(mean, std):
            return stats.norm(mean, std)
        case laws.Lognormal(log_mean, log_std, location):
            return stats.lognorm(log_std, location, np.exp(log_mean))
        case laws.Gumbel(location, scale):
            return stats.gumbel_r(location, scale)
        case laws.Weibull(shape, scale, location):
            return stats.weibull_min(shape, location, scale)
        case laws.Frechet(shape, scale, location):
            return stats.invweibull(shape, location, scale)
        case laws.Gamma(shape, scale, location):
            return stats.gamma(shape, location, scale)
        case laws.Uniform(lower, upper):
            return stats.uniform(lower, upper - lower)
        case laws.Beta(shape_a, shape_b, lower, upper):
            return stats.beta(shape_a, shape_b, lower, upper - lower)
    raise TypeError(f"SciPy has no twin of {type(law).__name__}")
