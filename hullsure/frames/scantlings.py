"""The cross-section of a beam or a bar, from the name of its shape and its dimensions."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from hullsure.frames.shapes import Properties, circular, stacked

Shape = Literal["girder", "box", "rectangle", "tube", "round"]

# The dimensions that each shape needs.
DIMENSIONS = {
    "girder": ("web_height", "web_thickness"),
    "box": ("width", "height", "thickness"),
    "rectangle": ("width", "height"),
    "tube": ("diameter", "thickness"),
    "round": ("diameter",),
}
# The width and thickness of the plating on one edge of a girder's web, and of the flange on the other.
GIRDER_PARTS = (("plate_width", "plate_thickness"), ("flange_width", "flange_thickness"))


class WebPlate(NamedTuple):
    """A flat web, which can buckle in shear."""

    height: float
    thickness: float


class CrossSection(NamedTuple):
    """A shape with its `DIMENSIONS`, and with either or both of `GIRDER_PARTS` if it is a girder.

    >>> box = CrossSection("box", {"width": 100.0, "height": 200.0, "thickness": 10.0})
    >>> box.properties().area, box.shear_area()  # 100·200 − 80·180, and two webs of 190·10
    (5600.0, 3800.0)
    """

    shape: Shape
    sizes: Mapping[str, float]
    # The spacing of the stiffeners across its web, if it has any.
    stiffener_spacing: float | None = None

    def properties(self) -> Properties:
        """Its area, its inertia and its moduli, for bending in the plane of the web."""
        sizes = self.sizes
        wall = sizes.get("thickness", 0.0)
        match self.shape:
            case "tube" | "round":
                return circular(sizes["diameter"], sizes["diameter"] - 2 * wall if wall else 0.0)
            case "rectangle":
                return stacked([(sizes["width"], sizes["height"])])
            case "box":
                face = sizes["width"], wall
                return stacked([face, (2 * wall, sizes["height"] - 2 * wall), face])
        plate, flange = self._girder_parts()
        return stacked([*plate, (sizes["web_thickness"], sizes["web_height"]), *flange])

    def web_plate(self) -> WebPlate | None:
        """The web of a girder, or one of the two of a box. Other shapes have none."""
        sizes = self.sizes
        if self.shape == "girder":
            return WebPlate(sizes["web_height"], sizes["web_thickness"])
        if self.shape == "box":
            return WebPlate(sizes["height"] - sizes["thickness"], sizes["thickness"])
        return None

    def shear_area(self) -> float:
        """The area that yields in shear."""
        if web := self.web_plate():
            return web.height * web.thickness * (2 if self.shape == "box" else 1)
        return self.properties().area * (2 / math.pi if self.shape == "tube" else 1)

    def web_share(self) -> float:
        """The share of the plastic modulus that is lost when the shear area carries no bending."""
        return 1 - self._plastic_modulus_of_flanges() / self.properties().plastic_modulus

    def _plastic_modulus_of_flanges(self) -> float:
        sizes = self.sizes
        if self.shape == "box":
            wall = sizes["thickness"]
            return (sizes["width"] - wall) * wall * (sizes["height"] - wall)
        plate, flange = self._girder_parts()
        if not (plate and flange):
            return 0.0
        # A web of almost no thickness keeps the two apart.
        return stacked(
            [*plate, (1e-9 * sizes["web_thickness"], sizes["web_height"]), *flange]
        ).plastic_modulus

    def _girder_parts(self) -> list[list[tuple[float, float]]]:
        """The plating and the flange, each as a list of one rectangle or of none."""
        sizes = self.sizes
        return [[(sizes[width], sizes[depth])] if width in sizes else [] for width, depth in GIRDER_PARTS]
