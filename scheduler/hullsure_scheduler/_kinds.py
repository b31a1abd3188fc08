"""The one place where a kind of job is registered."""

from collections.abc import Callable
from importlib.resources import files
from pkgutil import resolve_name
from typing import Any, NamedTuple, cast

from hullsure import jobs
from hullsure._errors import InvalidJobError, unknown
from hullsure_scheduler._steps import Answer, Plan


class Kind(NamedTuple):
    """Its parts are imported when they are asked for, so that a job waits only for its own."""

    # `hullsure.jobs` has this with Job and with Result after it.
    stem: str
    # Below `_plans`, as module:function.
    planner: str

    @property
    def schema(self) -> type[jobs.Job]:
        return cast(type[jobs.Job], getattr(jobs, f"{self.stem}Job"))

    @property
    def result(self) -> type[jobs.Result]:
        return cast(type[jobs.Result], getattr(jobs, f"{self.stem}Result"))

    @property
    def plan(self) -> Callable[[Any], Plan[Answer]]:
        return cast(Callable[[Any], Plan[Answer]], resolve_name(f"hullsure_scheduler._plans.{self.planner}"))


KINDS = {
    "ship": Kind("Ship", "ship.job:ship_plan"),
    "reliability": Kind("Reliability", "reliability.job:reliability_plan"),
    "frame": Kind("Frame", "frame.job:frame_plan"),
    "route": Kind("Route", "sea.route:route_plan"),
    "sea_state": Kind("SeaState", "sea.sea_state:sea_state_plan"),
    "long_term": Kind("LongTerm", "sea.long_term:long_term_plan"),
    "fatigue": Kind("Fatigue", "sea.fatigue:fatigue_plan"),
    "section": Kind("Section", "section:section_plan"),
    "calibration": Kind("Calibration", "calibration:calibration_plan"),
    "optimise": Kind("Optimise", "optimise.job:optimise_plan"),
}


def template(kind: str) -> str:
    """A commented job file of this kind."""
    if kind not in KINDS:
        raise InvalidJobError(unknown("kind", kind, KINDS))
    return files(jobs).joinpath("templates", f"{kind}.yaml").read_text(encoding="utf-8")
