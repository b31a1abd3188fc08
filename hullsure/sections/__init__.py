"""A hull girder's cross-section: its mesh, its properties and its progressive collapse.

`hullsure.read_section` makes a `Section`. y is to port and z is up, and moments are magnitudes in kN·m.
"""

from typing import TYPE_CHECKING

from hullsure._late import late_names

if TYPE_CHECKING:
    from hullsure.sections._results import ElementFailure, MomentCurvature, UltimateMoment
    from hullsure.sections.section import Section

__all__ = ["ElementFailure", "MomentCurvature", "Section", "UltimateMoment"]
__getattr__, __dir__ = late_names(
    __name__,
    {
        "ElementFailure": "hullsure.sections._results",
        "MomentCurvature": "hullsure.sections._results",
        "Section": "hullsure.sections.section",
        "UltimateMoment": "hullsure.sections._results",
    },
)
