"""Every example and the tutorial run as they are written, and give the right answers."""

import json
import re

import pytest

from example_checks import CHECKS
from manual import blocks_of, require_shown
from support import ROOT, command, example

EXAMPLES = sorted((ROOT / "configs").glob("*.yaml"))


def test_every_example_has_its_checks():
    assert {path.stem for path in EXAMPLES} == set(CHECKS)


@pytest.mark.slow
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_runs_and_writes_its_report(tmp_path, path):
    done = command("run", path, "--json", "--out", tmp_path, timeout=1800)
    assert done.returncode == 0, done.stderr[-2000:]
    report = json.loads(done.stdout)
    assert report["status"] == "succeeded"
    assert "<figure" in (tmp_path / "report.html").read_text(encoding="utf-8")
    CHECKS[path.stem](example(path.stem), report["result"])


@pytest.mark.slow
def test_each_step_of_the_tutorial_prints_what_it_shows(tmp_path):
    """A block of YAML replaces those keys of the job that it has."""
    job, steps = {}, blocks_of("docs/tutorial.md", "yaml")
    for step, shown in zip(steps, blocks_of("docs/tutorial.md", "text"), strict=True):
        job |= {part.partition(":")[0]: part for part in re.split(r"^(?=\w)", step, flags=re.MULTILINE)}
        (tmp_path / "coaster.yaml").write_text("".join(job.values()), encoding="utf-8")
        done = command("run", "coaster.yaml", "--out", "results", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        require_shown(shown, done.stdout)
    assert len(steps) >= 3
