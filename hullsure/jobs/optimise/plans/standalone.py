"""The chosen design as a job that runs by itself, with copies of the files that it names."""

import base64
import re
from collections.abc import Mapping
from typing import NamedTuple

from hullsure.formats.data_files import split_sheet

_LONGEST_NAME = 100


class StandaloneJob(NamedTuple):
    """A job's plain data, and the content of each file that it names, in base64."""

    job: dict[str, object]
    files: dict[str, str]


def standalone(job: Mapping[str, object], files: Mapping[str, bytes]) -> StandaloneJob:
    """The job with copies of its files, which have plain names wherever the originals were."""
    copies: dict[str, str] = {}

    def renamed(value: object) -> object:
        if isinstance(value, dict):
            return {key: renamed(item) for key, item in value.items()}
        if isinstance(value, list):
            return [renamed(item) for item in value]
        if not isinstance(value, str) or (file := split_sheet(value)[0]) not in files:
            return value
        without_folder = re.split(r"[/\\]", file)[-1]
        plain = re.sub(r"[^A-Za-z0-9_.-]", "_", without_folder)[-_LONGEST_NAME:]
        return copies.setdefault(file, f"design-{len(copies) + 1}-{plain}") + value[len(file) :]

    written = {key: renamed(value) for key, value in job.items()}
    contents = {copy: base64.b64encode(files[file]).decode() for file, copy in copies.items()}
    return StandaloneJob(written, contents)
