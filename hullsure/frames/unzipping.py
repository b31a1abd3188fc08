"""One level of β-unzipping (Pu, 1995, section 2.3), for a bundle of branches at once.

A branch is a sequence of hinges. Its index is the distance, in standard normal space, to the likeliest
point at which they all form. Ranking on it, and not on the last margin alone, lets both signs of every
hinge compete: a hinge that needs low loads is unlikely after one that needed high loads.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure.arrays import Flags, Floats, Indices
from hullsure.frames._stages import Closures, Stages
from hullsure.frames.branches import Branch, ChildBranch, Ending, Expansion, Pruned, Window, likeliest_first
from hullsure.frames.first_hinges import first_hinges, in_groups
from hullsure.frames.frame import Frame
from hullsure.frames.mechanisms import Mechanism
from hullsure.probability.multinormal import both_fail

# The further hinges that get a margin, besides two for each that has formed, whose twins take up places.
_SHORTLIST = 48
_BLOCK = 2**19
_LEADS = 24
_FARTHEST = 37.0
_REFINEMENTS = 3
# The first branch of a bundle this large, and now and then that of a smaller one, tries every hinge. That
# finds the local mechanisms that lie off its way.
_WORTH_A_SURVEY = 4


def expand(frame: Frame, case: int, branches: Sequence[Branch], window: Window) -> Expansion:
    """The hinges within Δβ of the likeliest to follow each branch, and the mechanisms that it nears."""
    depth, expansion = len(branches[0].hinges), Expansion()
    width = frame.facets.locks.shape[1] * (frame.variables + frame.statics.relief.shape[1])
    listed, groups = _SHORTLIST + 2 * depth, len(frame.facets.group_starts)
    size = max(_BLOCK // max(listed * width, frame.facets.count), 1)
    surveyed = int(groups > listed and (len(branches) >= _WORTH_A_SURVEY or depth % 16 == 2))
    rated: list[_Closed] = []
    for start in (*range(surveyed), *range(surveyed, len(branches), size)):
        end, tried = (1, groups) if start < surveyed else (start + size, listed)
        block = _Block(frame, case, branches[start:end], tried)
        expansion.points += block.points.tolist()
        expansion.children += block.children(start, window, expansion.pruned)
        expansion.endings += block.endings(window)
        rated += block.mechanisms(window)

    expansion.children.sort()
    expansion.pruned["budget"].add(
        np.array([child.probability for child in expansion.children[window.children :]])
    )
    del expansion.children[window.children :]
    expansion.endings = sorted(expansion.endings, key=likeliest_first)[: window.endings]
    distinct: dict[tuple[int, ...], _Closed] = {}
    for closed in sorted(rated, key=lambda closed: closed[:2]):
        distinct.setdefault(closed.mechanism.key, closed)
    kept = list(distinct.values())[: window.endings]
    if frame.plain:
        expansion.mechanisms = [closed.mechanism for closed in kept]
    else:
        expansion.leads = [(list(closed.mechanism.facets), closed.point.tolist()) for closed in kept[:_LEADS]]
    return expansion


class _Closed(NamedTuple):
    """A mechanism that a further hinge closes, with its likeliest point and that point's distance."""

    distance: float
    mechanism: Mechanism
    point: Floats


class _Block:
    """Branches of one depth, each with the `tried` further hinges that are nearest to forming."""

    def __init__(self, frame: Frame, case: int, branches: Sequence[Branch], tried: int) -> None:
        self._frame, self._case = frame, case
        self._hinges = np.array([branch.hinges for branch in branches], dtype=np.intp)
        stages = Stages(frame, case, self._hinges)
        if self._hinges.size:
            self.points = self._likeliest_points(np.array([branch.start for branch in branches]))
            self._further, open_ = self._shortlist(stages, tried)
            betas, alphas = frame.tangents(stages.margins(self._further), self.points)
        else:
            self.points, first = np.zeros((1, frame.variables)), first_hinges(frame, case)
            self._further, open_ = first.facets[None], np.ones((1, first.facets.size), dtype=bool)
            betas, alphas = first.planes.betas[None], first.planes.alphas[None]

        self._radii, directions = _polar(self.points)
        self._betas, self._alphas = betas.clip(-1e3, 1e3), alphas
        if frame.facets.interacts.any():
            open_ = open_ & self._foremost()
        self._rhos = (alphas @ directions[..., None])[..., 0].clip(-1, 1)
        self._distances = np.where(open_, _distances(self._radii, self._betas, self._rhos).round(8), np.inf)
        self._closures = self._mechanism_test(stages)

    def _likeliest_points(self, starts: Floats) -> Floats:
        margins = Stages(self._frame, self._case, self._hinges[:, :-1]).margins(self._hinges[:, -1:])
        points = starts
        for _ in range(_REFINEMENTS):
            betas, alphas = self._frame.tangents(margins, points)
            points = _nearest_in_both(starts, betas.clip(-1e3, 1e3), alphas[:, 0])
        return points

    def _shortlist(self, stages: Stages, size: int) -> tuple[Indices, Flags]:
        """The facets that are nearest to yield, one from a group; and whether each can still form."""
        facets, hinges = self._frame.facets, self._hinges
        slacks = stages.slacks(self._frame.joint.values(np.ascontiguousarray(self.points.T))).round(9)
        by_group = np.minimum.reduceat(slacks, facets.group_starts, axis=1)
        # A brittle member breaks once, and each site of another has one hinge.
        owners = np.where(facets.residual[facets.member] == 0, 3 * facets.member, facets.site)
        spent = np.zeros((len(hinges), owners.max() + 1), dtype=bool)
        np.put_along_axis(spent, owners[hinges], True, axis=1)
        by_group[spent[:, owners[facets.group_starts]]] = np.inf

        groups = np.argsort(by_group, axis=1, kind="stable")[:, :size]
        rows = np.arange(len(hinges))[:, None]
        choices = in_groups(facets, groups)
        chosen = facets.group_starts[groups] + slacks[rows[..., None], choices].argmin(axis=2)
        return chosen, by_group[rows, groups] < np.inf

    def _hinge_points(self, rows: Indices, columns: Indices) -> Floats:
        """The likeliest points of branches with a further hinge each."""
        return _nearest_in_both(
            self.points[rows], self._betas[rows, columns, None], self._alphas[rows, columns]
        )

    def _foremost(self) -> Flags:
        """Where a facet forms, no other of its site is further passed: its axial force has the right sign."""
        sites = self._frame.facets.site[self._further]
        rows, hinge, rival = np.nonzero(sites[:, :, None] == sites[:, None, :])
        points = self._hinge_points(rows, hinge)
        hinge_room, rival_room = (
            self._betas[rows, columns] - np.einsum("ij,ij->i", self._alphas[rows, columns], points)
            for columns in (hinge, rival)
        )
        foremost, behind = np.ones(sites.shape, dtype=bool), rival_room < hinge_room - 1e-6
        foremost[rows[behind], hinge[behind]] = False
        return foremost

    def _mechanism_test(self, stages: Stages) -> Closures:
        """Hinges that also stretch end a path as soon as they would be a mechanism if they only turned."""
        exact = stages.closures(self._further)
        if not self._frame.facets.interacts.any():
            return exact
        turning = stages.turning_closures(self._further)
        flows = np.where(turning.moved[..., None], turning.flows, exact.flows)
        return Closures(exact.loose | turning.loose, exact.moved | turning.moved, flows)

    def _probabilities(self, chosen: Flags) -> Floats:
        """The probability of both the branch so far and the further hinge, as in Pu's discarding process."""
        radii = np.broadcast_to(self._radii, chosen.shape)[chosen]
        betas = self._betas[chosen]
        # A branch that the medians reach is taken to be certain.
        pairs = np.where(radii > 0, both_fail(radii, betas, self._rhos[chosen]), special.ndtr(-betas))
        # The formula is good to a rounding of the likelier event. Below that, an upper bound stands in.
        lost = pairs < 1e-12 * special.ndtr(-np.minimum(np.where(radii > 0, radii, np.inf), betas))
        return np.where(lost, special.ndtr(-self._distances[chosen]), pairs)

    def _within_reach(self, window: Window) -> Flags:
        return np.asarray(self._distances < min(-special.ndtri(window.least_probability), _FARTHEST))

    def children(self, first: int, window: Window, pruned: dict[str, Pruned]) -> list[ChildBranch]:
        distances = np.where(self._closures.loose, np.inf, self._distances)
        inside = distances < distances.min(axis=1, keepdims=True, initial=np.inf) + window.delta_beta
        near = self._within_reach(window) & (distances < np.inf)
        probabilities = special.ndtr(-distances)
        probabilities[near] = self._probabilities(near)
        likely = near & (probabilities >= window.least_probability)
        pruned["window"].add(probabilities[~inside & (distances < np.inf)])
        pruned["discarded"].add(probabilities[inside & ~likely])
        kept = inside & likely
        columns = (
            distances[kept],
            self._betas[kept].round(8),
            first + np.nonzero(kept)[0],
            self._further[kept],
        )
        return list(map(ChildBranch, *(column.tolist() for column in (*columns, probabilities[kept]))))

    def _closing(self, window: Window) -> Flags:
        closing = self._closures.moved & self._within_reach(window)
        if self._frame.ductile and self._hinges.size:
            # A mechanism without the last hinge was there before it formed.
            flows = np.abs(self._closures.flows)
            closing &= flows[..., -1] > 1e-6 * np.maximum(flows.max(axis=2), 1)
        return closing

    def endings(self, window: Window) -> list[Ending]:
        flows, facets = self._closures.flows, self._frame.facets
        slight = 1e-6 * np.maximum(np.abs(flows).max(axis=2, keepdims=True, initial=0), 1)
        kept = facets.residual[facets.member[self._hinges]]
        flows = flows[..., :: facets.locks.shape[1]]
        # A hinge that would have to turn backwards unloads instead, unless its member is gone.
        closing = self._closing(window) & ((flows > -slight) | (kept == 0)[:, None]).all(axis=2)
        probabilities, (rows, columns) = (
            self._probabilities(closing),
            np.nonzero(closing),
        )
        endings = []
        for index in np.argsort(-probabilities, kind="stable")[: 2 * window.endings]:
            row, column = rows[index], columns[index]
            moving = (flows[row, column] > slight[row, column]) | (kept[row] < 1)
            last = int(self._further[row, column])
            hinges, needed = self._hinges[row].tolist(), self._hinges[row, moving].tolist()
            endings.append(Ending(float(probabilities[index]), self._case, [*hinges, last], [*needed, last]))
        return endings

    def mechanisms(self, window: Window) -> list[_Closed]:
        if not self._frame.ductile:
            return []
        rows, columns = np.nonzero(self._closing(window))
        order = np.argsort(self._distances[rows, columns], kind="stable")[: 2 * window.endings]
        rows, columns, closed = rows[order], columns[order], []
        for row, column, point in zip(rows, columns, self._hinge_points(rows, columns), strict=True):
            flows = np.append(self._closures.flows[row, column], 1)
            facets = np.append(self._hinges[row], self._further[row, column]) ^ (
                (flows < 0) & self._frame.plain
            )
            mechanism = Mechanism.of(self._case, facets, np.abs(flows))
            closed.append(_Closed(float(self._distances[row, column]), mechanism, point))
        return closed


def _polar(points: Floats) -> tuple[Floats, Floats]:
    radii = np.linalg.norm(points, axis=1, keepdims=True)
    return radii, points / np.where(radii > 0, radii, 1)


def _distances(radii: Floats, betas: Floats, rhos: Floats) -> Floats:
    """The distance to the nearest point beyond both a plane and the tangent at a branch's point."""
    corner = np.sqrt(radii**2 + (betas - rhos * radii) ** 2 / np.maximum(1 - rhos**2, 1e-12))
    return np.where(betas <= rhos * radii, radii, np.where(betas * rhos >= radii, betas, corner))


def _nearest_in_both(starts: Floats, betas: Floats, alphas: Floats) -> Floats:
    """The nearest point beyond both a plane and the tangent at a start, for one plane to each start."""
    radii, directions = _polar(starts)
    rhos = (alphas * directions).sum(axis=1, keepdims=True)
    corners = starts + (betas - rhos * radii) / np.maximum(1 - rhos**2, 1e-12) * (alphas - rhos * directions)
    points = np.where(betas <= rhos * radii, starts, np.where(betas * rhos >= radii, betas * alphas, corners))
    return np.asarray(points * np.minimum(1, 20 / np.maximum(_polar(points)[0], 1e-300)))
