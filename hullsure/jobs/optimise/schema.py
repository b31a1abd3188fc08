"""The `optimise` job: the best design of a job of any kind that has measures."""

from typing import Annotated, Any, Literal

from pydantic import Field

from hullsure.design.preference import MOST_OBJECTIVES
from hullsure.errors import FieldError, below
from hullsure.formats.schema import NOT_EMPTY, ONE_OR_MORE, Formula, Name, Positive, refuse_given
from hullsure.jobs._common.job import Job
from hullsure.jobs.optimise import parts

_Formulas = Annotated[list[Formula], ONE_OR_MORE, Field(max_length=1000)]


class OptimiseJob(Job):
    """A search for the best design of another job.

    Objectives and constraints are expressions in the design variables and in that job's measures.
    """

    kind: Literal["optimise"] = "optimise"
    job: dict[str, Any] | str
    design: Annotated[dict[Name, parts.DesignVariable], NOT_EMPTY, Field(max_length=200)]
    minimise: _Formulas | None = None
    maximise: _Formulas | None = None
    constraints: _Formulas | None = None
    define: dict[Name, Formula] | None = None
    method: parts.Search | None = None
    during_search: dict[str, Any] | None = None
    density: Positive | None = None
    prices: parts.Prices | None = None
    robustness: parts.Robustness | None = None
    choose: parts.Choice | None = None

    def model_post_init(self, context: object) -> None:
        objectives = [*(self.minimise or ()), *(self.maximise or ())]
        if not objectives:
            raise FieldError("is missing; give minimise, maximise or both", "minimise")
        if len(set(objectives)) < len(objectives) or len(objectives) > MOST_OBJECTIVES:
            raise FieldError(f"the objectives must differ, and be at most {MOST_OBJECTIVES}", "minimise")
        if len(objectives) == 1:
            refuse_given(self, "needs several objectives", "choose")
        elif self.choose:
            with below("choose"):
                self.choose.check(objectives)
        if self.budget and self.budget.samples:
            raise FieldError(
                "belongs in the budget of the job that is optimised, for each design", "budget", "samples"
            )
