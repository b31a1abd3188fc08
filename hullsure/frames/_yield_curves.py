"""The straight sides of the yield surface of one member, in axial force N, moment M and shear V.

Each side reads a·N + b·M + c·V + d·s ≤ R, where s is the frame's load as a share of that at which it buckles
in sway. R is linear in one random strength. Buckling loads depend on that strength less than in proportion,
or not at all, so a side's `scatter` is the share of R that follows the strength; the rest is fixed.
"""

import itertools
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.frames.data import CHORDS, Capacity, Interaction, MemberData, Sway

START, SPAN, END = range(3)
# The corners (V/Vp, ρ) of ρ = (2·V/Vp − 1)², the share of its web that shear takes (EN 1993-1-1, 6.2.8).
_SHEAR_CORNERS = ((1 / 2, 0.0), (2 / 3, 1 / 9), (5 / 6, 4 / 9), (1.0, 1.0))
# Shear varies slowly along a span, and is checked at about this many of its stations.
_SHEAR_STATIONS = 11
_SIGNS = (1.0, -1.0)


class FacetGroup(NamedTuple):
    """The sides of one place on a member that have the same signs and the same strength."""

    place: int
    positions: Floats
    # A row (a, b, c, d) for each side. d is per unit of R.
    sides: Floats
    capacity: Capacity
    scatter: float = 1.0
    buckles: bool = False


def groups_of(member: MemberData, span: Floats, means: Floats) -> Iterator[FacetGroup]:
    """The sides of a member's yield surface, at each place where it can yield.

    `span` has the positions at which its span can yield, and `means` are those of the variables. In bending
    alone and in bars, the two signs follow one another.
    """
    sway = member.get("sway")
    if member["bar"]:
        yield from (groups := list(_bar_groups(member, means)))
        yield from (_bracing(group, sway) for group in groups if sway)
        return
    for place, positions in enumerate((np.zeros(1), span, np.ones(1))):
        if not positions.size:
            continue
        pinned = place != SPAN and member["pinned"][place // 2]
        variable, scale = capacity = member["capacities"][place]
        quadrants = _quadrants(member, pinned=pinned)
        section = [FacetGroup(place, positions, sides, capacity) for sides in quadrants]
        buckling = list(_buckling_groups(member, place, positions, scale * means[variable], pinned=pinned))
        # A buckling load that scatters as the section does lies wholly inside the section's curve.
        covered = (strut := member.get("strut")) and strut["scatter"] == 1 and not member.get("capped")
        yield from (group for group in section if not (covered and group.sides[0, 0] < 0))
        yield from buckling
        if sway and sway["braces"]:
            yield from (_bracing(group, sway) for group in section + buckling)
        elif sway and not pinned:
            yield from (_amplified(group, sway) for group in section)
        yield from _shear_groups(member, place, positions, section, means, pinned=pinned)


def _bar_groups(member: MemberData, means: Floats) -> Iterator[FacetGroup]:
    middle, (tension, compression) = np.array([0.5]), member["capacities"]
    yield FacetGroup(SPAN, middle, _side(axial=1), tension)
    if strut := member.get("strut"):
        capacity = compression[0], strut["strength"] / means[compression[0]]
        yield FacetGroup(SPAN, middle, _side(axial=-1), capacity, strut["axial_scatter"], buckles=True)
    else:
        yield FacetGroup(SPAN, middle, _side(axial=-1), compression)


def _side(*, axial: float = 0, moment: float = 0, shear: float = 0, sway: float = 0) -> Floats:
    return np.array([[axial, moment, shear, sway]], dtype=float)


@cache
def _curve(interaction: Interaction) -> Floats:
    """Rows (a, b, 0, 0) of a·N/Np + b·M/Mp ≤ 1, where both are positive."""
    if interaction == "linear":
        return _side(axial=1, moment=1)
    n = np.linspace(0, 1, CHORDS + 1)
    corners = np.column_stack([n, 1 - n**2 if interaction == "parabolic" else np.cos(np.pi * n / 2)])
    chords = np.stack([corners[:-1], corners[1:]], axis=1)
    sides = np.linalg.solve(chords, np.ones((CHORDS, 2, 1)))[..., 0]
    return np.hstack([sides, np.zeros((CHORDS, 2))])


def _quadrants(member: MemberData, *, pinned: bool) -> list[Floats]:
    """The sides of a section's own curve in N and M, for each pair of their signs."""
    bending = [] if pinned else [_side(moment=sign) for sign in _SIGNS]
    if not (levers := member["levers"]):
        return bending
    pulls = levers[0], -levers[1]
    if pinned or member.get("capped"):
        return bending + [_side(axial=pull) for pull in pulls]
    curve = _curve(member["interaction"])
    return [curve * (pull, sign, 0, 0) for pull, sign in itertools.product(pulls, _SIGNS)]


def _buckling_groups(
    member: MemberData, place: int, positions: Floats, plastic_moment: float, *, pinned: bool
) -> Iterator[FacetGroup]:
    """The sides that a beam's buckling strength adds in compression."""
    capacity, signs = member["capacities"][place], () if pinned else _SIGNS
    if strut := member.get("strut"):
        push = -plastic_moment / strut["strength"]
        curve = _curve(member["interaction"]) if member["levers"] else _curve("linear")
        for sign in signs:
            yield FacetGroup(
                place, positions, curve * (push, sign, 0, 0), capacity, strut["scatter"], buckles=True
            )
        if pinned or (place != SPAN and strut["axial_scatter"] < strut["scatter"]):
            yield FacetGroup(
                place, positions, _side(axial=push), capacity, strut["axial_scatter"], buckles=True
            )


def _amplified(group: FacetGroup, sway: Sway) -> FacetGroup:
    """Sway multiplies moments by 1/(1 − s), so a side becomes m ≤ (1 − n)·(1 − s). This is its tangent.

    The tangent lies inside the curve, and is the Merchant-Rankine rule where the axial force is small.
    """
    axial, moment = group.sides[:, 0], group.sides[:, 1]
    n, s = np.minimum(np.abs(axial) * sway["axial_at_failure"], 0.99), sway["sway_at_failure"]
    sides = np.column_stack([axial * (1 - s), moment, np.zeros_like(n), sway["share"] * (1 - n)])
    scatter = (1 - s) / (1 - float(n.max()) * s)
    return group._replace(sides=sides / (1 - n * s)[:, None], scatter=scatter, buckles=True)


def _bracing(group: FacetGroup, sway: Sway) -> FacetGroup:
    """Sway multiplies all the forces in a brace by 1/(1 − s)."""
    sides = group.sides + _side(sway=sway["share"])
    return group._replace(sides=sides, scatter=group.scatter * (1 - sway["sway_at_failure"]))


def _shear_groups(
    member: MemberData,
    place: int,
    positions: Floats,
    section: list[FacetGroup],
    means: Floats,
    *,
    pinned: bool,
) -> Iterator[FacetGroup]:
    """The sides of yield in shear, and those on which shear lowers the `section`'s plastic moment."""
    if not (shear := member.get("shear")):
        return
    stride = max((positions.size + 1) // (_SHEAR_STATIONS + 1), 1)
    positions, (variable, scale) = positions[stride - 1 :: stride], shear["capacities"][place]
    for sign in _SIGNS:
        yield FacetGroup(place, positions, _side(shear=sign), (variable, scale), shear["scatter"])
    if pinned or not (web_share := shear["web_share"]):
        return
    for group, sign in itertools.product(section, _SIGNS):
        lever = group.capacity[1] * means[group.capacity[0]] / (scale * means[variable])
        chords = []
        for (v0, rho0), (v1, rho1) in itertools.pairwise(_SHEAR_CORNERS):
            slope = web_share * (rho1 - rho0) / (v1 - v0)
            sides = group.sides + _side(shear=sign * slope * lever)
            chords.append(sides / (1 - web_share * rho0 + slope * v0))
        yield FacetGroup(place, positions, np.vstack(chords), group.capacity)
