"""What the readers of routes share: picking one of several, kinds of leg, and telling ships apart."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from hullsure.errors import FieldError, InvalidJobError, quoted, unknown
from hullsure.formats._labels import words_of
from hullsure.formats._sheet import Sheet
from hullsure.formats.account import unused_numbers
from hullsure.formats.data_files import DataFiles
from hullsure.formats.numbers import number_in
from hullsure.sea.tracks import Waypoint

T = TypeVar("T")

_RHUMB = dict.fromkeys(
    ("rhumb", "rhumb line", "rhumbline", "rl", "loxodrome", "loxodromic", "mercator"), True
)
_RHUMB |= dict.fromkeys(("great circle", "greatcircle", "gc", "orthodrome", "orthodromic"), False)
# The names of a column or property that tells ships apart, with the surest first.
_SHIP_NAMES = (
    re.compile(r"(ship |vessel )?(mmsi|ssvid)( no| number)?"),
    re.compile(r"(ship |vessel )?imo( no| number)?"),
    re.compile(r"(ship|vessel|boat) ?(name|id)?|call ?sign"),
)
_TIME_NAME = re.compile(r".*(time|date|utc).*")
NO_SHIP_KNOTS = 100
SPEED_ADVICE = "To use speeds, give `speed_knots` to the route, or to each of its waypoints."


class FoundRoute(NamedTuple):
    """A route as its file has it."""

    points: list[Waypoint]
    # When each point was passed, as it is written. Empty if the file does not say.
    times: Sequence[str] = ()
    # The numbers of the points, from 0, that begin another segment or voyage.
    breaks: Sequence[int] = ()
    # The number that a table gives each point. Empty if it has no such column.
    numbers: Sequence[int] = ()


def one_of(found: Sequence[tuple[str | None, T]], name: str | None, what: str, file: str) -> T:
    """The route or ship that `name` picks, by its name or by its number from 1."""
    names = [str(own or number) for number, (own, _) in enumerate(found, 1)]
    if not found:
        raise InvalidJobError(f"holds no {what}", file=file)
    if name is None:
        if len(found) > 1:
            raise FieldError(
                f"{file} holds {len(found)} {what}s; give one's `name`: {', '.join(names[:20])}", "file"
            )
        return found[0][1]
    numbers = [str(number) for number in range(1, len(found) + 1)]
    if name not in names and name in numbers:
        return found[numbers.index(name)][1]
    if names.count(name) != 1:
        raise FieldError(unknown(what, name, names) if name not in names else f"{file} has it twice", "name")
    return found[names.index(name)][1]


def cells_of(sheet: Sheet, column: int) -> list[str]:
    return [cells[column] if column < len(cells) else "" for _, cells in sheet.body]


def by_arrival(values: list[T | None], key: str, file: str, files: DataFiles) -> list[T | None]:
    """Each value at the point that its leg leads to. Some files put it where the leg starts."""
    if len(values) < 2 or values[0] is None or values[-1] is not None:
        return values
    problem = f"{file} has {quoted(key)} on its first row and not on its last"
    if None in values[:-1]:
        files.warn(f"{problem}. Each is taken for the leg that leads to its row, so the first is unused.")
        return values
    files.warn(f"{problem}, so each is taken for the leg that starts from its row.")
    return [None, *values[:-1]]


def is_speed(knots: float | None) -> bool:
    return knots is not None and 0 < knots <= NO_SHIP_KNOTS


def at_planned_speeds(
    points: list[Waypoint], written: Sequence[str], key: str, file: str, files: DataFiles
) -> list[Waypoint] | None:
    """The points with the knots that are `written` at each. None unless every leg has a speed."""
    speeds = by_arrival([number_in(text) if text else None for text in written], key, file, files)[1:]
    if not (speeds and all(map(is_speed, speeds))):
        return None
    return [
        points[0],
        *(point._replace(speed_knots=knots) for point, knots in zip(points[1:], speeds, strict=True)),
    ]


def warn_of_unused_speeds(keys: Sequence[str], file: str, files: DataFiles, *, speed_is_given: bool) -> None:
    if keys:
        advice = "The route's `speed_knots` holds for every leg." if speed_is_given else SPEED_ADVICE
        files.warn(unused_numbers(file, keys, advice))


def is_leg_kind(text: str) -> bool:
    return words_of(text) in _RHUMB


def is_rhumb(text: str) -> bool:
    if not is_leg_kind(text):
        raise FieldError(unknown("kind of leg", text, ("rhumb", "great_circle")))
    return _RHUMB[words_of(text)]


def ship_column(headings: Sequence[str]) -> int | None:
    """The place of the heading that most surely names a ship."""
    words = list(map(words_of, headings))
    matches = (
        column for pattern in _SHIP_NAMES for column, word in enumerate(words) if pattern.fullmatch(word)
    )
    return next(matches, None)


def time_columns(headings: Sequence[str]) -> list[int]:
    return [column for column, heading in enumerate(headings) if _TIME_NAME.fullmatch(words_of(heading))]


def rows_of_ship(ships: Sequence[str], name: str | None, file: str) -> list[int]:
    """The rows, from 0, of the ship that `name` picks. A row that names no ship is of the ship above it."""
    rows: dict[str, list[int]] = {}
    ship = next(filter(None, ships), "")
    for row, written in enumerate(ships):
        # A spreadsheet may write a whole number with a decimal.
        ship = written.removesuffix(".0") or ship
        rows.setdefault(ship, []).append(row)
    return one_of(list(rows.items()), name, "ship", file)
