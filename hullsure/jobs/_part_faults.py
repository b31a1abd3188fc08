"""The faults in the files and meshes of a job that cannot be prepared, since some of its keys are wrong."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from hullsure.errors import FieldError, FieldPath, InvalidJobError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.rao_keys import Rao
from hullsure.formats.validation import WILL_BE_PREPARED, written_path
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.sea.climate import Climate
from hullsure.jobs._common.sea.climate_reading import read_climate
from hullsure.jobs._common.sea.rao_reading import reading_of
from hullsure.jobs._common.sea.voyage import Passage
from hullsure.jobs._common.sea.voyage_reading import course_of
from hullsure.jobs._common.sea.zone_reading import outline_of
from hullsure.jobs._common.sea.zones import Zone
from hullsure.jobs._common.section.mesh import mesh_section
from hullsure.jobs._common.section.schema import Section


def faults_in_parts(
    schema: type[Job], data: dict[str, Any], files: DataFiles
) -> Iterator[FieldError | InvalidJobError]:
    """Read each part under a key that is valid by itself, and yield what is wrong with it."""
    for key in filter(data.__contains__, schema.model_fields):
        try:
            value = _validator(schema, key).validate_python(data[key], context=WILL_BE_PREPARED)
        except ValidationError:
            continue
        for location, part in _parts_in(value, (key,)):
            try:
                _read(part, files)
            except FieldError as error:
                yield FieldError(error.problem, *written_path(data, location), *error.path)
            except InvalidJobError as error:
                yield error


@cache
def _validator(schema: type[Job], key: str) -> TypeAdapter[Any]:
    field = schema.model_fields[key]
    return TypeAdapter(field.rebuild_annotation())


def _parts_in(value: object, location: FieldPath) -> Iterator[tuple[FieldPath, BaseModel]]:
    if isinstance(value, BaseModel | dict):
        for key, inner in dict(value).items():
            yield from _parts_in(inner, (*location, key))
    elif isinstance(value, list):
        for number, inner in enumerate(value):
            yield from _parts_in(inner, (*location, number))
    if isinstance(value, BaseModel):
        yield location, value


def _read(part: BaseModel, files: DataFiles) -> None:
    if isinstance(part, Climate):
        read_climate(part, files)
    elif isinstance(part, Rao) and part.file is not None:
        reading_of(part, files)
    elif isinstance(part, Passage) and (part.file or part.waypoints or part.from_):
        course_of(part, files)
    elif isinstance(part, Zone):
        outline_of(part, files)
    elif isinstance(part, Section):
        mesh_section(part, files)
