"""The parts of the result of a `frame` job."""

from typing import Literal

from pydantic import Field

from hullsure.jobs._common.results import Bounds, Interim, Record


class Site(Record):
    """An end of a member, at `node`; a `position` in its span, as a share of its length; or a whole bar."""

    member: str
    node: str | None
    position: float | None = None
    # The signs of the moment and of the axial force that it fails under.
    moment: Literal["anticlockwise", "clockwise"] | None = None
    axial: Literal["tension", "compression"] | None = None
    # Set if shear or buckling has a part in the failure.
    mode: Literal["shear", "buckling"] | None = None


class Hinge(Site):
    """A site of a mechanism, with its plastic deformation.

    `rotation` is a share of the mechanism's largest, positive if the end moment is anticlockwise.
    `extension` and the shear `slip` go with it; if nothing turns, they are shares of the largest. Broken
    members have none of these.
    """

    rotation: float | None
    extension: float | None = None
    slip: float | None = None


class Mechanism(Record):
    """A ductile frame collapses this way when `constant` + Σ margin[name]·name is below zero."""

    pf: float
    beta: float | None
    hinges: list[Hinge]
    margin: dict[str, float]
    constant: float
    load_case: str | None = None
    found_by: Literal["unzipping", "check"] = "unzipping"


class Step(Site):
    """One failure in a path."""

    # The β of its margin alone, while the earlier hinges have formed.
    beta: float | None


class FailurePath(Record):
    """The likeliest of the `merged` paths to one mechanism. `alpha` is its equivalent margin's."""

    pf: float
    beta: float | None
    steps: list[Step]
    alpha: dict[str, float]
    load_case: str | None
    merged: int
    merged_pf: float


class TreeNode(Step):
    """A step of the failure tree.

    `parent` is a place in the tree's list, and `path_pf` the probability of getting this far.
    """

    parent: int | None
    level: int
    load_case: str | None
    path_pf: float | None
    collapse: bool


class Level(Record):
    """The probability of `level` failures in a row, from a series system of this many `paths`."""

    level: int
    pf: float
    beta: float | None
    bounds: Bounds
    paths: int


class Pruned(Record):
    """Branches that the search did not follow.

    `probability` is the most that the frame takes any of these branches, and `likeliest` that of one.
    """

    branches: int
    probability: float
    likeliest: float


class SearchRecord(Record):
    """How far β-unzipping went, and what it left out."""

    levels: int
    branches: int
    mechanisms: int
    # Whether the budget, and not only Δβ, cut branches off.
    truncated: bool
    branches_per_level: int | None = None
    pruned: Pruned | None = None
    pruned_by: dict[str, Pruned] | None = None


class CheckRecord(Record):
    """The samples that checked the search."""

    method: Literal["limit_analysis", "failure_sequence"]
    samples: int
    cov: float
    # Linear programmes solved, or sequences followed.
    analyses: int
    mechanisms_added: int
    convergence: list[Interim] = Field(default_factory=list)


class MemberShare(Record):
    """The share of collapses in which a member fails, and its mean share of their plastic work."""

    member: str
    involvement: float
    work: float | None


class LoadCase(Record):
    """The probability of collapse and the load factors under one load case alone."""

    pf: float | None
    beta: float | None
    interval: tuple[float, float] | None
    collapse_load_factor: float | None
    first_hinge_load_factor: float | None


class DamageCase(Record):
    """What is left of the frame when some of its members are damaged."""

    name: str
    members: list[str]
    load_case: str | None
    collapse_load_factor: float | None
    residual_strength_index: float | None
    damaged_strength_ratio: float | None
    damaged_margin: float | None
    survives: bool
    pf: float | None = None
    beta: float | None = None
    interval: tuple[float, float] | None = None
    beta_loss: float | None = None
    # Why it has no probability, or why that is in doubt.
    note: str | None = None


class Containment(Record):
    """Whether the damage in a stiffened panel spreads."""

    contained: bool
    ductility_needed: float | None
    # The most stiffeners whose loss is contained; None if there is no end to them.
    most_lost: int | None


class RedundancyRecord(Record):
    """The measures of redundancy of SSC-354.

    Loads are multiples of the nominal ones, in the load case with the least reserve.
    """

    load_case: str | None
    collapse_load_factor: float | None
    design_load_factor: float | None
    reserve_strength: float | None
    reserve_strength_index: float | None
    redundancy_index: float | None
    # The least of any damage case.
    residual_strength_index: float | None
    survival_after_first_failure: float | None
    beta_reserve: float | None
    damage: list[DamageCase]
    containment: dict[str, Containment]
