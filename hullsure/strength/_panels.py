"""The collapse stress of one stiffener with its plating, as a mean over their whole area.

`breadth` is the spacing of the stiffeners. A flat bar has no flange, and a `web_yield` of 0 is the plating's.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, wraps
from inspect import Parameter, signature
from typing import Any, NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.strength import _plates as plates
from hullsure.strength.formula import Span, formula, rising_root


class Column(NamedTuple):
    area: Floats
    # From the plating's middle plane, and from there to the stiffener's top.
    centroid: Floats
    top: Floats
    inertia: Floats


@dataclass(frozen=True, kw_only=True)
class Strip:
    span: Floats
    breadth: Floats
    thickness: Floats
    web_height: Floats
    web_thickness: Floats
    yield_stress: Floats
    modulus: Floats
    flange_breadth: Any = 0
    flange_thickness: Any = 0
    web_yield: Any = 0

    @property
    def bar_yield(self) -> Floats:
        return np.where(self.web_yield > 0, self.web_yield, self.yield_stress)

    @cached_property
    def whole(self) -> Column:
        return self.column(1)

    @cached_property
    def mean_yield(self) -> Floats:
        plating = self.breadth * self.thickness / self.whole.area
        return plating * self.yield_stress + (1 - plating) * self.bar_yield

    def slenderness(self, stress: Floats) -> Floats:
        return plates.slenderness_of(self.breadth, self.thickness, stress, self.modulus)

    def column(self, effective: Any) -> Column:
        """With this share of the plating."""
        heights = np.array([self.thickness, self.web_height, self.flange_thickness])
        areas = heights * [effective * self.breadth, self.web_thickness, self.flange_breadth]
        middles = np.cumsum(heights, axis=0) - heights / 2 - self.thickness / 2
        area = areas.sum(axis=0)
        centroid = (areas * middles).sum(axis=0) / area
        inertia = (areas * (heights**2 / 12 + (middles - centroid) ** 2)).sum(axis=0)
        return Column(area, centroid, heights.sum(axis=0) - self.thickness / 2 - centroid, inertia)

    def euler(self, column: Column) -> Floats:
        return np.pi**2 * self.modulus * column.inertia / (column.area * self.span**2)


def _of_a_strip(function: Callable[..., Floats]) -> Callable[..., Floats]:
    """Give it the keywords of a Strip in place of its first parameter."""
    shared = signature(Strip).parameters

    @wraps(function)
    def spread(**given: Floats) -> Floats:
        return function(Strip(**{key: given.pop(key) for key in shared}), **given)

    own: list[Parameter] = list(signature(function).parameters.values())[1:]
    spread.__signature__ = signature(function).replace(parameters=[*shared.values(), *own])  # type: ignore[attr-defined]
    return spread


def _panel_range(plate: float, column: float, web: float | None = None) -> Any:
    def ranges(**given: Floats) -> Iterator[Span]:
        strip = Strip(**{key: given[key] for key in signature(Strip).parameters})
        yield from plates.plate_range(0, plate)(**given)
        yield Span("a column slenderness", np.sqrt(strip.mean_yield / strip.euler(strip.whole)), high=column)
        if web:
            # They assume that the stiffener does not trip.
            flat = strip.flange_breadth * strip.flange_thickness == 0
            yield Span(
                "a flat bar's height over thickness", flat * strip.web_height / strip.web_thickness, high=web
            )

    return ranges


def _perry(squash: Floats, euler: Floats, imperfection: Floats) -> Floats:
    """The least positive root of (squash − x)(euler − x) = imperfection·euler·x, or infinity."""
    half = (squash + (1 + imperfection) * euler) / 2
    root = np.sqrt(half**2 - squash * euler)
    found = np.where(half - root > 0, half - root, half + root)
    return np.where(found > 0, found, np.inf)


@formula("SSC-398, eq. 2.2.19", _panel_range(5, 2.5))
@_of_a_strip
def panel_paik_lee(strip: Strip) -> Floats:
    """Paik and Lee's collapse stress of a panel: a fit to 130 tests, capped at yield and Euler's stress."""
    plate, column = strip.slenderness(strip.mean_yield) ** 2, strip.mean_yield / strip.euler(strip.whole)
    fitted = 0.995 + 0.936 * column + 0.170 * plate + 0.188 * column * plate - 0.067 * column**2
    return strip.mean_yield / np.sqrt(np.maximum(fitted, np.maximum(column, 1) ** 2))


def _bent(**given: Floats) -> Iterator[Span]:
    yield from _panel_range(5, 2.5)(**given)
    yield Span("an end_ratio", given["end_ratio"], -1, 1)
    yield Span("a moment_ratio", given["moment_ratio"], high=1)


@formula("SSC-398, eq. 2.2.22-26", _bent, signed=("end_ratio",), smooth=False)
@_of_a_strip
def panel_ssc398(strip: Strip, *, moment_ratio: Any = 0, end_ratio: Any = 1) -> Floats:
    """Collapse stress of a panel by the lesser of beam-column and torsional-flexural buckling.

    Its plating twists freely, so it is low.
    """
    effective = plates.frankland(strip.slenderness(strip.yield_stress))
    column, stress = strip.column(effective), strip.mean_yield
    widths = np.array([effective * strip.breadth, strip.web_height, strip.flange_breadth])
    thicknesses = np.array([strip.thickness, strip.web_thickness, strip.flange_thickness])
    plating, flange = (widths**3 * thicknesses / 12)[::2]
    apart = strip.web_height + (strip.thickness + strip.flange_thickness) / 2
    about_centroid = column.inertia + plating + flange + strip.web_height * strip.web_thickness**3 / 12
    polar = about_centroid + column.area * (column.centroid - apart * flange / (plating + flange)) ** 2
    warping = apart**2 * plating * flange / (plating + flange)
    twisting = (
        strip.modulus
        * ((widths * thicknesses**3).sum(axis=0) / 7.8 + np.pi**2 * warping / strip.span**2)
        / polar
    )
    euler = strip.euler(column)
    both = (
        2
        * euler
        * twisting
        / (
            euler
            + twisting
            + np.sqrt((euler + twisting) ** 2 - 4 * about_centroid / polar * euler * twisting)
        )
    )

    def plastic(elastic: Floats) -> Floats:
        return np.where(elastic <= 0.6 * stress, elastic, stress * (1 - 0.24 * stress / elastic))

    lost = np.maximum(moment_ratio, np.sqrt(np.maximum(0.4, 0.6 + 0.4 * end_ratio) * moment_ratio))
    return (
        np.minimum(plastic(euler) * np.maximum(1 - lost, 0), plastic(both)) * column.area / strip.whole.area
    )


def _iterated(strip: Strip, reduction: Callable[[Floats], Floats], gain: float) -> Floats:
    """The plating's effective breadth depends on the stress at its edges, which depends on that breadth."""
    edge = stress = strip.mean_yield
    for _ in range(40):
        slenderness = strip.slenderness(edge)
        factor = reduction(slenderness)
        area = strip.whole.area - strip.breadth * strip.thickness * (
            1 - gain * factor * plates.perfect(slenderness)
        )
        euler = strip.euler(strip.column(factor / np.maximum(slenderness, 1))._replace(area=area))
        edge = np.where(euler >= stress / 2, stress * (1 - stress / (4 * euler)), euler)
    return edge * area / strip.whole.area


@formula("Pu, eq. 4.32-40", _panel_range(5, 2.5, 16), tests=(1.041, 0.117))
@_of_a_strip
def panel_faulkner(strip: Strip, *, tension_zone: Any = 0) -> Floats:
    """Faulkner's collapse stress of a panel, which Pu recommends."""
    slenderness = strip.slenderness(strip.mean_yield)
    loss = plates.residual_stress(strip.breadth, strip.thickness, tension_zone) * plates.tangent_modulus(
        slenderness, 2.7
    )
    return _iterated(strip, lambda _: 1 - loss / plates.perfect(slenderness), 1)


@formula("Pu, eq. 4.58-66", _panel_range(5, 2.5, 16), tests=(0.986, 0.120))
@_of_a_strip
def panel_pu(strip: Strip, *, tension_zone: Any = 0, deflection: Any = 0) -> Floats:
    """Pu's collapse stress of a panel: Faulkner's, with the plating of Guedes Soares."""
    residual = plates.residual_stress(strip.breadth, strip.thickness, tension_zone)

    def reduction(slenderness: Floats) -> Floats:
        return plates.imperfections(
            slenderness, residual * plates.tangent_modulus(slenderness, 2.7), tension_zone, deflection
        )

    return _iterated(strip, reduction, 1.08)


def carlsen_modes(strip: Strip) -> tuple[Floats, Floats]:
    """Failure of the plating, and of the stiffener."""
    whole, slenderness, bow = strip.whole, strip.slenderness(strip.mean_yield), 0.0015 * strip.span
    per_length = whole.area / whole.inertia
    of_plate = np.where(slenderness > 1, np.minimum(1, 1.8 / slenderness - 0.8 / slenderness**2), 1)
    plate, bar = (
        strip.column(share).area / whole.area for share in (of_plate, np.minimum(1, 1.1 - 0.1 * slenderness))
    )
    shifted = bow + whole.centroid * (1 / plate - 1)
    return (
        plate * _perry(strip.mean_yield, strip.euler(whole), shifted * whole.centroid * per_length),
        bar * _perry(strip.mean_yield, strip.euler(whole), bow * whole.top * per_length),
    )


@formula("Pu, eq. 4.41-52", _panel_range(5, 2.5, 16), tests=(1.182, 0.163), smooth=False)
@_of_a_strip
def panel_carlsen(strip: Strip) -> Floats:
    """Carlsen's collapse stress of a panel, without the further 0.95 for residual stress in the stiffener."""
    return np.minimum(*carlsen_modes(strip))


@formula("Pu, eq. 4.53-57", _panel_range(5, 2.5, 16), tests=(0.931, 0.132), smooth=False)
@_of_a_strip
def panel_imperial(strip: Strip, *, bow: Floats, axis_distance: Any = 0) -> Floats:
    """Imperial College's collapse stress of a panel with a bowed stiffener."""
    column = strip.column(plates.imperial_reference(strip.slenderness(strip.yield_stress)))
    gyration, euler = column.inertia / column.area, strip.euler(column)
    offset = (bow + np.where(axis_distance > 0, gyration / axis_distance / 2, 0)) / gyration
    stresses = [
        _perry(strip.yield_stress, euler, offset * column.centroid),
        _perry(-strip.bar_yield, euler, -offset * column.top),
        _perry(strip.bar_yield, euler, bow * column.top / gyration),
    ]
    return np.min(stresses, axis=0) * column.area / strip.whole.area


@formula(
    "SSC-354, Appendix A", _panel_range(4, 2.5), tests=(1.081, 0.149), signed=("eccentricity",), smooth=False
)
@_of_a_strip
def panel_ssc354(strip: Strip, *, eccentricity: Any = 0, megapascal: Any = 1) -> Floats:
    """Collapse stress of a panel by the least of SSC-354's three modes.

    The plate's bow depends on its yield stress in MPa, which is why it takes `megapascal`.
    """
    stress, residual = strip.yield_stress, 0.1 * strip.yield_stress
    critical = np.pi**2 * strip.modulus * (strip.thickness / strip.breadth) ** 2 / 2.73
    bow = (strip.breadth / 200 / strip.thickness) ** 2 * stress / (245 * megapascal)

    def growth(edge: Floats) -> Floats:
        level = edge / critical + 0.7 * bow - 1
        return rising_root(
            lambda x: 0.7 * bow * x**2 - 1 / x - level, 0 * bow, np.sqrt(1 + edge / critical / (0.7 * bow))
        )

    full, welded, membrane = growth(stress), growth(residual), 3 / 8 * 0.91 * bow * critical
    mean = critical * (1 - 1 / full) + membrane * (full**2 - 1) - residual
    effective = mean / (mean + membrane * (full**2 - welded**2))
    column = strip.column(effective)
    shift, euler = column.centroid - strip.whole.centroid + 1.2 * eccentricity, strip.euler(column)
    towards, away = ((shift + side * strip.span / 750) * column.area / column.inertia for side in (1, -1))
    stresses = [
        _perry(mean / effective, euler, towards * column.centroid),
        _perry(-strip.bar_yield, euler, -towards * column.top),
        _perry(strip.bar_yield, euler, -away * column.top),
    ]
    return np.min(stresses, axis=0) * column.area / strip.whole.area
