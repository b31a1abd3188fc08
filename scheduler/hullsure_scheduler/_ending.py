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
from hullsure.jobs.conclusion import conclusion_of, result_json
from hullsure.jobs.inputs import Inputs
from hullsure.notes import assumption_codes
from hullsure.planning.steps import Answer, Failure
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
            yield from result_json(self.result)
            yield tail
        else:
            yield b"".join([head, *result_json(self.result), tail])


def conclude(job_id: str, inputs: Inputs, outcome: Answer | Cases | Failure, run: RunRecord) -> Ending:
    result, status, warnings, error, spent = conclusion_of(outcome, inputs)
    codes = result.assumption_codes if isinstance(result, Cases) else assumption_codes(result or {})
    outline = {
        "format": FORMAT,
        "id": job_id,
        "kind": inputs.kind,
        "status": status,
        "warnings": warnings,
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
