"""What a job's result must say about how its inputs were understood."""

from dataclasses import dataclass, field
from typing import Protocol


class _Remarked(Protocol):
    @property
    def assumptions(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...


@dataclass
class Notes:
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
