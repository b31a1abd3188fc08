"""Assumptions, warnings and the problems of errors: sentences for people, with codes for programs.

No code may act on the wording of a sentence, which may change and may hold a user's own names. A sentence
that a program must recognise is made a `Note`, and is recognised by `code_of`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, Self


class Note(str):
    """A sentence with a code. It is written, compared and stored as the sentence alone.

    >>> note = Note("The bow has no flare.", code="rule_moments")
    >>> note, code_of(note), code_of("The bow has no flare.")
    ('The bow has no flare.', 'rule_moments', None)
    """

    code: str

    def __new__(cls, text: str, code: str = "") -> Self:
        note = super().__new__(cls, text)
        note.code = code
        return note


def code_of(text: str) -> str | None:
    """The code of a sentence, if it has one."""
    return (text.code or None) if isinstance(text, Note) else None


def reworded(note: str, text: str) -> str:
    """Other words for a sentence, such as those that add where it applies, with the code that it had."""
    return Note(text, code) if (code := code_of(note)) else text


class _Remarked(Protocol):
    @property
    def assumptions(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...


@dataclass
class Notes:
    """What a result must say about how its inputs were understood. Each sentence is said once."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def add(self, other: _Remarked) -> "Notes":
        for text in other.assumptions:
            self.assume(text)
        for text in other.warnings:
            self.warn(text)
        return self


def assumption_codes(result: Mapping[str, Any]) -> set[str]:
    """The codes among the assumptions of a result that is not yet stored, and of the results inside it."""
    codes = set()
    for key, part in result.items():
        if type(part) is dict:
            codes |= assumption_codes(part)
        elif key == "assumptions" and type(part) is list:
            codes.update(str(text.code) for text in part if type(text) is Note and text.code)
    return codes
