"""Look for ways to collapse in every direction in which some part of the frame can yield.

A frame cannot collapse before its first hinge forms, so these directions lead to mechanisms that unzipping
has missed altogether, and that samples drawn near the known ones would never meet.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hullsure.arrays import Floats, Indices
from hullsure.frames.first_hinges import first_hinges
from hullsure.frames.frame import Frame
from hullsure.frames.limit_analysis import LimitAnalysis
from hullsure.frames.mechanisms import Mechanism, MechanismRow, load_work, margins_of, simplest
from hullsure.frames.sequences import follow

# The β of a mechanism, and the mechanism; and the same as it arrives from a task.
Rated = tuple[float, Mechanism]
RatedRow = tuple[float, MechanismRow]

FARTHEST = 20.0
_ALIKE = 0.97
_DESCENTS, _RAYS_PER_STRAND = 5, 4
_STRIDE = 0.25


def horizon(beta: float) -> float:
    """The β of an event about 100,000 times less likely than one of this β."""
    return float(min(np.sqrt(max(beta, 0) ** 2 + 2 * np.log(1e5)), FARTHEST))


def leaders(alphas: Floats, alike: float, most: int) -> Indices:
    """The first `most` rows of `alphas` whose correlation with each one taken before is below `alike`."""
    waiting, taken = np.arange(len(alphas)), list[int]()
    while waiting.size and len(taken) < most:
        taken.append(int(waiting[0]))
        waiting = waiting[1:][alphas[waiting[1:]] @ alphas[waiting[0]] < alike]
    return np.array(taken, dtype=np.intp)


def directions(frame: Frame, case: int, *, within: float) -> Floats:
    """Directions to explore in standard normal space, as rows, with the most promising first.

    They point towards all the first hinges with a β `within` reach, along each load, and towards each hinge.
    """
    betas, alphas, _ = first_hinges(frame, case).planes
    near = np.argsort(betas.round(8), kind="stable")[: np.count_nonzero(betas < within)]
    towards = alphas[near]
    weaker = -np.isin(np.arange(frame.variables), frame.facets.variable[: frame.facets.count]).astype(float)
    loads = np.eye(frame.loading, frame.variables)[frame.under(case).size > 0]
    slopes = frame.joint.from_normal(np.zeros((frame.variables, 1)))[1]
    axes = frame.joint.normal_gradient(np.vstack([weaker, loads, -loads]).T, np.sign(slopes)).T
    rows = np.vstack([towards[:1], towards.sum(axis=0), axes, towards[1:]])
    lengths = np.linalg.norm(rows, axis=1)
    rows = rows[lengths > 1e-9] / lengths[lengths > 1e-9, None]
    return np.asarray(rows[leaders(rows, _ALIKE, len(rows))])


def rated(frame: Frame, mechanisms: Sequence[Mechanism]) -> tuple[list[Rated], Floats]:
    """The mechanisms that the loads can move, each with its β; and their design points."""
    works = zip(mechanisms, load_work(frame, mechanisms), strict=True)
    moved = [mechanism for mechanism, work in works if work.any()]
    planes = frame.planes(margins_of(frame, moved))
    possible = planes.betas < FARTHEST
    pairs = zip(planes.betas.tolist(), moved, strict=True)
    return [pair for pair in pairs if pair[0] < FARTHEST], planes.points()[:, possible]


def descend(analysis: LimitAnalysis, frame: Frame, points: Floats, *, beta: float, steps: int) -> list[Rated]:
    """The worst mechanism at each point, then the worst at its design point, and so on.

    `beta` is the least that is known, beyond whose horizon nothing is followed.
    """
    collapses: dict[tuple[int, ...], Rated] = {}
    for _ in range(steps):
        limits = (analysis.at(values) for values in frame.joint.values(points).T)
        worst = {limit.mechanism.key: limit.mechanism for limit in limits if limit.mechanism}
        parts = (simplest(frame, mechanism) for mechanism in worst.values())
        new = {part.key: part for part in parts if part.key not in collapses}
        pairs, points = rated(frame, list(new.values()))
        collapses |= {pair[1].key: pair for pair in pairs}
        beta = min([beta, *(pair[0] for pair in pairs)])
        points = points[:, [pair[0] < horizon(beta) for pair in pairs]]
        if not points.size:
            break
    return list(collapses.values())


def explore(frame: Frame, case: int, rays: Floats, *, beta: float) -> tuple[list[Rated], int]:
    """The mechanisms that these rays lead to, and the number of limit analyses."""
    analysis, collapses = LimitAnalysis(frame, case), list[Rated]()
    # While no mechanism is known, the rays are tried further and further out.
    if beta >= FARTHEST:
        for radius in (3.0, 6.0, 12.0, FARTHEST):
            collapses += descend(analysis, frame, radius * rays.T, beta=beta, steps=_DESCENTS)
            if (beta := min([beta, *(pair[0] for pair in collapses)])) < radius + 1:
                break
    if beta >= FARTHEST:
        return collapses, analysis.solves
    # Near in, a lesser mechanism is not hidden by a worse one; far out, a rare one shows at all.
    radii = (max(beta, 0) + 1, horizon(beta))
    points = np.hstack([radius * rays.T for radius in radii])
    return collapses + descend(analysis, frame, points, beta=beta, steps=_DESCENTS), analysis.solves


def explore_locally(frame: Frame, case: int, part: slice, *, beta: float) -> tuple[list[Rated], int]:
    """What `explore` gives, for one part of the frame's strands, each on its own.

    A strand is a run of members from joint to joint.
    """
    first, strands, collapses, solves = first_hinges(frame, case), _strands(frame), list[Rated](), 0
    reach, (betas, alphas, _) = horizon(beta), first.planes
    order = np.argsort(betas.round(8), kind="stable")[: np.count_nonzero(betas < reach)]
    owners = strands[frame.facets.member[first.facets[order]]]
    for strand in np.unique(owners)[part]:
        analysis = LimitAnalysis(frame, case, np.unique(frame.statics.ends[strands == strand]))
        rays = alphas[order[owners == strand][:_RAYS_PER_STRAND]]
        pairs = descend(analysis, frame, reach * rays.T, beta=beta, steps=2)
        collapses += [pair for pair in pairs if pair[0] < reach]
        solves += analysis.solves
    return collapses, solves


def _strands(frame: Frame) -> Indices:
    """The number of each member's strand. Members that alone meet at a node are in one strand."""
    ends = frame.statics.ends.ravel()
    inner = np.flatnonzero(np.bincount(ends)[ends] == 2)
    meeting = sparse.csr_matrix(
        (np.ones(inner.size), (inner // 2, ends[inner])), (frame.members, ends.max() + 1)
    )
    return np.asarray(csgraph.connected_components(meeting @ meeting.T)[1])


def collapse_points(frame: Frame, case: int, rays: Floats) -> Floats:
    """For frames that are not ductile: where rays first meet collapse, as columns, up to the horizon."""
    points, reach, radius = [np.zeros((frame.variables, 0))], FARTHEST, 0.0
    while radius <= reach and len(rays):
        collapsed = follow(frame, case, frame.joint.values(radius * rays.T)).collapsed
        if collapsed.any():
            points.append(radius * rays[collapsed].T)
            reach, rays = min(reach, horizon(radius)), rays[~collapsed]
        radius += _STRIDE * max(radius / 4, 1)
    return np.hstack(points)


def starting_points(frame: Frame, cases: Sequence[int], known: Floats, *, beta: float) -> Floats:
    """Columns around which to sample a brittle frame: where rays meet collapse, and those `known`.

    `beta` is the least that is known. Points too far out to matter are left out.
    """
    met = [collapse_points(frame, case, directions(frame, case, within=horizon(beta))) for case in cases]
    points = np.hstack([*met, known])
    return points[:, np.linalg.norm(points, axis=0) <= FARTHEST]
