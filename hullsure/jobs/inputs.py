"""All that a job needs in order to run on any machine."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hullsure.formats.account import FileAccount
from hullsure.planning.encoding import digest


@dataclass(frozen=True)
class Inputs:
    kind: str
    job: dict[str, Any]
    files: Mapping[str, bytes]
    warnings: Sequence[str]
    cases: int | None
    accounts: Sequence[FileAccount] = ()

    def fingerprint(self, job_text: str) -> str:
        """Of the files' content, and of whichever text of the job is to count."""
        contents = (hashlib.sha256(self.files[name]).hexdigest() for name in sorted(self.files))
        return digest(job_text + "".join(contents))
