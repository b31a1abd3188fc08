"""What may have become of a section: corrosion, damage, and elements that follow curves of their own."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from hullsure.errors import FieldError
from hullsure.formats.schema import NOT_EMPTY, ONE_OR_MORE, Name, Number, Positive, Schema, given_keys
from hullsure.jobs._common.section.scantlings import Coordinate
from hullsure.sections.corrosion import Wastage
from hullsure.sections.damage import BottomDamage, DamageExtent, SideDamage
from hullsure.sections.girder import OwnCurve
from hullsure.sections.wreck import Hole

_Years = Annotated[Number, Field(ge=0, le=200)]
_Extent = Annotated[Number, Field(ge=0, le=200)]


def _for_all(value: Any) -> Any:
    return value if isinstance(value, dict) else {"all": value}


class Corrosion(Schema):
    """Each thickness loses its group's rate, over both faces, for every year after the coating fails."""

    age_years: _Years = 0
    coating_life_years: _Years = 0
    rate_mm_per_year: Annotated[
        dict[Name, Annotated[Number, Field(ge=0, le=10)]],
        BeforeValidator(_for_all, json_schema_input_type=float | dict[str, float]),
    ]

    def wastage(self) -> Wastage:
        """The corrosion as the mesh takes it."""
        return Wastage(
            age_years=self.age_years,
            coating_life_years=self.coating_life_years,
            rate_mm_per_year=self.rate_mm_per_year,
        )


class Collision(Schema):
    """Into one side, and down from the top of the section or from `top_m`."""

    side: Literal["port", "starboard"] = "port"
    penetration_m: _Extent
    height_m: _Extent
    top_m: Coordinate | None = None


class Grounding(Schema):
    """Up from the keel, and centred on `y_m`."""

    breadth_m: _Extent
    height_m: _Extent
    y_m: Coordinate = 0


class Box(Schema):
    y_m: tuple[Coordinate, Coordinate]
    z_m: tuple[Coordinate, Coordinate]


class Damage(Schema):
    """Plates and webs are cut at the edge of the damage, and a stiffener is lost with its root."""

    collision: Collision | None = None
    grounding: Grounding | None = None
    boxes: Annotated[list[Box], ONE_OR_MORE] | None = None
    remove: Annotated[list[Name], ONE_OR_MORE] | None = None
    # That of the groups to remove.
    side: Literal["port", "starboard"] | None = None

    def model_post_init(self, context: object) -> None:
        if self.side and self.remove is None:
            raise FieldError("goes with remove", "side")

    def extent(self) -> DamageExtent:
        """The damage as the mesh takes it."""
        return DamageExtent(
            boxes=[Hole(box.y_m, box.z_m) for box in self.boxes or ()],
            collision=SideDamage(**dict(self.collision)) if self.collision else None,
            grounding=BottomDamage(**dict(self.grounding)) if self.grounding else None,
            remove=self.remove or (),
            side=self.side,
        )


_Ratio = Annotated[Number, Field(ge=0, le=1000)]


class Curve(Schema):
    """`points` are [shortening/yield strain, stress/yield stress], after the origin.

    The last stress holds on.
    """

    points: Annotated[list[tuple[_Ratio, _Ratio]], NOT_EMPTY, Field(max_length=200)] | None = None
    rupture_strain: Annotated[Positive, Field(ge=1e-4, le=1)] | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"points": value} if isinstance(value, list) else value

    def model_post_init(self, context: object) -> None:
        if not given_keys(self, "points", "rupture_strain"):
            raise FieldError("needs points, rupture_strain or both")
        if self.points:
            strains, stresses = np.array([(0, 0), *self._after_origin()]).T
            if len(strains) < 2 or (np.diff(strains) <= 0).any():
                raise FieldError("must have rising strains", "points")
            if (stresses > 1.05 * strains).any() or not 0 < stresses.max() <= 2:
                raise FieldError(
                    "must be [shortening/yield strain, stress/yield stress], as [1, 0.8]", "points"
                )

    def own_curve(self) -> OwnCurve:
        """The curve as the mesh takes it."""
        return OwnCurve(self._after_origin(), self.rupture_strain)

    def _after_origin(self) -> list[tuple[float, float]]:
        return [point for point in self.points or () if point != (0, 0)]
