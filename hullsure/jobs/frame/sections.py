"""The sections of a `frame` job, by their properties or their scantlings."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from hullsure.errors import FieldError
from hullsure.formats.schema import Number, Positive, Schema
from hullsure.frames.data import Interaction
from hullsure.frames.scantlings import DIMENSIONS, GIRDER_PARTS, CrossSection, Shape
from hullsure.frames.shapes import Properties
from hullsure.jobs._common.variables import Variable
from hullsure.jobs.frame.parts import Behaviour
from hullsure.probability.parser import NAME

# The keys of a section that may be random.
STRENGTHS = ("plastic_moment", "axial_strength", "compressive_strength", "yield_stress")


class Strength(Variable):
    """A random strength of a section.

    `per` says which hinges share one draw, and `correlation` is that between any two draws.
    """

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
    """The shape of a section, and its dimensions.

    A girder is a web, with plating on one edge and a flange on the other if their sizes are given.
    `stiffener_spacing` is that of the stiffeners across the web of a girder or a box.
    """

    shape: Shape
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

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        section = cross_section_of(self)
        sizes, needed = section.sizes, list(DIMENSIONS[self.shape])
        if self.shape == "girder":
            needed += [key for pair in GIRDER_PARTS if sizes.keys() & pair for key in pair]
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
        if self.stiffener_spacing and not section.web_plate():
            raise FieldError(f"is for the web of a girder or a box, not a {self.shape}", "stiffener_spacing")
        if not min(section.properties()) > 0:
            raise FieldError("its dimensions differ too much to compute with; check the units")
        return self


def cross_section_of(scantlings: Scantlings) -> CrossSection:
    """The shape that these scantlings describe."""
    sizes = {key: size for key, size in vars(scantlings).items() if type(size) is float}
    sizes.pop("stiffener_spacing", None)
    return CrossSection(scantlings.shape, sizes, scantlings.stiffener_spacing)


class Section(Behaviour):
    """The stiffness and strength of the members that name it.

    Each strength is a number, a distribution, or the name of one of the job's variables.
    """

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
    """Those of a section's area, inertia and moduli that it gives, or that its scantlings do."""
    if section.scantlings:
        return cross_section_of(section.scantlings).properties()._asdict()
    return {key: value for key in Properties._fields if (value := getattr(section, key))}
