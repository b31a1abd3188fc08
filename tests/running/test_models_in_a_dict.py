"""`run(models=...)` with functions and with settings, and what may never be queued."""

import pytest
from scipy import stats

import hullsure
from hullsure import InvalidJobError
from hullsure_api import Client
from hullsure_scheduler import JobFailedError, run
from servers import unused_port
from support import STANDARD, reliability, samples

JOB = reliability("m", extra={"models": {"m": {"name": "f", "inputs": ["x"]}}}, x=STANDARD)


def test_the_default_engine_runs_a_function_here_with_the_bits_of_solve():
    models = {"f": lambda x: 2 - x}
    report = run(JOB, models=models)
    assert (report.run.engine, report.result.beta) == ("inline", pytest.approx(2))
    assert report.result == hullsure.solve(JOB, models=models)


@pytest.mark.parametrize("options", [{"engine": "dask"}, {"engine": "celery"}, {"workers": 2}])
def test_a_function_is_never_sent_to_workers(options):
    with pytest.raises(InvalidJobError, match="never sent to workers"):
        run(JOB, models={"f": lambda x: x}, **options)


def test_an_interrupted_run_is_not_resumed_with_another_function():
    calls = []

    def interrupted(x):
        calls.append(x)
        if len(calls) > 1500:
            raise KeyboardInterrupt
        return -1.0

    job = JOB | {"method": samples(2000)}
    with pytest.raises(KeyboardInterrupt):
        run(job, models={"f": interrupted})
    report = run(job, models={"f": lambda x: 100 - x})
    assert (report.run.tasks_replayed, report.result.failures) == (0, 0)


def test_the_exception_of_a_function_is_the_cause_of_the_failure():
    with pytest.raises(JobFailedError, match="f at x = 0: KeyError") as raised:
        run(JOB, models={"f": lambda x: {}[x]})
    assert isinstance(raised.value.__cause__, KeyError)


@pytest.mark.parametrize("engine", ["inline", pytest.param("local", marks=pytest.mark.slow)])
def test_settings_in_a_dict_register_a_model_and_resume_only_the_same_one(engine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "yard.py").write_text("def weak(x): return -1.0\ndef strong(x): return 100.0\n")
    job = JOB | {"method": samples(2000)}

    def interrupt(progress):
        if progress.tasks >= 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(job, engine, workers=1, models={"f": {"python": "yard.py:weak"}}, progress=interrupt)
    other = run(job, engine, workers=1, models={"f": {"python": "yard.py:strong"}})
    assert (other.run.tasks_replayed, other.result.failures) == (0, 0)
    same = run(job, engine, workers=1, models={"f": {"python": "yard.py:weak"}})
    assert (same.run.tasks_replayed >= 2, same.result.failures) == (True, 2000)


def test_wrong_settings_are_refused_with_their_field():
    with pytest.raises(InvalidJobError, match=r"models\.f\.python: cannot read"):
        run(JOB, models={"f": {"python": "absent.py:f"}})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"limit_state": lambda x: x}, "limit_state: .*A function is never queued"),
        ({"variables": {"x": stats.logistic()}}, "variables.x: .*cannot be stored or sent"),
    ],
)
def test_a_job_with_a_function_or_a_scipy_object_is_neither_queued_nor_sent(change, words):
    with Client(f"http://127.0.0.1:{unused_port()}") as client, pytest.raises(InvalidJobError, match=words):
        client.submit(JOB | change)
    with pytest.raises(InvalidJobError, match=words):
        run(JOB | change)
