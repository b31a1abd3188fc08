"""The parts of the result of a `reliability` job."""

from hullsure.jobs._common.results import Record


class DesignPoint(Record):
    pf: float
    beta: float
    design_point: dict[str, float]
    importance: dict[str, float]


class SecondOrder(Record):
    """The β of each formula, or None where it is not applicable."""

    form_beta: float
    breitung: float | None
    hohenbichler: float | None
    tvedt: float | None
    # On the two sides of each tangent axis. A positive one lowers Pf.
    curvatures: list[tuple[float, float]]


class Sensitivity(Record):
    u: float | None = None
    alpha: float | None = None
    gamma: float | None = None
    delta: float | None = None
    eta: float | None = None


class Estimate(Record):
    """The probability of one limit state, or of a system. What the method does not give is None."""

    pf: float
    beta: float | None
    evaluations: int

    interval: tuple[float, float] | None = None
    cov: float | None = None
    samples: int | None = None
    failures: int | None = None
    pf_is_upper_limit: bool = False

    design_point: dict[str, float] | None = None
    importance: dict[str, float] | None = None
    iterations: int | None = None
    design_points: list[DesignPoint] | None = None
    pf_of_all_points: float | None = None
    sorm: SecondOrder | None = None
    sensitivities: dict[str, Sensitivity] | None = None
    partial_factors: dict[str, float | None] | None = None

    margin_mean: float | None = None
    margin_std: float | None = None


class EquivalentMargin(Record):
    """The plane β − α·U with the same probability, and the same sensitivity to each variable."""

    pf: float
    beta: float | None
    alpha: dict[str, float]
    # The relative standard error of the multinormal integral.
    integration_error: float | None


class DunnettSobel(Record):
    pf: float
    beta: float | None
    # The largest error in a correlation between two modes.
    misfit: float


class ModePair(Record):
    modes: tuple[str, str]
    correlation: float
    joint_pf: float


class CorrelationEffect(Record):
    """`entries` follow the `pairs` of the CorrelationEffects. An entry with no value is None."""

    measure: str
    modes: list[str]
    value: float | None
    entries: list[float | None]
    total: float | None
    max_norm: float | None
    leading_pair: tuple[str, str]
    row_norm: float | None
    leading_variable: str
    l1_norm: float | None
    l2_norm: float | None


class CorrelationEffects(Record):
    pairs: list[tuple[str, str, float]]
    measures: list[CorrelationEffect]


class ModelRuns(Record):
    runs: int
    failures: int
    first_failure: str | None
    versions: dict[str, str]
