"""One design that was tried, with its measures and its standing in each constraint."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from hullsure.jobs._common.measures import Measures, least
from hullsure.jobs.optimise.answer import CandidateEntry
from hullsure.jobs.optimise.design_space import Design
from hullsure.jobs.optimise.goals import Objective, Standing
from hullsure.jobs.optimise.plans.measuring import IntervalEnds
from hullsure.planning.steps import Answer


@dataclass(eq=False)
class Trial:
    """A design as one evaluation found it.

    Attributes:
        whole: Whether it was held to all the constraints, and not only to those that need no analysis.
        objectives: The value of each of the job's objectives. There are none if the analysis failed.
        error: Why its analysis failed, if that did.
        answer: That of its analysis, if it was kept.
        interval_ends: The ends of its measures' 95% intervals, if any measure was sampled.
    """

    design: Design
    whole: bool
    measures: Measures = field(default_factory=dict)
    objectives: list[float] = field(default_factory=list)
    standings: list[Standing] = field(default_factory=list)
    error: str | None = None
    answer: Answer | None = None
    interval_ends: IntervalEnds | None = None

    @property
    def violation(self) -> float:
        """The sum of the shortfalls in the constraints that it breaks, each as a share of its limit."""
        if self.error:
            return math.inf
        return math.fsum(-standing.margin for standing in self.standings if not standing.met)

    @property
    def feasible(self) -> bool:
        return not self.violation

    def entry(self, objectives: Sequence[Objective]) -> CandidateEntry:
        """The trial as the result lists it, with each measure as one number."""
        texts = [objective.text for objective in objectives]
        numbers = {name: least(measure) for name, measure in self.measures.items()}
        return {
            "design": self.design,
            "objectives": dict(zip(texts, self.objectives, strict=False)),
            "measures": {name: number for name, number in numbers.items() if math.isfinite(number)},
            "feasible": self.feasible,
            "violation": self.violation,
            "error": self.error,
        }
