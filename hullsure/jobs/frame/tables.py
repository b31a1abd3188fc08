"""The nodes, members and loads of a `frame` job, from CSV files."""

from collections.abc import Iterator, Sequence
from typing import Any

from hullsure.errors import FieldPath, InvalidJobError, quoted
from hullsure.formats.data_files import DataFiles
from hullsure.formats.table import DataTable, read_records
from hullsure.formats.units import force_and_length
from hullsure.jobs._common.sources import Sources, table_row

_SPREAD = ("qx", "qy", "qn")
# The columns that each table must have, and then those that it may.
_NODES = ("node", "x", "y"), ()
_MEMBERS = (
    ("member", "from", "to", "section"),
    ("type", "release", "behaviour", "residual", "buckling_length"),
)
_LOADS = (
    (),
    (
        "case",
        "node",
        "fx",
        "fy",
        "mz",
        "member",
        *(f"{key}{end}" for key in _SPREAD for end in ("", "_from", "_to")),
    ),
)
_NAMES = ("name", "id", "node", "member", "from", "to", "section", "case")
_CHOICES = ("type", "release", "behaviour")


def with_tables(data: dict[str, Any], files: DataFiles) -> tuple[dict[str, Any], Sources]:
    """The job with the rows of each table in place of its name, and where each part came from."""
    tables = _Tables(files)
    data = data.copy()
    if isinstance(data.get("nodes"), str):
        rows = tables.named(data["nodes"], "nodes", _NODES, columns={0: "x", 1: "y"})
        data["nodes"] = {name: [row["x"], row["y"]] for name, row in rows}
    if isinstance(data.get("members"), str):
        data["members"] = dict(tables.named(data["members"], "members", _MEMBERS, columns={}))
    if isinstance(cases := data.get("load_cases", {}), dict):
        cases = {
            name: tables.loads(loads, ("load_cases", name), None) if isinstance(loads, str) else loads
            for name, loads in cases.items()
        }
        if isinstance(data.get("loads"), str):
            data["loads"] = tables.loads(data["loads"], ("loads",), cases) or None
        if cases:
            data["load_cases"] = cases
    return data, tables.sources


class _Tables:
    """Reads the tables of one job, and notes the row that each of its parts came from."""

    def __init__(self, files: DataFiles) -> None:
        self._files = files
        self.sources: Sources = {}
        # For force and for length, the first unit that any table states, and the file that does.
        self._units: dict[str, tuple[str, str]] = {}

    def named(
        self,
        file: str,
        key: str,
        allowed: tuple[Sequence[str], Sequence[str]],
        *,
        columns: dict[str | int, str],
    ) -> Iterator[tuple[str, dict[str, Any]]]:
        """The name and the cells of each row. `columns` has the column of each key, where they differ."""
        what = allowed[0][0]
        table, rows = self._read(file, (key,), allowed, aliases={"name": what, "id": what})
        numbers: dict[str, int] = {}
        for number, row in enumerate(rows):
            name = row.pop(what)
            if (first := numbers.setdefault(name, number)) != number:
                raise table.invalid(f"{quoted(name)} is on line {table.lines[first]} too", number, what)
            self.sources[key, name] = table_row(table, number, columns)
            yield name, row

    def loads(self, file: str, path: FieldPath, cases: dict[str, Any] | None) -> list[dict[str, Any]]:
        """The loads that name no case. Those that name one are added to it in `cases`."""
        table, rows = self._read(file, path, _LOADS, aliases={})
        common: list[dict[str, Any]] = []
        for number, row in enumerate(rows):
            for key in _SPREAD:
                ends = [row.pop(column) for column in (f"{key}_from", f"{key}_to") if column in row]
                if ends and (len(ends) < 2 or key in row):
                    raise table.invalid(f"give either {key}, or both {key}_from and {key}_to", number, key)
                if ends:
                    row[key] = ends
            if (case := row.pop("case", None)) is None:
                self.sources[(*path, len(common))] = table_row(table, number, {})
                common.append(row)
            elif cases is None or not isinstance(cases.get(case, []), list):
                raise table.invalid(
                    "has no place here, since the job itself says which case this is", number, "case"
                )
            else:
                cases[case] = [*cases.get(case, []), row]
                self.sources["load_cases", case, len(cases[case]) - 1] = table_row(table, number, {})
        return common

    def _read(
        self,
        file: str,
        path: FieldPath,
        allowed: tuple[Sequence[str], Sequence[str]],
        *,
        aliases: dict[str, str],
    ) -> tuple[DataTable, list[dict[str, Any]]]:
        table, rows = read_records(
            self._files, file, *path, needed=allowed[0], optional=allowed[1], names=_NAMES, aliases=aliases
        )
        self._require_one_unit(table)
        return table, [
            {key: str(cell).lower() if key in _CHOICES else cell for key, cell in row.items()} for row in rows
        ]

    def _require_one_unit(self, table: DataTable) -> None:
        """A frame takes any consistent units, and converts none."""
        for column, stated in zip(table.columns, table.units, strict=True):
            for kind, unit in force_and_length(stated).items():
                first, file = self._units.setdefault(kind, (unit, table.file))
                if unit != first:
                    problem = (
                        f"has {kind} in {unit}, and {file} has it in {first}; a frame needs one unit of "
                        f"{kind} throughout"
                    )
                    raise InvalidJobError(problem, file=table.file, line=table.header, field=column)
