"""The result of an `optimise` job."""

import base64
import operator
from collections.abc import Iterator
from functools import reduce
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, StringConstraints

from hullsure.formats.job_text import job_text
from hullsure.jobs._common.results import Record, Result, Table, amount_text, cell_of, record_table, some_of
from hullsure.jobs._registry import KINDS

# A result may come from another machine, and these names are written to disk.
_FileName = Annotated[str, StringConstraints(pattern=r"^design-[0-9]+-[\w.-]*$")]
# The published schema lists the results of these kinds first, and in this order.
_PUBLISHED_ORDER = ("ship", "frame", "section", "reliability")

if TYPE_CHECKING:
    _Analysis = Result
else:
    # The result of any kind that can be optimised.
    _KINDS = [KINDS[name] for name in dict.fromkeys([*_PUBLISHED_ORDER, *KINDS])]
    _Analysis = reduce(operator.or_, [kind.result for kind in _KINDS if kind.has_measures])


class Candidate(Record):
    """A design that was tried. One whose analysis failed has an `error`, and is infeasible."""

    design: dict[str, Any]
    objectives: dict[str, float]
    measures: dict[str, float]
    feasible: bool
    violation: float | None
    error: str | None = None


class ConstraintState(Record):
    """How the chosen design stands in a constraint. The `margin` is a share of the limit."""

    constraint: str
    part: str | None
    value: float
    limit: float
    margin: float
    met: bool
    active: bool

    @property
    def title(self) -> str:
        return self.constraint + (f" ({self.part})" if self.part else "")


class ActiveBound(Record):
    """A design variable that ended at one end of its range or its catalogue."""

    variable: str
    bound: Literal["lower", "upper"]
    value: float


class SearchStep(Record):
    """An iteration, a cycle or a generation of the search.

    `objectives` has the best feasible value of each so far; for sqp and pu, those of the step's design.
    """

    step: int
    analyses: int
    objectives: dict[str, float]
    feasible: bool
    beta: float | None = None


class Effect(Record):
    """The means of the objectives over the runs at one level of one variable."""

    variable: str
    level: Any
    objectives: dict[str, float]


class Preference(Record):
    """The weight of each objective in the choice from the front."""

    weights: dict[str, float]
    consistency_ratio: float | None


class OptimiseResult(Result):
    """The best design that was found, or the nearest if none meets the constraints."""

    method: str
    feasible: bool
    confirmed: bool | None
    design: dict[str, Any]
    objectives: dict[str, float]
    measures: dict[str, float]
    constraints: list[ConstraintState]
    active_bounds: list[ActiveBound] = Field(default_factory=list)
    before: Candidate
    front: list[Candidate]
    preference: Preference | None
    history: list[SearchStep]
    effects: list[Effect]
    component_targets: dict[str, float] | None
    candidates: list[Candidate]
    evaluations: int
    analyses: int
    failed: int
    analysis: _Analysis | None
    job: dict[str, Any]
    files: dict[_FileName, str]
    assumptions: list[str]

    def figures(self) -> dict[str, Any]:
        return {"feasible": str(self.feasible).lower(), **self.objectives, "analyses": self.analyses}

    def missed_checks(self) -> list[str]:
        """The constraints that are broken, and the checks that the chosen design's own analysis misses."""
        missed = [f"constraint {state.title}" for state in self.constraints if not state.met]
        if not (missed or self.feasible):
            missed.append("confirmation of the design")
        return missed + (self.analysis.missed_checks() if self.analysis else [])

    def _shortfall(self) -> float:
        return max((-state.margin for state in self.constraints), default=0.0)

    def tables(self) -> Iterator[Table]:
        before, after = self.before.design | self.before.measures, self.design | self.measures
        rows = [(name, cell_of(before.get(name)), cell_of(value)) for name, value in after.items()]
        yield Table("before_and_after", ("name", "before", "after"), rows)
        tightest_first = sorted(self.constraints, key=lambda state: state.margin)
        tables: dict[str, list[dict[str, Any]]] = {
            "constraints": [_constraint_row(state) for state in tightest_first],
            "front": [_design_row(candidate) for candidate in self.front],
            "effects": [
                {"variable": effect.variable, "level": cell_of(effect.level), **effect.objectives}
                for effect in self.effects
            ],
            "history": [
                {"step": step.step, "analyses": step.analyses, "beta": step.beta, **step.objectives}
                for step in self.history
            ],
            "candidates": [
                _design_row(candidate) | {"violation": candidate.violation, "error": candidate.error}
                for candidate in self.candidates
            ],
        }
        yield from (record_table(name, records) for name, records in tables.items() if records)

    def summary(self) -> list[tuple[str, str]]:
        lines = [("Outcome", self._outcome())]
        for name, value in self.objectives.items():
            text = amount_text(value)
            if before := self.before.objectives.get(name):
                text += f", from {amount_text(before)} ({(value - before) / abs(before):+.1%})"
            lines.append((name, text))
        broken = [state for state in self.constraints if not state.met]
        active = [state for state in self.constraints if state.active and state.met]
        for label, states in (("Broken", broken), ("Active", active)):
            if states:
                lines.append(
                    (label, some_of([f"{state.title} at {amount_text(state.value)}" for state in states]))
                )
        if self.active_bounds:
            ends = (
                f"{end.variable} at its {end.bound}, {amount_text(end.value)}" for end in self.active_bounds
            )
            lines.append(("At their bounds", "; ".join(ends)))
        if self.front:
            lines.append(("Pareto front", f"{len(self.front):,} designs"))
        work = f"{self.evaluations:,} designs, {self.analyses:,} whole analyses"
        if self.failed:
            work += f", {self.failed:,} failed"
        return [*lines, ("Method", f"{self.method.replace('_', ' ')}, {work}")]

    def _outcome(self) -> str:
        if self.feasible and self.confirmed:
            return "a design meets the constraints, and a fresh analysis confirms it"
        if self.feasible:
            return "a design met the constraints in the search, but is NOT CONFIRMED"
        if all(state.met for state in self.constraints):
            return "NO DESIGN IS CONFIRMED to meet the constraints; this one may"
        return "NO DESIGN FOUND meets the constraints; this is the nearest"

    def _attachments(self) -> dict[str, bytes]:
        name = "design.yaml" if self.feasible else "nearest-design.yaml"
        copies = {file: base64.b64decode(content) for file, content in self.files.items()}
        return {name: job_text(self.job).encode()} | copies


def _design_row(candidate: Candidate) -> dict[str, Any]:
    design = {name: cell_of(value) for name, value in candidate.design.items()}
    return design | candidate.objectives | candidate.measures


def _constraint_row(state: ConstraintState) -> dict[str, Any]:
    row = state.model_dump(exclude={"met", "active"})
    if not state.met:
        return row | {"state": "BROKEN"}
    return row | {"state": "active" if state.active else "met"}
