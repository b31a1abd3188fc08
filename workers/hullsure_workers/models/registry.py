"""The models that whoever runs the workers has registered. A job can only name them."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path, PurePosixPath
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hullsure.errors import AnalysisError, FieldError, InvalidJobError, quoted, unknown
from hullsure.formats.document import Document, field_name
from hullsure.formats.job_file import read_job_file
from hullsure.formats.schema import NOT_EMPTY, Formula, Positive, Schema
from hullsure.formats.validation import validate
from hullsure.planning.encoding import digest, encode
from hullsure.planning.function_calls import SECONDS_ONE_BY_ONE, SECONDS_TOGETHER, STEP

MODELS_VARIABLE = "HULLSURE_MODELS"
_ENTRY_POINTS = "hullsure.models"
_FUNCTION = re.compile(r"(?P<module>.+):(?P<function>[^\W\d][\w.]*)")


class Registration(Schema):
    python: str | None = None
    vectorised: bool = False
    command: Annotated[list[Formula], NOT_EMPTY] | None = None
    # The name of each file in the folder of a run, and the template that it is filled in from.
    templates: dict[str, str] = Field(default_factory=dict)
    files: list[str] = Field(default_factory=list)
    output_file: str | None = None
    output_pattern: str | None = None

    timeout_seconds: Annotated[Positive, Field(le=1e6)] = 600.0
    seconds: Positive | None = None
    step: Annotated[Positive, Field(le=1)] | None = None
    version: Formula | None = None

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if (self.python is None) == (self.command is None):
            raise FieldError("needs either python or command")
        others = ("templates", "files", "output_file", "output_pattern") if self.python else ("vectorised",)
        if key := next((key for key in others if getattr(self, key)), None):
            raise FieldError(f"is for a model with {'command' if self.python else 'python'}", key)
        if self.python and not _FUNCTION.fullmatch(self.python):
            raise FieldError("must be FILE.py:FUNCTION or MODULE:FUNCTION", "python")
        for name in self.templates:
            if PurePosixPath(name).name != name or name in ("", ".."):
                raise FieldError("must be a file's name, with no folder", "templates", name)
        try:
            if re.compile(self.output_pattern or "()").groups != 1:
                raise FieldError("needs one pair of brackets, around the number", "output_pattern")
        except re.error as error:
            raise FieldError(f"is not a regular expression: {error}", "output_pattern") from None
        return self


def read_registry(path: Path) -> dict[str, dict[str, Any]]:
    """Each model as plain data, with whole paths and every default filled in."""
    document = read_job_file(path)
    if not isinstance(document.data, dict):
        raise document.invalid("the models are not a mapping of names to their settings", ())
    models = {}
    for name, settings in document.data.items():
        try:
            models[name] = _resolved(validate(Registration, settings), path.parent.absolute())
        except FieldError as error:
            raise document.invalid(error.problem, (name, *error.path)) from None
    return models


@contextmanager
def registered(file: str | os.PathLike[str] | None) -> Iterator[None]:
    """Check a file of models, and give it to the workers that are started meanwhile."""
    if file is None:
        yield
        return
    read_registry(Path(file))
    earlier = os.environ.get(MODELS_VARIABLE)
    os.environ[MODELS_VARIABLE] = str(Path(file).absolute())
    try:
        yield
    finally:
        del os.environ[MODELS_VARIABLE]
        os.environ.update({MODELS_VARIABLE: earlier} if earlier else {})


@contextmanager
def registered_settings(models: Mapping[str, object]) -> Iterator[str]:
    """As `registered`, for the content of such a file. Gives the models' versions, as one text.

    Paths are relative to the working folder.
    """
    written, versions = {}, []
    for name, settings in Document.from_python({"models": models}).data["models"].items():
        try:
            model = validate(Registration, settings)
            resolved = _resolved(model, Path.cwd())
        except FieldError as error:
            raise InvalidJobError(error.problem, field=field_name(("models", name, *error.path))) from None
        paths = {key: resolved[key] for key in ("command", "templates", "files")}
        written[name] = settings | paths | {"python": model.python and ":".join(resolved["python"])}
        versions.append((name, resolved["version"]))
    with tempfile.TemporaryDirectory(prefix="hullsure-models-") as folder:
        file = Path(folder, "models.json")
        file.write_text(encode(written), encoding="utf-8")
        with registered(file):
            yield encode(sorted(versions))


def find_model(name: str) -> dict[str, Any]:
    try:
        listed = read_registry(Path(file)) if (file := os.environ.get(MODELS_VARIABLE)) else {}
    except InvalidJobError as error:
        raise AnalysisError(f"the worker cannot use its file of models: {error}") from None
    if name in listed:
        return listed[name]
    installed = metadata.entry_points(group=_ENTRY_POINTS)
    if name not in installed.names:
        raise AnalysisError(
            f"{unknown('model', name, [*listed, *sorted(installed.names)])}. Whoever runs the workers "
            f"registers models, with --models or {MODELS_VARIABLE}"
        )
    entry = installed[name]
    version = entry.dist.version if entry.dist else None
    return _resolved(Registration(python=f"{entry.module}:{entry.attr}", version=version), Path())


def _resolved(model: Registration, folder: Path) -> dict[str, Any]:
    contents = hashlib.sha256()

    def whole(name: str, *path: str | int) -> str:
        try:
            with (file := folder / Path(name).expanduser()).open("rb") as stream:
                contents.update(hashlib.file_digest(stream, "sha256").digest())
        except (OSError, ValueError) as error:
            raise FieldError(
                f"cannot read {quoted(name)}: {getattr(error, 'strerror', error)}", *path
            ) from None
        return str(file)

    data = model.model_dump()
    identity = encode(data | {"timeout_seconds": None})
    if model.python:
        module, _, function = model.python.rpartition(":")
        data["python"] = [whole(module, "python") if module.endswith(".py") else module, function]
    elif model.command and "/" in model.command[0]:
        data["command"][0] = str(folder / Path(model.command[0]).expanduser())
    data["templates"] = {name: whole(file, "templates", name) for name, file in model.templates.items()}
    data["files"] = [whole(file, "files", place) for place, file in enumerate(model.files)]
    data["seconds"] = model.seconds or (
        0.1 if model.command else SECONDS_TOGETHER if model.vectorised else SECONDS_ONE_BY_ONE
    )
    # A program prints few digits, which a longer step makes up for.
    data["step"] = model.step or (0.02 if model.command else STEP)
    fingerprint = digest(identity + contents.hexdigest())[:12]
    data["version"] = f"{model.version}+{fingerprint}" if model.version else fingerprint
    return data
