"""From the transfer functions that a job names to the source of a response."""

from collections.abc import Sequence
from dataclasses import replace

from hullsure.errors import FieldError, FieldPath
from hullsure.formats.data_files import DataFiles
from hullsure.formats.rao_keys import Rao, read_by_keys
from hullsure.formats.rao_parts import Reading
from hullsure.formats.validation import in_part
from hullsure.jobs._common.citations import Assumed
from hullsure.jobs._common.preparing import once_per_part
from hullsure.jobs._common.sea.rao import Ship
from hullsure.notes import Note, Notes
from hullsure.sea.jensen import JENSEN_ASSUMPTION
from hullsure.sea.sources import Source, Term


def read_raos(raos: Sequence[Rao] | None, files: DataFiles, *location: str | int) -> None:
    """Read the files at `location` in the job, so that a fault in one is named there, used or not."""
    for number, rao in enumerate(raos or ()):
        if rao.file is not None:
            with in_part(*location, number):
                reading_of(rao, files)


def reading_of(rao: Rao, files: DataFiles) -> Reading:
    """The transfer functions in a file, at the job's speed and times its factor. The file is read once."""
    return once_per_part(rao, files, lambda: read_by_keys(rao, files))


def term_of(raos: Sequence[Rao], files: DataFiles, notes: Notes, *path: str | int) -> Term:
    """One response from its files, one for each speed. `path` is their field, for errors."""
    if any(rao.formula for rao in raos):
        raise FieldError("Jensen's formula can only stand alone, as a bending moment", *path)
    functions = [function for rao in raos for function in reading_of(rao, files).functions]
    term = Term.of_speeds(functions, *path)
    for rao in raos:
        notes.add(reading_of(rao, files))
    return term


def source_of(
    raos: Sequence[Rao], ship: Ship | None, files: DataFiles, notes: Notes, path: FieldPath
) -> Source:
    """The source that a job's `rao` names: its files, or Jensen's formula for its `ship`."""
    first = raos[0]
    if len(raos) > 1 or not first.formula:
        return Source.of_term(term_of(raos, files, notes, *path))
    if ship is None:
        raise FieldError("Jensen's formula needs the main dimensions in `ship`", *path)
    notes.assume(Note(JENSEN_ASSUMPTION, Assumed.JENSEN))
    source = Source.of_jensen(
        length_m=ship.length_m,
        breadth_m=ship.breadth_m,
        draught_m=ship.draught_m,
        block=ship.block_coefficient,
    )
    return replace(
        source, unit=first.gives or source.unit, factor=1 if first.factor is None else first.factor
    )
