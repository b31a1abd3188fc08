"""A job file and its data files, as a browser sends them."""

import posixpath
from collections.abc import Iterator, Mapping

from pydantic import Field

from hullsure.errors import InvalidJobError, unknown
from hullsure.formats.job_file import parse_job_file
from hullsure.formats.schema import Schema
from hullsure.formats.text import within_limit
from hullsure.jobs.loading import load_uploaded
from hullsure_api._service.requests import LONGEST_LABEL, Content, Label, Priority
from hullsure_scheduler.store.queue import Submission


class Upload(Schema):
    """`job_file` is the one of the `files` that is the job."""

    job_file: Label
    files: dict[str, Content] = Field(description="By their paths, or by their names alone.")
    name: Label | None = None
    priority: Priority = 0
    idempotency_key: Label | None = None


class _Beside(Mapping[str, bytes]):
    """Files by their paths from the job's folder. A browser drops the folders of files chosen one by one."""

    def __init__(self, upload: Upload) -> None:
        self._files, self._folder = upload.files, posixpath.dirname(upload.job_file)
        self._serving: dict[str, str] = {}

    def __getitem__(self, name: str) -> bytes:
        path = posixpath.normpath(posixpath.join(self._folder, name))
        sent = path if path in self._files or self._folder else posixpath.basename(path)
        if sent not in self._files:
            raise InvalidJobError(
                "was not uploaded; choose it with the job, or choose their folder", file=name
            )
        if (first := self._serving.setdefault(sent, path)) != path:
            raise InvalidJobError(f"has the same name as {first}; upload their folder instead", file=name)
        return self._files[sent]

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)


def upload_submission(upload: Upload) -> Submission:
    if upload.job_file not in upload.files:
        raise InvalidJobError(unknown("file", upload.job_file, upload.files), field="job_file")
    file = posixpath.basename(upload.job_file)
    inputs = load_uploaded(
        parse_job_file(within_limit(upload.files[upload.job_file], file), file), _Beside(upload)
    )
    return Submission(
        inputs, upload.name or file[:LONGEST_LABEL] or None, upload.priority, upload.idempotency_key
    )
