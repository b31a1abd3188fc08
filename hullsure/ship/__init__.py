"""The reliability of a ship's hull girder in vertical bending, by the method of SSC-398.

Moments are in kN·m and stresses in MPa. A `ship` job carries out the whole assessment.
"""

from typing import TYPE_CHECKING

from hullsure._late import late_names

if TYPE_CHECKING:
    from hullsure.ship.targets import ssc398_targets
    from hullsure.ship.uncertainties import Uncertainty, ssc398_uncertainties

__all__ = ["Uncertainty", "ssc398_targets", "ssc398_uncertainties"]
__getattr__, __dir__ = late_names(
    __name__,
    {
        "ssc398_targets": "hullsure.ship.targets",
        "Uncertainty": "hullsure.ship.uncertainties",
        "ssc398_uncertainties": "hullsure.ship.uncertainties",
    },
)
