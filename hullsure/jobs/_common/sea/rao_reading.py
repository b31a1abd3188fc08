"""From the transfer functions that a job names to the source of a response."""

from collections.abc import Sequence
from dataclasses import replace

from hullsure.errors import FieldError, FieldPath
from hullsure.formats.data_files import DataFiles
from hullsure.formats.rao_files import read_rao
from hullsure.formats.rao_parts import Reading, Settings
from hullsure.formats.validation import in_part
from hullsure.jobs._common.citations import Assumed
from hullsure.jobs._common.preparing import once_per_part
from hullsure.jobs._common.sea.rao import Rao, Ship
from hullsure.notes import Note, Notes
from hullsure.sea.sources import Source, Term
from hullsure.sea.waves import KNOT


def read_raos(raos: Sequence[Rao] | None, files: DataFiles, *location: str | int) -> None:
    """Read the files at `location` in the job, so that a fault in one is named there, used or not."""
    for number, rao in enumerate(raos or ()):
        if rao.file is not None:
            with in_part(*location, number):
                reading_of(rao, files)


def reading_of(rao: Rao, files: DataFiles) -> Reading:
    """The transfer functions in a file, at the job's speed and times its factor. The file is read once."""
    return once_per_part(
        rao, files, lambda: files.once(("rao", rao.model_dump_json()), lambda: _read(rao, files))
    )


def _read(rao: Rao, files: DataFiles) -> Reading:
    settings = Settings._make(getattr(rao, key) for key in Settings._fields)
    if rao.quantity and rao.quantity.isdecimal():
        settings = settings._replace(quantity=int(rao.quantity))
    reading = read_rao(files, rao.file or "", settings, rescaled=rao.factor is not None)
    functions = []
    for function in reading.functions:
        speed = function.speed_m_s
        if speed is None:
            speed = (rao.speed_knots or 0) * KNOT
            if rao.speed_knots is None:
                reading.assumptions.append(
                    f"{rao.file} gives no speed, and is taken to be for a ship at rest."
                )
        elif rao.speed_knots is not None and abs(rao.speed_knots * KNOT - speed) > 0.05:
            raise FieldError(
                f"is {rao.speed_knots:g}, but {rao.file} is for {speed / KNOT:.2f} knots", "speed_knots"
            )
        values = function.values * (1 if rao.factor is None else rao.factor)
        functions.append(replace(function, speed_m_s=speed, values=values, unit=rao.gives or function.unit))
    return reading._replace(functions=functions)


def term_of(raos: Sequence[Rao], files: DataFiles, notes: Notes, *path: str | int) -> Term:
    if any(rao.formula for rao in raos):
        raise FieldError("Jensen's formula can only stand alone, as a bending moment", *path)
    functions = [function for rao in raos for function in reading_of(rao, files).functions]
    if len(kinds := {f"{each.quantity or 'a response'} in {each.unit}" for each in functions}) > 1:
        raise FieldError(
            f"a list is of one response at several speeds, and not {' and '.join(sorted(kinds))}", *path
        )
    if len({round(each.speed_m_s or 0, 2) for each in functions}) < len(functions):
        raise FieldError("has two files for one speed; give each its speed_knots", *path)
    for rao in raos:
        notes.add(reading_of(rao, files))
    return Term(functions)


def source_of(
    raos: Sequence[Rao], ship: Ship | None, files: DataFiles, notes: Notes, path: FieldPath
) -> Source:
    first = raos[0]
    if len(raos) > 1 or not first.formula:
        term = term_of(raos, files, notes, *path)
        return Source(unit=term.functions[0].unit, quantity=term.functions[0].quantity, terms=[term])
    if ship is None:
        raise FieldError("Jensen's formula needs the main dimensions in `ship`", *path)
    formula = "the closed form of Jensen, Mansour and Olsen (2004)"
    notes.assume(Note(f"The bending moment is {formula}, an early-design estimate.", Assumed.JENSEN))
    sizes = {key: getattr(ship, key) for key in ("length_m", "breadth_m", "draught_m")}
    return Source(
        unit=first.gives or "kN·m",
        quantity="vertical_bending",
        dimensions=sizes | {"block": ship.block_coefficient},
        factor=1 if first.factor is None else first.factor,
    )


def as_stress(source: Source, modulus_m3: float | None, *path: str | int) -> Source:
    if modulus_m3 is None:
        return source
    if source.unit != "kN·m":
        raise FieldError(
            f"turns a moment into a stress, but the response is in {source.unit}", *path, "section_modulus_m3"
        )
    return replace(source, unit="MPa", factor=source.factor / (1000 * modulus_m3))
