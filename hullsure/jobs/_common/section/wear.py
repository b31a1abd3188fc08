"""What may have become of a section: corrosion, damage, and elements that follow curves of their own."""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from hullsure.arrays import Floats
from hullsure.errors import FieldError, below
from hullsure.formats.schema import NOT_EMPTY, ONE_OR_MORE, Name, Number, Positive, Schema, given_keys
from hullsure.jobs._common.section.hull import Hull
from hullsure.jobs._common.section.scantlings import Coordinate
from hullsure.notes import Notes
from hullsure.sections import layout as at
from hullsure.sections.girder import OwnCurve
from hullsure.sections.meshing import Meshed
from hullsure.sections.wreck import Hole, wreck_of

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

    def rates(self, hull: Hull) -> Floats:
        """Of each member. A later group overrides an earlier one."""
        rates = np.zeros(len(hull.members))
        for label, rate in self.rate_mm_per_year.items():
            with below("rate_mm_per_year", label):
                rates[hull.group(label)] = rate
        return rates

    def losses_mm(self, hull: Hull) -> Floats:
        losses = self.rates(hull) * max(self.age_years - self.coating_life_years, 0)
        members = hull.members
        bulb = members[:, at.WEB] / 9.2 - 2
        flanges = np.where(members[:, at.SHAPE] == at.BULB, bulb, members[:, at.FLANGE_THICKNESS])
        thinnest = np.where(
            flanges > 0, np.minimum(flanges, members[:, at.THICKNESS]), members[:, at.THICKNESS]
        )
        if (gone := losses >= thinnest).any():
            member = int(gone.argmax())
            lost = f"{losses[member]:.3g} mm of its {thinnest[member]:.3g}"
            raise FieldError(f"at this age {hull.names[member]} has lost {lost}", "age_years")
        return losses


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

    def holes(self, hull: Hull, notes: Notes) -> list[Hole]:
        outline = np.concatenate([path.outline() for path in hull.paths])
        (right, keel), (left, top) = outline.min(axis=0).tolist(), outline.max(axis=0).tolist()
        boxes = [("boxes", each.y_m, each.z_m) for each in self.boxes or ()]
        if (hit := self.collision) and hit.penetration_m and hit.height_m:
            across = (
                (left - hit.penetration_m, left) if hit.side == "port" else (right, right + hit.penetration_m)
            )
            upper = top if hit.top_m is None else hit.top_m
            boxes.append(("collision", across, (upper - hit.height_m, upper)))
        if (run := self.grounding) and run.breadth_m and run.height_m:
            across = run.y_m - run.breadth_m / 2, run.y_m + run.breadth_m / 2
            boxes.append(("grounding", across, (keel, keel + run.height_m)))
        holes = []
        for key, across, up in boxes:
            holes.append(Hole(across, up))
            if _takes_nothing(holes[-1], hull):
                raise FieldError("holds the middle of no element, nor any other steel; check its place", key)
        everywhere = -math.inf, math.inf
        # What lies on the centreline belongs to neither side.
        side = {"port": (1e-6, math.inf), "starboard": (-math.inf, -1e-6), None: everywhere}[self.side]
        for number, label in enumerate(self.remove or ()):
            with below("remove", number):
                members = set(hull.group(label))
            holes.append(Hole(side, everywhere, members | hull.standing_on(members)))
            if _takes_nothing(holes[-1], hull):
                notes.warn(
                    f"The damage removes nothing of {label}, which has no steel on the {self.side} side."
                )
        return holes


def _takes_nothing(hole: Hole, hull: Hull) -> bool:
    return wreck_of(hull.paths, hull.stiffeners, hull.members, [hole]) == (hull.paths, hull.stiffeners)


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
            strains, stresses = np.array([(0, 0), *self.after_origin]).T
            if len(strains) < 2 or (np.diff(strains) <= 0).any():
                raise FieldError("must have rising strains", "points")
            if (stresses > 1.05 * strains).any() or not 0 < stresses.max() <= 2:
                raise FieldError(
                    "must be [shortening/yield strain, stress/yield stress], as [1, 0.8]", "points"
                )

    @property
    def after_origin(self) -> list[tuple[float, float]]:
        return [point for point in self.points or () if point != (0, 0)]


def curves_for(
    hull: Hull, meshed: Meshed, given: dict[str, Curve], notes: Notes, *, buckling: bool
) -> list[OwnCurve]:
    """A later group overrides an earlier one. Only `corners` and `all` reach the hard corners."""
    curves = [OwnCurve(only_yields=not buckling)] * len(meshed.elements)
    for label, curve in given.items():
        with below("curves", label):
            members = set() if label == "corners" else set(hull.group(label))
        reached = [
            number
            for number, element in enumerate(meshed.elements)
            if (
                label in ("corners", "all")
                if element.kind == at.CORNER
                else members & meshed.members_of(element)
            )
        ]
        if not reached:
            notes.warn(
                f"No element takes the curve of {label}. Hard corners take only those of corners and all."
            )
        for number in reached:
            curves[number] = curves[number]._replace(
                points=curve.after_origin or curves[number].points,
                rupture_strain=curve.rupture_strain or curves[number].rupture_strain,
            )
    return curves
