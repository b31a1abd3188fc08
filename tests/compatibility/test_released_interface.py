"""What a program written against release 686e63d may rely on. The files in `released` are never edited."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import interface
from hullsure import HullsureError, InvalidJobError, RunError
from hullsure.planning.task import task
from hullsure.strength import OutOfRangeWarning, plate_faulkner
from hullsure_api import JobStatus, ServiceError
from hullsure_scheduler import JobFailedError

# Each family is looked for in a process of its own, where no other family's imports can have registered it.
FIND_TASKS = """
import os, sys
import numpy, scipy.special
from hullsure.jobs.kinds import import_tasks
from hullsure.planning.task import find_task

for family in sys.argv[1:]:
    if os.fork() == 0:
        for name, version in map(str.split, family.split(",")):
            find_task(name, int(version), import_tasks)
        print(name.partition(".")[0], flush=True)
        os._exit(0)
    os.wait()
"""


def released(name):
    lines = (Path(__file__).parent / "released" / f"{name}.txt").read_text(encoding="utf-8").splitlines()
    assert len(lines) > 1
    return lines[1:]


def words_by_subject(lines):
    """From lines of `subject: word word`."""
    pairs = [line.partition(": ")[::2] for line in lines]
    return {(subject, word) for subject, words in pairs for word in ["", *words.split()]}


@pytest.mark.parametrize("part", ["job_keys", "result_keys", "commands", "routes", "environment", "celery"])
def test_nothing_that_was_released_is_gone(part):
    assert words_by_subject(released(part)) - words_by_subject(getattr(interface, part)()) == set()


def test_every_released_task_keeps_its_name_and_never_goes_back_a_version():
    versions = dict(map(str.split, interface.tasks()))
    for name, version in map(str.split, released("tasks")):
        assert int(versions[name]) >= int(version), name


def test_a_new_worker_finds_each_family_of_tasks_by_name():
    families = {}
    for line in interface.tasks():
        families.setdefault(line.partition(".")[0], []).append(line)
    done = subprocess.run(
        [
            sys.executable,
            "-W",
            "ignore::DeprecationWarning",
            "-c",
            FIND_TASKS,
            *(",".join(lines) for lines in families.values()),
        ],
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.stderr, done.stdout.split()) == ("", list(families))


def test_a_name_that_a_task_has_is_refused_to_another():
    interface.tasks()
    with pytest.raises(ValueError, match=r"a task called reliability\.solve_form already"):
        task("reliability.solve_form", version=3)(lambda: None)


def parameters_of(arguments):
    """The names that may be given by position, and the default of each name that may be given by keyword."""
    parsed = ast.parse(f"def function{arguments}: ...".replace("<factory>", "...")).body[0].args
    positional = [*parsed.posonlyargs, *parsed.args]
    defaults = [None] * (len(positional) - len(parsed.defaults)) + parsed.defaults + parsed.kw_defaults
    return [parameter.arg for parameter in positional], {
        parameter.arg: default and ast.unparse(default)
        for parameter, default in zip([*positional, *parsed.kwonlyargs], defaults, strict=True)
        if parameter not in parsed.posonlyargs
    }


def takes_the_same_calls(old, new):
    (old_order, old_defaults), (new_order, new_defaults) = parameters_of(old), parameters_of(new)
    return (
        new_order[: len(old_order)] == old_order
        and all(name in new_defaults for name in old_defaults)
        and all(default in (None, new_defaults[name]) for name, default in old_defaults.items())
        and all(default for name, default in new_defaults.items() if name not in old_defaults)
    )


@pytest.mark.parametrize(
    ("new", "compatible"),
    [
        ("(job, engine='local', *, store=None, fresh=False)", True),
        ("(job=None, engine='local', store=None)", True),
        ("(job, engine='local', *, store=None, fresh)", False),
        ("(job, workers=1, engine='local', *, store=None)", False),
        ("(job, *, engine='local', store=None)", False),
        ("(job, /, engine='local', *, store=None)", False),
        ("(job, engine='inline', *, store=None)", False),
        ("(job, engine='local', *, database=None)", False),
    ],
)
def test_arguments_may_only_be_added(new, compatible):
    assert takes_the_same_calls("(job, engine='local', *, store=None)", new) is compatible


def test_every_released_name_takes_the_calls_that_it_took():
    today = {line.partition("(")[0]: line for line in interface.names()}
    for line in released("names"):
        name = line.partition("(")[0]
        assert name in today
        if line != name:
            assert today[name] != name, f"{name} cannot be called"
            assert takes_the_same_calls(line.removeprefix(name), today[name].removeprefix(name)), today[name]


def test_errors_are_caught_as_they_were_and_objects_keep_their_attributes():
    assert all(issubclass(error, HullsureError) for error in (InvalidJobError, RunError, JobFailedError))
    assert issubclass(InvalidJobError, ValueError)
    assert issubclass(ServiceError, RunError)
    assert issubclass(OutOfRangeWarning, UserWarning)
    error = InvalidJobError("is missing", file="job.yaml", line=3, field="seed")
    assert (error.problem, error.file, error.line, error.field) == ("is missing", "job.yaml", 3, "seed")
    assert ServiceError("refused", 409).status_code == 409
    assert (plate_faulkner.source, plate_faulkner.bias, plate_faulkner.cov) == (
        "Pu, eq. 4.13-18",
        1.159,
        0.163,
    )
    [status] = [line for line in released("routes") if line.startswith("GET /v1/jobs/{job_id} 200: ")]
    assert set(status.partition(": ")[2].split()) <= set(JobStatus.model_fields)
