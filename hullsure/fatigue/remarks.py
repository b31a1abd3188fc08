"""What jobs and the library alike assume and warn of about a detail's damage."""

import math

from hullsure.fatigue.curve_keys import CurveKeys, CurvePair
from hullsure.fatigue.curves import REFERENCE_THICKNESS_MM, MedianCurve, Thickness, bounded_exp
from hullsure.notes import Notes

NO_CONCENTRATION = "There is no stress concentration beyond that in the curve."
NARROW_BANDED = (
    "Stress ranges are narrow-banded, which errs on the safe side, and there is no whipping or springing."
)
# At two million cycles. Welds stand under 200 MPa, and HY-80, the strongest built-in curve, 641 MPa.
_STRONGEST_LIKELY_MPA = 700


def remark_on_strength(curve: MedianCurve, notes: Notes) -> None:
    """Warn of a curve whose constant must be for another unit of stress."""
    strength_mpa = bounded_exp(math.log(curve.median_constant / 2e6) / curve.slope)
    if strength_mpa > _STRONGEST_LIKELY_MPA:
        notes.warn(
            f"The curve lasts 2e6 cycles at a range of {strength_mpa:.4g} MPa, which no hull steel does. "
            "Check that it is for ranges in MPa."
        )


def remark_on_concentration(concentration: float | None, notes: Notes) -> None:
    """Say that there is no stress concentration, or warn of one that lowers the stresses."""
    if concentration is None:
        notes.assume(NO_CONCENTRATION)
    elif concentration < 1:
        notes.warn(f"The stress concentration of {concentration:g} is below 1, so it lowers the stresses.")


def remark_on_fit(keys: CurveKeys, notes: Notes) -> None:
    """Warn of a curve that is fitted to few tests."""
    if keys.tests and len(keys.tests) < 10:
        notes.warn(f"The curve is fitted to {len(keys.tests)} tests, and the error of that fit is not in Pf.")


def remark_on_knee(keys: CurveKeys, curves: CurvePair, notes: Notes) -> None:
    """Say at which stresses the curves bend, unless that stress was given."""
    if keys.knee_mpa or not curves.design_knee_mpa:
        return
    cycles = f"{keys.knee_cycles:g}" if keys.knee_cycles else "1e7"
    on_design = f"{curves.design_knee_mpa:.4g} MPa on the design curve"
    if (knee_mpa := curves.median.knee_mpa) == curves.design_knee_mpa:
        notes.assume(f"The knee is at {cycles} cycles, or {on_design}. The median curve bends there too.")
    else:
        notes.assume(f"The knee is at {cycles} cycles: {knee_mpa:.4g} MPa on the median, and {on_design}.")


def remark_on_range(equivalent_range_mpa: float, notes: Notes, *, endurance_limit: bool) -> None:
    """Warn of stresses so high or so low that their unit is in doubt."""
    if equivalent_range_mpa > 500:
        notes.warn(
            f"The equivalent stress range is {equivalent_range_mpa:.4g} MPa, beyond high-cycle fatigue. "
            "Check the units."
        )
    if equivalent_range_mpa < 0.1 and not endurance_limit:
        notes.warn(f"The equivalent stress range is only {equivalent_range_mpa:.2g} MPa. Check the units.")


def remark_on_thickness(plate: Thickness, notes: Notes) -> None:
    """Say what the thickness effect is, unless all that sets it was given."""
    if plate.thickness_mm is None:
        notes.assume(
            f"There is no thickness effect; give thickness_mm for a plate over {REFERENCE_THICKNESS_MM:g} mm."
        )
    elif plate.thickness_mm <= plate.reference_mm:
        notes.assume(
            f"The plate is no thicker than {plate.reference_mm:g} mm, so there is no thickness effect."
        )
    elif plate.thickness_exponent is None or plate.reference_thickness_mm is None:
        notes.assume(
            "The thickness effect multiplies the stresses by "
            f"({plate.thickness_mm:g}/{plate.reference_mm:g})^{plate.exponent:g}, "
            f"which is {plate.factor:.3f}."
        )
