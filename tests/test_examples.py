"""Every example and the tutorial run as they are written."""

import json
import re

import pytest

from manual import blocks_of, require_shown
from support import ROOT, command

pytestmark = pytest.mark.slow
CONFIGS = ROOT / "configs"


def is_lighter_and_no_less_safe(result):
    before = result["before"]
    assert (result["feasible"], result["confirmed"]) == (True, True)
    assert result["objectives"]["weight"] < before["objectives"]["weight"]
    assert result["measures"]["beta"] >= before["measures"]["beta"]


def trades_mass_for_safety(result):
    weights, betas = zip(
        *sorted((each["objectives"]["weight"], each["objectives"]["beta"]) for each in result["front"]),
        strict=True,
    )
    assert len(set(weights)) >= 5
    assert list(betas) == sorted(betas)


SHOWS = {"swath-design": is_lighter_and_no_less_safe, "ropax-front": trades_mass_for_safety}


@pytest.mark.parametrize("path", sorted(CONFIGS.glob("*.yaml")), ids=lambda path: path.stem)
def test_an_example_runs_and_writes_its_report(tmp_path, path):
    done = command("run", path, "--json", "--out", tmp_path, timeout=1800)
    assert done.returncode == 0, done.stderr[-2000:]
    report = json.loads(done.stdout)
    assert report["status"] == "succeeded"
    assert "<figure" in (tmp_path / "report.html").read_text(encoding="utf-8")
    if path.stem in SHOWS:
        SHOWS[path.stem](report["result"])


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
