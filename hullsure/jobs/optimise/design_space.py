"""The job that an `optimise` job wraps, and the fields of it that a design sets."""

import math
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

from hullsure.errors import FieldError, FieldPath, InvalidJobError, below, quoted
from hullsure.formats.data_files import DataFiles
from hullsure.formats.document import field_name
from hullsure.formats.validation import NOT_A_WHOLE_NUMBER, WILL_BE_PREPARED, validate
from hullsure.jobs._common.fields import (
    overlapping,
    replaced,
    resolve,
    value_at,
    with_checked_parts,
    with_rows,
)
from hullsure.jobs._common.preparing import PreparedJob, files_for_a_variant
from hullsure.jobs._kind import Kind
from hullsure.jobs._registry import KINDS
from hullsure.jobs.optimise.parts import DesignVariable, is_number
from hullsure.notes import reworded

# The value of each design variable, by its name. A catalogue may hold any of a job's data.
Design = dict[str, Any]


def optimisable_kinds() -> dict[str, Kind]:
    """The kinds that have measures, by name. Those that hold a job of another kind come last."""
    kinds = sorted(KINDS.values(), key=lambda kind: kind.inner_job_key is not None)
    return {kind.name: kind for kind in kinds if kind.has_measures}


def wrapped_kind(data: dict[str, Any]) -> Kind:
    """The kind of the job that is optimised. Raises FieldError if that job cannot be optimised."""
    kind = KINDS.get(str(data.get("kind")))
    if not (kind and kind.has_measures):
        names = ", ".join(optimisable_kinds())
        raise FieldError(f"must be one of {names}, not {quoted(data.get('kind'))}", "kind")
    for key in ("sweep", "rank"):
        if data.get(key) is not None:
            raise FieldError("belongs to the whole job", key)
    if value_at(data, ("budget", "seconds")) is not None:
        raise FieldError("belongs to the whole job", "budget", "seconds")
    return kind


class DesignSpace:
    """The designs of a job, each of which is also a point of the unit cube, with an axis for each variable.

    Attributes:
        kind: The kind of the job that is optimised.
        variables: The design variables, with the range of one that counts turned into a catalogue.
        given: The design as the job gives it, though that may lie outside the ranges.
        start: The point that is nearest to that design.
        first: The prepared job of the design at `start`, as it is during the search.
        measures: The measures of that job.
        files: The content of every file that a design may name.
    """

    def __init__(
        self,
        job: dict[str, Any],
        variables: Mapping[str, DesignVariable],
        *,
        during_search: Mapping[str, Any],
        noise: Collection[str],
        files: DataFiles,
    ) -> None:
        self.variables, self._during_search = dict(variables), during_search
        fields = {name: variable.field or [name] for name, variable in variables.items()}
        with below("job"):
            self.kind = wrapped_kind(job)
            self._written = with_rows(
                job | files.customs.given(), [*chain(*fields.values()), *during_search, *noise], files
            )
        self._paths = {
            name: [self._path(key, "design", name) for key in keys] for name, keys in fields.items()
        }
        self._written = self.kind.measures.as_designed(self._written, self.designed_fields)
        self._search_paths = {key: self._path(key, "during_search", key) for key in during_search}
        self._noise_paths = {key: self._path(key, "robustness", "noise", key) for key in noise}
        self._require_apart()

        in_job = {name: value_at(self._written, paths[0]) for name, paths in self._paths.items()}
        self._list_whole_numbers(in_job)
        self.start = self.point(in_job)
        start = self.design(self.start)
        self.given = {name: start[name] if value is None else value for name, value in in_job.items()}

        self._require_noise_in_numbers(start)
        self.first = self._prepared_start(start, files)
        self._read_catalogued_files(start, files)
        changing = [*self.designed_fields, *self._search_paths.values(), *self._noise_paths.values()]
        self._base = with_checked_parts(self._written, self.first.job, changing)
        self._files, self.files = files, files.used
        self.measures = self.kind.measures(self.first)
        with below("job"):
            self.measures.check_design(self.designed_fields)

    @property
    def designed_fields(self) -> list[FieldPath]:
        """The path in the job of each field that a design sets."""
        return list(chain(*self._paths.values()))

    @property
    def catalogues(self) -> dict[str, list[Any]]:
        """The values of each design variable that has a catalogue, and not a range."""
        return {name: variable.values for name, variable in self.variables.items() if variable.values}

    def _list_whole_numbers(self, in_job: Design) -> None:
        """Turn the range of a field that counts, such as that of stiffeners, into a catalogue."""
        while name := self._refused_a_fraction(in_job):
            variable = self.variables[name]
            with below("design", name):
                self.variables[name] = variable.of_whole_numbers()

    def _refused_a_fraction(self, in_job: Design) -> str | None:
        """The name of a variable that has a range, though its field takes only whole numbers."""
        design = self.design(self.point(in_job))
        # Only a field that the job gives as a whole number, or not at all, can be one that counts.
        fractions = {
            name: math.floor(design[name]) + 0.5
            for name, variable in self.variables.items()
            if not variable.values and variable.has_whole_ends and not isinstance(in_job[name], float)
        }
        if not fractions:
            return None
        try:
            validate(self.kind.schema, self.plain(design | fractions), context=WILL_BE_PREPARED)
        except FieldError as error:
            for fault in (error, *error.others):
                if isinstance(fault, FieldError) and fault.code == NOT_A_WHOLE_NUMBER:
                    return next((name for name in fractions if fault.path in self._paths[name]), None)
        return None

    def _path(self, key: str, *place: str) -> FieldPath:
        with below(*place):
            return resolve(key, self._written)

    def _require_apart(self) -> None:
        """Refuse a field that is set twice, or that lies within another that is set."""
        fields = {
            (name, number): path for name, paths in self._paths.items() for number, path in enumerate(paths)
        }
        # Numbered apart, since a design variable may be named by the very key of `during_search`.
        fields |= {(key, -1): path for key, path in self._search_paths.items()}
        if overlap := overlapping(fields):
            (inner, _), (outer, _) = overlap
            section = "design" if inner in self._paths else "during_search"
            raise FieldError(f"sets a field that {outer} sets too", section, inner)

    def _require_noise_in_numbers(self, start: Design) -> None:
        for key, path in self._noise_paths.items():
            if not is_number(value_at(self.plain(start), path)):
                raise FieldError("must be a number that the job gives", "robustness", "noise", key)

    def _prepared_start(self, start: Design, files: DataFiles) -> PreparedJob:
        """Check the job at the start as it is written, and prepare it as it is during the search."""
        try:
            prepared: PreparedJob = self.kind.validate_and_prepare(self.plain(start), files)
            if self._during_search:
                searched = self._changed(self._written, start, searching=True)
                prepared = self.kind.validate_and_prepare(searched, files)
        except FieldError as error:
            raise self._blamed(error) from None
        return prepared

    def _read_catalogued_files(self, start: Design, files: DataFiles) -> None:
        """Read the files that a catalogue names. An entry with a fault fails only when it is tried."""
        for name, values in self.catalogues.items():
            for value in values:
                if not is_number(value):
                    with suppress(FieldError, InvalidJobError):
                        self.kind.validate_and_prepare(self.plain(start | {name: value}), files)

    def _blamed(self, error: FieldError) -> FieldError:
        """An error of the inner job, at the key of the `optimise` job that set the faulty field."""
        places = [(("design", name), path) for name, paths in self._paths.items() for path in paths]
        places += [(("during_search", key), path) for key, path in self._search_paths.items()]
        for place, path in places:
            is_in_field = error.path[: len(path)] == path
            is_in_added_key = error.path == path[:1] and path[0] not in self._written
            if is_in_field or is_in_added_key:
                problem = reworded(error.problem, f"{field_name(error.path)}: {error.problem}")
                return FieldError(problem, *place)
        return FieldError(error.problem, "job", *error.path)

    def design(self, point: Iterable[float]) -> Design:
        """The design at a point of the unit cube."""
        places = zip(self.variables.items(), point, strict=True)
        return {name: variable.value(place) for (name, variable), place in places}

    def point(self, design: Design) -> tuple[float, ...]:
        """The point of the unit cube that is nearest to a design."""
        return tuple(variable.place(design[name]) for name, variable in self.variables.items())

    def _changed(self, data: dict[str, Any], design: Design, *, searching: bool) -> dict[str, Any]:
        for name, paths in self._paths.items():
            for path in paths:
                data = replaced(data, path, design[name])
        for key, path in self._search_paths.items() if searching else ():
            data = replaced(data, path, self._during_search[key])
        return data

    def plain(self, design: Design) -> dict[str, Any]:
        """The job of a design, as a file holds it."""
        return self._changed(self._written, design, searching=False)

    def job(self, design: Design, *, seed: int, searching: bool, noise: Mapping[str, float]) -> PreparedJob:
        """The prepared job of a design, with each field in `noise` multiplied by its factor.

        Raises FieldError or InvalidJobError if that job is not valid.
        """
        data = self._changed(self._base, design, searching=searching) | {"seed": seed}
        for key, factor in noise.items():
            data = replaced(data, self._noise_paths[key], factor * value_at(data, self._noise_paths[key]))
        # Files of its own, or every candidate's mesh would be remembered.
        files = files_for_a_variant(self._files)
        files.follow(data)
        prepared: PreparedJob = self.kind.validate_and_prepare(data, files)
        return prepared
