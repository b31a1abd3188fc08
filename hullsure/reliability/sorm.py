"""The second-order reliability method: a paraboloid in place of the tangent plane.

Curvatures have two rows, for the two sides of each tangent axis. A positive one lowers Pf.
"""

from typing import Literal, TypeAlias, TypedDict

import numpy as np
from scipy import special

from hullsure.arrays import Floats, Indices
from hullsure.probability.expression import Expression
from hullsure.probability.laws import log_normal_density
from hullsure.reliability._roots import crossings
from hullsure.reliability.space import Space

SormFormula: TypeAlias = Literal["breitung", "hohenbichler", "tvedt"]
SORM_FORMULAS: tuple[SormFormula, ...] = ("breitung", "hohenbichler", "tvedt")

_REACHES = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)


class SecondOrderIndices(TypedDict):
    """The generalised β by each formula, or None where the formula does not apply."""

    breitung: float | None
    hohenbichler: float | None
    tvedt: float | None


def second_order_indices(beta: float, curvatures: Floats) -> SecondOrderIndices:
    """The indices of a paraboloid with these curvatures, at the distance `beta` from the origin.

    >>> round(second_order_indices(2.0, np.zeros((2, 3)))["tvedt"], 12)
    2.0
    """
    # If the origin fails, the formulas hold for survival.
    sign = -1.0 if beta < 0 else 1.0
    beta, curvatures = sign * beta, sign * curvatures
    log_first_order = float(special.log_ndtr(-beta))
    mills = float(np.exp(log_normal_density(beta) - log_first_order))

    def product(z: complex) -> float:
        terms = 1 + z * curvatures.astype(complex)
        return float((terms**-0.5).mean(axis=0).prod().real) if (terms.real > 0).all() else np.nan

    def index(factor: float) -> float | None:
        log_probability = log_first_order + np.log(factor) if factor > 0 else np.nan
        return -sign * float(special.ndtri_exp(log_probability)) if log_probability < 0 else None

    breitung = product(beta)
    terms = breitung - product(beta + 1) + (beta + 1) * (breitung - product(beta + 1j))
    return {
        "breitung": index(breitung),
        "hohenbichler": index(product(mills)),
        "tvedt": index(breitung + (beta - mills) * terms),
    }


def principal_curvatures(space: Space, expression: Expression, beta: float, alpha: Floats) -> Floats:
    """The curvatures of the Hessian at the design point, which is found by differences of the gradient."""
    tangents = _tangents(alpha)
    calls = [call for name, call in space.problem.calls.items() if name in expression.names]
    step = max((10 * call.step for call in calls), default=1e-4)
    offsets = step * np.hstack([np.zeros((len(alpha), 1)), tangents, -tangents])
    gradients = space.with_gradient(expression, beta * alpha[:, None] + offsets)[1]
    centre, above, below = np.split(gradients, [1, len(alpha)], axis=1)
    hessian = tangents.T @ ((above - below) / -(alpha @ centre)) / (2 * step)
    if not np.isfinite(hessian).all():
        return np.full((2, len(hessian)), np.nan)
    return np.tile(np.linalg.eigvalsh(hessian + hessian.T) / 2, (2, 1))


def fitted_curvatures(
    space: Space, expression: Expression, beta: float, alpha: Floats, *, forward: bool
) -> Floats:
    """Curvatures through a point of the surface on each side of each tangent axis. NaN if one has none."""
    tangents, distance = _tangents(alpha, forward=forward), float(np.clip(abs(beta), 1, 3))
    feet = beta * alpha[:, None] + distance * np.hstack([tangents, -tangents])

    def margin(heights: Floats, lines: Indices) -> Floats:
        return space.of_expression(expression, feet[:, lines] + heights * alpha[:, None])

    ends = np.zeros((2, feet.shape[1]))
    lines = np.arange(feet.shape[1])
    if not lines.size:
        return ends
    values = np.tile(margin(ends[0], lines), (2, 1))
    outwards = np.where(values[0] >= 0, 1.0, -1.0)
    for reach in _REACHES:
        ends[:, lines], values[0, lines] = [ends[1, lines], reach * outwards[lines]], values[1, lines]
        values[1, lines] = margin(ends[1, lines], lines)
        if not (lines := lines[(values[0, lines] >= 0) == (values[1, lines] >= 0)]).size:
            break
    if lines.size or np.isnan(values).any():
        return np.full((2, tangents.shape[1]), np.nan)
    return (2 * crossings(margin, ends, values, tolerance=1e-7) / distance**2).reshape(2, -1)


def _tangents(alpha: Floats, *, forward: bool = False) -> Floats:
    """Gram-Schmidt on the variables' axes. Pu takes them forward; SSC-398's results need them backward."""
    # An axis with no part in α is a tangent as it is, and the last of the others is redundant.
    axes = np.delete(np.eye(len(alpha)), np.flatnonzero(np.abs(alpha) > 1e-7)[-1], axis=1)
    return (
        np.linalg.qr(np.column_stack([alpha, axes if forward else axes[:, ::-1]])).Q[:, 1:].astype(np.float64)
    )
