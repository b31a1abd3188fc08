"""Read a job file: YAML 1.2, or JSON, which is part of it.

Values are built from the parser's events, so that nesting and aliases are refused before they cost
anything, no tag constructs an object, and a key is always the text that was typed.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from hullsure.errors import FieldPath, InvalidJobError, quoted
from hullsure.formats._decimal_commas import CommaWatch
from hullsure.formats.document import Document, field_name
from hullsure.formats.text import decode_text, plain_value, read_bytes
from hullsure.limits import Limit

_CHARACTERS_PER_VALUE = 32
# ruamel's parser takes about a second for this many characters.
_LONG_TEXT = 200_000


def read_job_file(path: Path) -> Document:
    return parse_job_file(read_bytes(path), str(path))


def parse_job_file(content: bytes, file: str, *, called: str = "the job file") -> Document:
    text, warnings = decode_text(content, file, called=called)
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    if "\t" in text and _is_json(text):
        text = text.replace("\t", " ")
    # A value has a comma, a colon or a dash to itself, and counting those takes no time.
    if max(map(text.count, (",", ": ", "- "))) > Limit.VALUES.allowed():
        raise InvalidJobError(f"the file has {Limit.VALUES.refusal()}", file=file)
    if len(text) > _LONG_TEXT and (document := _parsed_quickly(text, file, warnings, called)):
        return document
    builder = _Builder(iter(YAML(typ="safe", pure=True).parse(text)), events, file)
    try:
        return builder.build(warnings, called)
    except InvalidJobError:
        raise
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        problem, line = error.problem or error.context, mark.line + 1
        if error.context and error.context_mark and error.context_mark.line != mark.line:
            problem += f", {error.context} that starts on line {error.context_mark.line + 1}"
        if "'\\t'" in problem:
            problem = "found a tab; YAML takes only spaces here"
    except ReaderError as error:
        problem, line = "found a control character", text.count("\n", 0, error.position) + 1
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        # The scanner lets these out for an unknown %YAML version and for an escape that is no character.
        problem, line = str(error), 1
    raise InvalidJobError(f"not valid YAML or JSON: {problem}", file=file, line=line)


def _parsed_quickly(text: str, file: str, warnings: list[str], called: str) -> Document | None:
    """libyaml is ten times as fast, but knows only YAML 1.1. What it refuses may yet be YAML 1.2."""
    import yaml

    builder = _Builder(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)), yaml.events, file)
    try:
        return builder.build(warnings, called)
    except yaml.YAMLError:
        return None


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


class _Anchor(NamedTuple):
    """A value, and the size that each alias of it adds to the job."""

    value: Any
    values: int
    levels: int


class _Builder:
    def __init__(self, stream: Iterator[Any], kinds: ModuleType, file: str) -> None:
        """`kinds` has the classes of the stream's events."""
        self._kinds = kinds
        self.lines: dict[FieldPath, int] = {}
        self._stream = stream
        self._file = file
        self._commas = CommaWatch()
        self._anchors: dict[str, _Anchor] = {}
        # The deepest level that the value being read has reached.
        self._depth = 0
        self._values = 0
        self._most_values = Limit.VALUES.allowed()
        self._deepest = Limit.NESTING.allowed()

    def build(self, warnings: list[str], called: str) -> Document:
        """`called` names the file in warnings."""
        data = self._data()
        return Document(data, self._file, self.lines, [*warnings, *self._commas.warnings(called)])

    def _data(self) -> Any:
        data = None
        for event in self._stream:
            if isinstance(event, self._kinds.DocumentStartEvent):
                value = self._value(next(self._stream), ())
                if value is not None and data is not None:
                    raise self._error("a second document starts here; a file holds one job", event, ())
                data = data if value is None else value
        return data

    def _value(self, event: Any, path: FieldPath) -> Any:
        self.lines.setdefault(path, event.start_mark.line + 1)
        if isinstance(event, self._kinds.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(f"no anchor &{event.anchor} is complete before this alias", event, path)
            anchor = self._anchors[event.anchor]
            self._count(anchor.values, anchor.levels, event, path)
            return anchor.value
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise self._error(f"tags such as {quoted(event.tag)} are not allowed", event, path)
        before, outer_depth, self._depth = self._values, self._depth, 0
        self._count(1 + len(getattr(event, "value", "")) // _CHARACTERS_PER_VALUE, 0, event, path)
        value: Any
        if isinstance(event, self._kinds.MappingStartEvent):
            value = self._mapping(path)
        elif isinstance(event, self._kinds.SequenceStartEvent):
            value = self._sequence(path)
        else:
            value = _text(event) if event.style or event.tag else plain_value(event.value)
            if "," in event.value:
                self._commas.see_text(event, path)
        if event.anchor:
            self._anchors[event.anchor] = _Anchor(value, self._values - before, self._depth - len(path))
        self._depth = max(self._depth, outer_depth)
        return value

    def _sequence(self, path: FieldPath) -> list[Any]:
        items, scalars = [], []
        for index, event in enumerate(self._entries()):
            items.append(self._value(event, (*path, index)))
            if isinstance(event, self._kinds.ScalarEvent):
                scalars.append(event)
        self._commas.see_list(scalars, path)
        return items

    def _mapping(self, path: FieldPath) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        seen: dict[str, int] = {}
        for event in self._entries():
            if not isinstance(event, self._kinds.ScalarEvent):
                raise self._error("a key must be a name", event, path)
            key = _text(event)
            if key in seen:
                raise self._error(f"duplicate key; it is on line {seen[key]} too", event, (*path, key))
            seen[key] = self.lines[(*path, key)] = event.start_mark.line + 1
            value = self._value(next(self._stream), (*path, key))
            if key != "<<":
                mapping[key] = value
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise self._error("only mappings can be merged", event, (*path, key))
                merged = source | merged
        return merged | mapping

    def _entries(self) -> Iterator[Any]:
        while not isinstance(event := next(self._stream), self._kinds.CollectionEndEvent):
            yield event

    def _count(self, values: int, levels: int, event: Any, path: FieldPath) -> None:
        self._values += values
        self._depth = max(self._depth, len(path) + levels)
        if self._depth > self._deepest:
            raise self._error(f"has {Limit.NESTING.refusal()}", event, path[:2])
        if self._values > self._most_values:
            raise self._error(f"the file has {Limit.VALUES.refusal()}", event, path)

    def _error(self, problem: str, event: Any, path: FieldPath) -> InvalidJobError:
        line = event.start_mark.line + 1
        return InvalidJobError(problem, file=self._file, line=line, field=field_name(path) or None)


def _text(event: Any) -> str:
    # JSON writes a character beyond 16 bits as two escapes, which YAML leaves apart.
    return str(event.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
