"""The ultimate moment of a hull girder (SSC-398, section 2.2.3), and the margins that go with it.

A `ratio` is a part's collapse stress over its yield stress. The report publishes no bias or COV; those here
are of the seven tests in its Table 2.2.2.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.strength.formula import Span, formula


def _tested(*, flange_ratio: Floats, **_: Any) -> Iterator[Span]:
    yield Span("a flange_ratio", flange_ratio, 0.4, 1)


@formula("SSC-398, eq. 2.2.1", _tested, tests=(1.183, 0.157))
def hull_vasta(*, section_modulus: Floats, yield_stress: Floats, flange_ratio: Floats) -> Floats:
    """Vasta's ultimate moment of a hull: that at which the compressed flange collapses."""
    return section_modulus * yield_stress * flange_ratio


@formula("SSC-398, eq. 2.2.4", _tested, tests=(1.075, 0.157))
def hull_mansour_faulkner(
    *, section_modulus: Floats, yield_stress: Floats, flange_ratio: Floats, reserve: Any = 0.1
) -> Floats:
    """Ultimate moment of a hull: Vasta's, with a reserve that is about 0.1 for a frigate."""
    return section_modulus * yield_stress * flange_ratio * (1 + reserve)


@formula("SSC-398, eq. 2.2.5", _tested, tests=(1.201, 0.157))
def hull_viner(
    *, section_modulus: Floats, yield_stress: Floats, flange_ratio: Floats, factor: Any = 0.985
) -> Floats:
    """Ultimate moment of a hull: Vasta's, with a factor from 0.92 to 1.05."""
    return section_modulus * yield_stress * flange_ratio * factor


@formula("SSC-398, eq. 2.2.6", _tested, tests=(0.972, 0.149))
def hull_faulkner_sadden(*, section_modulus: Floats, yield_stress: Floats, flange_ratio: Floats) -> Floats:
    """Faulkner and Sadden's ultimate moment of a hull, a fit on the elastic section modulus."""
    return 1.15 * section_modulus * yield_stress * (-0.1 + 1.4465 * flange_ratio - 0.3465 * flange_ratio**2)


@formula("SSC-398, eq. 2.2.7", _tested, tests=(1.049, 0.156))
def hull_valsgaard_steen(*, section_modulus: Floats, yield_stress: Floats, flange_ratio: Floats) -> Floats:
    """Ultimate moment of a hull: Vasta's, scaled to one tanker that broke in hogging."""
    return 1.127 * section_modulus * yield_stress * flange_ratio


@formula("SSC-398, eq. 2.2.8-9", _tested, tests=(0.993, 0.120), signed=("hogging",))
def hull_frieze_lin(*, plastic_moment: Floats, flange_ratio: Floats, hogging: Floats) -> Floats:
    """Frieze and Lin's ultimate moment of a hull, a fit on the plastic moment."""
    hog = 0.003 + 1.459 * flange_ratio - 0.461 * flange_ratio**2
    return plastic_moment * np.where(hogging, hog, -0.172 + 1.548 * flange_ratio - 0.368 * flange_ratio**2)


class _Box:
    """Its flanges as forces, and heights from the one in tension."""

    def __init__(self, **given: Floats) -> None:
        self.hogging, self.depth, self.sides = given["hogging"] != 0, given["depth"], given["side_area"]
        deck, bottom = (given[f"{part}_area"] * given[f"{part}_yield"] for part in ("deck", "bottom"))
        self.tension = np.where(self.hogging, deck, bottom)
        self.compression = given["flange_ratio"] * np.where(self.hogging, bottom, deck)
        self.side_yield, self.side_collapse = given["side_yield"], given["side_yield"] * given["side_ratio"]
        self.both = self.side_yield + self.side_collapse
        self.inner_area, inner = given["inner_area"], given["inner_area"] * given["bottom_yield"]
        self.inner_height = np.where(self.hogging, self.depth - given["inner_height"], given["inner_height"])
        ratio = np.where(given["inner_ratio"] > 0, given["inner_ratio"], given["flange_ratio"])
        self.inner = np.where(self.hogging, ratio * inner, -inner)

    def _unbalanced(self, inner: Floats) -> Floats:
        return (self.compression + inner + 2 * self.sides * self.side_collapse - self.tension) / (
            self.sides * self.both
        )

    def _of_flanges(self, axis: Floats, inner: Floats) -> Floats:
        return (
            self.compression * (self.depth - axis) + self.tension * axis + inner * (self.inner_height - axis)
        )

    @property
    def plastic_axis(self) -> Floats:
        return self.depth * self._unbalanced(self.inner) / 2

    def caldwell(self) -> Floats:
        axis = self.plastic_axis
        sides = (self.depth - axis) ** 2 * self.side_collapse + axis**2 * self.side_yield
        return self._of_flanges(axis, self.inner) + self.sides / self.depth * sides

    @property
    def elastic_height(self) -> Floats:
        """In sagging, the inner bottom lies on the sides' line of stress."""
        first = self.depth * self._unbalanced(
            np.where(self.hogging, self.inner, -self.inner_area * self.side_yield)
        )
        second = np.where(self.hogging, 0, self.inner_area * self.inner_height / self.sides)
        return np.where(self.hogging, first, (first + np.sqrt(first**2 + 4 * second * self.depth)) / 2)

    def paik_mansour(self) -> Floats:
        height, depth = self.elastic_height, self.depth
        axis = height * self.side_yield / self.both
        on_the_line = self.inner_area * (self.both * self.inner_height / height - self.side_yield)
        collapsed = (depth - height) * (depth + height - 2 * axis) * self.side_collapse
        elastic = (
            height
            / 3
            * ((2 * height - 3 * axis) * self.side_collapse - (height - 3 * axis) * self.side_yield)
        )
        flanges = self._of_flanges(axis, np.where(self.hogging, self.inner, on_the_line))
        return np.where(height > 0, flanges + self.sides / depth * (collapsed + elastic), np.nan)


def _axis_inside(**given: Floats) -> Iterator[Span]:
    yield from _tested(**given)
    yield Span("the neutral axis's height over the depth", _Box(**given).plastic_axis / given["depth"], 0, 1)


def _elastic_inside(**given: Floats) -> Iterator[Span]:
    yield from _tested(**given)
    box = _Box(**given)
    yield Span("the elastic height over the depth", box.elastic_height / box.depth, 0, 1)
    yield Span(
        "the inner bottom's height over the elastic height",
        ~box.hogging * box.inner_height / box.elastic_height,
        high=1,
    )


@formula("SSC-398, eq. 2.2.2-3", _axis_inside, tests=(0.943, 0.058), signed=("hogging",))
def hull_caldwell(
    *, depth: Floats, deck_area: Floats, bottom_area: Floats, side_area: Floats, deck_yield: Floats,
    bottom_yield: Floats, side_yield: Floats, flange_ratio: Floats, side_ratio: Floats, hogging: Floats,
    inner_area: Any = 0, inner_height: Any = 0, inner_ratio: Any = 0,
) -> Floats:  # fmt: skip
    """Caldwell's ultimate moment of a box that has all yielded or collapsed. It tends to be high."""
    return _Box(**locals()).caldwell()


@formula("SSC-398, eq. 2.2.12-18", _elastic_inside, tests=(0.972, 0.042), signed=("hogging",))
def hull_paik_mansour(
    *, depth: Floats, deck_area: Floats, bottom_area: Floats, side_area: Floats, deck_yield: Floats,
    bottom_yield: Floats, side_yield: Floats, flange_ratio: Floats, side_ratio: Floats, hogging: Floats,
    inner_area: Any = 0, inner_height: Any = 0, inner_ratio: Any = 0,
) -> Floats:  # fmt: skip
    """Ultimate moment of a box whose sides stay elastic near the flange in tension. SSC-398 recommends it."""
    return _Box(**locals()).paik_mansour()


def _factors(*, factor: Floats, **_: Any) -> Iterator[Span]:
    yield Span("a factor", factor, high=1)


@formula("SSC-398, eq. 2.2.27", _factors, signed=("vertical", "horizontal"), smooth=False)
def moment_interaction(*, vertical: Floats, horizontal: Floats, factor: Any = 0.8) -> Floats:
    """The margin under two moments, each given as a share of its own ultimate.

    It is below zero at collapse.
    """
    shares = np.abs([vertical, horizontal])
    return 1 - shares.max(axis=0) - factor * shares.min(axis=0) ** 2


@formula("SSC-398, eq. 2.2.28")
def interaction_factor(*, deck_area: Floats, bottom_area: Floats, side_area: Floats) -> Floats:
    """The `factor` of moment_interaction for a box."""
    area = deck_area + bottom_area + 2 * side_area
    return (area + 2 * side_area) ** 2 / (
        16 * side_area * (area - side_area) - 4 * (deck_area - bottom_area) ** 2
    )


def _demands(*, demand: Floats, **_: Any) -> Iterator[Span]:
    yield Span("a demand", demand, low=0)


@formula("Zanic, OCTOPUS", _demands, signed=("demand",))
def adequacy(*, capacity: Floats, demand: Floats, safety_factor: Any = 1) -> Floats:
    """(C − SF·D)/(C + SF·D), from −1 to 1. A demand below zero counts as none."""
    factored = safety_factor * np.maximum(demand, 0)
    return (capacity - factored) / (capacity + factored)
