"""What the plans of a `reliability` job return: plain data with the keys of `ReliabilityResult`."""

from typing import Literal, Required, TypeAlias, TypedDict

from hullsure.jobs._common.convergence import ConvergencePoint
from hullsure.jobs._common.variables import NamedPair
from hullsure.planning.steps import Answer
from hullsure.reliability.correlation_sensitivity import Norms
from hullsure.reliability.sensitivity import VariableSensitivity
from hullsure.reliability.sorm import SecondOrderIndices

BoundsKey: TypeAlias = Literal["bounds", "simple_bounds"]


class BoundsData(TypedDict):
    """Bounds on the probability of failure of a system."""

    lower: float
    upper: float


class SecondOrderFit(SecondOrderIndices):
    """The paraboloid at one design point, with the curvatures on the two sides of each tangent axis."""

    form_beta: float
    curvatures: list[list[float]]


class MarginData(TypedDict):
    """The plane β − α·U that stands for a system, or for one of its cut sets."""

    pf: float
    beta: float
    alpha: dict[str, float]
    integration_error: float


class DunnettSobelData(TypedDict):
    """The system's probability, were its modes tied by one common variable."""

    pf: float
    beta: float
    misfit: float


class ModePairData(TypedDict):
    """The correlation of two modes, and the probability that both fail."""

    modes: list[str]
    correlation: float
    joint_pf: float


class CorrelationEffectData(Norms):
    """How one measure of a system changes with each correlation."""

    measure: str
    modes: list[str]
    value: float
    entries: list[float]


class CorrelationEffectsData(TypedDict):
    """The correlations that were varied, and their effect on each measure."""

    pairs: list[NamedPair]
    measures: list[CorrelationEffectData]


class ModelRunsData(TypedDict):
    """How the runs of a problem's response models went, and the version of each model."""

    runs: int
    failures: int
    first_failure: str | None
    versions: dict[str, str]


class ReachedTargetData(TypedDict):
    """The `value` of `vary` that gives `beta`, and the solution there."""

    beta: float
    vary: str
    value: float
    result: "Solution"


class Solution(TypedDict, total=False):
    """The probability of failure of a job, a loading condition, a mode or a design point.

    Only the keys that the method gives are present. An infinite `beta` is still a float here.
    """

    pf: Required[float]
    beta: Required[float]
    evaluations: int
    method: str
    assumptions: list[str]

    # From sampling.
    interval: tuple[float, float]
    cov: float | None
    samples: int
    failures: int
    pf_is_upper_limit: bool
    undefined: int
    convergence: list[ConvergencePoint]
    estimator: str
    explanation: list[str]
    form: "Solution"

    # From a design point, or from the means.
    design_point: dict[str, float]
    importance: dict[str, float]
    iterations: int
    design_points: list["Solution"]
    pf_of_all_points: float
    sorm: SecondOrderFit
    sensitivities: dict[str, VariableSensitivity]
    correlation_sensitivities: CorrelationEffectsData
    partial_factors: dict[str, float]
    margin_mean: float
    margin_std: float

    # Of a system.
    modes: dict[str, "Solution"]
    bounds: BoundsData
    simple_bounds: BoundsData
    bounds_by: Literal["ditlevsen", "murotsu"]
    dunnett_sobel: DunnettSobelData
    equivalent_margin: MarginData
    cut_sets: list[MarginData]
    mode_pairs: list[ModePairData]

    conditions: dict[str, "Solution"]
    share: float
    target: ReachedTargetData
    model_runs: ModelRunsData


Solved: TypeAlias = Answer[Solution]
