"""FORM on margins that are weighted sums of the variables."""

import numpy as np

from hullsure._arrays import Floats, Indices
from hullsure.probability._joint import Joint
from hullsure.reliability._form import Ending, column_dot, find_design_points

# The probability beyond this distance, under 1e-88, is taken as zero.
_REACH = 20.0


def linear_indices(
    margins: Floats, joint: Joint, *, tolerance: float = 1e-7, max_iterations: int = 500
) -> tuple[Floats, Floats]:
    """β and a row of α for each row of coefficients.

    β is infinite for a margin that cannot fail or cannot hold, and NaN where the search did not converge.
    """
    with np.errstate(all="ignore"):
        lowest, highest = np.array([law.from_normal(np.array([-_REACH, _REACH])) for law in joint.laws]).T
    least = (margins * np.where(margins > 0, lowest, highest)).sum(axis=1)
    most = (margins * np.where(margins > 0, highest, lowest)).sum(axis=1)
    betas, alphas = np.where(least >= 0, np.inf, -np.inf), np.zeros_like(margins)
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
    return betas, alphas
