"""Write a job as YAML that reads back as the same job."""

import json
import re
from collections.abc import Iterator
from typing import Any

from hullsure.formats.text import plain_value

_WIDTH = 110
_PLAIN = re.compile(r"[^\W\d]([\w./ *+()-]*[\w)])?")


def job_text(job: dict[str, Any]) -> str:
    """What fits on a line is written on one.

    >>> print(job_text({"kind": "frame", "nodes": {"1": [0, 2.5], "true": "1e3"}}), end="")
    kind: frame
    nodes: {"1": [0, 2.5], "true": "1e3"}
    """
    return "".join(f"{line}\n" for line in _lines(job, 0))


def _lines(value: dict[str, Any] | list[Any], indent: int) -> Iterator[str]:
    entries = value.items() if isinstance(value, dict) else [(None, item) for item in value]
    for key, item in entries:
        head = " " * indent + ("-" if key is None else f"{_flow(key)}:")
        if len(line := f"{head} {_flow(item)}") <= _WIDTH or not (isinstance(item, dict | list) and item):
            yield line
        else:
            yield head
            yield from _lines(item, indent + 2)


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, str) and _PLAIN.fullmatch(value) and plain_value(value) == value:
        return value
    if isinstance(value, float) and abs(value) >= 1e6 and float(brief := f"{value:g}") == value:
        return brief.replace("e+0", "e")
    return json.dumps(value, ensure_ascii=isinstance(value, str) and not value.isprintable())
