"""From a SciPy distribution to a variable: one of Hullsure's own if it has the family, or else a marginal."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from hullsure.errors import FieldError
from hullsure.probability._scipy_marginal import ScipyFunctions, ScipyMarginal
from hullsure.probability.lent import Marginal

# The keys of a job's variable, from SciPy's shapes, `loc` and `scale`.
_OUR_FAMILIES: dict[type, Callable[..., dict[str, Any]]] = {
    type(stats.norm): lambda loc, scale: {"dist": "normal", "mean": loc, "std": scale},
    type(stats.lognorm): lambda s, loc, scale: {
        "dist": "lognormal",
        "log_mean": math.log(scale),
        "log_std": s,
        "location": loc,
    },
    type(stats.gumbel_r): lambda loc, scale: {"dist": "gumbel", "location": loc, "scale": scale},
    type(stats.weibull_min): lambda c, loc, scale: {
        "dist": "weibull",
        "shape": c,
        "scale": scale,
        "location": loc,
    },
    type(stats.invweibull): lambda c, loc, scale: {
        "dist": "frechet",
        "shape": c,
        "scale": scale,
        "location": loc,
    },
    type(stats.gamma): lambda a, loc, scale: {"dist": "gamma", "shape": a, "scale": scale, "location": loc},
    type(stats.rayleigh): lambda loc, scale: {"dist": "rayleigh", "scale": scale, "location": loc},
    type(stats.expon): lambda loc, scale: {"dist": "exponential", "scale": scale, "location": loc},
    type(stats.uniform): lambda loc, scale: {"dist": "uniform", "lower": loc, "upper": loc + scale},
    type(stats.beta): lambda a, b, loc, scale: {
        "dist": "beta",
        "shape_a": a,
        "shape_b": b,
        "lower": loc,
        "upper": loc + scale,
    },
}
_DISCRETE = "is a discrete distribution, and a variable must be continuous"


def is_from_scipy(value: object) -> bool:
    kinds = value.__mro__ if isinstance(value, type) else type(value).__mro__
    return any(kind.__module__.startswith("scipy.stats") for kind in kinds)


def as_variable(distribution: Any) -> dict[str, Any] | Marginal:
    """Raises FieldError unless it is one continuous distribution of one variable, with its parameters."""
    if isinstance(distribution, stats.rv_histogram):
        distribution = distribution()
    family = getattr(distribution, "dist", distribution)
    if isinstance(family, stats.rv_discrete):
        raise FieldError(_DISCRETE)
    if isinstance(distribution, stats.rv_continuous | type):
        raise FieldError("is a family, and needs its parameters, as in scipy.stats.norm(loc=300, scale=25)")
    if isinstance(family, stats.rv_continuous):
        return _of_frozen(distribution)
    if not hasattr(distribution, "iccdf"):
        raise FieldError(
            f"must be a continuous distribution of one variable, not {type(distribution).__name__}; give "
            "each variable its own, and join them by correlations"
        )
    # SciPy does not export the bases of its newer distributions.
    if any(kind.__name__ == "DiscreteDistribution" for kind in type(distribution).__mro__):
        raise FieldError(_DISCRETE)
    functions = (distribution.icdf, distribution.iccdf, distribution.logcdf, distribution.logccdf)
    name = f"scipy {type(distribution).__name__}"
    return ScipyMarginal(name, ScipyFunctions(*functions, distribution.logpdf, _support(distribution)))


def _of_frozen(frozen: Any) -> dict[str, Any] | Marginal:
    _support(frozen)
    family = frozen.dist
    names = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    stated = {"loc": 0.0, "scale": 1.0} | dict(zip(names, frozen.args, strict=False)) | frozen.kwds
    *shapes, loc, scale = (float(stated[name]) for name in names)
    if not (math.isfinite(loc) and math.isfinite(scale)):
        raise FieldError("needs a finite loc and scale")
    if type(family) in _OUR_FAMILIES:
        return _OUR_FAMILIES[type(family)](*shapes, loc, scale)
    if type(family) is type(stats.vonmises):
        # Its density repeats along the whole line, though its quantiles lie within one turn.
        family = stats.vonmises_line
    # In its standard form, where no digit of a tail is lost to a large `loc`.
    standard = family(*shapes)
    functions = (standard.ppf, standard.isf, standard.logcdf, standard.logsf, standard.logpdf)
    # Without a `_ppf`, which SciPy documents for subclasses, it searches for each quantile in turn.
    searches = type(family)._ppf is stats.rv_continuous._ppf
    name = f"scipy {family.name}({', '.join(f'{number:g}' for number in (*shapes, loc, scale))})"
    return ScipyMarginal(name, ScipyFunctions(*functions, _support(standard), searches), loc, scale)


def _support(distribution: Any) -> tuple[float, float]:
    with np.errstate(all="ignore"):
        lower, upper = distribution.support()
    if np.ndim(lower) or np.ndim(upper):
        raise FieldError("has arrays for parameters; give each variable one distribution")
    if not lower < upper:
        raise FieldError("has parameters that SciPy does not allow for this family")
    return float(lower), float(upper)
