"""A job's variable as an object that an engineer can ask for probabilities and quantiles."""

import math
import numbers
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from hullsure.arguments import Bounds
from hullsure.arrays import Floats
from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.probability.laws import InvertibleLaw
from hullsure.probability.parameters import build_law
from hullsure.probability.truncation import Truncated

_POSITIVE = ("std", "cov", "scale", "rate", "shape", "shape_a", "shape_b", "peaks", "log_std")


class Distribution:
    """The base of the distributions. They are immutable, and are equal if they were given alike.

    Values are in the variable's own unit. Each method takes a number or an array of any shape, and returns
    the same shape. A bad parameter raises `hullsure.InvalidJobError`, which is a ValueError.

    >>> from hullsure.probability import Normal
    >>> strength = Normal(mean=315, cov=0.08)
    >>> print(strength.std, round(strength.ppf(0.05), 1))
    25.2 273.5
    """

    # Its `dist` in a job file.
    _dist: ClassVar[str]

    def _describe(
        self, parameters: Mapping[str, float | None], cuts: Mapping[str, float] | None = None
    ) -> Self:
        self._parameters, self._cuts = _checked(parameters), dict(cuts or {})
        try:
            law = build_law(self._dist, self._job_keys())
        except FieldError as error:
            raise InvalidJobError(error.problem, field=str(error.path[0]) if error.path else None) from None
        assert isinstance(law, InvertibleLaw | Truncated)
        self._law = law
        return self

    @classmethod
    def _with_moments(cls, mean: float, std: float | None, cov: float | None, **others: float | None) -> Self:
        if std is None and cov is None:
            raise InvalidJobError("is missing; give it or cov", field="std")
        return cls.__new__(cls)._describe({"mean": mean, "std": std, "cov": cov, **others})

    def _job_keys(self) -> dict[str, float]:
        return self._parameters | self._cuts

    def to_dict(self) -> dict[str, Any]:
        """The same variable as a job file gives it.

        Returns:
            Its `dist` and its parameters.
        """
        return {"dist": self._dist, **self._job_keys()}

    def truncated(self, *, lower: float | None = None, upper: float | None = None) -> Self:
        """The distribution of the values between two cuts.

        Args:
            lower: The least value that is kept, or None for no cut below.
            upper: The greatest value that is kept, or None for no cut above.

        Returns:
            A distribution whose `mean` and `std` are those after the cuts.
        """
        cuts = _checked({"lower": lower, "upper": upper})
        if not cuts:
            raise InvalidJobError("give lower, upper or both")
        if self._cuts:
            raise InvalidJobError("this distribution is truncated already; give both cuts at once")
        return type(self).__new__(type(self))._describe(self._parameters, cuts)

    @property
    def mean(self) -> float:
        """The mean, which is infinite for a very heavy tail."""
        return self._moments()[0]

    @property
    def std(self) -> float:
        """The standard deviation, which is infinite for a heavy tail."""
        return self._moments()[1]

    def _moments(self) -> tuple[float, float]:
        from hullsure.probability._densities import exact_moments  # scipy.stats is slow to import

        stated = self._parameters
        if "mean" in stated and not self._cuts and self._dist != "rayleigh_extreme":
            return stated["mean"], stated.get("std") or stated["cov"] * abs(stated["mean"])
        return exact_moments(self._law)

    def cdf(self, x: ArrayLike) -> Floats:
        """The cumulative distribution function.

        Args:
            x: Values of the variable.

        Returns:
            The probability of being at or below each.
        """
        return _shaped(special.ndtr(self._to_normal(_flat(x))), x)

    def sf(self, x: ArrayLike) -> Floats:
        """The probability of exceedance. Unlike `1 - cdf(x)`, it keeps its digits far out in the tail.

        Args:
            x: Values of the variable.

        Returns:
            The probability of being above each.
        """
        return _shaped(special.ndtr(-self._to_normal(_flat(x))), x)

    def pdf(self, x: ArrayLike) -> Floats:
        """The probability density.

        Args:
            x: Values of the variable.

        Returns:
            The density at each, per unit of the variable.
        """
        from hullsure.probability._densities import density  # scipy.stats is slow to import

        with np.errstate(all="ignore"):
            return _shaped(density(self._law, _flat(x)), x)

    def ppf(self, probability: ArrayLike) -> Floats:
        """The quantile, which is the inverse of `cdf`.

        Args:
            probability: Probabilities of being below, from 0 to 1.

        Returns:
            The value of the variable for each.
        """
        return _shaped(self._from_normal(_normal_of(probability)), probability)

    def isf(self, probability: ArrayLike) -> Floats:
        """The value that is exceeded with a given probability, which is the inverse of `sf`.

        Args:
            probability: Probabilities of being above, from 0 to 1.

        Returns:
            The value of the variable for each.
        """
        return _shaped(self._from_normal(-_normal_of(probability)), probability)

    def sample(self, size: int | tuple[int, ...], *, rng: np.random.Generator | int) -> Floats:
        """Independent random values.

        Args:
            size: How many, or the shape of the array.
            rng: A NumPy generator, or a seed for one.

        Returns:
            An array of that shape.
        """
        normals = np.random.default_rng(rng).standard_normal(size)
        return self._from_normal(normals.ravel()).reshape(normals.shape)

    def _to_normal(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            # A law's comparisons with its bounds may take NaN for a value outside them.
            return np.where(np.isnan(x), np.nan, self._law.to_normal(x))

    def _from_normal(self, u: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self._law.from_normal(u)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Distribution) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(frozenset(self.to_dict().items()))

    def __repr__(self) -> str:
        by_moments = "mean" in self._parameters and self._dist != "normal"
        maker = f"{type(self).__name__}.from_moments" if by_moments else type(self).__name__
        cut = f".truncated({_arguments(self._cuts)})" if self._cuts else ""
        return f"{maker}({_arguments(self._parameters)}){cut}"


def _checked(parameters: Mapping[str, float | None]) -> dict[str, float]:
    """Those of the parameters that are given, as floats."""
    checked: dict[str, float] = {}
    for name, value in parameters.items():
        if value is None:
            continue
        if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
            raise InvalidJobError(f"must be one finite number, not {quoted(value)}", field=name)
        if name in _POSITIVE and value <= 0:
            raise InvalidJobError(f"must be greater than 0, not {quoted(value)}", field=name)
        checked[name] = float(value)
    return checked


def _normal_of(probability: ArrayLike) -> Floats:
    return special.ndtri(Bounds(0, 1).array("probability", probability).ravel())


def _flat(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float).ravel()


def _shaped(values: Floats, like: ArrayLike) -> Floats:
    return values.reshape(np.shape(like))[()]


def _arguments(parameters: Mapping[str, float]) -> str:
    return ", ".join(f"{name}={repr(value).removesuffix('.0')}" for name, value in parameters.items())
