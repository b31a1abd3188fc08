"""One folder and one line in the registry add a kind of job, in a copy of the package."""

import json
import math
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hullsure
from servers import Service
from support import ROOT, command, wait_for, write_job

pytestmark = pytest.mark.slow
PILLAR = {"kind": "pillar", "length_m": 4, "stiffness_knm2": 2000, "loads_kn": [300, 600]}


def euler_load_kn(length_m):
    return math.pi**2 * 2000 / length_m**2


@pytest.fixture(scope="module")
def copy_with_pillars(tmp_path_factory):
    folder = tmp_path_factory.mktemp("with-pillars")
    package = shutil.copytree(Path(hullsure.__file__).parent, folder / "hullsure")
    shutil.copytree(ROOT / "tests" / "helpers" / "pillar", package / "jobs" / "pillar")
    registry = package / "jobs" / "_registry.py"
    lines = registry.read_text(encoding="utf-8").splitlines(keepends=True)
    lines.insert(lines.index("_REGISTERED = (\n") + 1, '    Kind("pillar"),\n')
    registry.write_text("".join(lines), encoding="utf-8")
    return folder


@pytest.fixture(autouse=True)
def processes_use_the_copy(copy_with_pillars, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(copy_with_pillars))
    # The folder that Python starts in comes before PYTHONPATH.
    monkeypatch.chdir(tmp_path)


def test_its_template_runs_on_workers_and_is_reported(tmp_path):
    assert command("init", "pillar").returncode == 0
    done = command("run", "pillar.yaml", "--workers", 2, "--out", "out")
    assert done.returncode == 0, done.stderr
    assert f"Utilisation  {600 / euler_load_kn(4):.3f}" in done.stdout
    result = json.loads((tmp_path / "out" / "result.json").read_bytes())["result"]
    assert [case["utilisation"] for case in result["cases"]] == pytest.approx(
        [300 / euler_load_kn(4), 600 / euler_load_kn(4)]
    )
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    for own_words in ("The pillar is 4 m long.", "straight and elastic", "L. Euler"):
        assert own_words in page
    assert "Each case is a job of its own" not in page


def test_its_sweep_is_ranked_and_tells_of_missed_checks(tmp_path):
    (tmp_path / "loads.txt").write_text("300\n600\n")
    sweep = {"loads_kn": "loads.txt", "sweep": {"length_m": [4, 6, 5]}, "rank": {"greatest": "utilisation"}}
    done = command("run", write_job(tmp_path, PILLAR | sweep), "--engine", "inline", "--out", "out")
    assert done.returncode == 0, done.stderr
    assert "buckling, in case 2" in done.stdout
    ranking = json.loads((tmp_path / "out" / "result.json").read_bytes())["result"]["ranking"]
    assert [place["case"] for place in ranking] == [2, 3, 1]
    assert [place["value"] for place in ranking] == pytest.approx(
        [600 / euler_load_kn(length_m) for length_m in (6, 5, 4)]
    )
    assert "The pillar is 6 m long." in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_its_faults_are_named(tmp_path):
    done = command("check", write_job(tmp_path, PILLAR | {"lenght_m": 4}))
    assert done.returncode == 2
    assert "did you mean 'length_m'?" in done.stderr


def test_it_is_solved_in_the_callers_process():
    program = f"import hullsure; print(hullsure.solve({PILLAR}).cases[1].utilisation)"
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert float(printed) == pytest.approx(600 / euler_load_kn(4))


def test_it_is_served(tmp_path, store):
    with Service(tmp_path, store) as service:
        service.serve()
        accepted = service.http.post("/v1/jobs", json=PILLAR)
        assert accepted.status_code == 202, accepted.text
        job = f"/v1/jobs/{accepted.json()['id']}"
        wait_for(lambda: service.http.get(job).json()["status"] not in ("queued", "running"), "the job")
        report = service.http.get(f"{job}/result").json()
        assert report["status"] == "succeeded", report
        assert report["result"]["utilisation"] == pytest.approx(600 / euler_load_kn(4))
        # Only a sweep's table of cases is served in place of the summary.
        table = service.http.get(f"{job}/result?format=csv").content.decode("utf-8-sig")
        assert table.splitlines()[0] == "utilisation"
        assert "The pillar is 4 m long." in service.http.get(f"{job}/report").text
