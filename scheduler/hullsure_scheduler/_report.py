"""What a caller hears of a run: its progress, and the report at its end."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, Self

from pydantic_core import from_json, to_json

from hullsure.errors import NoAnswerError
from hullsure.formats.account import FileAccount
from hullsure.jobs import Result
from hullsure.jobs.inputs import Inputs
from hullsure.jobs.outcome import report_html, typed_result

FORMAT = 1


@dataclass(frozen=True)
class Progress:
    """`fraction` and `seconds_left` are estimates. The latter is None until some work has been timed."""

    fraction: float
    tasks: int
    tasks_replayed: int
    seconds_left: float | None


@dataclass(frozen=True)
class RunRecord:
    engine: str
    tasks: int
    tasks_replayed: int
    seconds: float
    versions: dict[str, str]


class Report:
    """The end of a job. Get one from `run`, or from `Report.from_json`."""

    # Known only to the process that ran the job.
    _inputs: Inputs | None = None

    def __init__(self, document: dict[str, Any]) -> None:
        self._fill(document, to_json(document, inf_nan_mode="null"))

    @classmethod
    def _written(cls, outline: dict[str, Any], text: bytes, inputs: Inputs) -> Self:
        """From the whole report as text, and all of it but `result` as data."""
        report = cls.__new__(cls)
        report._fill(outline, text)
        report._inputs = inputs
        return report

    def _fill(self, document: dict[str, Any], text: bytes) -> None:
        self.id: str = document["id"]
        self.kind: str = document["kind"]
        self.status: Literal["succeeded", "partial", "failed"] = document["status"]
        self.warnings: list[str] = document["warnings"]
        self.assumption_codes: list[str] = document.get("assumption_codes", [])
        self.files: list[FileAccount] = [FileAccount.from_dict(entry) for entry in document.get("files", ())]
        self.error: str | None = document.get("error")
        self.budget_spent: Literal["seconds", "samples"] | None = document.get("budget_spent")
        self.run = RunRecord(**document["run"])
        # A sweep's result is several times smaller as text, and many callers only write it out.
        self._text = text

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read what `to_json`, `--json` or `--out` wrote."""
        document = from_json(text)
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise ValueError(f"this is not a Hullsure report of format {FORMAT}")
        return cls(document)

    @cached_property
    def result(self) -> Result | None:
        """The kind's own result, or a SweepResult of them. None if a job with no sweep failed."""
        if (data := self.to_dict()["result"]) is None:
            return None
        return typed_result(self.kind, data, self.warnings, partial=self.status != "succeeded")

    def to_dict(self) -> dict[str, Any]:
        return dict(from_json(self._text))

    def to_json(self) -> str:
        """The document that `hullsure run --json` prints."""
        return self._text.decode()

    def __reduce__(self) -> tuple[Any, ...]:
        return Report.from_json, (self._text,)

    def __repr__(self) -> str:
        figures = f" {self.result.figures()}" if self.result else ""
        return f"<Report {self.kind} {self.status}{figures}, {len(self.warnings)} warnings>"

    def _repr_html_(self) -> str:
        heading = f"Job {self.id}, of kind {self.kind}: {self.status}"
        return report_html(heading, self.result, self.error, self.warnings)


class JobFailedError(NoAnswerError):
    """A valid job gave no answer that can be trusted. `report` is what there is."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return str(self.report.error)
