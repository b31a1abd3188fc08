"""The `frame` job: collapse of a plane frame or truss."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import NOT_EMPTY, Count, Name, Number
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.sources import Sources
from hullsure.jobs._common.variables import Correlation, Variables
from hullsure.jobs.frame.layout import Layout, Parts, lay_out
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
from hullsure.jobs.frame.redundancy import Redundancy, check_redundancy
from hullsure.jobs.frame.sections import Section
from hullsure.jobs.frame.tables import with_tables
from hullsure.limits import Limit


def _switch(value: Any) -> Any:
    return {} if value is True else None if value is False else value


class FrameJob(Job):
    """The probability that a plane frame or truss collapses."""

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

    @classmethod
    def _with_tables(cls, data: dict[str, Any], files: DataFiles) -> tuple[dict[str, Any], Sources]:
        return with_tables(data, files)

    @model_validator(mode="after")
    def _check_frame(self, info: ValidationInfo) -> Self:
        if not (self.loads or self.load_cases):
            raise FieldError("is missing; give loads, load_cases or both", "loads")
        Limit.LOAD_CASES.check(len(self.load_cases), "load_cases")
        if self.search.level != "mechanism" and (self.check or self.redundancy):
            key = "check" if self.check else "redundancy"
            raise FieldError("is about collapse, and so needs search.level: mechanism", key)
        if (parts := self._parts) is None:
            # An object may name tables, which are read when it is run. After that none can be left.
            if info.context:
                raise FieldError("cannot change which file a table comes from; make a job of each", "sweep")
            return self
        Limit.MEMBERS.check(len(parts.members), "members")
        if not (self._layout.random or self.redundancy):
            raise FieldError(
                "no load and no strength is random; for load factors alone, add redundancy: true", "loads"
            )
        if self.redundancy:
            check_redundancy(self.redundancy, dict(parts.members))
            for member in self._layout.members if self.redundancy.design_load == "allowable_stress" else ():
                member.yield_loads()
        return self

    @cached_property
    def _parts(self) -> Parts | None:
        cases = {name: loads for name, loads in self.load_cases.items() if not isinstance(loads, str)}
        if isinstance(self.nodes, str) or isinstance(self.members, str) or isinstance(self.loads, str):
            return None
        return Parts(self.nodes, self.members, self.loads or [], cases) if cases == self.load_cases else None

    @cached_property
    def _layout(self) -> Layout:
        assert self._parts, "the job's tables have not been read"
        return lay_out(self, self._parts)


def layout_of(job: FrameJob) -> Layout:
    return job._layout
