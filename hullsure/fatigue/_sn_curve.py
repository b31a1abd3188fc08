"""The library's S-N curve."""

from numpy.typing import ArrayLike

from hullsure.arguments import Bounds, faults_of_arguments
from hullsure.arrays import Floats
from hullsure.errors import InvalidJobError, quoted
from hullsure.fatigue import _bounds
from hullsure.fatigue.curve_keys import CurveKeys
from hullsure.fatigue.remarks import remark_on_fit, remark_on_knee, remark_on_strength
from hullsure.notes import Notes


class SnCurve:
    """An S-N curve, N·S^slope = constant for stress ranges S in MPa, with a lognormal scatter of life.

    Give its `name`; or its `slope`, `cov` and one constant; or `tests`. It is straight unless it has a
    `second_slope` or an `endurance_limit`. The design curve is two deviations of log life below the median.

    Args:
        name: A built-in curve: the UK Department of Energy's "B", "C", "D", "E", "F", "F2", "G" or "W";
            "HY-80"; or "munse-flame-cut", "munse-3" or "munse-25A".
        slope: The exponent of the stress range.
        median_constant: The constant of the median curve, for ranges in MPa.
        design_constant: The constant of the design curve, for ranges in MPa.
        cov: The coefficient of variation of the life at one range, which is about 0.5 for welds.
        tests: Pairs of a range in MPa and the cycles to failure, of shape (tests, 2), to fit the curve to.
        endurance_limit: Whether ranges below the knee do no damage.
        second_slope: The exponent below the knee.
        knee_cycles: The cycles at which the curve bends. By default they are 1e7.
        knee_mpa: The range in MPa at which both curves bend, in place of `knee_cycles`.

    Raises:
        InvalidJobError: An argument is out of its range, or would be ignored.

    >>> round(SnCurve("D", second_slope=5).design_knee_mpa)
    53
    """

    __slots__ = ("_curves", "_keys", "_notes")

    def __init__(
        self,
        name: str | None = None,
        *,
        slope: float | None = None,
        median_constant: float | None = None,
        design_constant: float | None = None,
        cov: float | None = None,
        tests: ArrayLike | None = None,
        endurance_limit: bool = False,
        second_slope: float | None = None,
        knee_cycles: float | None = None,
        knee_mpa: float | None = None,
    ) -> None:
        if endurance_limit not in (True, False):
            problem = f"must be True or False, not {quoted(endurance_limit)}; give its stress as knee_mpa"
            raise InvalidJobError(problem, field="endurance_limit")
        self._keys = CurveKeys(
            name=None if name is None else str(name),
            slope=_bounds.SLOPE.optional("slope", slope),
            median_constant=_bounds.CONSTANT.optional("median_constant", median_constant),
            design_constant=_bounds.CONSTANT.optional("design_constant", design_constant),
            cov=_bounds.COV.optional("cov", cov),
            tests=None if tests is None else _checked_tests(tests),
            endurance_limit=bool(endurance_limit),
            second_slope=_bounds.SLOPE.optional("second_slope", second_slope),
            knee_cycles=_bounds.CYCLES.optional("knee_cycles", knee_cycles),
            knee_mpa=_bounds.STRESS_MPA.optional("knee_mpa", knee_mpa),
        )
        with faults_of_arguments():
            self._keys.check()
            self._curves = self._keys.curves()
        self._notes = Notes()
        remark_on_fit(self._keys, self._notes)
        remark_on_knee(self._keys, self._curves, self._notes)
        remark_on_strength(self._curves.median, self._notes)

    @property
    def slope(self) -> float:
        """The exponent of the stress range above any knee."""
        return self._curves.median.slope

    @property
    def second_slope(self) -> float | None:
        """The exponent below the knee. It is None for a straight curve, and for an endurance limit."""
        return self._curves.median.second_slope

    @property
    def median_constant(self) -> float:
        """N·S^slope on the median curve, for ranges in MPa."""
        return self._curves.median.median_constant

    @property
    def design_constant(self) -> float:
        """N·S^slope on the design curve, for ranges in MPa."""
        return self._curves.median.design_constant

    @property
    def cov(self) -> float:
        """The coefficient of variation of the life at one range."""
        return self._curves.median.cov

    @property
    def knee_mpa(self) -> float | None:
        """The range in MPa at which the median curve bends, or None if it is straight."""
        return self._curves.median.knee_mpa

    @property
    def design_knee_mpa(self) -> float | None:
        """The range in MPa at which the design curve bends, or None if it is straight."""
        return self._curves.design_knee_mpa

    @property
    def assumptions(self) -> list[str]:
        """What was filled in, such as where the knee is."""
        return list(self._notes.assumptions)

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the curve, such as a fit to few tests."""
        return list(self._notes.warnings)

    def median_cycles(self, *, range_mpa: ArrayLike) -> Floats:
        """The life at a constant stress range, on the median curve.

        Args:
            range_mpa: Stress ranges in MPa: a number, or an array of any shape.

        Returns:
            The cycles to failure, in the shape of the ranges. They are infinite below an endurance limit.
        """
        return self._curves.median.cycles_to_failure(_bounds.ANY_STRESS_MPA.array("range_mpa", range_mpa))

    def design_cycles(self, *, range_mpa: ArrayLike) -> Floats:
        """The life at a constant stress range, on the design curve.

        Args:
            range_mpa: Stress ranges in MPa: a number, or an array of any shape.

        Returns:
            The cycles to failure, in the shape of the ranges. They are infinite below an endurance limit.
        """
        return self._curves.design.cycles_to_failure(_bounds.ANY_STRESS_MPA.array("range_mpa", range_mpa))

    def __repr__(self) -> str:
        stated = (f"{key}={quoted(value)}" for key, value in self._keys._asdict().items() if value)
        return f"SnCurve({', '.join(stated)})"


def _checked_tests(tests: ArrayLike) -> list[tuple[float, float]]:
    pairs = Bounds(0, float("inf")).array("tests", tests)
    if pairs.shape[1:] != (2,) or len(pairs) < 3:
        problem = f"needs three or more pairs of range in MPa and cycles, but has the shape {pairs.shape}"
        raise InvalidJobError(problem, field="tests")
    return [
        (
            _bounds.STRESS_MPA.number(f"tests[{row}][0]", stress),
            _bounds.CYCLES.number(f"tests[{row}][1]", life),
        )
        for row, (stress, life) in enumerate(pairs.tolist())
    ]
