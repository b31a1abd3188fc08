"""The rows of a section's two tables, as the mesh reads them. Whoever reads a table has checked each row."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Generic, Literal, NamedTuple, Protocol, TypeVar

from hullsure.errors import FieldError


class Steel(NamedTuple):
    """The material of a member and its span between frames. None is a value that is not given."""

    yield_mpa: float | None
    youngs_modulus_mpa: float | None
    span_m: float | None


class MemberRow(Protocol):
    """What the row of a plate and that of a stiffener both have."""

    group: str | None
    material: str | None
    yield_mpa: float | None
    youngs_modulus_mpa: float | None
    span_m: float | None

    @property
    def id(self) -> str | None: ...


class PlateRow(MemberRow, Protocol):
    """A plate, by the ends of its middle line. docs/sections.md explains the columns."""

    part: str | None
    y1_m: float
    z1_m: float
    y2_m: float
    z2_m: float
    t_mm: float
    arc_radius_m: float | None
    tension_zone: float | None
    n_stiffeners: int | None
    corrugation_depth_mm: float | None
    corrugation_pitch_mm: float | None
    corrugation_flange_mm: float | None

    @property
    def id(self) -> str: ...


class StiffenerRow(MemberRow, Protocol):
    """One stiffener at its root, or `count` of them along a plate."""

    plate_id: str | None
    y_m: float | None
    z_m: float | None
    count: int | None
    web_dir_y: float | None
    web_dir_z: float | None
    type: Literal["flat", "tee", "angle", "bulb", "hat"]
    hw_mm: float
    tw_mm: float
    bf_mm: float | None
    tf_mm: float | None
    base_mm: float | None
    tripping_span_m: float | None
    sniped: bool
    nominal_spacing_mm: float | None


class RowSource(Protocol):
    """The file that some rows were read from."""

    @property
    def lines(self) -> Sequence[int]: ...

    def invalid(self, problem: str, row: int, column: str | None) -> ValueError: ...


Row = TypeVar("Row", bound=MemberRow, covariant=True)


class Rows(NamedTuple, Generic[Row]):
    """The `plates` or the `stiffeners`, as `key` says, with their source, so that a fault names its row."""

    key: str
    rows: Sequence[Row]
    table: RowSource | None = None

    def name(self, number: int) -> str:
        """What messages and results call a row. Only a stiffener may lack an id."""
        row = self.rows[number]
        if row.id is not None:
            return f"{self.key.removesuffix('s')} {row.id}"
        place = f"on line {self.table.lines[number]}" if self.table else str(number + 1)
        return f"stiffener {place}"

    def fault(self, problem: str, number: int, column: str | None = None) -> ValueError:
        """The error to raise for a row, or for one of its cells."""
        if self.table:
            return self.table.invalid(problem, number, column)
        return FieldError(problem, self.key, number, *([column] if column else []))

    @contextmanager
    def blamed(self, number: int) -> Iterator[None]:
        """A FieldError raised inside is about this row."""
        try:
            yield
        except FieldError as error:
            raise self.fault(error.problem, number, str(error.path[0]) if error.path else None) from None


def half_waves_of(plate: PlateRow) -> int:
    """The number of half pitches of a plate's corrugations that comes nearest to its length, or 0."""
    chord_mm = 1000 * abs(complex(plate.y2_m - plate.y1_m, plate.z2_m - plate.z1_m))
    return max(round(2 * chord_mm / plate.corrugation_pitch_mm), 1) if plate.corrugation_pitch_mm else 0
