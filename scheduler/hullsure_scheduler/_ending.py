"""From the outcome of a plan to the job's report."""

import platform
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np
import scipy
from pydantic_core import to_json

import hullsure
from hullsure.jobs.inputs import Inputs
from hullsure.notes import assumption_codes
from hullsure.planning.steps import UNFINISHED, Answer, Failure, Spent
from hullsure.planning.sweep_cases import Cases
from hullsure_scheduler._report import FORMAT, RunRecord


@dataclass(frozen=True)
class Ending:
    """A report whose result, which may be far larger than the memory it is allowed, is not yet written."""

    # Every key but `result`.
    outline: dict[str, Any]
    result: dict[str, Any] | Cases | None

    def json(self) -> Iterator[bytes]:
        """The report in pieces, each of which is whole UTF-8."""
        keys = list(self.outline)
        split = keys.index("warnings")
        before, after = (
            to_json({key: self.outline[key] for key in part}) for part in (keys[:split], keys[split:])
        )
        head, tail = before[:-1] + b',"result":', b"," + after[1:]
        if isinstance(self.result, Cases):
            yield head
            yield from self.result.json()
            yield tail
        else:
            yield head + to_json(self.result, inf_nan_mode="null") + tail


def conclude(job_id: str, inputs: Inputs, outcome: Answer | Cases | Failure, run: RunRecord) -> Ending:
    result: dict[str, Any] | Cases | None
    spent: Spent | None
    if isinstance(outcome, Failure):
        result, warnings, error = None, [], outcome.reason
        spent = "seconds" if outcome == UNFINISHED else None
    elif isinstance(outcome, Answer):
        result, warnings, error, spent = outcome.result, list(outcome.all_warnings()), "", outcome.spent
    else:
        result, warnings, spent = outcome, outcome.warnings(), max(outcome.spent, default=None)
        error = f"every case failed; the first because {outcome.first_error}" * (
            outcome.failed == outcome.count
        )
    codes = result.assumption_codes if isinstance(result, Cases) else assumption_codes(result)
    partial = spent or (isinstance(outcome, Cases) and outcome.failed)
    outline = {
        "format": FORMAT,
        "id": job_id,
        "kind": inputs.kind,
        "status": "failed" if error else "partial" if partial else "succeeded",
        "warnings": [*inputs.warnings, *warnings],
        **({"files": [account.to_dict() for account in inputs.accounts]} if inputs.accounts else {}),
        **({"assumption_codes": sorted(codes)} if codes else {}),
        **({"error": error} if error else {}),
        **({"budget_spent": spent} if spent else {}),
        "run": asdict(run),
    }
    return Ending(outline, result)


@cache
def versions() -> dict[str, str]:
    """What must be the same for two results to have the same bits."""
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {}).get("found", [])
    return {
        "hullsure": hullsure.__version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "scipy": scipy.__version__,
        "numba": metadata.version("numba"),
        "cpu": " ".join([platform.machine(), *extensions]),
    }
