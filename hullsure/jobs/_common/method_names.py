"""Let a job give its `method` as a name alone, or as settings with a name."""

from collections.abc import Sequence
from typing import Any

from pydantic import BeforeValidator

from hullsure.errors import FieldError
from hullsure.formats.schema import require_known
from hullsure.notes import Note


def by_name(names: Sequence[str]) -> BeforeValidator:
    """A validator that turns a method's name into its settings, and refuses a name that is not listed."""

    def settings_of(value: Any) -> Any:
        settings = {"name": value} if isinstance(value, str) else value
        if isinstance(settings, dict):
            if "name" not in settings:
                raise FieldError(Note(f"needs a name: {', '.join(names)}", "missing"))
            require_known("method", str(settings["name"]), names)
        return settings

    return BeforeValidator(settings_of)
