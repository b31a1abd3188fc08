"""Build a law from the parameters that a user gives: its moments, or its own."""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np
from scipy import special

from hullsure.errors import FieldError
from hullsure.probability.laws import (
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
    "rayleigh_extreme": {
        "mean std": _rayleigh_extreme,
        "scale peaks": lambda scale, peaks: RayleighExtreme(scale, math.log(peaks)),
    },
}


def build_law(dist: str, parameters: Mapping[str, float]) -> Law:
    """The law that `parameters` describe. `lower` and `upper` truncate any law but the uniform.

    >>> build_law("normal", {"mean": -50.0, "cov": 0.1})
    Normal(mean=-50.0, std=5.0)
    """
    given = dict(parameters)
    truncated = dist not in ("uniform", "constant") and ("lower" in given or "upper" in given)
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
    return (float(parent.mean), float(parent.std)) if isinstance(parent, Normal) else moments(parent)


def with_moments(dist: str, law: Law, mean: float, std: float) -> Law:
    """The law of the same family, start and cuts whose `stated_moments` are these."""
    parent = law.parent if isinstance(law, Truncated) else law
    kept = {"lower": float(law.lower), "upper": float(law.upper)} if isinstance(law, Truncated) else {}
    if "mean std [location]" in FORMS[dist]:
        kept["location"] = vars(parent)["location"]
    return build_law(dist, {"mean": mean, "std": std, **kept})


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
