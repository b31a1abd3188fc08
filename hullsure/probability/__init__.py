"""Distributions of random variables, for `hullsure.form`, `hullsure.failure_probability` and jobs."""

from typing import TYPE_CHECKING

from hullsure._late import late_names

if TYPE_CHECKING:
    from hullsure.probability.distribution import Distribution
    from hullsure.probability.families import (
        Beta,
        Exponential,
        Frechet,
        Gamma,
        Gumbel,
        Lognormal,
        Normal,
        Rayleigh,
        RayleighExtreme,
        Uniform,
        Weibull,
    )

__all__ = [
    "Beta",
    "Distribution",
    "Exponential",
    "Frechet",
    "Gamma",
    "Gumbel",
    "Lognormal",
    "Normal",
    "Rayleigh",
    "RayleighExtreme",
    "Uniform",
    "Weibull",
]
__getattr__, __dir__ = late_names(
    __name__, dict.fromkeys(__all__, f"{__name__}.families") | {"Distribution": f"{__name__}.distribution"}
)
