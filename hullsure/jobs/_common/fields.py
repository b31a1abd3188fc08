"""Find and change one field of a job's plain data by its dotted path."""

import itertools
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from pydantic import BaseModel

from hullsure.errors import FieldError, FieldPath, below, quoted, unknown
from hullsure.formats.data_files import Customs, DataFiles
from hullsure.formats.document import field_name
from hullsure.jobs._common.section.scantlings import Plate, Stiffener, rows_of

Key = TypeVar("Key")
# The keys that no sweep or design may set.
_OF_THE_WHOLE = ("kind", "sweep", "rank", "budget", *Customs._fields)


def resolve(key: str, data: Any) -> FieldPath:
    """The path that a dotted key means. Names may hold dots, and a list takes `.0`, `[0]` or an item's id."""
    path: FieldPath = ()
    rest = key
    part: str | int
    while rest:
        if isinstance(data, dict):
            if (name := _leading_name(rest, data)) is None:
                first, *others = rest.split(".")
                # A setting left at its default can be changed; a variable or member that is absent cannot.
                if others and path:
                    raise FieldError(unknown("name", first, data))
                path += (first, *others)
                break
            part, rest = name, rest[len(name) :]
        elif isinstance(data, list):
            part, rest = _item(rest, data, path)
        else:
            raise FieldError(
                f"{field_name(path)} is a single value; write it as a mapping to sweep its {quoted(rest)}"
            )
        path, data, rest = (*path, part), data[part], rest.removeprefix(".")
    if not path or path[0] in _OF_THE_WHOLE:
        raise FieldError("cannot be swept")
    return path


def respelt(key: str, data: Any) -> str:
    """A column's name with the job's own capital and small letters, if it means nothing as it stands.

    >>> respelt("VARIABLES.mu.Std", {"variables": {"Mu": {"mean": 1}}})
    'variables.Mu.std'
    """
    with suppress(FieldError):
        if str(resolve(key, data)[0]).islower():
            return key
    return _in_case_of(key, data)


def _in_case_of(key: str, data: Any) -> str:
    if not isinstance(data, dict):
        return key
    alike = [name for name in data if _leading_name(key.lower(), [name.lower()])]
    if (name := _leading_name(key, data) or (alike[0] if len(alike) == 1 else None)) is None:
        # A key that is left at its default. One that is unknown is refused later.
        return key if alike or "." in key else key.lower()
    return name + key[len(name) :][:1] + _in_case_of(key[len(name) + 1 :], data[name])


def _leading_name(key: str, names: Iterable[str]) -> str | None:
    """The longest of the names with which a dotted key begins."""
    return max(
        (name for name in names if key == name or key.startswith((f"{name}.", f"{name}["))),
        key=len,
        default=None,
    )


def _item(key: str, items: list[Any], path: FieldPath) -> tuple[int, str]:
    """The index of the item with which a key begins, by its id or its place, and the rest of the key."""
    ids = [_id_of(item) for item in items]
    unbracketed = key.replace("]", "", 1).lstrip("[") if key.startswith("[") else key
    index, *others = unbracketed.replace("[", ".[").split(".")
    numbered = index in map(str, range(len(items)))
    if name := _leading_name(key, filter(None, ids)):
        if ids.count(name) > 1 or (numbered and ids[int(index)] != name):
            raise FieldError(
                f"{quoted(name)} may mean several items of {field_name(path)}; write its place, as [0]"
            )
        return ids.index(name), key[len(name) :]
    if not numbered:
        raise FieldError(f"{field_name(path)} has items 0 to {len(items) - 1}, and no {quoted(index)}")
    return int(index), ".".join(others)


def _id_of(item: object) -> str:
    """The id of an item of a list, or no text if it has none. A stiffener with no id goes by its plate's."""
    return str(item.get("id") or item.get("plate_id") or "") if isinstance(item, dict) else ""


def overlapping(paths: Mapping[Key, FieldPath]) -> tuple[Key, Key] | None:
    """The keys of two fields, if one lies within another or is the same: the inner, and then the outer."""
    # A path sorts just before those that it holds.
    keys = sorted(paths, key=lambda key: [str(part) for part in paths[key]])
    for outer, inner in itertools.pairwise(keys):
        if paths[inner][: len(paths[outer])] == paths[outer]:
            return inner, outer
    return None


def value_at(data: Any, path: FieldPath) -> Any:
    """The value of a field, or None if the job leaves it out."""
    for part in path:
        if isinstance(data, dict):
            data = data.get(part)
        elif isinstance(data, list):
            data = data[int(part)]
        else:
            return None
    return data


def replaced(data: Any, path: FieldPath, value: Any) -> Any:
    """A copy of the data with one value changed, which shares everything else."""
    part, rest = path[0], path[1:]
    copy = data.copy()
    if rest:
        holder = data[part] if isinstance(part, int) else data.get(part, {})
        value = replaced(holder, rest, value)
    copy[part] = value
    return copy


def with_rows(data: dict[str, Any], keys: Iterable[str], files: DataFiles) -> dict[str, Any]:
    """The job with the rows of a section's table in place of its name, if a key reaches into it."""
    schemas: dict[str, Any] = {"plates": Plate, "stiffeners": Stiffener}
    for table, schema in schemas.items():
        reached = any(key.startswith((f"section.{table}.", f"section.{table}[")) for key in keys)
        if reached and isinstance(name := value_at(data, ("section", table)), str):
            with below("section"):
                rows = rows_of(name, schema, table, files).rows
            data = replaced(data, ("section", table), [row.model_dump(exclude_defaults=True) for row in rows])
    return data


def with_checked_parts(data: Any, checked: Any, swept: list[FieldPath]) -> Any:
    """`data` with the checked object in place of each part that no case changes, so it is checked once."""
    if () in swept:
        return data
    if isinstance(checked, BaseModel):
        if not swept:
            return checked
        checked = {
            field.alias or name: getattr(checked, name) for name, field in type(checked).model_fields.items()
        }

    def inside(part: str | int) -> list[FieldPath]:
        return [path[1:] for path in swept if path[0] == part]

    if isinstance(data, dict) and isinstance(checked, dict):
        return {key: with_checked_parts(item, checked.get(key), inside(key)) for key, item in data.items()}
    if isinstance(data, list) and isinstance(checked, list):
        return [with_checked_parts(item, checked[index], inside(index)) for index, item in enumerate(data)]
    return data
