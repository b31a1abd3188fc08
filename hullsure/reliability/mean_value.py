"""The mean-value method: a limit state is linearised at the means, and only two moments are used."""

import math

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError
from hullsure.probability.expression import Expression
from hullsure.probability.laws import Constant, Law, Normal
from hullsure.probability.nataf import moments
from hullsure.probability.parameters import stated_moments
from hullsure.probability.truncation import Truncated
from hullsure.reliability.space import Space


def normal_twin(name: str, law: Law) -> Law:
    """The normal distribution with the mean and the variance of the variable of this name."""
    if isinstance(law, Constant):
        return law
    mean, std = moments(law) if isinstance(law, Truncated) else stated_moments(law)
    if not math.isfinite(std):
        raise AnalysisError(f"the mean-value index needs a variance, and {name} has none")
    return Normal(mean, std)


def mean_value_margin(space: Space, expression: Expression) -> tuple[float, float, Floats]:
    """The mean, standard deviation and α of a limit state's tangent plane at the origin."""
    value, gradient = space.with_gradient(expression, np.zeros((space.dimension, 1)))
    std = float(np.hypot.reduce(gradient[:, 0], initial=0.0))
    if not (0 < std < np.inf and np.isfinite(value[0] / std)):
        raise AnalysisError("at the means, the limit state is undefined or has no slope")
    return float(value[0]), std, -gradient[:, 0] / std
