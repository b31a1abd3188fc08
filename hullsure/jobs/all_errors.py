"""Find all of a job's errors at once, by setting each aside and checking the rest again."""

import re
import time
from collections.abc import Iterator
from pathlib import Path

from hullsure.errors import FieldError, InvalidJobError, UnknownName
from hullsure.formats.data_files import DataFiles
from hullsure.formats.document import Document
from hullsure.formats.job_file import read_job_file
from hullsure.formats.text import decode_text
from hullsure.jobs._common.draft import Draft
from hullsure.jobs._common.sources import Sources, at_its_source
from hullsure.jobs._registry import KINDS
from hullsure.jobs.loading import LoadedJob, checked_work, load_document, with_tables

_MOST_ERRORS, _MOST_PASSES = 50, 150
# Each pass checks the whole job again, which for a large sweep is slow.
_MOST_SECONDS = 10.0
_TEXT_TABLES = (".csv", ".tsv", ".txt")


def load_or_list_errors(path: Path) -> LoadedJob | list[InvalidJobError]:
    """The job in a file; or, if it is invalid, its errors, the first as running it would give it."""
    document, files = read_job_file(path), DataFiles(path.parent)
    try:
        return load_document(document, files)
    except InvalidJobError as error:
        first = error
    further = {str(error): error for error in _errors_in(document, files, stand_in=1)}
    further.pop(str(first), None)
    # An error that changes with the value that stood in for a faulty one is not the author's.
    again = set(map(str, _errors_in(document, files, stand_in=10))) if further else set()
    return [first, *(error for text, error in further.items() if text in again)][:_MOST_ERRORS]


def _errors_in(document: Document, files: DataFiles, *, stand_in: int) -> Iterator[InvalidJobError]:
    deadline = time.monotonic() + _MOST_SECONDS
    sources: Sources = {}
    try:
        # With the tables in it, a faulty row can be set aside like any other part.
        data, sources = with_tables(document.data, files)
    except (FieldError, InvalidJobError):
        data = document.data
    draft = Draft(data, stand_in=stand_in)
    for _ in range(_MOST_PASSES):
        in_fields: dict[object, FieldError] = {}
        for fault in _faults_of(draft, files):
            if isinstance(fault, InvalidJobError):
                yield fault
                yield from _in_other_rows(fault, draft, files, deadline)
                # That of a data file is set aside where the job names the file.
                error = FieldError(fault.problem, *draft.path_of(fault.file or "\0"))
            elif (error := draft.as_written(fault)).path in in_fields:
                # A field that may have several forms is refused once for each.
                continue
            elif not draft.may_have_caused(error):
                yield at_its_source(error, sources) or document.invalid(error.problem, error.path)
            in_fields[error.path] = error
        # A key's spelling is mended first, since that alone changes nothing else.
        respelt = [error for error in in_fields.values() if draft.respell(error)]
        changed = respelt or [error for error in in_fields.values() if draft.set_aside(error)]
        if not changed or time.monotonic() > deadline:
            return


def _in_other_rows(
    fault: InvalidJobError, draft: Draft, files: DataFiles, deadline: float
) -> Iterator[InvalidJobError]:
    """The further faulty cells of the job's text tables, found by blanking each faulty row in turn."""
    # Other rows may refer to these, as a stiffener does to its plate.
    lost_cells: set[str] = set()
    for _ in range(_MOST_PASSES):
        files = files.apart()
        if time.monotonic() > deadline or not (cells := _blank_row(fault, files)):
            return
        lost_cells.update(cells)
        in_cells = [error for error in _faults_of(draft, files) if isinstance(error, InvalidJobError)]
        if not (in_cells and in_cells[0].line and in_cells[0].field):
            return
        fault = in_cells[0]
        if not (isinstance(fault.problem, UnknownName) and str(fault.problem.name) in lost_cells):
            yield fault


def _blank_row(fault: InvalidJobError, files: DataFiles) -> list[str]:
    """Blanks the line of a faulty cell in `files`, and returns its cells; or none, if that cannot be done."""
    name = fault.file or ""
    if not (fault.line and fault.field and name in files.used and name.lower().endswith(_TEXT_TABLES)):
        return []
    lines = re.split(r"\r\n|\r|\n", decode_text(files.used[name], name, called=name)[0])
    row = "".join(lines[fault.line - 1 : fault.line])
    # A header names the faulty column, and a quotation that stays open goes on in the next line.
    cells = [cell.strip(' "') for cell in re.split(r"[,;\t]", row)]
    if not row or fault.field in cells or row.count('"') % 2:
        return []
    lines[fault.line - 1] = ""
    files.used[name] = "\n".join(lines).encode()
    return cells


def _faults_of(draft: Draft, files: DataFiles) -> list[FieldError | InvalidJobError]:
    data = None
    try:
        data = with_tables(draft.plain(), files)[0]
        checked_work(data, files, "check")
    except FieldError as error:
        # The cases of a sweep may replace the parts that the job gives.
        if data is None or data.get("sweep") is not None:
            return [error, *error.others]
        # Imported late, since it brings the readers of every kind.
        from hullsure.jobs._part_faults import faults_in_parts

        return [error, *error.others, *faults_in_parts(KINDS[data["kind"]].schema, data, files)]
    except InvalidJobError as error:
        return [error]
    return []
