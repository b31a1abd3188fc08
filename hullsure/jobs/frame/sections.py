"""The sections of a `frame` job, by their properties or their scantlings."""

import math
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from hullsure.errors import FieldError
from hullsure.formats.schema import Number, Positive, Schema
from hullsure.frames.data import Interaction
from hullsure.frames.shapes import Properties, circular, stacked
from hullsure.jobs._common.variables import Variable
from hullsure.jobs.frame.parts import Behaviour
from hullsure.probability.parser import NAME

# The dimensions that each shape needs, and the pairs that it may have.
_DIMENSIONS = {
    "girder": ("web_height", "web_thickness"),
    "box": ("width", "height", "thickness"),
    "rectangle": ("width", "height"),
    "tube": ("diameter", "thickness"),
    "round": ("diameter",),
}
_GIRDER_PARTS = (("plate_width", "plate_thickness"), ("flange_width", "flange_thickness"))
STRENGTHS = ("plastic_moment", "axial_strength", "compressive_strength", "yield_stress")


class Strength(Variable):
    """`per` says which hinges share one draw, and `correlation` is that between any two draws."""

    per: Literal["hinge", "member", "section"] | None = None
    correlation: Annotated[Number, Field(ge=0, lt=1)] | None = None

    @model_validator(mode="after")
    def _check_draws(self) -> Self:
        if self.correlation and (self.per == "section" or self.dist == "constant"):
            raise FieldError("needs several draws: a distribution, per hinge or per member", "correlation")
        return self


def _strength_form(value: object) -> str:
    return "<name>" if isinstance(value, str) and NAME.fullmatch(value) else "<distribution>"


AnyStrength = Annotated[
    Annotated[Strength, Tag("<distribution>")] | Annotated[str, Tag("<name>")], Discriminator(_strength_form)
]


class Scantlings(Schema):
    """A girder is a web, with plating on one edge and a flange on the other if their sizes are given.

    `stiffener_spacing` is that of the stiffeners across the web of a girder or a box.
    """

    shape: Literal["girder", "box", "rectangle", "tube", "round"]
    web_height: Positive | None = None
    web_thickness: Positive | None = None
    plate_width: Positive | None = None
    plate_thickness: Positive | None = None
    flange_width: Positive | None = None
    flange_thickness: Positive | None = None
    width: Positive | None = None
    height: Positive | None = None
    diameter: Positive | None = None
    thickness: Positive | None = None
    stiffener_spacing: Positive | None = None

    @property
    def _sizes(self) -> dict[str, float]:
        sizes = {key: value for key, value in vars(self).items() if type(value) is float}
        return {key: value for key, value in sizes.items() if key != "stiffener_spacing"}

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        sizes, needed = self._sizes, list(_DIMENSIONS[self.shape])
        for pair in _GIRDER_PARTS if self.shape == "girder" else ():
            needed += pair if sizes.keys() & pair else ()
        for key in sizes:
            if key not in needed:
                raise FieldError(f"is not a dimension of a {self.shape}, which has {', '.join(needed)}", key)
            if not 1e-30 < sizes[key] < 1e30:
                raise FieldError("is too extreme to compute with", key)
        for key in needed:
            if key not in sizes:
                raise FieldError("is missing", key)
        if 2 * sizes.get("thickness", 0) > min(size for key, size in sizes.items() if key != "thickness"):
            raise FieldError("is more than half of the whole section; check the units", "thickness")
        if self.stiffener_spacing and not self.web_plate():
            raise FieldError(f"is for the web of a girder or a box, not a {self.shape}", "stiffener_spacing")
        if not min(self.properties()) > 0:
            raise FieldError("its dimensions differ too much to compute with; check the units")
        return self

    def properties(self) -> Properties:
        size = self._sizes
        wall = size.get("thickness", 0.0)
        match self.shape:
            case "tube" | "round":
                return circular(size["diameter"], size["diameter"] - 2 * wall if wall else 0.0)
            case "rectangle":
                return stacked([(size["width"], size["height"])])
            case "box":
                face = size["width"], wall
                return stacked([face, (2 * wall, size["height"] - 2 * wall), face])
        plate, flange = ([(size[a], size[b])] if a in size else [] for a, b in _GIRDER_PARTS)
        return stacked([*plate, (size["web_thickness"], size["web_height"]), *flange])

    def web_plate(self) -> tuple[float, float] | None:
        """The height and thickness of a web that can buckle in shear."""
        size = self._sizes
        if self.shape == "girder":
            return size["web_height"], size["web_thickness"]
        return (size["height"] - size["thickness"], size["thickness"]) if self.shape == "box" else None

    def shear_area(self) -> float:
        if web := self.web_plate():
            return web[0] * web[1] * (2 if self.shape == "box" else 1)
        return self.properties().area * (2 / math.pi if self.shape == "tube" else 1)

    def web_share(self) -> float:
        """The share of the plastic modulus that is lost when the shear area carries no bending."""
        size, flanges = self._sizes, 0.0
        if self.shape == "box":
            flanges = (
                (size["width"] - size["thickness"]) * size["thickness"] * (size["height"] - size["thickness"])
            )
        elif self.shape == "girder" and all(width in size for width, _ in _GIRDER_PARTS):
            plate, flange = ((size[width], size[thickness]) for width, thickness in _GIRDER_PARTS)
            flanges = stacked(
                [plate, (1e-9 * size["web_thickness"], size["web_height"]), flange]
            ).plastic_modulus
        return 1 - flanges / self.properties().plastic_modulus


class Section(Behaviour):
    """Each strength is a number, a distribution, or the name of one of the job's variables."""

    modulus: Positive
    scantlings: Scantlings | None = None
    area: Positive | None = None
    inertia: Positive | None = None
    plastic_modulus: Positive | None = None
    section_modulus: Positive | None = None
    shear_area: Positive | None = None
    yield_stress: AnyStrength | None = None
    plastic_moment: AnyStrength | None = None
    axial_strength: AnyStrength | None = None
    compressive_strength: AnyStrength | None = None
    buckling_stress: Positive | None = None
    interaction: Interaction = "linear"

    @model_validator(mode="after")
    def _check_properties(self) -> Self:
        for key in (*Properties._fields, "shear_area"):
            if self.scantlings and getattr(self, key):
                raise FieldError("comes from the scantlings; give one or the other", key)
        if not (self.scantlings or self.area):
            raise FieldError("is missing; give it, or the scantlings", "area")
        if self.shear_area and not self.yield_stress:
            raise FieldError("is missing: shear_area needs it", "yield_stress")
        if self.plastic_moment and self.plastic_modulus:
            raise FieldError("has no use beside plastic_moment; give one or the other", "plastic_modulus")
        if self.compressive_strength and self.buckling_stress:
            raise FieldError(
                "has no use beside compressive_strength; give one or the other", "buckling_stress"
            )
        return self


def properties_of(section: Section) -> dict[str, float]:
    """Those that are known."""
    if section.scantlings:
        return section.scantlings.properties()._asdict()
    return {key: value for key in Properties._fields if (value := getattr(section, key))}
