"""The uncertainties of a hull's strengths and loads, and SSC-398's table of them (section 5.2)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias, TypedDict

from hullsure.ship.terms import ShipService, check_service

# The distribution, and then the bias and the COV for each service.
_SSC_398 = {
    "first_yield": ("lognormal", {"commercial": (1.15, 0.10), "naval": (1.15, 0.09)}),
    "hull_collapse": ("lognormal", {"commercial": (1.15, 0.11), "naval": (1.15, 0.10)}),
    "panel": ("lognormal", {"commercial": (1.15, 0.11), "naval": (1.15, 0.10)}),
    "plate": ("lognormal", {"commercial": (1.15, 0.11), "naval": (1.15, 0.10)}),
    "section_modulus": ("lognormal", {"commercial": (1.0, 0.04), "naval": (1.0, 0.04)}),
    "still_water": ("normal", {"commercial": (0.6, 0.25), "naval": (0.8, 0.15)}),
    "wave": ("rayleigh_extreme", {"commercial": (1.0, 0.10), "naval": (1.0, 0.10)}),
    "slamming": ("rayleigh_extreme", {"commercial": (0.2, 0.30), "naval": (0.4, 0.30)}),
    "wave_factor": ("normal", {"commercial": (1.0, 0.05), "naval": (1.0, 0.05)}),
    "slamming_factor": ("normal", {"commercial": (0.7, 0.15), "naval": (0.7, 0.15)}),
}


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """How a strength, a load or a factor scatters about its nominal value.

    Attributes:
        dist: The name of its distribution, as a job writes it.
        bias: Its mean over its nominal value.
        cov: Its standard deviation over its mean.
    """

    dist: str
    bias: float
    cov: float


# By the name of the quantity.
UncertaintySet: TypeAlias = Mapping[str, Uncertainty]


def ssc398_uncertainties(service: ShipService) -> dict[str, Uncertainty]:
    """The uncertainties that SSC-398 gives to a hull's strengths and loads (section 5.2).

    Args:
        service: `commercial` or `naval`.

    Returns:
        A new dict with the uncertainty of each of these quantities, which are independent:

        - `first_yield`, `hull_collapse`: the bending moments at which the tension flange yields and the hull
          girder collapses.
        - `panel`, `plate`: the stresses at which a stiffened panel and a plate fail in compression.
        - `section_modulus`: the modulus that turns those stresses into moments.
        - `still_water`: the still-water moment. Its nominal value is the greatest that is allowed, or for a
          naval ship that at full load.
        - `wave`: the extreme wave moment. Its nominal value is exceeded with a probability of one half.
        - `slamming`: the extreme moment from slamming. Its nominal value is the mean sagging wave moment.
        - `wave_factor`, `slamming_factor`: the factors that combine the loads. Their nominal value is 1.

    Raises:
        InvalidJobError: The service is neither of the two.

    >>> ssc398_uncertainties("naval")["still_water"]
    Uncertainty(dist='normal', bias=0.8, cov=0.15)
    """
    check_service(service)
    uncertainties = {}
    for quantity, (dist, by_service) in _SSC_398.items():
        bias, cov = by_service[service]
        uncertainties[quantity] = Uncertainty(dist=dist, bias=bias, cov=cov)
    return uncertainties


class RandomVariable(TypedDict):
    """A distribution by its name, its mean and its coefficient of variation."""

    dist: str
    mean: float
    cov: float


def variable_about(nominal: float, uncertainty: Uncertainty) -> RandomVariable | float:
    """The random variable of a quantity with this nominal value, or a constant if it does not scatter."""
    mean = uncertainty.bias * nominal
    if not (mean and uncertainty.cov):
        return mean
    return RandomVariable(dist=uncertainty.dist, mean=mean, cov=uncertainty.cov)
