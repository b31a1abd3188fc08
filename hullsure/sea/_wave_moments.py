"""The library's wave bending moments by rule."""

from dataclasses import dataclass

from hullsure.arguments import faults_of_arguments
from hullsure.errors import InvalidJobError
from hullsure.notes import Note
from hullsure.sea import _bounds
from hullsure.sea.rule_moments import ur_s11
from hullsure.sea.safeguards import require_ship_proportions


@dataclass(frozen=True, kw_only=True)
class WaveMoments:
    """Vertical wave bending moments amidships, as `rule_wave_moments` gives them. Both are positive.

    Attributes:
        hog_knm: The hogging moment in kN·m.
        sag_knm: The magnitude of the sagging moment in kN·m.
    """

    hog_knm: float
    sag_knm: float


def rule_wave_moments(*, length_m: float, breadth_m: float, block_coefficient: float) -> WaveMoments:
    """The midship wave bending moments of IACS UR S11, for unrestricted service.

    Args:
        length_m: The rule length in m, from 90 to 500.
        breadth_m: The moulded breadth in m.
        block_coefficient: The block coefficient. The rule takes no less than 0.6.

    Returns:
        The hogging and the sagging moment.

    Raises:
        InvalidJobError: An argument is out of its range, or the rule does not cover the length.

    >>> round(rule_wave_moments(length_m=300, breadth_m=50, block_coefficient=0.8).hog_knm)
    7353000
    """
    length_m = _bounds.LENGTH_M.number("length_m", length_m)
    breadth_m = _bounds.LENGTH_M.number("breadth_m", breadth_m)
    block = _bounds.COEFFICIENT.number("block_coefficient", block_coefficient)
    with faults_of_arguments():
        require_ship_proportions(length_m=length_m, breadth_m=breadth_m, draught_m=None)
    if (moments := ur_s11(length_m=length_m, breadth_m=breadth_m, block=block)) is None:
        problem = Note(f"is {length_m:g} m, outside the 90 to 500 m of UR S11", "out_of_range")
        raise InvalidJobError(problem, field="length_m")
    return WaveMoments(hog_knm=moments[0], sag_knm=moments[1])
