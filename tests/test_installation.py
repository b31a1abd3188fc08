"""Installed outside the checkout, as a user would have it. These need the package index and git."""

import json
import os
import shutil
import subprocess
import sys
import venv
import zipfile

import httpx
import pytest

from manual import blocks_of, require_shown
from servers import listening, unused_port
from support import ROOT, wait_for

pytestmark = pytest.mark.install
PACKAGES = {"hullsure", "hullsure_workers", "hullsure_scheduler", "hullsure_api"}


def call(*arguments, cwd):
    done = subprocess.run(
        list(map(str, arguments)), cwd=cwd, capture_output=True, encoding="utf-8", check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    # By way of the source distribution, so that both are complete.
    call(sys.executable, "-m", "build", "--outdir", folder / "dist", ROOT, cwd=folder)
    [path] = folder.glob("dist/*.whl")
    with zipfile.ZipFile(path) as archive:
        assert {name.split("/")[0] for name in archive.namelist() if ".dist-info/" not in name} == PACKAGES
    return path


def clean_copy(folder):
    """The files as they are now, committed or not."""
    return shutil.copytree(ROOT, folder / "copy", ignore=shutil.ignore_patterns(".*", "__pycache__", "build"))


def git_url(folder):
    repository = clean_copy(folder)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Test"]):
        call("git", *step, cwd=repository)
    return f"git+{repository.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_workloads_run_from_a_clean_environment(tmp_path, source):
    venv.create(tmp_path / "env", with_pip=True, symlinks=True)
    programs, work = tmp_path / "env" / "bin", tmp_path / "work"
    work.mkdir()
    call(programs / "pip", "install", "--no-compile", source(tmp_path), cwd=work)
    assert str(tmp_path) in call(
        programs / "python", "-c", "import hullsure; print(hullsure.__file__)", cwd=work
    )
    keys = {"reliability": "interval", "frame": "mechanisms", "long_term": "exceedance", "route": "routes"}
    for kind, key in keys.items():
        call(programs / "hullsure", "init", kind, cwd=work)
        report = json.loads(
            call(programs / "hullsure", "run", f"{kind}.yaml", "--json", "--out", kind, cwd=work)
        )
        assert "<figure" in (work / kind / "report.html").read_text(encoding="utf-8")
        assert (report["status"], report["run"]["engine"]) == ("succeeded", "local")
        assert report["result"][key]

    port = unused_port()
    with subprocess.Popen([programs / "hullsure", "serve", "--port", str(port)], cwd=work) as service:
        try:
            wait_for(lambda: listening(port), "the service")
            url = f"http://127.0.0.1:{port}"
            assert "dashboard.js" in httpx.get(url, trust_env=False).text
            served = call(
                programs / "hullsure", "submit", "route.yaml", "--wait", "--json", "--url", url, cwd=work
            )
        finally:
            service.terminate()
    assert json.loads(served)["result"] == report["result"]


def test_the_commands_of_the_readme_from_a_clean_copy(tmp_path, monkeypatch, start, free_port):
    copy, printed = clean_copy(tmp_path), ""
    # As activating the demo's environment would.
    monkeypatch.setenv("PATH", f"{copy / '.venv' / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("HULLSURE_PORT", str(free_port))
    monkeypatch.setenv("HULLSURE_URL", f"http://127.0.0.1:{free_port}")
    lines = [
        line.partition("#")[0].split()
        for block in blocks_of("README.md", "sh")
        for line in block.splitlines()
    ]
    assert lines[:2] == [["make", "demo"], ["make", "test"]]
    for words in lines:
        if words == ["hullsure", "serve"]:
            start(*words)
            wait_for(lambda: listening(free_port), "the service")
        else:
            # The tests need not run themselves again.
            printed += call(*words, *(["--dry-run"] if words == ["make", "test"] else []), cwd=copy)
    [shown] = blocks_of("README.md", "text")
    require_shown(shown, printed)
    assert (copy / "build" / "demo" / "report.html").exists()
