"""The exceptions, and the wording that their messages share."""

import difflib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from hullsure.notes import Note, code_of

FieldPath = tuple[str | int, ...]


class HullsureError(Exception):
    """Base of every error that Hullsure raises on purpose."""


class InvalidJobError(HullsureError, ValueError):
    """The job, or a setting to run it with, is wrong. Nothing was queued.

    Attributes:
        problem: What is wrong, in words that may change from one release to the next.
        code: The sort of problem, for programs: `unknown_name`, `missing`, `wrong_type`,
            `not_a_whole_number`, `out_of_range`, `over_limit`, or else `invalid`.
        file, line, field: Where it is, as far as that is known.
    """

    def __init__(
        self, problem: str, *, file: str | None = None, line: int | None = None, field: str | None = None
    ) -> None:
        place = f"{file}:{line}" if file and line else file
        super().__init__(": ".join(part for part in (place, field, problem) if part))
        self.problem = problem
        self.code = code_of(problem) or "invalid"
        self.file = file
        self.line = line
        self.field = field


class RunError(HullsureError):
    """The store or the workers could not be used. Finished tasks are kept for the next run."""


class StoreError(RunError):
    """The store could not be used just now. It is as it was before the attempt, or has all of the change."""

    def __init__(self, message: str, *, full: bool = False) -> None:
        super().__init__(message)
        self.full = full


class NoAnswerError(HullsureError):
    """A valid job gave no answer that can be trusted. The message says why.

    If a function of the caller's raised an exception, that is the `__cause__`, with its traceback.
    """


class PartialResultWarning(UserWarning):
    """The budget ran out, or some cases of a sweep failed, so a result is less than was asked for."""


class AnalysisError(HullsureError):
    """A valid case has no answer that can be trusted.

    A message that is a `Note` or a `Diagnosis` stays one: `str(error)` gives it back with its code and cause.
    """

    def __init__(self, problem: str) -> None:
        super().__init__(problem)
        self.problem = problem

    def __str__(self) -> str:
        return self.problem


class Diagnosis(Note):
    """A message that says what went wrong, its `cause`, and goes on to advise."""

    cause: str


def with_advice(cause: str, advice: str, *, code: str = "") -> Diagnosis:
    """A message whose cause can be quoted alone. The advice begins with the punctuation that joins it on.

    >>> message = with_advice("the search stalled", "; try another method")
    >>> message, cause_of(message), cause_of("the search stalled")
    ('the search stalled; try another method', 'the search stalled', 'the search stalled')
    """
    message = Diagnosis(cause + advice, code)
    message.cause = cause
    return message


def cause_of(message: str) -> str:
    """A message without its advice."""
    return message.cause if isinstance(message, Diagnosis) else message


def prefixed(prefix: str, message: str) -> Diagnosis:
    """A message after words that say where it applies. Its advice stays apart, and it keeps its code."""
    cause = cause_of(message)
    return with_advice(prefix + cause, message[len(cause) :], code=code_of(message) or "")


class FieldError(ValueError):
    """A fault at `path` below the value being checked. The loader adds the file and line."""

    def __init__(self, problem: str, *path: str | int) -> None:
        super().__init__(problem)
        self.problem = problem
        self.code = code_of(problem) or "invalid"
        self.path: FieldPath = path
        # Further faults that were met at the same time, with paths from the same place.
        self.others: Sequence[FieldError | InvalidJobError] = ()


@contextmanager
def below(*path: str | int) -> Iterator[None]:
    """A FieldError raised inside is about the part at `path`."""
    try:
        yield
    except FieldError as error:
        raise FieldError(error.problem, *path, *error.path) from None


def quoted(value: object) -> str:
    """A user's value, short and printable enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def describe_point(values: Mapping[str, float]) -> str:
    """The values of the variables at a point, for a message."""
    return ", ".join(f"{name} = {value:.6g}" for name, value in values.items())


class UnknownName(Note):
    """The words that refuse a `name`, with the `valid` names, and the `nearest` if one is likely."""

    name: object
    nearest: str | None
    valid: list[str]


def unknown(what: str, name: object, valid: Iterable[str]) -> UnknownName:
    """Say that a name is unknown, and which one was probably meant.

    >>> unknown("key", "sdt", ["mean", "std"])
    "unknown key 'sdt'; did you mean 'std'?"
    """
    names = list(valid)
    folded = {known.casefold(): known for known in names}
    nearest = difflib.get_close_matches(str(name)[:100].casefold(), folded, n=1)
    if nearest:
        advice = f"did you mean {quoted(folded[nearest[0]])}?"
    elif names:
        advice = "choose from " + ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
    else:
        advice = "none is defined"
    problem = UnknownName(f"unknown {what} {quoted(name)}; {advice}", "unknown_name")
    problem.name, problem.nearest, problem.valid = name, folded[nearest[0]] if nearest else None, names
    return problem
