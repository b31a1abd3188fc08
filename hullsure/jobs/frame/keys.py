"""The keys of a `frame` job, apart from the checks that need its layout."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from hullsure.formats.schema import NOT_EMPTY, Count, Name, Number
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.variables import Correlation, Variables
from hullsure.jobs.frame.parts import (
    BY_FORM,
    Check,
    Load,
    Member,
    OrTable,
    Other,
    Point,
    Search,
    Support,
    Word,
)
from hullsure.jobs.frame.redundancy import Redundancy
from hullsure.jobs.frame.sections import Section


def _switch(value: Any) -> Any:
    return {} if value is True else None if value is False else value


class FrameKeys(Job):
    """All that a frame is laid out from."""

    kind: Literal["frame"] = "frame"
    structure: Literal["frame", "truss"] = "frame"
    variables: Variables = Field(default_factory=dict)
    correlations: list[Correlation] = Field(default_factory=list)
    nominal: dict[Name, Number] = Field(default_factory=dict)
    nodes: OrTable[dict[Name, Point]]
    supports: Annotated[dict[Name, Support], NOT_EMPTY]
    sections: Annotated[dict[Name, Section], NOT_EMPTY]
    members: OrTable[dict[Name, Member]]
    loads: OrTable[list[Load]] | None = None
    load_cases: dict[Name, OrTable[list[Load]]] = Field(default_factory=dict)
    hinges: Literal["bending", "bending_axial", "bending_axial_buckling"] | None = None
    shear_interaction: bool = False
    web_buckling: bool | None = None
    divisions: Annotated[Count, Field(ge=2, le=1000)] = 48
    search: Search = Field(default_factory=Search)
    check: Annotated[Word[bool] | Other[Check], BY_FORM] | None = None
    redundancy: Annotated[
        Redundancy | None, BeforeValidator(_switch, json_schema_input_type=Redundancy | bool | None)
    ] = None
