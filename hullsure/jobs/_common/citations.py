"""The methods that several kinds of report cite, and where they are published."""

from collections.abc import Collection, Iterator
from enum import StrEnum
from typing import NamedTuple


class Method(NamedTuple):
    what: str
    source: str


SSC_398 = "A. Mansour, P. Wirsching et al., Assessment of Reliability of Ship Structures, SSC-398, 1997"
DITLEVSEN = Method(
    "Bounds on a series system",
    "O. Ditlevsen, Narrow reliability bounds for structural systems, J. Struct. Mech. 7, 1979",
)
FORM = Method(
    "The first-order reliability method",
    "A. M. Hasofer and N. C. Lind, Exact and invariant second-moment code format, J. Eng. Mech. Div. 100, "
    "1974",
)
SORM = Method(
    "The second-order reliability method",
    "K. Breitung, J. Eng. Mech. 110, 1984; M. Hohenbichler and R. Rackwitz, J. Eng. Mech. 114, 1988; for "
    "point fitting, A. Der Kiureghian, H.-Z. Lin and S.-J. Hwang, J. Eng. Mech. 113, 1987",
)
TEXTBOOK = "R. E. Melchers and A. T. Beck, Structural Reliability Analysis and Prediction, 3rd ed., 2018"


class Assumed(StrEnum):
    """The codes of the assumptions that say a published method was used. Stored reports hold them."""

    NATAF = "nataf"
    JENSEN = "jensen_closed_form"
    NAUTICAL_ZONES = "nautical_zones"
    NORTH_ATLANTIC = "north_atlantic_table"


_BY_ASSUMPTION = {
    Assumed.NATAF: Method(
        "Correlated variables", "P.-L. Liu and A. Der Kiureghian, Probab. Eng. Mech. 1, 1986"
    ),
    Assumed.JENSEN: Method(
        "The closed-form bending moment", "J. J. Jensen, A. E. Mansour and A. S. Olsen, Ocean Eng. 31, 2004"
    ),
    Assumed.NAUTICAL_ZONES: Method("The wave climate of the nautical zones", "DNV-RP-C205, 2014, Table C-1"),
    Assumed.NORTH_ATLANTIC: Method("The North Atlantic wave climate", "IACS Recommendation 34"),
}
# Version 0.1.0 stored no codes. These are its sentences, which can no longer change.
_STORED_WITHOUT_CODES = {
    Assumed.NATAF: (
        "Correlations are Pearson's, joined by Nataf's model; pairs that are not listed are uncorrelated.",
    ),
    Assumed.JENSEN: (
        "The bending moment is the closed form of Jensen, Mansour and Olsen (2004), an early-design "
        "estimate.",
    ),
    Assumed.NAUTICAL_ZONES: ("Each zone's climate is the all-year Weibull fit of DNV-RP-C205, Table C-1.",),
    Assumed.NORTH_ATLANTIC: (
        "The climate is the North Atlantic table of IACS Recommendation 34, revision 1.",
        "The climate is the North Atlantic table of IACS Recommendation 34, revision 2.",
    ),
}


def assumed_methods(codes: Collection[str], assumptions: Collection[str]) -> Iterator[Method]:
    """The methods that a report's assumptions say were used. Their words count only if it has no codes."""
    for code, method in _BY_ASSUMPTION.items():
        if codes:
            used = code in codes
        else:
            # A ship's report puts the name of a part before each of that part's assumptions.
            used = any(text.endswith(_STORED_WITHOUT_CODES[code]) for text in assumptions)
        if used:
            yield method
