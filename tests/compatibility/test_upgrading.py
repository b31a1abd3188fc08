"""Nothing that an earlier release compiled or computed is taken for this one's."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile

import pytest

import hullsure
from support import ROOT, example, report_of, write_job

FIRST_RELEASE = "686e63d"
PACKAGES = ["hullsure", "workers/hullsure_workers", "scheduler/hullsure_scheduler", "api/hullsure_api"]
NOT_SOURCE = shutil.ignore_patterns("__pycache__")


def python_in(site, *arguments):
    """What Python prints with `site` first on its path, and with numba telling of its cache."""
    environment = os.environ | {"PYTHONPATH": str(site), "NUMBA_DEBUG_CACHE": "1"}
    environment.pop("NUMBA_CACHE_DIR", None)
    command = [sys.executable, "-B", *map(str, arguments)]
    done = subprocess.run(command, cwd=site, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def loaded_from_cache(printed):
    return set(re.findall(r"data loaded from '(.*)'", printed))


def test_a_kernel_is_compiled_again_when_a_constant_two_imports_away_changes(tmp_path):
    package = shutil.copytree(ROOT / "hullsure", tmp_path / "hullsure", ignore=NOT_SOURCE)
    (package / "_steel.py").write_text("YIELD_MPA = 235\n")
    (package / "_bar.py").write_text(
        "from hullsure import _steel\nfrom hullsure._compiled import compiled\n"
        "@compiled\ndef squash_load(area):\n    return area * _steel.YIELD_MPA\n"
    )
    (package / "_pair.py").write_text(
        "from hullsure._bar import squash_load\nfrom hullsure._compiled import compiled\n"
        "@compiled\ndef strength(area):\n    return 2 * squash_load(area)\n"
    )
    program = "from hullsure._pair import strength; print(strength(10))"
    assert python_in(tmp_path, "-c", program).split()[-1] == "4700"
    assert loaded_from_cache(python_in(tmp_path, "-c", program))

    (package / "_steel.py").write_text("YIELD_MPA = 355\n")
    assert python_in(tmp_path, "-c", program).split()[-1] == "7100"


def install_first_release(site):
    archive = subprocess.run(
        ["git", "archive", FIRST_RELEASE, *PACKAGES], cwd=ROOT, capture_output=True, check=False
    )
    if archive.returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the project's git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(site.parent / "release", filter="data")
    install(site.parent / "release", site)


def install(checkout, site):
    """As pip does: the old source goes, and what numba wrote beside it stays."""
    for package in PACKAGES:
        target = site / package.rpartition("/")[2]
        for path in list(target.rglob("*.py")):
            path.unlink()
        shutil.copytree(checkout / package, target, ignore=NOT_SOURCE, dirs_exist_ok=True)


@pytest.mark.slow
def test_an_upgrade_in_place_from_the_first_release_gives_what_a_new_installation_does(tmp_path):
    site = tmp_path / "site"
    tables = {key: str(ROOT / "configs" / "tanker" / f"{key}.csv") for key in ("plates", "stiffeners")}
    job = {"kind": "section", "section": example("tanker-section")["section"] | tables}

    def run_installed():
        printed = python_in(site, "-m", "hullsure_api", "run", path, "--engine", "inline", "--out", out)
        return json.loads((out / "result.json").read_text(encoding="utf-8")), printed

    path, out = write_job(tmp_path, job), tmp_path / "out"
    install_first_release(site)
    before, _ = run_installed()
    left_behind = {str(kernel) for kernel in site.rglob("*.nbc")}
    assert left_behind
    assert before["run"]["versions"]["hullsure"] == "0.1.0"

    install(ROOT, site)
    after, printed = run_installed()
    assert after["run"]["versions"]["hullsure"] == hullsure.__version__ != "0.1.0"
    assert "data saved to" in printed
    assert loaded_from_cache(printed) & left_behind == set()
    assert after["run"]["tasks_replayed"] == 0
    assert after["result"] == report_of(job).to_dict()["result"]

    # To the last bit, whether the kernels were just compiled or were kept.
    again, printed = run_installed()
    assert loaded_from_cache(printed)
    assert again["result"] == after["result"]
