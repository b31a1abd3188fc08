"""The library's Miner sums, in closed form."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hullsure.arguments import exactly_one, faults_of_arguments, refuse, require_same_labels
from hullsure.arrays import Floats
from hullsure.display import as_html
from hullsure.errors import InvalidJobError, quoted
from hullsure.fatigue import _bounds
from hullsure.fatigue._sn_curve import SnCurve
from hullsure.fatigue.curves import Thickness, bounded_exp
from hullsure.fatigue.ranges import RANGE_SCALE, RAYLEIGH_SHAPE, Weibull
from hullsure.fatigue.remarks import (
    NARROW_BANDED,
    remark_on_concentration,
    remark_on_range,
    remark_on_thickness,
)
from hullsure.notes import Notes

# Shares of the time add up to 1 or to 100, and an hour at sea has more cycles than this.
_FEWEST_LIKELY_CYCLES = 101


@dataclass(frozen=True, kw_only=True, repr=False)
class FatigueDamage:
    """Miner's sum of a detail, as `weibull_damage` and `rayleigh_damage` give it.

    Attributes:
        damage: The sum on the median curve. Half of such details have cracked when it reaches 1.
        design_damage: The sum on the design curve, which is the one that class rules limit.
        equivalent_range_mpa: The constant range in MPa that would do the same damage in as many cycles, on
            the curve's first slope. It includes the stress concentration and the thickness effect.
        assumptions: What was filled in or assumed, also for the curve.
        warnings: Reasons to doubt the figures, also those of the curve.
    """

    damage: float
    design_damage: float
    equivalent_range_mpa: float
    assumptions: list[str]
    warnings: list[str]

    def _repr_html_(self) -> str:
        lines = [
            ("Damage on the median curve", f"{self.damage:.4g}"),
            ("Damage on the design curve", f"{self.design_damage:.4g}"),
            ("Equivalent range", f"{self.equivalent_range_mpa:.4g} MPa"),
            *(("Assumed", text) for text in self.assumptions),
        ]
        return as_html("FatigueDamage", lines, self.warnings)

    def __repr__(self) -> str:
        warnings = "".join(f"\n Warning: {text}" for text in self.warnings)
        sums = f"{self.damage:.4g} on the median curve, {self.design_damage:.4g} on the design curve"
        return f"<FatigueDamage: {sums}{warnings}>"


def weibull_damage(
    curve: SnCurve,
    *,
    shape: float,
    cycles: float,
    scale_mpa: float | None = None,
    largest_mpa: float | None = None,
    stress_concentration: float | None = None,
    thickness_mm: float | None = None,
    thickness_exponent: float | None = None,
    reference_thickness_mm: float | None = None,
) -> FatigueDamage:
    """The damage of a life whose stress ranges follow Weibull's distribution, as a `fatigue` job has it.

    Args:
        curve: The detail's S-N curve.
        shape: Weibull's shape, which is about 1 for wave loads.
        cycles: The number of cycles in the life.
        scale_mpa: Weibull's scale of the ranges, in MPa.
        largest_mpa: In place of the scale, the range in MPa that is exceeded once in the life.
        stress_concentration: A factor on the stresses. By default there is none.
        thickness_mm: The plate's thickness in mm. By default there is no thickness effect.
        thickness_exponent: The exponent of the thickness effect. By default it is 0.25.
        reference_thickness_mm: The thickness in mm that the curve holds for. By default it is 22.

    Returns:
        The damage on the median and on the design curve.

    Raises:
        InvalidJobError: An argument is out of its range, or would be ignored.

    >>> life = weibull_damage(SnCurve("F"), shape=1, largest_mpa=200, cycles=1e8)
    >>> round(life.damage, 2), round(life.design_damage, 2)
    (0.44, 1.22)
    """
    shape, cycles = _bounds.SHAPE.number("shape", shape), _bounds.CYCLES.number("cycles", cycles)
    with faults_of_arguments():
        stated = exactly_one(scale_mpa=scale_mpa, largest_mpa=largest_mpa)
    if stated == "scale_mpa":
        ranges = Weibull(shape, _bounds.STRESS_MPA.number(stated, scale_mpa))
    else:
        ranges = Weibull.of_largest(shape, _bounds.STRESS_MPA.number(stated, largest_mpa), cycles)
    notes, plate = Notes(), Thickness(thickness_mm, thickness_exponent, reference_thickness_mm)
    factor = _stress_factor(stress_concentration, plate, notes)
    return _damage(curve, shape, np.array([factor * ranges.scale_mpa]), np.array([cycles]), notes)


def rayleigh_damage(
    curve: SnCurve,
    *,
    std_mpa: ArrayLike,
    cycles: ArrayLike,
    stress_concentration: float | None = None,
    thickness_mm: float | None = None,
    thickness_exponent: float | None = None,
    reference_thickness_mm: float | None = None,
) -> FatigueDamage:
    """The damage of a narrow-banded Gaussian stress, in one sea state or summed over several.

    Its ranges are twice its amplitudes, which follow Rayleigh's distribution.

    Args:
        curve: The detail's S-N curve.
        std_mpa: The standard deviation in MPa of the stress, and not of its ranges: a number, or an array
            with one for each sea state.
        cycles: The number of upcrossings in each sea state, in the shape of `std_mpa`. If both are from
            pandas, they must have the same labels in the same order.
        stress_concentration: A factor on the stresses. By default there is none.
        thickness_mm: The plate's thickness in mm. By default there is no thickness effect.
        thickness_exponent: The exponent of the thickness effect. By default it is 0.25.
        reference_thickness_mm: The thickness in mm that the curve holds for. By default it is 22.

    Returns:
        The damage of all the sea states together, on the median and on the design curve.

    Raises:
        InvalidJobError: An argument is out of its range or would be ignored, or there is no stress.
    """
    stds, counts = (
        _bounds.ANY_STRESS_MPA.array("std_mpa", std_mpa),
        _bounds.ANY_CYCLES.array("cycles", cycles),
    )
    if stds.shape != counts.shape:
        raise InvalidJobError(
            f"must have the shape of std_mpa, {stds.shape}, not {counts.shape}", field="cycles"
        )
    require_same_labels(std_mpa=std_mpa, cycles=cycles)
    if not (stressed := (stds > 0) & (counts > 0)).any():
        raise InvalidJobError("the stress or its number of cycles is zero in every sea state")
    notes, plate = Notes([NARROW_BANDED]), Thickness(thickness_mm, thickness_exponent, reference_thickness_mm)
    factor = _stress_factor(stress_concentration, plate, notes)
    if counts.sum() < _FEWEST_LIKELY_CYCLES:
        notes.warn(
            f"The cycles add up to only {counts.sum():.4g}. They are numbers of upcrossings, and not rates "
            "or shares of the time."
        )
    return _damage(curve, RAYLEIGH_SHAPE, factor * RANGE_SCALE * stds[stressed], counts[stressed], notes)


def _stress_factor(concentration: float | None, plate: Thickness, notes: Notes) -> float:
    """The product of the stress concentration and the thickness effect, which are checked here."""
    concentration = _bounds.FACTOR.optional("stress_concentration", concentration)
    remark_on_concentration(concentration, notes)
    plate = Thickness(
        _bounds.THICKNESS_MM.optional("thickness_mm", plate.thickness_mm),
        _bounds.THICKNESS_EXPONENT.optional("thickness_exponent", plate.thickness_exponent),
        _bounds.THICKNESS_MM.optional("reference_thickness_mm", plate.reference_thickness_mm),
    )
    if plate.thickness_mm is None:
        with faults_of_arguments():
            refuse("goes with thickness_mm", **plate._asdict())
    remark_on_thickness(plate, notes)
    return (concentration or 1) * plate.factor


def _damage(curve: object, shape: float, scales_mpa: Floats, cycles: Floats, notes: Notes) -> FatigueDamage:
    if not isinstance(curve, SnCurve):
        raise InvalidJobError(f"must be an SnCurve, such as SnCurve('F'), not {quoted(curve)}", field="curve")
    median = curve._curves.median
    at_design_knee = median._replace(knee_mpa=curve.design_knee_mpa)
    log_damage = median.log_miner_sum(scales_mpa, shape, cycles)
    equivalent_mpa = median.equivalent_range_mpa(log_damage, math.fsum(cycles))
    remark_on_range(equivalent_mpa, notes.add(curve), endurance_limit=curve._keys.endurance_limit)
    return FatigueDamage(
        damage=bounded_exp(log_damage),
        design_damage=median.design_damage(at_design_knee.log_miner_sum(scales_mpa, shape, cycles)),
        equivalent_range_mpa=equivalent_mpa,
        assumptions=notes.assumptions,
        warnings=notes.warnings,
    )
