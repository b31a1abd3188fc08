"""Keep a job's inputs in the store, and read them back."""

from collections.abc import Mapping, Sequence

import sqlalchemy as sa

from hullsure.formats.account import FileAccount
from hullsure.jobs.inputs import Inputs
from hullsure.planning.encoding import decode, encode
from hullsure_scheduler.store import tables

# The accounts of a job's files are stored beside them, under a name that no file can have.
_ACCOUNTS = ""


def save_inputs(connection: sa.Connection, by_id: Mapping[str, Inputs]) -> None:
    jobs, files = [], []
    for job_id, inputs in by_id.items():
        jobs.append({"job_id": job_id, "job": encode(inputs.job), "warnings": encode(inputs.warnings)})
        contents = dict(inputs.files)
        if inputs.accounts:
            contents[_ACCOUNTS] = encode([account.to_dict() for account in inputs.accounts]).encode()
        for position, (name, content) in enumerate(contents.items()):
            files.append({"job_id": job_id, "position": position, "name": name, "content": content})
    connection.execute(tables.inputs.insert(), jobs)
    if files:
        connection.execute(tables.files.insert(), files)


def read_inputs(connection: sa.Connection, ids: Sequence[str]) -> dict[str, Inputs]:
    jobs, inputs, files = tables.jobs, tables.inputs, tables.files
    contents: dict[str, dict[str, bytes]] = {job_id: {} for job_id in ids}
    accounts: dict[str, list[FileAccount]] = {}
    for file in connection.execute(files.select().where(files.c.job_id.in_(ids))):
        if file.name == _ACCOUNTS:
            accounts[file.job_id] = list(map(FileAccount.from_dict, decode(file.content.decode())))
        else:
            contents[file.job_id][file.name] = file.content
    rows = connection.execute(
        sa.select(inputs, jobs.c.kind, jobs.c.cases).join(jobs).where(jobs.c.id.in_(ids))
    )
    return {
        row.job_id: Inputs(
            row.kind,
            decode(row.job),
            contents[row.job_id],
            decode(row.warnings),
            row.cases,
            accounts.get(row.job_id, ()),
        )
        for row in rows
    }
