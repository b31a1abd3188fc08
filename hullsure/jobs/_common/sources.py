"""Parts of a job that come from other files, and the way back from an error to its place in those."""

from collections.abc import Callable, Mapping
from typing import Any

from hullsure.errors import FieldError, FieldPath, InvalidJobError, below
from hullsure.formats.account import FileAccount
from hullsure.formats.data_files import DataFiles
from hullsure.formats.job_file import parse_job_file
from hullsure.formats.table import DataTable

# By the path of a part: from a problem, that path and the path below it, to the error for the user.
Source = Callable[[str, FieldPath, FieldPath], InvalidJobError]
Sources = dict[FieldPath, Source]
Expand = Callable[[dict[str, Any], DataFiles], tuple[dict[str, Any], Sources]]


def table_row(table: DataTable, row: int, columns: Mapping[str | int, str]) -> Source:
    """`columns` says which column each key of the part is, where they differ."""

    def invalid(problem: str, part: FieldPath, inside: FieldPath) -> InvalidJobError:
        key = (inside or part[-1:])[0]
        column = columns.get(key, key)
        return table.invalid(problem, row, column if isinstance(column, str) else None)

    return invalid


def at_its_source(error: FieldError, sources: Sources) -> InvalidJobError | None:
    for length in range(len(error.path), 0, -1):
        if source := sources.get(error.path[:length]):
            return source(error.problem, error.path[:length], error.path[length:])
    return None


def with_inner_job(
    data: dict[str, Any], key: str, files: DataFiles, expand: Expand
) -> tuple[dict[str, Any], Sources]:
    """The job with the content of the job that it holds at `key`, which may be the name of a job file."""
    inner, sources = data.get(key), Sources()
    if isinstance(inner, str):
        if "/" in inner or "\\" in inner:
            raise FieldError("must be in this job's folder, since the two share their data files", key)
        document = parse_job_file(files.read(inner, key), inner, called=inner)
        for warning in document.warnings:
            files.warn(warning)
        files.record(FileAccount(inner, "job file"))
        if not isinstance(document.data, dict):
            raise FieldError(f"{inner} is not a job file", key)
        inner, sources[key,] = document.data, lambda problem, _, inside: document.invalid(problem, inside)
    if not isinstance(inner, dict):
        return data, sources
    try:
        with below(key):
            files.follow(inner)
            inner, tables = expand(inner, files)
    except FieldError as error:
        raise at_its_source(error, sources) or error from None
    return data | {key: inner}, sources | {(key, *path): source for path, source in tables.items()}
