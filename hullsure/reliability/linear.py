"""FORM on margins that are weighted sums of the variables."""

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.probability.joint import Joint
from hullsure.reliability.form import Ending, column_dot, find_design_points

# The probability beyond this distance, under 1e-88, is taken as zero.
_REACH = 20.0


def linear_indices(
    margins: Floats, joint: Joint, *, tolerance: float = 1e-7, max_iterations: int = 500
) -> tuple[Floats, Floats]:
    """β and a row of α for each row of coefficients.

    β is infinite for a margin that cannot fail or cannot hold, and NaN where no search could find it.
    """
    with np.errstate(all="ignore"):
        lowest, highest = np.array([law.from_normal(np.array([-_REACH, _REACH])) for law in joint.laws]).T
    least = (margins * np.where(margins > 0, lowest, highest)).sum(axis=1)
    most = (margins * np.where(margins > 0, highest, lowest)).sum(axis=1)
    betas, alphas = np.select([least >= 0, most <= 0], [np.inf, -np.inf], np.nan), np.zeros_like(margins)
    uncertain = np.flatnonzero((least < 0) & (most > 0))
    if not uncertain.size:
        return betas, alphas
    columns = np.ascontiguousarray(margins[uncertain].T)

    def margin(u: Floats, chosen: Indices) -> tuple[Floats, Floats]:
        x, slopes = joint.from_normal(u)
        coefficients = columns.take(chosen, axis=1)
        return column_dot(coefficients, x), joint.normal_gradient(coefficients, slopes)

    points = find_design_points(
        margin,
        variables=len(joint.laws),
        cases=uncertain.size,
        tolerance=tolerance,
        max_iterations=max_iterations,
    )
    converged = points.ending == Ending.CONVERGED
    remote = column_dot(points.u, points.u) > _REACH**2
    at_origin = margins[uncertain] @ joint.from_normal(np.zeros((len(joint.laws), 1)))[0][:, 0]
    betas[uncertain] = np.where(
        converged, points.beta, np.where(remote, np.copysign(np.inf, at_origin), np.nan)
    )
    alphas[uncertain[converged]] = points.alpha.T[converged]
    for row in uncertain[np.isnan(betas[uncertain])]:
        betas[row], alphas[row] = dual_index(margins[row], joint)
    return betas, alphas


def dual_index(margin: Floats, joint: Joint) -> tuple[float, Floats]:
    """β and α by a slow search that needs no slopes, for a margin whose design point is at a corner.

    With a Lagrange multiplier the problem splits into one for each variable, solved here on a grid. The
    index is good to about three decimals where the problem is convex, and too low where it is not. It is
    NaN if the margin's variables are correlated.
    """
    used = np.flatnonzero(margin)
    point = np.zeros((len(margin), 1))
    if np.isin(used, joint.correlated).sum() > 1:
        return np.nan, point[:, 0]
    grid = np.linspace(-_REACH, _REACH, 4001)
    terms = np.array([margin[index] * joint.laws[index].from_normal(grid) for index in used.tolist()])
    at_origin = terms[:, grid.size // 2].sum()
    terms /= at_origin

    def relaxed(log_multiplier: float) -> tuple[Indices, float, float]:
        costs = grid**2 / 2 + np.exp(log_multiplier) * terms
        best = costs.argmin(axis=1)
        return best, costs.min(axis=1).sum(), terms[np.arange(used.size), best].sum()

    low, high = -25.0, 25.0
    if relaxed(high)[2] >= 0:
        return float(np.copysign(np.inf, at_origin)), point[:, 0]
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if relaxed(middle)[2] > 0 else (low, middle)
    best, half_square, _ = relaxed(high)
    point[used, 0] = grid[best] * np.sign(at_origin)
    alpha = joint.normal_gradient(point, np.ones_like(point))[:, 0]
    return float(np.copysign(np.sqrt(2 * max(half_square, 0)), at_origin)), alpha / np.linalg.norm(alpha)
