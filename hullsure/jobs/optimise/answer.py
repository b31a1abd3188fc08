"""The plain data that the plan of an `optimise` job returns. `result.py` says what each key means."""

from typing import Literal, TypedDict

from hullsure.jobs.optimise.design_space import Design


class CandidateEntry(TypedDict):
    design: Design
    objectives: dict[str, float]
    measures: dict[str, float]
    feasible: bool
    violation: float
    error: str | None


class ConstraintEntry(TypedDict):
    constraint: str
    part: str | None
    value: float
    limit: float
    margin: float
    met: bool
    active: bool


class BoundEntry(TypedDict):
    variable: str
    bound: Literal["lower", "upper"]
    value: float


class StepEntry(TypedDict):
    step: int
    analyses: int
    objectives: dict[str, float]
    feasible: bool
    beta: float | None


class EffectEntry(TypedDict):
    variable: str
    level: object
    objectives: dict[str, float]


class PreferenceEntry(TypedDict):
    weights: dict[str, float]
    consistency_ratio: float | None


class OptimiseAnswer(TypedDict):
    method: str
    feasible: bool
    confirmed: bool | None
    design: Design
    objectives: dict[str, float]
    measures: dict[str, float]
    constraints: list[ConstraintEntry]
    active_bounds: list[BoundEntry]
    front: list[CandidateEntry]
    preference: PreferenceEntry | None
    history: list[StepEntry]
    effects: list[EffectEntry]
    component_targets: dict[str, float] | None
    candidates: list[CandidateEntry]
    evaluations: int
    analyses: int
    failed: int
    # The answer of the kind that is optimised.
    analysis: object
    job: dict[str, object]
    files: dict[str, str]
    before: CandidateEntry
    assumptions: list[str]
