"""The `frame` job: collapse of a plane frame or truss."""

from hullsure.errors import FieldError
from hullsure.formats.validation import WILL_BE_PREPARED
from hullsure.jobs.frame.keys import FrameKeys
from hullsure.jobs.frame.layout import Layout, Parts, lay_out
from hullsure.jobs.frame.redundancy import check_redundancy
from hullsure.limits import Limit


class FrameJob(FrameKeys):
    """The probability that a plane frame or truss collapses."""

    def model_post_init(self, context: object) -> None:
        if not (self.loads or self.load_cases):
            raise FieldError("is missing; give loads, load_cases or both", "loads")
        Limit.LOAD_CASES.check(len(self.load_cases), "load_cases")
        if self.search.level != "mechanism" and (self.check or self.redundancy):
            key = "check" if self.check else "redundancy"
            raise FieldError("is about collapse, and so needs search.level: mechanism", key)
        # An object may name tables, which are read when it is run.
        if context is not WILL_BE_PREPARED and (parts := parts_of(self)):
            checked_layout(self, parts)


def parts_of(job: FrameJob) -> Parts | None:
    """The job's nodes, members and loads; or None while any of them is the name of a table."""
    cases = {name: loads for name, loads in job.load_cases.items() if not isinstance(loads, str)}
    if isinstance(job.nodes, str) or isinstance(job.members, str) or isinstance(job.loads, str):
        return None
    return Parts(job.nodes, job.members, job.loads or [], cases) if cases == job.load_cases else None


def checked_layout(job: FrameJob, parts: Parts) -> Layout:
    """The frame by numbers, if it suits what the job asks of it."""
    Limit.MEMBERS.check(len(parts.members), "members")
    layout = lay_out(job, parts)
    if not (layout.random or job.redundancy):
        raise FieldError(
            "no load and no strength is random; for load factors alone, add redundancy: true", "loads"
        )
    if job.redundancy:
        check_redundancy(job.redundancy, parts.members)
        if job.redundancy.design_load == "allowable_stress":
            # This raises where a section gives too little for its stresses.
            for member in layout.members:
                member.yield_loads()
    return layout
