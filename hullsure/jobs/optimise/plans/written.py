"""The chosen design as a job that runs by itself, with copies of the files that it names."""

import base64
import re
from collections.abc import Mapping
from typing import Any

from hullsure.formats.data_files import split_sheet


def standalone(job: dict[str, Any], files: Mapping[str, bytes]) -> dict[str, Any]:
    """The result's `job` and `files`. The copies have plain names, wherever the originals were."""
    copies: dict[str, str] = {}

    def renamed(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: renamed(item) for key, item in value.items()}
        if isinstance(value, list):
            return list(map(renamed, value))
        if not isinstance(value, str) or (file := split_sheet(value)[0]) not in files:
            return value
        plain = re.sub(r"[^A-Za-z0-9_.-]", "_", re.split(r"[/\\]", file)[-1])[-100:]
        return copies.setdefault(file, f"design-{len(copies) + 1}-{plain}") + value[len(file) :]

    written = renamed(job)
    return {
        "job": written,
        "files": {copy: base64.b64encode(files[file]).decode() for file, copy in copies.items()},
    }
