"""The fatigue life of a structural detail, by S-N curves (SSC-398, chapter 7). Stresses are in MPa."""

from typing import TYPE_CHECKING

from hullsure._late import late_names

if TYPE_CHECKING:
    from hullsure.fatigue._damage import FatigueDamage, rayleigh_damage, weibull_damage
    from hullsure.fatigue._sn_curve import SnCurve

__all__ = ["FatigueDamage", "SnCurve", "rayleigh_damage", "weibull_damage"]
__getattr__, __dir__ = late_names(
    __name__,
    {
        "FatigueDamage": "hullsure.fatigue._damage",
        "rayleigh_damage": "hullsure.fatigue._damage",
        "weibull_damage": "hullsure.fatigue._damage",
        "SnCurve": "hullsure.fatigue._sn_curve",
    },
)
