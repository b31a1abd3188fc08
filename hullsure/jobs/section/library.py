"""`hullsure.read_section`, which reads and checks a section as a job does."""

import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles, DecimalMark
from hullsure.formats.data_frames import FrameTables
from hullsure.formats.document import Document
from hullsure.formats.validation import validate
from hullsure.jobs._common.section import schema
from hullsure.jobs._common.section.mesh import model_of, wear_of
from hullsure.notes import Note
from hullsure.sections.section import Section, section_of

if TYPE_CHECKING:
    from pandas import DataFrame

_Table: TypeAlias = "str | os.PathLike[str] | DataFrame | Sequence[Mapping[str, object]]"


def read_section(
    plates: _Table,
    stiffeners: "_Table | None" = None,
    *,
    mirror: bool | None = None,
    yield_mpa: float | None = None,
    span_m: float | None = None,
    youngs_modulus_mpa: float | None = None,
    poisson: float | None = None,
    mesh: int | None = None,
    buckling: bool | None = None,
    neutral_axis: Literal["free", "level"] | None = None,
    curves: Mapping[str, object] | None = None,
    corrosion: Mapping[str, object] | None = None,
    damage: Mapping[str, object] | None = None,
    decimal_mark: DecimalMark | None = None,
) -> Section:
    """Read a midship section from its tables of plates and of stiffeners, and mesh it.

    The columns and the options are those of a job's `section`. y is to port and z is up.

    Args:
        plates: The path of a CSV file, or "ship.xlsx#Plates" for a sheet; a pandas DataFrame; or a list with
            a dict for each row. A row has at least `id`, `y1_m`, `z1_m`, `y2_m`, `z2_m` and `t_mm`.
        stiffeners: Their table, in any of those forms.
        mirror: Whether the rows are one half of the section. It must be given if the plates all lie on one
            side of y = 0.
        yield_mpa: The yield stress in MPa, for plates that give none.
        span_m: The distance between transverse frames in m, for plates that give none.
        youngs_modulus_mpa: Young's modulus in MPa, for plates that give none. By default it is steel's.
        poisson: Poisson's ratio. By default it is 0.3.
        mesh: How many times finer than usual to cut the elements.
        buckling: False, for elements that only yield.
        neutral_axis: "free" to tilt, which is the default, or held "level".
        curves: Load-shortening curves of your own, by group, as in a job.
        corrosion: The arguments of `Section.corroded`, as a dict.
        damage: A dict with any of `collision`, `grounding`, `boxes`, `remove` and `side`, as in a job.
        decimal_mark: "point" or "comma", for a table that does not show what a number such as 1,234 means.

    Returns:
        The section, with the `assumptions` and `warnings` of its reading and its mesh.

    Raises:
        InvalidJobError: A table cannot be read, or a row or an option is wrong. It names the line or option.

    >>> columns = "id", "y1_m", "z1_m", "y2_m", "z2_m", "t_mm"
    >>> rows = [("bottom", 0, 0, 5, 0, 20), ("side", 5, 0, 5, 6, 20), ("deck", 5, 6, 0, 6, 20)]
    >>> plates = [dict(zip(columns, row)) for row in rows]
    >>> pontoon = read_section(plates, mirror=True, yield_mpa=315, span_m=2.4)
    >>> round(pontoon.area_m2, 6), round(pontoon.inertia_m4, 6)
    (0.64, 4.32)
    """
    options = {
        "plates": _as_in_a_job(plates),
        "stiffeners": _as_in_a_job(stiffeners),
        "mirror": mirror,
        "yield_mpa": yield_mpa,
        "span_m": span_m,
        "youngs_modulus_mpa": youngs_modulus_mpa,
        "poisson": poisson,
        "mesh": mesh,
        "buckling": buckling,
        "neutral_axis": neutral_axis,
        "curves": curves,
        "corrosion": corrosion,
        "damage": damage,
    }
    frames = FrameTables()
    with frames.naming_rows():
        keys = frames.replaced({key: value for key, value in options.items() if value is not None})
        document, files = Document.from_python(keys), DataFiles(Path(), frames.files)
        try:
            files.follow({"decimal_mark": decimal_mark})
            return _meshed(validate(schema.Section, document.data), files)
        except FieldError as error:
            raise document.invalid(error.problem, error.path) from None


def _as_in_a_job(table: object) -> object:
    """A path as text, and rows without the NaNs that `DataFrame.to_dict` puts in empty cells."""
    if isinstance(table, os.PathLike):
        return os.fspath(table)
    if isinstance(table, list | tuple):
        return [_without_nans(row) if isinstance(row, Mapping) else row for row in table]
    return table


def _without_nans(row: Mapping[str, object]) -> dict[str, object]:
    return {
        column: cell for column, cell in row.items() if not (isinstance(cell, float) and math.isnan(cell))
    }


def _meshed(section: schema.Section, files: DataFiles) -> Section:
    model = model_of(section, files)
    # A centreline bulkhead closes a half section, so that no free edge would give it away.
    if model.hull.may_be_a_half and "mirror" not in section.model_fields_set:
        problem = (
            "is needed, since the plates all lie on one side of y = 0; give True if they are half of the "
            "section, or False if they are all of it"
        )
        raise FieldError(Note(problem, "missing"), "mirror")
    return section_of(model, *wear_of(section), files.warnings)
