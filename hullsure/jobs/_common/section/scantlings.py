"""The plates and stiffeners of a section, as a job or a table gives them."""

from collections.abc import Sequence
from typing import Annotated, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import (
    ANY_CASE,
    Count,
    Name,
    Number,
    Positive,
    Schema,
    given_keys,
    refuse_given,
    require_given,
)
from hullsure.formats.table import read_records
from hullsure.formats.validation import validate
from hullsure.sections.rows import Rows, half_waves_of


def _plausible(low: float, high: float, unit: str, small: str, large: str) -> AfterValidator:
    """A check that asks whether a value outside the range is in the `small` or the `large` unit."""

    def check(value: float) -> float:
        if value and not low <= abs(value) <= high:
            raise FieldError(
                f"{value:g} {unit} cannot be right; is it in {small if abs(value) < low else large}?"
            )
        return value

    return AfterValidator(check)


Thickness = Annotated[Positive, _plausible(0.3, 500, "mm", "metres", "another unit")]
_Height = Annotated[Positive, _plausible(3, 20_000, "mm", "metres", "another unit")]
Yield = Annotated[Positive, _plausible(20, 3000, "MPa", "GPa", "Pa or psi")]
Modulus = Annotated[Positive, _plausible(1000, 1e6, "MPa", "GPa", "Pa or psi")]
Span = Annotated[Positive, _plausible(0.01, 60, "m", "another unit", "millimetres")]
Coordinate = Annotated[Number, _plausible(0, 200, "m", "", "millimetres")]
# Tables write 0 for what a member does not have.
_ZERO_IS_NONE = BeforeValidator(lambda value: None if value == 0 and value is not False else value)
_SHAPE_NAMES = {"t": "tee", "l": "angle", "fb": "flat", "flat bar": "flat", "hp": "bulb", "bulb flat": "bulb"}
_SHAPE_NAMES |= {"top hat": "hat", "trough": "hat"}
_CORRUGATION = ("corrugation_depth_mm", "corrugation_pitch_mm", "corrugation_flange_mm")


class _Member(Schema):
    group: Name | None = None
    material: Name | None = None
    yield_mpa: Yield | None = None
    youngs_modulus_mpa: Modulus | None = None
    span_m: Span | None = None


class Plate(_Member):
    """An arc bulges away from the middle of the section, or towards it if its radius is negative."""

    id: Name
    part: Name | None = None
    y1_m: Coordinate
    z1_m: Coordinate
    y2_m: Coordinate
    z2_m: Coordinate
    t_mm: Thickness
    arc_radius_m: Annotated[Annotated[Number, Field(ge=-1e4, le=1e4)] | None, _ZERO_IS_NONE] = None
    tension_zone: Annotated[Number, Field(ge=0, le=20)] | None = None
    n_stiffeners: Annotated[int, Field(ge=0)] | None = None
    corrugation_depth_mm: Annotated[_Height | None, _ZERO_IS_NONE] = None
    corrugation_pitch_mm: Annotated[_Height | None, _ZERO_IS_NONE] = None
    corrugation_flange_mm: Annotated[_Height | None, _ZERO_IS_NONE] = None

    def model_post_init(self, context: object) -> None:
        chord = abs(complex(self.y2_m - self.y1_m, self.z2_m - self.z1_m))
        if chord < self.t_mm / 1000:
            raise FieldError(f"is {chord:.3g} m long, which is less than its thickness", "y2_m")
        if self.arc_radius_m and abs(self.arc_radius_m) < chord / 2 * (1 - 1e-3):
            raise FieldError(f"is less than half of the {chord:.4g} m between its ends", "arc_radius_m")
        if given_keys(self, *_CORRUGATION):
            require_given(self, "for a corrugated plate", *_CORRUGATION[:2])
            refuse_given(self, "cannot go with corrugations", "arc_radius_m")
            if (self.corrugation_flange_mm or 0) > 1000 * chord / half_waves_of(self) * (1 + 1e-9):
                raise FieldError("must not be more than half of the pitch", "corrugation_flange_mm")


class Stiffener(_Member):
    """One at a root on a plate's line, or `count` of them evenly spaced along it."""

    id: Name | None = None
    plate_id: Name | None = None
    y_m: Coordinate | None = None
    z_m: Coordinate | None = None
    count: Annotated[Count, Field(le=1000)] | None = None
    web_dir_y: Number | None = None
    web_dir_z: Number | None = None
    type: Annotated[
        Literal["flat", "tee", "angle", "bulb", "hat"],
        BeforeValidator(lambda name: _SHAPE_NAMES.get(name, name) if isinstance(name, str) else name),
        ANY_CASE,
    ]
    hw_mm: _Height
    tw_mm: Thickness
    bf_mm: Annotated[_Height | None, _ZERO_IS_NONE] = None
    tf_mm: Annotated[Thickness | None, _ZERO_IS_NONE] = None
    base_mm: Annotated[_Height | None, _ZERO_IS_NONE] = None
    tripping_span_m: Span | None = None
    sniped: bool = False
    # The mesh takes the spacing from the positions.
    nominal_spacing_mm: Number | None = None

    def model_post_init(self, context: object) -> None:
        if self.count:
            require_given(self, "with count", "plate_id")
            refuse_given(self, "cannot go with count", "y_m", "z_m")
        else:
            require_given(self, "for its root, unless `count` spaces several along a plate", "y_m", "z_m")
        if given_keys(self, "web_dir_y", "web_dir_z"):
            require_given(self, "for the web's direction", "web_dir_y", "web_dir_z")
        if self.type != "hat":
            refuse_given(self, "is for the opening of a hat", "base_mm")
        if self.type == "hat":
            self._check_hat()
        elif self.type in ("tee", "angle"):
            require_given(self, f"for the flange of a {self.type}, and must be above 0", "bf_mm", "tf_mm")
        else:
            refuse_given(
                self, f"has no use for a {self.type}, which has no separate flange", "bf_mm", "tf_mm"
            )
        if self.hw_mm <= self.tw_mm:
            raise FieldError("must be greater than tw_mm; are the two swapped?", "hw_mm")
        if self.type == "bulb" and self.hw_mm < 40:
            raise FieldError("is too low for a bulb flat", "hw_mm")

    def _check_hat(self) -> None:
        require_given(self, "for the crown of a hat, and must be above 0", "bf_mm")
        refuse_given(self, "has no use for a hat, which is closed and does not trip", "tripping_span_m")
        if self.tf_mm not in (None, self.tw_mm):
            raise FieldError("must equal tw_mm in a hat; draw one with a thicker crown as plates", "tf_mm")
        if self.sniped:
            raise FieldError("is not modelled for a hat; give a sniped tee of the same inertia", "sniped")


Row = TypeVar("Row", Plate, Stiffener)


def rows_of(source: str | Sequence[Row] | None, schema: type[Row], key: str, files: DataFiles) -> Rows[Row]:
    """The checked rows of a section's `plates` or `stiffeners`, from the job or the file that it names."""
    if not isinstance(source, str):
        return Rows(key, source or ())

    def read() -> Rows[Row]:
        fields = schema.model_fields
        table, records = read_records(
            files,
            source,
            key,
            needed=[name for name, field in fields.items() if field.is_required()],
            optional=[name for name, field in fields.items() if not field.is_required()],
            names=("id", "plate_id", "part", "group", "material"),
            aliases={"name": "id", "plate": "plate_id" if "plate_id" in fields else "id", "stiffener": "id"},
        )
        checked: list[Row] = []
        rows = Rows(key, checked, table)
        for number, record in enumerate(records):
            with rows.blamed(number):
                checked.append(validate(schema, record))
        return rows

    return files.once((key, source), read)
