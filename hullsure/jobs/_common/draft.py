"""A faulty job's data with its known faults set aside, so that checking can go on to the next."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from hullsure.errors import FieldError, FieldPath, UnknownName, quoted
from hullsure.jobs._common.fields import replaced

# In place of a part that is left out. It keeps the places of the items after it.
_LEFT_OUT = object()


class Draft:
    """A job's data, in which faulty parts are respelt, guessed at, stood in for or left out.

    Paths are those of the job as it was written, except where a method says otherwise.
    """

    def __init__(self, data: Any, *, stand_in: int) -> None:
        """A whole number stands in for a faulty value: most fields take one, and so does a variable."""
        self._data, self._stand_in = data, stand_in
        # The valid key that stands for each misspelt one.
        self._respelt: dict[FieldPath, str] = {}
        self._guessed: set[FieldPath] = set()
        self._stood_in: set[FieldPath] = set()
        self._left_out: set[FieldPath] = set()
        # The names that were given in the parts that are gone.
        self._lost_names: set[str] = set()

    def plain(self) -> Any:
        """The data to check next, with the faults that are known set aside."""
        return self._plain(self._data, ())

    def as_written(self, error: FieldError) -> FieldError:
        """An error in the `plain` data, with the path that it has in the job as written."""
        path: FieldPath = ()
        data = self._data
        for depth, part in enumerate(error.path):
            places = dict(self._places(data, path))
            if part not in places:
                return FieldError(error.problem, *path, *error.path[depth:])
            path, data = (*path, places[part]), data[places[part]]
        return FieldError(error.problem, *path)

    def may_have_caused(self, error: FieldError) -> bool:
        """Whether the error could come from what was set aside, and so not be the author's."""
        path, name = error.path, str(error.problem.name) if isinstance(error.problem, UnknownName) else None
        if name in self._lost_names or any(path[: len(key)] == key for key in self._respelt):
            return True
        if name is not None and path in self._guessed - self._stood_in:
            # A second slip in one expression.
            return False
        changed = self._guessed | self._stood_in | self._left_out
        for item in map(_item_of, changed):
            if path[: len(item)] == item or item[: len(path)] == path:
                return True
        if any(quoted(place[-1]) in error.problem for place in self._left_out):
            return True
        if isinstance(error.problem, UnknownName):
            return bool(changed) and not error.problem.valid
        # Without an item, those of another kind may make no sense, as a node does without its member.
        if any(place == _item_of(place) and place[:-1] != path[: len(place) - 1] for place in self._left_out):
            return True
        # A fault of the whole, or of a field that is absent, may follow from a change anywhere.
        return bool(changed) and (len(path) < 2 or self._present(path) != path)

    def respell(self, error: FieldError) -> bool:
        """If the error is that of a misspelt key, read the key as it was meant, and return True."""
        problem, path = error.problem, error.path
        if not (isinstance(problem, UnknownName) and path and path[-1] == problem.name):
            return False
        holder = self._value(self._present(path[:-1]))
        if self._present(path) != path or not problem.nearest or problem.nearest in holder:
            return False
        taken = (self._respelt.get((*path[:-1], key)) for key in holder)
        if path in self._respelt or problem.nearest in taken:
            return False
        self._respelt[path] = problem.nearest
        return True

    def set_aside(self, error: FieldError) -> bool:
        """Guess at the faulty value, or stand another in for it, or leave it out. False if none helps."""
        if (path := self._present(error.path)) in ((), ("kind",)):
            return False
        value, problem = self._value(path), error.problem
        guess = value
        if isinstance(problem, UnknownName) and problem.valid and isinstance(value, str):
            meant = problem.nearest or self._least_used(problem.valid, beside=path)
            guess = re.sub(rf"(?<!\w){re.escape(str(problem.name))}(?!\w)", lambda _: meant, value)
        is_unknown_key = isinstance(problem, UnknownName) and problem.name == path[-1]
        if guess != value:
            self._guessed.add(path)
        elif path not in self._stood_in and not is_unknown_key:
            self._stood_in.add(path)
            guess = self._stand_in
        else:
            self._left_out.add(path)
            guess = _LEFT_OUT
        self._data = replaced(self._data, path, guess)
        if not isinstance(problem, UnknownName):
            self._lost_names.update(_texts_in(value))
        return True

    def path_of(self, text: str) -> FieldPath:
        """The path of the first field whose value begins with this text, such as the name of a file."""

        def search(data: Any, path: FieldPath) -> Iterator[FieldPath]:
            if isinstance(data, str) and data.startswith(text):
                yield path
            for _, written in self._places(data, path):
                yield from search(data[written], (*path, written))

        return next(search(self._data, ()), ())

    def _least_used(self, names: list[str], *, beside: FieldPath) -> str:
        """The valid name that a mistyped one most likely stands for, since it has lost a mention.

        One that the same item mentions already is the least likely.
        """
        mentions, in_item = Counter(_texts_in(self._data)), set(_texts_in(self._value(beside[:-1])))
        return min(names, key=lambda name: (name in in_item, mentions[name]))

    def _places(self, data: Any, path: FieldPath) -> Iterator[tuple[Any, Any]]:
        """Each part's key or index in the plain data, and in the job as written."""
        if isinstance(data, dict):
            kept = (key for key, value in data.items() if value is not _LEFT_OUT)
            yield from ((self._respelt.get((*path, key), key), key) for key in kept)
        elif isinstance(data, list):
            yield from enumerate(index for index, item in enumerate(data) if item is not _LEFT_OUT)

    def _plain(self, data: Any, path: FieldPath) -> Any:
        if not isinstance(data, dict | list):
            return data
        parts = {shown: self._plain(data[at], (*path, at)) for shown, at in self._places(data, path)}
        return parts if isinstance(data, dict) else list(parts.values())

    def _present(self, path: FieldPath) -> FieldPath:
        """As much of the path as is still in the data."""
        data = self._data
        for depth, part in enumerate(path):
            if not any(written == part for _, written in self._places(data, path[:depth])):
                return path[:depth]
            data = data[part]
        return path

    def _value(self, path: FieldPath) -> Any:
        data = self._data
        for part in path:
            data = data[part]
        return data


def _item_of(path: FieldPath) -> FieldPath:
    """The item that holds a field: one of a list, such as a plate, or one with a name, such as a member."""
    in_lists = (depth for depth, part in enumerate(path[:3], 1) if isinstance(part, int))
    return path[: next(in_lists, 2)]


def _texts_in(data: Any) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for part in data.values() if isinstance(data, dict) else data:
            yield from _texts_in(part)
