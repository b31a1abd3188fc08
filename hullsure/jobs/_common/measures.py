"""What a kind of job declares in its `measures.py`, so that `optimise` can search for its best design."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from hullsure.errors import FieldPath
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.planning.steps import Answer, Plan
from hullsure.probability.multinormal import safety_index

Prepared = TypeVar("Prepared", bound=PreparedJob)
PlainResult = TypeVar("PlainResult")
# A number, or one for each of several named parts, such as the hinges of a frame.
Measure = float | dict[str, float]
Measures = dict[str, Measure]

# The names that a weight may have. Only the first is priced.
WEIGHTS = ("weight", "frame_weight")
# An index beyond this is held at it, so that differences of indices are finite.
_FARTHEST_INDEX = 38.0
# So that the logarithm of an interval's end is finite.
_LEAST_PF = 1e-300


class Offered(NamedTuple):
    """The names of a job's measures: those that are quick, and those that need its whole analysis."""

    quick: list[str]
    analysed: list[str]


class Steel(NamedTuple):
    """What a structure is weighed and priced by.

    Attributes:
        volumes: The volume behind each of the `WEIGHTS` that the job offers.
        member_count: The members of a frame, or the stiffeners of a section.
    """

    volumes: dict[str, float]
    member_count: int


class Reading(Enum):
    """Where in its 95% interval a sampled probability is read."""

    ESTIMATE = auto()
    WORST = auto()
    BEST = auto()


class Smoothness(Enum):
    """How measures vary with the design, which sets the step of a search's finite differences."""

    SMOOTH = auto()
    # With small corners, as where one mode of failure takes over from another.
    CORNERED = auto()
    # In small steps, as a sampled probability does.
    SAMPLED = auto()


class KindMeasures(ABC, Generic[Prepared, PlainResult]):
    """The measures of one prepared job. A kind's own class is named for it, as `FrameMeasures` is.

    A kind must say which measures it offers and how they are read. The rest is optional.
    """

    # The measures that are safety indices, or differ from one by a constant.
    safety_indices: ClassVar[tuple[str, ...]] = ("beta", "component_beta")
    # For a measure that only some jobs offer, the sentence that tells a user what it needs.
    hints: ClassVar[Mapping[str, str]] = {}

    def __init__(self, prepared: Prepared) -> None:
        self.prepared = prepared

    @abstractmethod
    def offered(self) -> Offered:
        """The measures that objectives and constraints may name for this job."""

    @abstractmethod
    def read(self, result: PlainResult, reading: Reading) -> Measures:
        """The measures in the result of the job's plan. One that is not sampled ignores `reading`."""

    def steel_plan(self) -> Plan[Steel]:
        """Find the volumes behind the job's weights."""
        yield from ()
        return Steel({}, 0)

    def youngs_moduli(self) -> Sequence[float]:
        """The Young's moduli of the structure that is weighed, which show whether it is of one metal."""
        return ()

    def quick_plan(self, wanted: Collection[str]) -> Plan[Measures]:
        """Find those of the quick measures that are wanted, other than weights."""
        yield from ()
        return {}

    def search_plan(self) -> Plan[Answer[PlainResult]] | None:
        """A cheaper plan with the same measures as the job's own, for a design that is not reported."""
        return None

    def smoothness(self, used: Collection[str]) -> Smoothness:
        """How the roughest of the measures that are used varies with the design."""
        return Smoothness.CORNERED

    @classmethod
    def as_designed(cls, job: dict[str, Any], designed: Sequence[FieldPath]) -> dict[str, Any]:
        """The job as written, with any defaults that differ when these fields are designed."""
        return job

    def check_design(self, designed: Sequence[FieldPath]) -> None:
        """Raise FieldError, with a path in this job, if designing these fields would give a false answer."""
        return

    def design_warnings(self, designed: Sequence[FieldPath]) -> Iterator[str]:
        """Tell of what stays fixed in the job, though in the ship it would follow these fields."""
        yield from ()

    def check_warnings(self, measures: Measures) -> Iterator[str]:
        """Tell of the job's own checks that the chosen design fails, though it meets its constraints."""
        yield from ()


def least(measure: Measure) -> float:
    """A measure as one number: that of its least part, if it has several."""
    return min(measure.values()) if isinstance(measure, dict) else measure


def finite_index(beta: float | None) -> float:
    """The safety index, held within ±38. One that is not known counts as the worst."""
    if beta is None or math.isnan(beta):
        return -_FARTHEST_INDEX
    return min(max(beta, -_FARTHEST_INDEX), _FARTHEST_INDEX)


def read_pf(estimate: Mapping[str, Any], reading: Reading) -> float:
    """The probability in a part of a result that has a `pf`, and an `interval` if it was sampled."""
    if reading is Reading.ESTIMATE or not estimate.get("interval"):
        return float(estimate["pf"])
    low, high = estimate["interval"]
    return float(max(high, estimate["pf"]) if reading is Reading.WORST else max(low, _LEAST_PF))


def read_beta(estimate: Mapping[str, Any], reading: Reading) -> float:
    """The finite safety index that goes with `read_pf`."""
    if estimate.get("pf") is None:
        return finite_index(None)
    pf = read_pf(estimate, reading)
    # The estimate's own index keeps digits that a probability near 0 or 1 has lost.
    has_index = pf == estimate["pf"] and estimate.get("beta") is not None
    return finite_index(estimate["beta"] if has_index else safety_index(pf))


def read_system(result: Mapping[str, Any], reading: Reading) -> Measures:
    """The measures `beta` and `pf` of a whole result, if it has a probability."""
    if result.get("pf") is None:
        return {}
    return {"beta": read_beta(result, reading), "pf": read_pf(result, reading)}
