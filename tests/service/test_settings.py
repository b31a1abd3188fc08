import os

import pytest

from hullsure import InvalidJobError
from hullsure.limits import Limit
from hullsure_api._service.scheduling import engine_of
from hullsure_api._service.settings import read_settings
from support import ROOT, command

pytestmark = pytest.mark.slow


@pytest.fixture
def read(tmp_path, monkeypatch):
    def read_text(text="", flags=None, **variables):
        # Reading the limits sets variables, which must not outlive the test.
        monkeypatch.setattr(
            os, "environ", {f"HULLSURE_{key.upper()}": value for key, value in variables.items()}
        )
        (tmp_path / "settings.yaml").write_text(text)
        return read_settings(tmp_path / "settings.yaml", **flags or {})

    return read_text


def test_flags_override_variables_which_override_the_file(read, tmp_path):
    text = "port: 1\nworkers: 1\nstore: data/jobs.db\nlimits: {sweep_cases: 1e3, queued_jobs: 5}"
    settings = read(text, {"port": 3, "workers": None}, port="2", workers="2", max_queued_jobs="7")
    assert (settings.port, settings.workers, settings.store) == (3, 2, str(tmp_path / "data" / "jobs.db"))
    assert (Limit.SWEEP_CASES.allowed(), Limit.QUEUED_JOBS.allowed()) == (1000, 7)


def test_the_engine_follows_from_the_other_settings(read):
    assert engine_of(read((ROOT / "configs/service/settings.yaml").read_text()))[0] == "celery"
    assert (
        engine_of(read())[0]
        == engine_of(read(broker_url="redis://127.0.0.1:1", engine="local"))[0]
        == "local"
    )
    assert engine_of(read(cluster=str(ROOT / "configs/cluster/slurm.yaml")))[0] == "dask"


@pytest.mark.parametrize(
    ("text", "variables", "message"),
    [
        ("port: 1\nprot: 2", {}, r"settings.yaml:2: prot: unknown key 'prot'; did you mean 'port'"),
        ("limits: {sweep_case: 1}", {}, "did you mean 'sweep_cases'"),
        ("- 1", {}, "not a mapping"),
        ("", {"port": "many"}, "HULLSURE_PORT: must be a whole number"),
        ("", {"max_body_bytes": "1 MB"}, "HULLSURE_MAX_BODY_BYTES: must be a number"),
        ("", {"tokens": "hidden-hidden-hidden"}, "HULLSURE_TOKENS: token 1 must be NAME:SECRET"),
        ("", {"tokens": "a:hidden-hidden-hidden,b:hidden"}, "token 2 must be"),
        ("", {"tokens": "a:hidden-hidden-hidden,b:hidden-hidden-hidden"}, "the same secret"),
        ("tokens: {a:hidden-hidden-hidden}", {}, "token 1 must be"),
        ("tokens: [hidden-hidden-hidden]", {}, "must give each name its secret"),
    ],
)
def test_a_wrong_setting_is_named_and_no_secret_is_repeated(read, text, variables, message):
    with pytest.raises(InvalidJobError, match=message) as caught:
        read(text, **variables)
    assert "hidden" not in str(caught.value)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["serve", "--store", ":memory:", "--port", 0], "cannot keep its jobs in memory"),
        (["serve", "--engine", "celry"], "did you mean 'celery'"),
        (["serve", "--workers", 0], "--workers: must be greater than 0"),
        (["worker"], "broker_url: is missing"),
        (["intake"], "broker_url: is missing"),
        (["scheduler", "--settings", "absent.yaml"], "absent.yaml: cannot be read"),
    ],
)
def test_a_part_with_wrong_settings_does_not_start(arguments, message):
    done = command(*arguments)
    assert (done.returncode, message in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_a_port_in_use_and_a_database_that_is_not_there(running, free_port):
    assert "Address already in use" in command("serve", "--port", running.port).stderr
    done = command("scheduler", "--store", f"postgresql://user:hidden@127.0.0.1:{free_port}/jobs")
    assert done.returncode == 1
    assert done.stderr.startswith("error: cannot use the store jobs on 127.0.0.1: ")
    assert "hidden" not in done.stderr
