"""Build a law from the parameters that a user gives: its moments, or its own."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
from scipy import special

from hullsure.errors import FieldError
from hullsure.probability.laws import (
    Beta,
    Constant,
    Frechet,
    Gamma,
    Gumbel,
    InvertibleLaw,
    Law,
    Lognormal,
    Normal,
    RayleighExtreme,
    Uniform,
    Weibull,
)
from hullsure.probability.lent import Lent
from hullsure.probability.nataf import moments
from hullsure.probability.truncation import Truncated

_GUMBEL_SCALE = math.sqrt(6) / math.pi
_RAYLEIGH_COV = math.sqrt(4 / math.pi - 1)
_WEIBULL_SHAPES, _FRECHET_SHAPES = (0.05, 1e5), (2.0001, 1e5)
# That beyond a cut about 100 standard deviations out.
_LEAST_TRUNCATED_LOG_MASS = -5000.0


def _above_location(mean: float, location: float) -> float:
    if mean <= location:
        raise FieldError(f"must be above {location:g}, where this distribution starts, not {mean:g}", "mean")
    return mean - location


def _lognormal(mean: float, std: float, location: float = 0.0) -> Lognormal:
    excess = _above_location(mean, location)
    log_variance = math.log1p((std / excess) ** 2)
    return Lognormal(math.log(excess) - log_variance / 2, math.sqrt(log_variance), location)


def _gumbel(mean: float, std: float) -> Gumbel:
    return Gumbel(mean - np.euler_gamma * _GUMBEL_SCALE * std, _GUMBEL_SCALE * std)


@lru_cache(maxsize=4096)
def _shape(name: str, cov: float) -> float:
    """Both laws are a power of an exponential variable: 1/shape for Weibull's, −1/shape for Fréchet's."""
    from scipy.optimize import brentq  # slow to import, and most jobs never get here

    sign, (least, most) = (1, _WEIBULL_SHAPES) if name == "Weibull" else (-1, _FRECHET_SHAPES)

    def excess(shape: float) -> float:
        log_ratio = special.gammaln(1 + 2 * sign / shape) - 2 * special.gammaln(1 + sign / shape)
        return float(log_ratio - math.log1p(cov * cov))

    if not excess(least) > 0 > excess(most):
        raise FieldError(f"no practical {name} distribution has a coefficient of variation of {cov:g}")
    return float(brentq(excess, least, most, xtol=1e-14))


def _weibull_of_shape(shape: float, mean: float, location: float = 0.0) -> Weibull:
    return Weibull(shape, _above_location(mean, location) / math.gamma(1 + 1 / shape), location)


def _weibull(mean: float, std: float, location: float = 0.0) -> Weibull:
    return _weibull_of_shape(_shape("Weibull", std / _above_location(mean, location)), mean, location)


def _frechet(mean: float, std: float, location: float = 0.0) -> Frechet:
    excess = _above_location(mean, location)
    shape = _shape("Fréchet", std / excess)
    return Frechet(shape, excess / math.gamma(1 - 1 / shape), location)


def _gamma(mean: float, std: float, location: float = 0.0) -> Gamma:
    excess = _above_location(mean, location)
    return Gamma((excess / std) ** 2, std * std / excess, location)


def _uniform(lower: float, upper: float) -> Uniform:
    _require_order(lower, upper)
    return Uniform(lower, upper)


def _beta_of_shapes(shape_a: float, shape_b: float, lower: float, upper: float) -> Beta:
    _require_order(lower, upper)
    return Beta(shape_a, shape_b, lower, upper)


def _beta(mean: float, std: float, lower: float, upper: float) -> Beta:
    _require_order(lower, upper)
    if not lower < mean < upper:
        raise FieldError(f"must lie between the bounds, {lower:g} and {upper:g}, not at {mean:g}", "mean")
    greatest_variance = (mean - lower) * (upper - mean)
    shapes_per_width = (greatest_variance / std**2 - 1) / (upper - lower)
    if shapes_per_width <= 0:
        raise FieldError(
            f"with this mean and these bounds, the standard deviation must be below "
            f"{math.sqrt(greatest_variance):g}, not {std:g}"
        )
    return Beta(shapes_per_width * (mean - lower), shapes_per_width * (upper - mean), lower, upper)


def _rayleigh_extreme(mean: float, std: float) -> RayleighExtreme:
    """SSC-398, Table 5.1.1, with its ln b corrected: the 0.5772 there must be halved."""
    spread = _GUMBEL_SCALE * std
    mode = mean - np.euler_gamma * spread
    if mode <= 0:
        raise FieldError(f"must be above 0.45 standard deviations for this law, not {mean:g}", "mean")
    return RayleighExtreme(math.sqrt(spread * mode), mode / (2 * spread))


def _require_order(lower: float, upper: float) -> None:
    if lower >= upper:
        raise FieldError(f"must be above lower ({lower:g}), not {upper:g}", "upper")


# The ways to give each distribution. A name in brackets is optional, and `cov` may stand for `std`.
FORMS: dict[str, dict[str, Callable[..., Law]]] = {
    "constant": {"value": Constant},
    "normal": {"mean std": Normal},
    "lognormal": {"mean std [location]": _lognormal, "log_mean log_std [location]": Lognormal},
    "gumbel": {"mean std": _gumbel, "location scale": Gumbel},
    "weibull": {"mean std [location]": _weibull, "shape scale [location]": Weibull},
    "frechet": {"mean std [location]": _frechet, "shape scale [location]": Frechet},
    "rayleigh": {
        "mean std": lambda mean, std: _weibull_of_shape(2.0, mean, mean - std / _RAYLEIGH_COV),
        "mean [location]": lambda mean, location=0.0: _weibull_of_shape(2.0, mean, location),
        "scale [location]": lambda scale, location=0.0: Weibull(2.0, math.sqrt(2) * scale, location),
    },
    "exponential": {
        "mean std": lambda mean, std: Weibull(1.0, std, mean - std),
        "mean [location]": lambda mean, location=0.0: _weibull_of_shape(1.0, mean, location),
        "scale [location]": lambda scale, location=0.0: Weibull(1.0, scale, location),
        "rate [location]": lambda rate, location=0.0: Weibull(1.0, 1 / rate, location),
    },
    "uniform": {
        "mean std": lambda mean, std: _uniform(mean - math.sqrt(3) * std, mean + math.sqrt(3) * std),
        "lower upper": _uniform,
    },
    "gamma": {"mean std [location]": _gamma, "shape scale [location]": Gamma},
    "beta": {
        "mean std lower upper": _beta,
        "shape_a shape_b lower upper": _beta_of_shapes,
        # These leave `lower` and `upper` free to truncate it.
        "mean std location scale": lambda mean, std, location, scale: _beta(
            mean, std, location, location + scale
        ),
        "shape_a shape_b location scale": lambda shape_a, shape_b, location, scale: _beta_of_shapes(
            shape_a, shape_b, location, location + scale
        ),
    },
    "rayleigh_extreme": {
        "mean std": _rayleigh_extreme,
        "scale peaks": lambda scale, peaks: RayleighExtreme(scale, math.log(peaks)),
    },
}


def build_law(dist: str, parameters: Mapping[str, float]) -> Law:
    """The law that `parameters` describe. `lower` and `upper` truncate it, unless they are its bounds.

    >>> build_law("normal", {"mean": -50.0, "cov": 0.1})
    Normal(mean=-50.0, std=5.0)
    """
    given = dict(parameters)
    has_bounds = dist in ("uniform", "constant") or (dist == "beta" and "scale" not in given)
    truncated = not has_bounds and ("lower" in given or "upper" in given)
    cuts = (given.pop("lower", -math.inf), given.pop("upper", math.inf)) if truncated else None
    build = _builder(dist, tuple(given))
    if "cov" in given:
        if given["mean"] == 0:
            raise FieldError("means nothing when the mean is 0; give std instead", "cov")
        given["std"] = given.pop("cov") * abs(given["mean"])
    try:
        law = build(**given)
        representable = all(map(math.isfinite, vars(law).values()))
    except ArithmeticError:
        representable = False
    if not representable:
        raise FieldError("these parameters are too large or too small to compute with; check their units")
    return _truncate(law, *cuts) if cuts and isinstance(law, InvertibleLaw) else law


def stated_moments(law: Law) -> tuple[float, float]:
    """The `mean` and `std` by which a job would give this law: nominal ones, and those before any cut."""
    parent = law.parent if isinstance(law, Truncated) else law
    if isinstance(parent, RayleighExtreme) and parent.log_peaks > 0:
        spread = float(parent.scale) / math.sqrt(2 * parent.log_peaks)
        return spread * float(2 * parent.log_peaks + np.euler_gamma), spread / _GUMBEL_SCALE
    if isinstance(parent, Beta):
        shapes, width = parent.shape_a + parent.shape_b, parent.upper - parent.lower
        std = width / shapes * math.sqrt(parent.shape_a * parent.shape_b / (shapes + 1))
        return float(parent.lower + width * parent.shape_a / shapes), float(std)
    return (float(parent.mean), float(parent.std)) if isinstance(parent, Normal) else moments(parent)


def with_moments(dist: str, law: Law, mean: float, std: float) -> Law:
    """The law of the same family, start and cuts whose `stated_moments` are these."""
    if isinstance(law, Lent):
        return _shifted_and_stretched(law, mean, std)
    parent = law.parent if isinstance(law, Truncated) else law
    kept = {"lower": float(law.lower), "upper": float(law.upper)} if isinstance(law, Truncated) else {}
    if "mean std [location]" in FORMS[dist]:
        kept["location"] = vars(parent)["location"]
    elif isinstance(parent, Beta):
        kept |= {"location": float(parent.lower), "scale": float(parent.upper - parent.lower)}
    return build_law(dist, {"mean": mean, "std": std, **kept})


def _shifted_and_stretched(law: Lent, mean: float, std: float) -> Lent:
    if not law.has_variance:
        raise FieldError("has no variance")
    lent_mean, lent_std = moments(Lent(law.dist))
    return Lent(law.dist, mean - lent_mean * std / lent_std, std / lent_std)


@lru_cache(maxsize=256)
def _builder(dist: str, names: tuple[str, ...]) -> Callable[..., Law]:
    if "cov" in names and "std" in names:
        raise FieldError("give std or cov, not both", "cov")
    given = {"std" if name == "cov" else name for name in names}
    for form, build in FORMS[dist].items():
        required = {name for name in form.split() if not name.startswith("[")}
        if required <= given <= {name.strip("[]") for name in form.split()}:
            return build
    forms = ("{" + ", ".join(form.split()) + "}" for form in FORMS[dist])
    choices = " or ".join(forms).replace(", std", ", std or cov")
    raise FieldError(f"{dist} takes {choices}, but was given {{{', '.join(names)}}}")


def _truncate(parent: InvertibleLaw, lower: float, upper: float) -> Truncated:
    _require_order(lower, upper)
    law = Truncated(parent, lower, upper)
    if not law.log_mass > _LEAST_TRUNCATED_LOG_MASS:
        side = "lower" if math.isfinite(lower) else "upper"
        raise FieldError(f"the distribution has no probability between {lower:g} and {upper:g}", side)
    return law
