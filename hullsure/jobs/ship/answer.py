"""The plain data that the plan of a `ship` job returns. `result.py` says what each key means."""

from typing import NotRequired, TypedDict

from hullsure.jobs.fatigue.answer import FatigueAnswer
from hullsure.jobs.frame.answer import FrameAnswer
from hullsure.jobs.long_term.answer import LongTermAnswer
from hullsure.jobs.route.answer import RouteAnswer
from hullsure.jobs.sea_state.answer import SeaStateAnswer
from hullsure.jobs.section.answer import SectionAnswer
from hullsure.ship.terms import HullMode, Sense


class SeriesEntry(TypedDict):
    """A series system's probability, with `lower` and `upper` bounds."""

    pf: float
    beta: float
    bounds: dict[str, float]


class VerdictEntry(TypedDict):
    """A lifetime β against its target. The `mode` is a hull's, `frame`, `system` or `fatigue`."""

    mode: str
    beta: float
    target: float
    met: bool
    detail: NotRequired[str]


class StrengthEntry(TypedDict):
    """A nominal strength at the age that is assessed."""

    mode: HullMode
    sense: Sense
    moment_knm: float
    stress_mpa: float | None
    modulus_m3: float | None
    member: str | None


class PartAnswers(TypedDict):
    """The results of the jobs that the ship's is made of. Those in dicts are by condition or by detail."""

    route: RouteAnswer | None
    storm: dict[str, SeaStateAnswer]
    long_term: dict[str, LongTermAnswer]
    fatigue: dict[str, FatigueAnswer]
    frame: FrameAnswer | None
    section: SectionAnswer | None


class ShipAnswer(SeriesEntry):
    """The result of a `ship` job. The parts that no other plan reads are left as plain objects."""

    life_years: float | None
    age_years: float | None
    meets_targets: bool
    targets: list[VerdictEntry]
    lifetime: dict[str, object]
    storm: dict[str, object] | None
    importance: dict[str, float]
    by_age: list[dict[str, object]]
    strengths: list[StrengthEntry]
    loads: dict[str, dict[str, float]]
    uncertainty: dict[str, dict[str, object]]
    check: dict[str, object] | None
    parts: PartAnswers
    assumptions: list[str]
