"""From a `fatigue` job to its S-N curve and its stresses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from hullsure.errors import FieldError, below
from hullsure.fatigue.curves import MedianCurve, Thickness
from hullsure.fatigue.life import Format
from hullsure.fatigue.ranges import Weibull
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.preparing import once_per_part
from hullsure.jobs._common.sea.idle_keys import idle_in_life, idle_in_ship
from hullsure.jobs._common.sea.life_building import Life, life_of
from hullsure.jobs.fatigue.schema import FatigueJob, curve_keys


@dataclass(frozen=True)
class PreparedFatigue:
    """A `fatigue` job with its curve and its stresses.

    Attributes:
        curve: The median S-N curve.
        design_knee_mpa: The stress range at the design curve's knee, if it has one.
        stresses: The distribution of the job's `ranges`, or the life that spectral fatigue sails.
        idle_warnings: Those of the job's keys that have no effect.
    """

    job: FatigueJob
    curve: MedianCurve
    design_knee_mpa: float | None
    stresses: Weibull | Life
    idle_warnings: Sequence[str]

    @property
    def format(self) -> Format:
        """The format that gives β. The lognormal one is exact only for a curve of one slope."""
        return self.job.format or ("integrated" if self.curve.knee_mpa else "lognormal")

    @property
    def stress_factor(self) -> float:
        """The factor on the stresses, for their concentration and the thickness of the plate."""
        return math.prod(self.job.stress_concentration or ()) * self.thickness.factor

    @property
    def thickness(self) -> Thickness:
        """What the job says of the plate's thickness."""
        return Thickness(self.job.thickness_mm, self.job.thickness_exponent, self.job.reference_thickness_mm)


def prepare_fatigue(job: FatigueJob, files: DataFiles) -> PreparedFatigue:
    """Fit the job's curve and its ranges, or read the files of its life."""
    with below("curve"):
        curve, design_knee_mpa = once_per_part(job.curve, files, curve_keys(job.curve).curves)
    if job.ranges:
        with below("ranges"):
            ranges = once_per_part(job.ranges, files, job.ranges.lifetime_distribution)
        return PreparedFatigue(job, curve, design_knee_mpa, ranges, ())
    life = life_of(job, files)
    if life.unit != "MPa":
        how = "section_modulus_m3" if life.unit == "kN·m" else "`factor`, with `gives: MPa`"
        raise FieldError(f"is in {life.unit}, and fatigue needs a stress; give {how}", "rao")
    conditions = life.conditions.values()
    idle_warnings = [
        *idle_in_life(job, life.waters.climate, job.conditions, conditions),
        *idle_in_ship(job.ship, [condition.source for condition in conditions]),
    ]
    return PreparedFatigue(job, curve, design_knee_mpa, life, idle_warnings)
