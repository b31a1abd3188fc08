"""From what a job or the library says of an S-N curve to the curve and its knees."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hullsure.arguments import exactly_one, refuse
from hullsure.errors import FieldError, unknown
from hullsure.fatigue.curves import CURVES, MedianCurve, fitted_curve, log_std

_KNEE_CYCLES = 1e7


class CurvePair(NamedTuple):
    """The median curve, and the stress range at which the design curve bends, if it does."""

    median: MedianCurve
    design_knee_mpa: float | None

    @property
    def design(self) -> MedianCurve:
        """The design curve, as one whose median it is."""
        return self.median._replace(
            median_constant=self.median.design_constant, knee_mpa=self.design_knee_mpa
        )


class CurveKeys(NamedTuple):
    """A curve by its name, its constants or its tests, and what happens below its knee."""

    name: str | None = None
    slope: float | None = None
    median_constant: float | None = None
    design_constant: float | None = None
    cov: float | None = None
    tests: Sequence[tuple[float, float]] | None = None
    endurance_limit: bool = False
    second_slope: float | None = None
    knee_cycles: float | None = None
    knee_mpa: float | None = None

    def check(self) -> None:
        """Raise FieldError if the keys do not go together."""
        constants = {"median_constant": self.median_constant, "design_constant": self.design_constant}
        if exactly_one(name=self.name, slope=self.slope, tests=self.tests) == "slope":
            exactly_one(**constants)
            if self.cov is None:
                raise FieldError("is needed for the scatter of the tests' lives: about 0.5 for welds", "cov")
        else:
            refuse("goes with slope", **constants, cov=self.cov)
        if self.name is not None and self.name not in CURVES:
            raise FieldError(unknown("curve", self.name, CURVES), "name")
        if self.endurance_limit:
            refuse("cannot go with an endurance limit", second_slope=self.second_slope)
        elif not self.second_slope:
            reason = "needs second_slope, or endurance_limit: true"
            refuse(reason, knee_cycles=self.knee_cycles, knee_mpa=self.knee_mpa)
        if self.knee_mpa:
            exactly_one(knee_mpa=self.knee_mpa, knee_cycles=self.knee_cycles)

    def curves(self) -> CurvePair:
        """The curves of keys that were checked. Raises FieldError if no sound curve fits the tests."""
        curve = self._straight()
        if not (self.endurance_limit or self.second_slope):
            return CurvePair(curve, None)
        median_knee_mpa, design_knee_mpa = (
            self.knee_mpa or (constant / (self.knee_cycles or _KNEE_CYCLES)) ** (1 / curve.slope)
            for constant in (curve.median_constant, curve.design_constant)
        )
        knee_mpa = median_knee_mpa if self._knee_is_the_medians() else design_knee_mpa
        return CurvePair(curve._replace(knee_mpa=knee_mpa, second_slope=self.second_slope), design_knee_mpa)

    def _knee_is_the_medians(self) -> bool:
        """Whether the knee's cycles are counted on the median curve, and not on the design curve.

        SSC-398 counts them there for an endurance limit. The rules' curves of two slopes are design curves.
        """
        if self.endurance_limit:
            return not self.design_constant
        return bool(self.median_constant and self.knee_cycles)

    def _straight(self) -> MedianCurve:
        """The curve without its knee."""
        if self.name:
            return CURVES[self.name]
        if self.tests:
            return _fitted(self.tests)
        slope, cov = self.slope or 0, self.cov or 0
        return MedianCurve(
            slope, self.median_constant or (self.design_constant or 0) * math.exp(2 * log_std(cov)), cov
        )


def _fitted(tests: Sequence[tuple[float, float]]) -> MedianCurve:
    if len({stress for stress, _ in tests}) < 2:
        raise FieldError("needs tests at two stresses at least", "tests")
    curve = fitted_curve(tests)
    if not (1 <= curve.slope <= 25 and 0.01 <= curve.cov <= 5):
        fit = f"a slope of {curve.slope:.3g} and a COV of {curve.cov:.3g}"
        raise FieldError(f"give {fit}; each is [stress range in MPa, cycles to failure]", "tests")
    return curve
