"""What the `prepare.py` of all kinds share: the form of a prepared job, and a memory of prepared parts."""

import weakref
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import Schema
from hullsure.jobs._common.job import Job

Built = TypeVar("Built")


class PreparedJob(Protocol):
    """An immutable record of a valid job, with all that was read, meshed or laid out for its plan."""

    @property
    def job(self) -> Job: ...


class _PartMemory(dict[int, tuple["weakref.ref[Schema]", Any]]):
    """What was built from each part of a job, by the part's identity."""


def once_per_part(part: Schema, files: DataFiles, build: Callable[[], Built]) -> Built:
    """What `build` makes of a part, remembered for as long as that very object lives.

    The cases of a sweep share the objects of the parts that none of them changes, and so do designs and the
    jobs inside a ship's. What is built must not refer to the part itself, or neither is ever freed.
    """
    memory, key = files.once(_PartMemory, _PartMemory), id(part)
    if key not in memory:
        memory[key] = weakref.ref(part, lambda _: memory.pop(key, None)), build()
    built: Built = memory[key][1]
    return built


def files_for_a_variant(files: DataFiles) -> DataFiles:
    """The files that were read, for a variant of their job whose own meshes are to be freed with it."""
    variant = DataFiles(files.used)
    variant.once(_PartMemory, lambda: files.once(_PartMemory, _PartMemory))
    return variant
