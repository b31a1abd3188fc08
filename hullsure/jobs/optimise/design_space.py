"""The job that an `optimise` job wraps, and the fields of it that a design sets."""

import math
from collections.abc import Iterable, Mapping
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
from hullsure.jobs.optimise.parts import DesignVariable
from hullsure.notes import reworded

# By the names of the design variables.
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
    def __init__(
        self,
        job: dict[str, Any],
        variables: Mapping[str, DesignVariable],
        *,
        during_search: Mapping[str, Any],
        noise: Iterable[str],
        files: DataFiles,
    ) -> None:
        self.variables, self._during_search = dict(variables), during_search
        keys = {name: each.field or [name] for name, each in variables.items()}
        with below("job"):
            self.kind = wrapped_kind(job)
            self._written = with_rows(
                job | files.customs.given(), [*chain(*keys.values()), *during_search, *noise], files
            )
        self._paths = {name: [self._path(key, "design", name) for key in own] for name, own in keys.items()}
        self._written = self.kind.measures.as_designed(self._written, self.designed_fields)
        self._search_paths = {key: self._path(key, "during_search", key) for key in during_search}
        self._noise_paths = {key: self._path(key, "robustness", "noise", key) for key in noise}
        self._require_apart()
        given = {name: value_at(self._written, paths[0]) for name, paths in self._paths.items()}
        self._list_whole_numbers(given)
        self.start = self.point(given)
        # The design as the job gives it, though that may lie outside the ranges.
        self.given = {
            name: self.design(self.start)[name] if value is None else value for name, value in given.items()
        }
        self.first = self._checked(files)
        self._files, self.files = files, files.used
        self.measures = self.kind.measures(self.first)
        with below("job"):
            self.measures.check_design(self.designed_fields)

    @property
    def designed_fields(self) -> list[FieldPath]:
        return list(chain(*self._paths.values()))

    def _list_whole_numbers(self, given: Design) -> None:
        """Turn the range of a field that counts, such as that of stiffeners, into a catalogue."""
        while name := self._refused_a_fraction(given):
            variable = self.variables[name]
            with below("design", name):
                self.variables[name] = variable.of_whole_numbers()

    def _refused_a_fraction(self, given: Design) -> str | None:
        """The name of a variable that has a range, though its field takes only whole numbers."""
        design = self.design(self.point(given))
        # Only a field that the job gives as a whole number, or not at all, can be one that counts.
        fractions = {
            name: math.floor(design[name]) + 0.5
            for name, variable in self.variables.items()
            if not variable.values and variable.has_whole_ends and not isinstance(given[name], float)
        }
        if not fractions:
            return None
        try:
            data = self._changed(self._written, design | fractions, searching=False)
            validate(self.kind.schema, data, context=WILL_BE_PREPARED)
        except FieldError as error:
            for fault in (error, *error.others):
                if isinstance(fault, FieldError) and fault.code == NOT_A_WHOLE_NUMBER:
                    return next((name for name in fractions if fault.path in self._paths[name]), None)
        return None

    def _path(self, key: str, *place: str) -> FieldPath:
        with below(*place):
            return resolve(key, self._written)

    def _require_apart(self) -> None:
        owners = {
            f"{number} {name}": path for name, own in self._paths.items() for number, path in enumerate(own)
        }
        if overlap := overlapping(owners | {f"0 {key}": path for key, path in self._search_paths.items()}):
            inner, outer = (each.partition(" ")[2] for each in overlap)
            raise FieldError(
                f"sets a field that {outer} sets too",
                "design" if inner in self._paths else "during_search",
                inner,
            )

    def _checked(self, files: DataFiles) -> PreparedJob:
        """The job at the start. Every file that a design may name is read."""
        start = self.design(self.start)
        for key, path in self._noise_paths.items():
            if type(value_at(self.plain(start), path)) not in (int, float):
                raise FieldError("must be a number that the job gives", "robustness", "noise", key)
        for searching in (False, True) if self._during_search else (False,):
            data = self._changed(self._written, start, searching=searching)
            try:
                prepared: PreparedJob = self.kind.validate_and_prepare(data, files)
            except FieldError as error:
                raise self._blamed(error) from None
        for name, variable in self.variables.items():
            for value in (each for each in variable.values or () if type(each) not in (int, float)):
                with suppress(FieldError, InvalidJobError):
                    data = self._changed(self._written, start | {name: value}, searching=False)
                    self.kind.validate_and_prepare(data, files)
        changing = [*chain(*self._paths.values()), *self._search_paths.values(), *self._noise_paths.values()]
        self._base = with_checked_parts(self._written, prepared.job, changing)
        return prepared

    def _blamed(self, error: FieldError) -> FieldError:
        places = [(("design", name), path) for name, own in self._paths.items() for path in own]
        places += [(("during_search", key), path) for key, path in self._search_paths.items()]
        for place, path in places:
            if error.path[: len(path)] == path or (error.path == path[:1] and path[0] not in self._written):
                return FieldError(
                    reworded(error.problem, f"{field_name(error.path)}: {error.problem}"), *place
                )
        return FieldError(error.problem, "job", *error.path)

    def design(self, point: Iterable[float]) -> Design:
        """That of a point of the unit cube."""
        return {name: each.value(at) for (name, each), at in zip(self.variables.items(), point, strict=True)}

    def point(self, design: Design) -> tuple[float, ...]:
        """The point of the unit cube that has this design."""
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
        """`noise` has a factor for each of its fields. Raises what a faulty job does."""
        data = self._changed(self._base, design, searching=searching) | {"seed": seed}
        for key, factor in noise.items():
            data = replaced(data, self._noise_paths[key], factor * value_at(data, self._noise_paths[key]))
        # Files of its own, or every candidate's mesh would be remembered.
        files = files_for_a_variant(self._files)
        files.follow(data)
        prepared: PreparedJob = self.kind.validate_and_prepare(data, files)
        return prepared
