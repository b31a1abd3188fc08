"""The families of distribution, each by its own parameters or by its moments."""

from typing import Self

from hullsure.errors import InvalidJobError
from hullsure.probability.distribution import Distribution


class _OfTwoMoments(Distribution):
    """A family of which a mean and a scatter choose one member."""

    @classmethod
    def from_moments(cls, *, mean: float, std: float | None = None, cov: float | None = None) -> Self:
        """The member of this family with a given mean and scatter.

        Args:
            mean: The mean of the variable itself.
            std: Its standard deviation, in the same unit. Give this or `cov`.
            cov: Its coefficient of variation, `std / abs(mean)`.

        Returns:
            The distribution.
        """
        return cls._with_moments(mean, std, cov)


class _WithLeastValue(Distribution):
    """A family of which a mean, a scatter and a least value choose one member."""

    @classmethod
    def from_moments(
        cls, *, mean: float, std: float | None = None, cov: float | None = None, location: float | None = None
    ) -> Self:
        """The member of this family with a given mean and scatter.

        Args:
            mean: The mean of the variable itself, and not of its logarithm.
            std: Its standard deviation, in the same unit. Give this or `cov`.
            cov: Its coefficient of variation, `std / abs(mean)`.
            location: Its least value, which is 0 by default.

        Returns:
            The distribution.
        """
        return cls._with_moments(mean, std, cov, location=location)


class Normal(_OfTwoMoments):
    """The normal distribution.

    Args:
        mean: The mean, in the variable's unit.
        std: The standard deviation, in the same unit. Give this or `cov`.
        cov: The coefficient of variation, `std / abs(mean)`.

    >>> print(round(Normal(mean=0, std=1).cdf(-3), 6))
    0.00135
    """

    _dist = "normal"

    def __init__(self, *, mean: float, std: float | None = None, cov: float | None = None) -> None:
        self._describe({"mean": mean, "std": std, "cov": cov})


class Lognormal(_WithLeastValue):
    """The distribution of a variable whose logarithm is normal, as is usual for a strength.

    Args:
        log_mean: The mean of ln(x − location). `from_moments` takes that of the variable itself.
        log_std: The standard deviation of ln(x − location).
        location: The least value, in the variable's unit. It is 0 by default.

    >>> Lognormal.from_moments(mean=9000, cov=0.1).std
    900.0
    """

    _dist = "lognormal"

    def __init__(self, *, log_mean: float, log_std: float, location: float | None = None) -> None:
        self._describe({"log_mean": log_mean, "log_std": log_std, "location": location})


class Gumbel(_OfTwoMoments):
    """Gumbel's distribution of largest values, F = exp(−exp(−(x − location)/scale)).

    Args:
        location: The mode, in the variable's unit.
        scale: The scale, in the same unit.
    """

    _dist = "gumbel"

    def __init__(self, *, location: float, scale: float) -> None:
        self._describe({"location": location, "scale": scale})


class Weibull(_WithLeastValue):
    """Weibull's distribution of smallest values, F = 1 − exp(−((x − location)/scale)^shape).

    Args:
        shape: The exponent, which has no unit.
        scale: The scale, in the variable's unit.
        location: The least value, in the same unit. It is 0 by default.
    """

    _dist = "weibull"

    def __init__(self, *, shape: float, scale: float, location: float | None = None) -> None:
        self._describe({"shape": shape, "scale": scale, "location": location})


class Frechet(_WithLeastValue):
    """Fréchet's heavy-tailed distribution of largest values, F = exp(−((x − location)/scale)^−shape).

    Args:
        shape: The exponent, which has no unit. At 2 or less, there is no variance.
        scale: The scale, in the variable's unit.
        location: The least value, in the same unit. It is 0 by default.
    """

    _dist = "frechet"

    def __init__(self, *, shape: float, scale: float, location: float | None = None) -> None:
        self._describe({"shape": shape, "scale": scale, "location": location})


class Gamma(_WithLeastValue):
    """The gamma distribution, whose mean is location + shape·scale.

    Args:
        shape: The shape, which has no unit.
        scale: The scale, in the variable's unit.
        location: The least value, in the same unit. It is 0 by default.
    """

    _dist = "gamma"

    def __init__(self, *, shape: float, scale: float, location: float | None = None) -> None:
        self._describe({"shape": shape, "scale": scale, "location": location})


class Rayleigh(_OfTwoMoments):
    """The distribution of the peaks of a narrow-banded response, F = 1 − exp(−(x − location)²/2·scale²).

    Args:
        scale: The standard deviation of the response, √m₀, in the variable's unit.
        location: The least value, in the same unit. It is 0 by default, and `from_moments` shifts it.
    """

    _dist = "rayleigh"

    def __init__(self, *, scale: float, location: float | None = None) -> None:
        self._describe({"scale": scale, "location": location})


class Exponential(_OfTwoMoments):
    """The exponential distribution, F = 1 − exp(−(x − location)/scale).

    Args:
        scale: The mean excess over the least value, in the variable's unit.
        location: The least value, in the same unit. It is 0 by default, and `from_moments` shifts it.
        rate: 1/scale, in place of `scale`.
    """

    _dist = "exponential"

    def __init__(
        self, *, scale: float | None = None, location: float | None = None, rate: float | None = None
    ) -> None:
        self._describe({"scale": scale, "rate": rate, "location": location})


class RayleighExtreme(Distribution):
    """The largest of many Rayleigh peaks, F = exp(−peaks·exp(−x²/2·scale²)) (SSC-398, Table 5.1.1).

    It has a mass exp(−peaks) at zero, which `pdf` leaves out.

    Args:
        scale: The standard deviation of the response, √m₀, in the variable's unit.
        peaks: The expected number of peaks.
    """

    _dist = "rayleigh_extreme"

    def __init__(self, *, scale: float, peaks: float) -> None:
        self._describe({"scale": scale, "peaks": peaks})


class Uniform(_OfTwoMoments):
    """The uniform distribution.

    Args:
        lower: The least value, in the variable's unit.
        upper: The greatest value, in the same unit.
    """

    _dist = "uniform"

    def __init__(self, *, lower: float, upper: float) -> None:
        self._describe({"lower": lower, "upper": upper})

    def _job_keys(self) -> dict[str, float]:
        if self._cuts:
            raise InvalidJobError("a uniform distribution is not truncated; give it narrower bounds")
        return dict(self._parameters)


class Beta(Distribution):
    """The beta distribution, for a variable between two bounds.

    Its density is in proportion to (x − lower)^(shape_a − 1)·(upper − x)^(shape_b − 1).

    Args:
        shape_a: The shape at the lower bound, which has no unit.
        shape_b: The shape at the upper bound.
        lower: The least value, in the variable's unit.
        upper: The greatest value, in the same unit.

    >>> Beta(shape_a=2, shape_b=6, lower=0, upper=4).mean
    1.0
    """

    _dist = "beta"

    def __init__(self, *, shape_a: float, shape_b: float, lower: float, upper: float) -> None:
        self._describe({"shape_a": shape_a, "shape_b": shape_b, "lower": lower, "upper": upper})

    @classmethod
    def from_moments(
        cls, *, mean: float, std: float | None = None, cov: float | None = None, lower: float, upper: float
    ) -> Self:
        """The beta distribution between two bounds with a given mean and scatter.

        Args:
            mean: The mean, which lies between the bounds.
            std: The standard deviation, in the same unit. Give this or `cov`.
            cov: The coefficient of variation, `std / abs(mean)`.
            lower: The least value.
            upper: The greatest value.

        Returns:
            The distribution.
        """
        return cls._with_moments(mean, std, cov, lower=lower, upper=upper)

    def _job_keys(self) -> dict[str, float]:
        keys = dict(self._parameters)
        if self._cuts:
            lower, upper = keys.pop("lower"), keys.pop("upper")
            keys |= {"location": lower, "scale": upper - lower, **self._cuts}
        return keys
