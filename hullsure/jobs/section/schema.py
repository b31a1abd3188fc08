"""The `section` job: the properties and the ultimate moments of a midship section."""

from typing import Annotated, Literal

from pydantic import Field

from hullsure.errors import FieldError
from hullsure.formats.rao_keys import Bearing
from hullsure.formats.schema import ONE_OR_MORE, Count, Positive, refuse_given, require_given
from hullsure.formats.validation import WILL_BE_PREPARED
from hullsure.jobs._common.correlation_models import CorrelationModel
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs._common.section.schema import Section
from hullsure.jobs._common.variables import Correlation, Variables
from hullsure.jobs.reliability.problem import Problem, Statement, build_problem
from hullsure.jobs.section.rule import Moments, RuleCheck
from hullsure.limits import Limit


class SectionJob(Job):
    """With `variables`, it also samples the scatter of the moment at each curvature."""

    kind: Literal["section"] = "section"
    section: Section
    steps: Annotated[Count, Field(ge=10, le=5000)] = 100
    angles_deg: Annotated[list[Bearing], ONE_OR_MORE, Field(max_length=720)] | None = None
    design_moment_knm: Moments | None = None
    model_bias: Annotated[Positive, Field(le=10)] | None = None
    csr: RuleCheck | None = None
    variables: Variables | None = None
    correlations: list[Correlation] | None = None
    correlation_models: list[CorrelationModel] | None = None
    samples: Annotated[Count, Field(ge=10)] | None = None

    def model_post_init(self, context: object) -> None:
        if self.design_moment_knm and not (self.design_moment_knm.hog and self.design_moment_knm.sag):
            raise FieldError("must be above 0", "design_moment_knm")
        if not self.section.vary:
            unused = ("variables", "correlations", "correlation_models", "samples")
            return refuse_given(self, "has no use unless the section has `vary`", *unused)
        require_given(self, "for the section's `vary`", "variables")
        Limit.SAMPLES.check(self.samples or 0, "samples")
        if context is not WILL_BE_PREPARED:
            scatter_problem(self, None)
        return None


def scatter_problem(job: SectionJob, section: MeshedSection | None) -> Problem:
    """The random variables of a section that has `vary`, as the problem that is sampled."""
    correlations = job.correlations or (), job.correlation_models or ()
    return build_problem(
        Statement(job.variables or {}, "ultimate_hog", None, None, *correlations, {}, job.section, section)
    )
