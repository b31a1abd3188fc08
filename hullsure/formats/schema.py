"""What the schemas of all job kinds are built from."""

from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from hullsure.errors import FieldError, quoted, unknown


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise FieldError(f"must be a number, not {str(value).lower()}")
    return value


def _whole(value: object) -> object:
    # JSON and Python programs may send 1e8 as text or as a float.
    try:
        number = float(value) if isinstance(value, str) and not value.isdigit() else value
    except ValueError:
        return value
    return int(number) if isinstance(number, float) and number.is_integer() else _not_a_flag(number)


def _name(value: object) -> object:
    if isinstance(value, bool | float):
        raise FieldError(f"{quoted(value)} is not a name; put it in quotes")
    if isinstance(value, str) and not (value.strip() and value.isprintable()):
        raise FieldError(f"{quoted(value)} is not a name: it is blank or has a control character")
    return str(value) if isinstance(value, int) else value


def _formula(value: object) -> object:
    return repr(value) if isinstance(_not_a_flag(value), int | float) else value


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _lower(value: object) -> object:
    return value.lower() if isinstance(value, str) else value


def _not_empty(value: Any) -> Any:
    if not value:
        raise FieldError("must not be empty")
    return value


Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_not_a_flag)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False), BeforeValidator(_not_a_flag)]
Count = Annotated[int, Field(gt=0), BeforeValidator(_whole)]
Seed = Annotated[int, Field(ge=0), BeforeValidator(_whole)]
Name = Annotated[str, BeforeValidator(_name)]
Formula = Annotated[str, BeforeValidator(_formula)]
ONE_OR_MORE = BeforeValidator(_listed)
ANY_CASE = BeforeValidator(_lower)
NOT_EMPTY = AfterValidator(_not_empty)


def require_known(what: str, name: str, valid: Iterable[str], *path: str | int) -> None:
    if name not in valid:
        raise FieldError(unknown(what, name, valid), *path)


class Schema(BaseModel):
    """An immutable part of a job, checked when it is built."""

    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, defer_build=True)

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return value

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, value: Any) -> Any:
        value = cls._expand_shorthand(value)
        if isinstance(value, dict) and not value.keys() <= (keys := _keys(cls)).keys():
            key = next(key for key in value if key not in keys)
            if value[key] is None and str(key)[:1].isdigit():
                raise FieldError(f"stray {quoted(key)}; write numbers with a decimal point and no commas")
            raise FieldError(unknown("key", key, dict.fromkeys(keys.values())), key)
        return value


@cache
def _keys(schema: type[BaseModel]) -> dict[str, str]:
    """Every key that is accepted, and the way to write it in a file."""
    written = {name: field.alias or name for name, field in schema.model_fields.items()}
    return written | {key: key for key in written.values()}


def given_keys(part: BaseModel, *keys: str) -> list[str]:
    """Those of the keys that have a value, as a file writes them."""
    return [_keys(type(part))[key] for key in keys if getattr(part, key) is not None]


def one_given(part: BaseModel, *keys: str) -> str:
    """The one of these keys that has a value."""
    given, listed = given_keys(part, *keys), ", ".join(_keys(type(part))[key] for key in keys)
    if len(given) > 1:
        raise FieldError(f"cannot go with {given[0]}; give one of {listed}", given[1])
    if not given:
        raise FieldError(f"needs one of {listed}")
    return given[0]


def refuse_given(part: BaseModel, reason: str, *keys: str) -> None:
    """A setting that would be ignored is an error."""
    if given := given_keys(part, *keys):
        raise FieldError(reason, given[0])


def require_given(part: BaseModel, reason: str, *keys: str) -> None:
    for key in keys:
        if getattr(part, key) is None:
            raise FieldError(f"is needed {reason}", _keys(type(part))[key])
