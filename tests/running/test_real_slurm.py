"""On a single-node Slurm of its own. `make test-slurm` runs these as root, in a private network namespace."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from hullsure_scheduler import run
from support import ROOT, example, journalled, report_of, samples, wait_for, write_job

pytestmark = pytest.mark.slurm
TEMPLATE = ROOT / "configs" / "cluster" / "job.sbatch"
SETTINGS = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket,cred_expire=10
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def call(*arguments):
    return subprocess.run(
        list(map(str, arguments)), capture_output=True, text=True, check=False
    ).stdout.strip()


def state(job_id):
    return call("squeue", "--noheader", "--states=all", "--format=%T", "--jobs", job_id)


@pytest.fixture(autouse=True)
def slurm(start, tmp_path, monkeypatch):
    missing = [name for name in ("munged", "slurmctld", "slurmd", "sbatch") if not shutil.which(name)]
    assert not missing, "on Debian: apt-get install munge slurmctld slurmd slurm-client iproute2"
    assert [name for name, card in psutil.net_if_stats().items() if card.isup] == ["lo"], (
        "use make test-slurm"
    )
    # The path of a socket must be short.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        Path(folder).chmod(0o755)
        Path(folder, "spool").mkdir()
        key, settings = Path(folder, "munge.key"), Path(folder, "slurm.conf")
        key.touch(0o600)
        key.write_bytes(os.urandom(128))
        settings.write_text(SETTINGS.format(host=socket.gethostname().partition(".")[0], folder=folder))
        monkeypatch.setenv("SLURM_CONF", str(settings))
        monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}:{os.environ['PATH']}")
        monkeypatch.chdir(tmp_path)
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        start("munged", "--foreground", f"--socket={folder}/munge.socket", *files)
        wait_for(Path(folder, "munge.socket").exists, "MUNGE", seconds=20)
        for daemon in ("slurmctld", "slurmd"):
            with (tmp_path / f"{daemon}.log").open("w") as log:
                start(daemon, "-D", stderr=log)
        wait_for(lambda: call("sinfo", "--noheader", "--format=%T") == "idle", "the node", seconds=60)
        yield
        call("scancel", "--user=root")
        wait_for(lambda: not call("squeue", "--noheader"), "the queue to empty")


def test_adaptive_workers_and_one_that_slurm_takes_away(tmp_path):
    job, seen, cancelled = example("hull-margin", method=samples(1e9)), set(), []
    options = {"cores": 1, "memory": "2GB", "walltime": "00:10:00", "interface": "lo"}
    (tmp_path / "cluster.json").write_text(
        json.dumps({"system": "slurm", "maximum_jobs": 2, "options": options})
    )

    def watch(progress):
        running = call("squeue", "--noheader", "--states=running", "--format=%i").split()
        seen.update(running)
        if len(running) == 2 and progress.tasks > 10 and not cancelled:
            cancelled.append(call("scancel", "--full", "--signal=KILL", running[0]))

    report = run(job, "dask", cluster=tmp_path / "cluster.json", progress=watch)
    assert (len(cancelled), len(seen)) == (1, 3)
    wait_for(lambda: not call("squeue", "--noheader"), "the workers to be given back", seconds=40)
    assert report.result == run(job).result


@pytest.mark.parametrize("warned", [True, False], ids=["requeued", "killed at the wall time"])
def test_the_template_resumes(tmp_path, monkeypatch, warned):
    job = example("hull-margin", method=samples(4e8))
    path, results = write_job(tmp_path, job), tmp_path / "job.results"
    # 100 tasks of over a second each outlast the shortest wall time, on any machine.
    slow = f"ALL,PYTHONPATH={ROOT / 'tests' / 'probes'},PROBE_FOLDER={tmp_path},PROBE_SECONDS=1"
    # Nothing heeds SIGWINCH, so that job runs into its wall time.
    warning = "--signal=B:USR1@10" if warned else f"--signal=B:{signal.SIGWINCH.value}@10"
    job_id = call("sbatch", "--parsable", "-c1", "--time=1", f"--export={slow}", warning, TEMPLATE, path)
    assert job_id.isdigit()
    if not warned:
        wait_for(lambda: state(job_id) == "TIMEOUT", "the wall time", seconds=200)
        assert journalled(results / "store.db")
        job_id = call("sbatch", "--parsable", "-c2", TEMPLATE, path)
    wait_for(lambda: state(job_id) == "COMPLETED", "the job to end", seconds=900)
    assert ("Restarts=0" not in call("scontrol", "show", "job", job_id)) == warned
    report = json.loads((results / "result.json").read_text())
    assert report["run"]["tasks_replayed"] > 0
    assert report["result"] == report_of(job).to_dict()["result"]
