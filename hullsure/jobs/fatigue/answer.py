"""The result of a `fatigue` job as its plan builds it, and as other plans read it.

result.py has the model that it is validated against.
"""

from typing import TypedDict

from hullsure.fatigue.life import Format, Sensitivity
from hullsure.jobs.long_term.answer import ContributionsEntry
from hullsure.jobs.route.answer import Fits, SailingEntry


class ReliabilityEntry(TypedDict):
    """The probability that the detail cracks, and its safety index."""

    pf: float
    beta: float


class AgeEntry(ReliabilityEntry):
    """The probability of a crack by some age, and its safety index."""

    years: float


class AllowableEntry(TypedDict):
    """The stresses, or the age, at which the detail just meets its target β. None where none does."""

    stress_factor: float | None
    largest_mpa: float | None
    years: float | None


class DetailFigures(ReliabilityEntry):
    """What is found of a detail, wherever its stresses come from."""

    format: Format
    formats: dict[Format, ReliabilityEntry]
    life_years: float
    cycles: float
    damage: float
    design_damage: float
    median_life_years: float | None
    equivalent_range_mpa: float
    log_life_std: float
    by_years: list[AgeEntry]
    # The fields of `CurveResult`.
    curve: dict[str, float | None]
    sensitivities: dict[str, Sensitivity]
    per_shape: float | None
    allowable: AllowableEntry | None
    target_beta: float | None
    thickness_factor: float


class RangesEntry(TypedDict):
    """The Weibull distribution of the stress ranges, before the stress concentration."""

    shape: float
    scale_mpa: float
    largest_mpa: float


class SeaFigures(TypedDict, total=False):
    """What spectral fatigue says of the seas behind the damage."""

    sailing: SailingEntry | None
    fits: Fits
    contributions: ContributionsEntry
    damage_without_steepness_limit: float | None


class FatigueAnswer(DetailFigures, SeaFigures):
    """The result of a `fatigue` job."""

    ranges: RangesEntry | None
    assumptions: list[str]
