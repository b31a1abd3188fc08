"""Workers from Slurm and PBS, and the sbatch template, with stand-ins for the batch system's commands.

test_real_slurm.py does the same on a real one.
"""

import json
import os
import signal
import sys
from pathlib import Path

import psutil
import pytest
from ruamel.yaml import YAML

from hullsure import InvalidJobError, RunError
from hullsure_scheduler import run
from support import ROOT, alive, example, journalled, report_of, samples, wait_for, write_job

pytestmark = pytest.mark.slow
TEMPLATE = ROOT / "configs" / "cluster" / "job.sbatch"
JOB = example("hull-margin", method=samples(8e7))
SUBMIT = 'cp "$1" "script-$$"; setsid bash "script-$$" >> workers.log 2>&1 & echo $! >> submitted; echo $!'
COMMANDS = {"sbatch": SUBMIT, "qsub": SUBMIT, "scancel": 'kill -9 -- "-$1"', "qdel": 'kill -9 -- "-$1"'}


@pytest.fixture
def install(tmp_path, monkeypatch):
    def install_command(name, script):
        (tmp_path / name).write_text(f"#!/bin/bash\n{script}\n")
        (tmp_path / name).chmod(0o755)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{tmp_path}:{Path(sys.executable).parent}:{os.environ['PATH']}")
    for name, script in COMMANDS.items():
        install_command(name, script)
    return install_command


def cluster_file(folder, system, **options):
    """The example, for one core on loopback."""
    settings = YAML(typ="safe").load(ROOT / "configs" / "cluster" / f"{system}.yaml") | {"maximum_jobs": 2}
    settings["options"] |= {"cores": 1, "memory": "2GB", "interface": "lo", **options}
    (folder / "cluster.json").write_text(json.dumps(settings))
    return folder / "cluster.json"


@pytest.mark.parametrize(
    ("system", "directive"), [("slurm", "#SBATCH -t 01:00:00"), ("pbs", "walltime=01:00:00")]
)
def test_workers_grow_with_the_work_speak_tls_and_are_given_back(install, tmp_path, system, directive):
    report = run(JOB, "dask", cluster=cluster_file(tmp_path, system))
    assert report.result == report_of(JOB).result
    scripts = [path.read_text() for path in tmp_path.glob("script-*")]
    assert len(scripts) == 2
    assert all(directive in script and "tls://127.0.0.1:" in script for script in scripts)
    jobs = [int(pid) for pid in (tmp_path / "submitted").read_text().split()]
    wait_for(
        lambda: not any(psutil.pid_exists(pid) and alive(psutil.Process(pid)) for pid in jobs), "their end"
    )


def test_a_refused_submission_or_a_wrong_option_is_an_error_at_once(install, tmp_path):
    with pytest.raises(RunError, match="unexpected keyword argument 'wall_time'"):
        run(JOB, "dask", cluster=cluster_file(tmp_path, "slurm", wall_time="1:00"))
    install("sbatch", "echo 'sbatch: error: invalid partition specified' >&2; exit 1")
    with pytest.raises(RunError, match="through slurm: sbatch: error: invalid partition"):
        run(JOB, "dask", cluster=cluster_file(tmp_path, "slurm"))


def test_a_cluster_file_goes_only_with_dask_and_is_checked(tmp_path):
    path = cluster_file(tmp_path, "slurm")
    with pytest.raises(InvalidJobError, match="cluster: is for the dask engine"):
        run(JOB, cluster=path)
    with pytest.raises(InvalidJobError, match="workers: cannot go with"):
        run(JOB, "dask", cluster=path, workers=2)
    path.write_text("system: slurm\nmaximum_job: 2")
    with pytest.raises(InvalidJobError, match=r"cluster.json:2: .*did you mean 'maximum_jobs'"):
        run(JOB, "dask", cluster=path)


def test_the_sbatch_template_requeues_itself_when_warned_and_resumes_after_a_kill(install, tmp_path, start):
    install("scontrol", 'echo "$@" >> scontrolled')
    path, store = write_job(tmp_path, JOB).rename("my job.json"), tmp_path / "my job.results" / "store.db"
    slurm = os.environ | {"SLURM_JOB_ID": "42", "SLURM_ARRAY_TASK_ID": "2"}

    def allocation(until_saved):
        script = start("bash", TEMPLATE, "other.yaml", path, env=slurm, start_new_session=True)
        wait_for(lambda: journalled(store) >= until_saved, "saved tasks")
        return script

    warned = allocation(2)
    warned.send_signal(signal.SIGUSR1)
    assert (warned.wait(30), (tmp_path / "scontrolled").read_text()) == (143, "requeue 42\n")
    killed = allocation(journalled(store) + 2)
    os.killpg(killed.pid, signal.SIGKILL)
    killed.wait()
    saved = journalled(store)
    assert allocation(0).wait(120) == 0
    report = json.loads(store.with_name("result.json").read_text())
    assert (report["result"], report["run"]["tasks_replayed"]) == (report_of(JOB).to_dict()["result"], saved)
    assert start("bash", TEMPLATE, "a.yaml", "b.yaml").wait() == 2
