"""One level of β-unzipping (Pu, 1995, section 2.3), for a bundle of branches at once.

A branch is a sequence of hinges. Its index is the distance, in standard normal space, to the likeliest
point at which they all form. Ranking on it, and not on the last margin alone, lets both signs of every
hinge compete: a hinge that needs low loads is unlikely after one that needed high loads.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullsure._arrays import Floats
from hullsure.frames._frame import Frame
from hullsure.reliability._linear import linear_indices

# The next hinges of a branch that are worth a FORM analysis, as ranked by their tangent planes.
_SHORTLIST = 24


class Branch(NamedTuple):
    hinges: Sequence[int]
    # The likeliest point of the branch without its last hinge; empty for the intact frame.
    start: Sequence[float]


class Offshoot(NamedTuple):
    path_beta: float
    hinge_beta: float
    hinge: int


class Expansion(NamedTuple):
    point: list[float]
    # Likeliest first.
    offshoots: list[Offshoot]
    mechanisms: list[list[int]]
    # Whether hinges inside the window missed the shortlist.
    crowded: bool


def expand(frame: Frame, branches: Sequence[Branch], delta_beta: float) -> list[Expansion]:
    """The hinges within `delta_beta` of the likeliest to follow each branch, and the mechanisms it nears."""
    points = _likeliest_points(frame, branches)
    values, slopes = frame.joint.from_normal(points.T)
    shortlists, shortlisted, mechanisms, runners_up = [], [], [], []
    for column, branch in enumerate(branches):
        stable, found = frame.closures(branch.hinges)
        hinges = np.flatnonzero(stable.repeat(2))
        margins = frame.margins(branch.hinges)[hinges]
        betas, alphas = _tangent_planes(frame, margins, points[column], values[:, column], slopes[:, column])
        distances = np.linalg.norm(_nearest_in_both(points[column], betas, alphas), axis=1)
        order = np.lexsort((betas, distances))
        shortlists.append(hinges[order[:_SHORTLIST]])
        shortlisted.append(margins[order[:_SHORTLIST]])
        runners_up.append(distances[order[_SHORTLIST:]].min(initial=np.inf))
        mechanisms.append(found)

    betas, alphas = _planes(frame, np.concatenate(shortlisted))
    expansions, start = [], 0
    for point, hinges, found, runner_up in zip(points, shortlists, mechanisms, runners_up, strict=True):
        rows = slice(start, start := start + len(hinges))
        distances = np.linalg.norm(_nearest_in_both(point, betas[rows], alphas[rows]), axis=1)
        # A hinge that was taken to form must not narrow the window for the others.
        edge = distances[betas[rows] > -np.inf].min(initial=np.inf) + delta_beta
        offshoots = sorted(map(Offshoot, distances.tolist(), betas[rows].tolist(), hinges.tolist()))
        kept = [offshoot for offshoot in offshoots if offshoot.path_beta < edge]
        expansions.append(Expansion(point.tolist(), kept, found, bool(runner_up < edge)))
    return expansions


def _likeliest_points(frame: Frame, branches: Sequence[Branch]) -> Floats:
    points = np.zeros((len(branches), len(frame.joint.laws)))
    grown = [row for row, branch in enumerate(branches) if branch.hinges]
    if grown:
        margins = [frame.margins(branches[row].hinges[:-1])[branches[row].hinges[-1]] for row in grown]
        for row, beta, alpha in zip(grown, *_planes(frame, np.array(margins)), strict=True):
            points[row] = _nearest_in_both(np.array(branches[row].start), beta[None], alpha[None])[0]
    return np.where(np.isfinite(points), points, 0.0)


def _planes(frame: Frame, margins: Floats) -> tuple[Floats, Floats]:
    # These only rank branches, so three digits will do, and a hinge in doubt is taken to form.
    betas, alphas = linear_indices(margins, frame.joint, tolerance=1e-3, max_iterations=50)
    return np.where(np.isnan(betas), -np.inf, betas), alphas


def _tangent_planes(
    frame: Frame, margins: Floats, point: Floats, values: Floats, slopes: Floats
) -> tuple[Floats, Floats]:
    gradients = frame.joint.normal_gradient(margins.T, slopes[:, None]).T
    lengths = np.maximum(np.linalg.norm(gradients, axis=1), 1e-150)
    return (margins @ values - gradients @ point) / lengths, -gradients / lengths[:, None]


def _nearest_in_both(point: Floats, betas: Floats, alphas: Floats) -> Floats:
    """For each plane, the point nearest the origin that lies beyond it and beyond the tangent at `point`."""
    radius = float(np.linalg.norm(point))
    direction = point / radius if radius else point
    rho = alphas @ direction
    with np.errstate(all="ignore"):
        corner = (betas - rho * radius) / np.maximum(1 - rho * rho, 1e-12)
        on_both = point + corner[:, None] * (alphas - rho[:, None] * direction)
        on_new = betas[:, None] * alphas
        nearest = np.where((betas * rho >= radius)[:, None], on_new, on_both)
        nearest = np.where((betas <= rho * radius)[:, None], point, nearest)
        return np.where((np.abs(nearest) < 1e3).all(axis=1, keepdims=True), nearest, np.inf)
