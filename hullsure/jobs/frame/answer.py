"""The result of a `frame` job as its plan builds it: plain data that fits `FrameResult`.

Only the parts that a plan reads again have a type here; `findings.py` says what each key means.
"""

from typing import Literal, NotRequired, TypedDict

from hullsure.frames.redundancy import PanelContainment, ReserveIndices, ResidualIndices

# A part of the result that no plan reads.
Entry = dict[str, object]


class BoundsEntry(TypedDict):
    """Bounds on a probability."""

    lower: float
    upper: float


class SampledPf(TypedDict):
    """A probability of collapse from samples, with its 95% interval."""

    pf: float
    beta: float
    interval: tuple[float, float]


class SystemPf(TypedDict):
    """The probability of a series system, with Ditlevsen's bounds and the simple ones."""

    pf: float
    beta: float
    bounds: BoundsEntry
    simple_bounds: BoundsEntry


class LevelEntry(TypedDict):
    """The probability of `level` failures in a row, from this many `paths`."""

    level: int
    paths: int
    pf: float
    beta: float
    bounds: BoundsEntry


class SiteEntry(TypedDict):
    """A place that fails, by the job's names."""

    member: str
    node: str | None
    position: NotRequired[float]
    moment: NotRequired[Literal["anticlockwise", "clockwise"]]
    axial: NotRequired[Literal["tension", "compression"]]
    mode: NotRequired[Literal["shear", "buckling"]]
    # The hinges of a mechanism have these.
    rotation: NotRequired[float | None]
    extension: NotRequired[float | None]
    slip: NotRequired[float | None]
    # The steps of a path have this.
    beta: NotRequired[float]


class MechanismEntry(TypedDict):
    """A way to collapse, with its hinges and its safety margin."""

    pf: float
    beta: float
    hinges: list[SiteEntry]
    margin: dict[str, float]
    constant: float
    load_case: str | None
    found_by: NotRequired[Literal["unzipping", "check"]]


class PathEntry(TypedDict):
    """The likeliest of the `merged` failure paths that end in one mechanism."""

    pf: float
    beta: float
    steps: list[SiteEntry]
    alpha: dict[str, float]
    load_case: str | None
    merged: int
    merged_pf: float


class MemberEntry(TypedDict):
    """A member's share of the collapses, and of their plastic work."""

    member: str
    involvement: float
    work: float | None


class DamageEntry(ResidualIndices):
    """The frame after one case of damage. It has a probability only if one was asked for and found."""

    name: str
    members: list[str]
    load_case: str | None
    collapse_load_factor: float
    survives: bool
    note: NotRequired[str]
    pf: NotRequired[float]
    beta: NotRequired[float]
    interval: NotRequired[tuple[float, float]]
    beta_loss: NotRequired[float | None]


class RedundancyFigures(ReserveIndices):
    """The measures of redundancy, with the worst case of damage first."""

    load_case: str | None
    collapse_load_factor: float
    design_load_factor: float
    residual_strength_index: float | None
    survival_after_first_failure: float | None
    beta_reserve: float | None
    damage: list[DamageEntry]
    containment: dict[str, PanelContainment]


class CollapseFigures(TypedDict, total=False):
    """The keys that a frame has if anything in it is random."""

    first_hinge_beta: float
    levels: list[LevelEntry]
    pf: float
    beta: float
    bounds: BoundsEntry
    simple_bounds: BoundsEntry
    members: list[MemberEntry]
    mechanisms: list[MechanismEntry]
    paths: list[PathEntry]
    failure_tree: list[Entry]
    search: Entry
    level: Literal[1, 2, 3, "mechanism"]
    # These are there if sampling has checked the search.
    interval: tuple[float, float]
    evaluations: int
    explained: float
    check: Entry


class FrameAnswer(CollapseFigures):
    """The whole result of a `frame` job."""

    method: Literal["beta_unzipping", "load_factors"]
    first_hinge_load_factor: float
    collapse_load_factor: float
    elastic_buckling_load_factor: float | None
    buckling_lengths: dict[str, float]
    assumptions: list[str]
    load_cases: NotRequired[dict[str | None, Entry]]
    redundancy: NotRequired[RedundancyFigures]
