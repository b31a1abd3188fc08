"""The panels of plating between joints and stiffeners, and the load that each brings to its supports."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hullsure.arrays import Floats
from hullsure.sections import layout as at
from hullsure.sections.network import Network, Run
from hullsure.sections.plating import Stiffener, Stretch, Support, between
from hullsure.sections.profiles import levers, profile

# By the number of its free edges, a panel buckles as one this many times as broad between supports.
# With one it is √(4/0.43), and with two the panel is a wide column.
_FREE_EDGES = (1.0, 3.05, 1e3)
# The share of its yield stress that the rule gives to plating of any breadth between frames.
BARE_SHARE = 0.1


class Panel(NamedTuple):
    """Plating between two supports, with the mean scantlings of its plates, in metres and MPa."""

    supports: tuple[Support, Support]
    stretches: list[Stretch]
    breadth: float
    thickness: float
    yield_stress: float
    modulus: float
    span: float

    @property
    def is_long(self) -> bool:
        """Whether it is no broader than the span, and so buckles as a long plate."""
        return self.breadth <= self.span * (1 + 1e-9)

    @property
    def buckling_breadth(self) -> float:
        """The breadth of a panel with both edges held that buckles as this one does."""
        return self.breadth * _FREE_EDGES[sum(support.kind == "free" for support in self.supports)]

    @property
    def effective_share(self) -> float:
        """The share of it that carries load at yield strain thanks to its longitudinal supports."""
        shorter = min(self.buckling_breadth, self.span)
        stockiness = min(self.thickness / shorter * math.sqrt(self.modulus / self.yield_stress), 0.8)
        return shorter / self.buckling_breadth * stockiness * (2.25 - 1.25 * stockiness)

    @property
    def area_per_support(self) -> float:
        """Its area in m², shared between the edges that are held."""
        held = sum(support.kind != "free" for support in self.supports)
        return self.breadth * self.thickness / max(held, 1)

    @property
    def load_per_support(self) -> float:
        """The load that it brings to each support at yield strain, in MN."""
        return self.effective_share * self.area_per_support * self.yield_stress


def panels_of(
    run: Run,
    network: Network,
    members: Floats,
    stiffeners: Sequence[Stiffener],
    numbers_on: Mapping[int, list[int]],
) -> Iterator[Panel]:
    """The panels of a run, in order. `numbers_on` has the numbers of the stiffeners on each edge."""
    marks: list[tuple[float, Support]] = []
    stretches, length = run.stretches, 0.0
    for edge, stretch in zip(run.edges, stretches, strict=True):
        for number in numbers_on.get(edge, ()):
            marks.append(
                (length + abs(stiffeners[number].distance - stretch.start), Support("stiffener", number))
            )
        length += stretch.length
    marks.sort()
    if run.is_ring and marks:
        marks, stretches = [*marks, (marks[0][0] + length, marks[0][1])], 2 * stretches
    else:
        first, last = (Support("free" if network.is_free(joint) else "joint", joint) for joint in run.joints)
        marks = [(0.0, first), *marks, (length, last)]
    for (near, first), (far, last) in itertools.pairwise(marks):
        if plating := list(between(stretches, near, far)):
            yield panel_of((first, last), plating, network, members)


def panel_of(
    supports: tuple[Support, Support], stretches: list[Stretch], network: Network, members: Floats
) -> Panel:
    """The panel that these stretches of plating make between two supports."""
    breadth = area = squash = stiffness = span = 0.0
    for stretch in stretches:
        plate = members[network.paths[stretch.path].member].tolist()
        its_area = stretch.length * (plate[at.THICKNESS] - plate[at.LOSS]) / 1e3
        breadth, area, span = breadth + stretch.length, area + its_area, max(span, plate[at.SPAN])
        squash, stiffness = squash + its_area * plate[at.YIELD], stiffness + its_area * plate[at.MODULUS]
    return Panel(supports, stretches, breadth, area / breadth, squash / area, stiffness / area, span)


class Column(NamedTuple):
    """A stiffener with the panels beside it, as a column between frames. Forces are in MN."""

    euler: float
    bar_area: float
    # Of the plating that it holds, but no more than half a span of that on each side.
    plating_area: float
    plating_yield_stress: float
    load_at_yield: float

    @property
    def buckling_stress(self) -> float:
        """Its Euler stress, in MPa."""
        return self.euler / (self.bar_area + self.plating_area)

    @property
    def is_weaker_than_bare(self) -> bool:
        """Whether it buckles below the stress that the rule gives to the plating with no stiffener."""
        return self.buckling_stress < BARE_SHARE * self.plating_yield_stress


def column_of(bar: Floats, beside: Sequence[Panel], upright: float) -> Column:
    """The column of the stiffener whose row is `bar`. `upright` is the sine of its web's angle."""
    height, web, breadth, flange = profile(bar)
    thickness = beside[0].thickness
    web_lever, flange_lever = levers(bar, height, flange, thickness)
    web_area, flange_area = height * web, breadth * flange
    bar_area, effective = web_area + flange_area, sum(p.effective_share * p.area_per_support for p in beside)
    inertia = web_area * (height**2 / 12 + web_lever**2) + flange_area * flange_lever**2
    inertia -= (web_area * web_lever + flange_area * flange_lever) ** 2 / (bar_area + effective)
    inertia = inertia * upright**2 + effective * thickness**2 / 12
    return Column(
        (math.pi / bar[at.SPAN]) ** 2 * bar[at.MODULUS] * inertia,
        bar_area,
        sum(panel.area_per_support * min(panel.span / panel.breadth, 1) for panel in beside),
        beside[0].yield_stress,
        bar_area * bar[at.YIELD] + sum(panel.load_per_support for panel in beside),
    )
