"""A service's settings: flags, over HULLSURE_* variables, over a settings file."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, SecretStr

from hullsure.errors import FieldError, InvalidJobError
from hullsure.formats.document import Document
from hullsure.formats.job_file import read_job_file
from hullsure.formats.schema import Count, Positive, Schema, require_known
from hullsure.formats.validation import validate
from hullsure.limits import Limit
from hullsure_scheduler.engines.choice import MOST_WORKERS, require_redis

_OWNER = re.compile(r"[\w.@-]{1,64}", re.ASCII)
_SECRET = re.compile(r"[!-~]{16,}")
_PATHS = ("store", "cluster", "models", "health_file")


def _tokens(value: Any) -> Any:
    """No message may repeat what was given, which is all secret until it is known to be well formed."""
    if isinstance(value, str):
        value = [pair.strip().partition(":")[::2] for pair in value.split(",") if pair.strip()]
    elif isinstance(value, dict):
        value = list(value.items())
    else:
        raise FieldError("must give each name its secret")
    for number, (owner, secret) in enumerate(value, 1):
        if not (_OWNER.fullmatch(owner) and isinstance(secret, str) and _SECRET.fullmatch(secret)):
            raise FieldError(
                f"token {number} must be NAME:SECRET, with a secret of at least 16 characters and no spaces; "
                "`openssl rand -hex 24` makes one"
            )
    if len({secret for _, secret in value}) < len(value):
        raise FieldError("two tokens have the same secret")
    return value


def _limits(value: Any) -> Any:
    names = [limit.name.lower() for limit in Limit]
    for name in value if isinstance(value, dict) else ():
        require_known("limit", name, names, name)
    return value


class Settings(Schema):
    store: str | None = Field(None, repr=False)
    broker_url: str | None = Field(None, repr=False)
    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    # Each owner's name and secret. An owner may have several.
    tokens: Annotated[list[tuple[str, SecretStr]], BeforeValidator(_tokens)] = Field(default_factory=list)
    scheduler: bool = True
    engine: str | None = None
    workers: Annotated[Count, Field(le=MOST_WORKERS)] | None = None
    address: str | None = Field(None, repr=False)
    cluster: str | None = None
    models: str | None = None
    lease_seconds: Annotated[Positive, Field(ge=1, le=3600)] = 10.0
    keep_days: Annotated[Positive, Field(le=36500)] | None = None
    health_file: str | None = None
    limits: Annotated[dict[str, Count], BeforeValidator(_limits)] = Field(default_factory=dict)

    def require_broker(self) -> str:
        if not self.broker_url:
            raise InvalidJobError(
                "is missing; give it in the settings, or as HULLSURE_BROKER_URL", field="broker_url"
            )
        require_redis(self.broker_url, field="broker_url")
        return self.broker_url

    def touch_health_file(self) -> None:
        if self.health_file:
            # The health check will fail, which says all there is to say.
            with suppress(OSError):
                Path(self.health_file).touch()


def read_settings(file: Path | None, **flags: Any) -> Settings:
    """Also puts the file's limits into the environment, where readers and child processes look for them."""
    document, written = _written(file or os.environ.get("HULLSURE_SETTINGS"))
    variables = {name: f"HULLSURE_{name.upper()}" for name in Settings.model_fields if name != "limits"}
    inherited = {
        name: os.environ[variable] for name, variable in variables.items() if os.environ.get(variable)
    }
    given = {name: value for name, value in flags.items() if value is not None}
    try:
        settings = validate(Settings, written | inherited | given)
    except FieldError as error:
        name = str(error.path[0]) if error.path else ""
        if name in given or name in inherited:
            raise InvalidJobError(
                error.problem, field=f"--{name}" if name in given else variables[name]
            ) from None
        raise document.invalid(error.problem, error.path) from None
    for name, amount in settings.limits.items():
        os.environ.setdefault(Limit[name.upper()].variable, str(amount))
    for limit in Limit:
        limit.allowed()
    return settings


def _written(file: Path | str | None) -> tuple[Document, dict[str, Any]]:
    document = read_job_file(Path(file)) if file else Document(None)
    if not file or document.data is None:
        return document, {}
    if not isinstance(document.data, dict):
        raise document.invalid("the settings are not a mapping of keys to values", ())
    written = {key: value for key, value in document.data.items() if value is not None}
    for key in _PATHS:
        if isinstance(path := written.get(key), str) and "://" not in path and path != ":memory:":
            written[key] = str(Path(file).parent / Path(path).expanduser())
    return document, written
