"""The result of a `sea_state` job as its plan builds it, and as other plans read it.

result.py has the model that it is validated against.
"""

from typing import Generic, TypeAlias, TypedDict, TypeVar

# The figures of a response in one condition. The keys are those fields of `Statistics` that the job asks for.
StatisticsRow: TypeAlias = dict[str, float]
# The same for a sum of loads, with the fields of `Combined`.
CombinedRow: TypeAlias = dict[str, float | list[tuple[str, str, float]] | dict[str, float]]
Row = TypeVar("Row", StatisticsRow, CombinedRow)


class HeadingEntry(TypedDict):
    """The greatest design extreme at one heading, and its share of the greatest at any."""

    heading_deg: float
    design: float
    share: float


class ExtremesEntry(TypedDict, Generic[Row]):
    """The extremes of a response, or of the combination, in the conditions that the result lists."""

    unit: str
    worst: Row
    conditions: list[Row]
    # The condition in which each of the totals and the slam rate is greatest.
    greatest: dict[str, Row]
    headings: list[HeadingEntry]


class ResponseEntry(ExtremesEntry[StatisticsRow]):
    """The extremes of a response, with the fields of its `EquivalentWave` if it has one."""

    equivalent_wave: dict[str, float] | None


class SeaStateAnswer(TypedDict):
    """The result of a `sea_state` job."""

    most_probable_extreme: float
    design_extreme: float
    unit: str
    condition_count: int
    responses: dict[str, ResponseEntry]
    combination: ExtremesEntry[CombinedRow] | None
    assumptions: list[str]
