"""The manual's worked example runs in a fresh process, and its probability is that of a plain integral."""

import json
import subprocess
import sys

import numpy as np
import pytest
from scipy import special

from manual import blocks_of, require_shown
from support import ROOT

PAGE = "docs/library-example.md"
FINDINGS = """
import json, sys
print(json.dumps({
    "packages": sorted({name.partition(".")[0] for name in sys.modules}),
    "std": bending.std,
    "cycles": 3 * 3600 / bending.period_s,
    "ultimate": sagging.ultimate_moment_knm,
    "pf": sampled.pf,
    "first_order": first_order.pf,
    "notes": [
        text for step in (bending, sagging, sampled, first_order) for text in step.warnings + step.assumptions
    ],
}))
"""


@pytest.fixture(scope="module")
def example():
    """What the script prints, and what it has found."""
    [script] = blocks_of(PAGE, "python")
    command = [sys.executable, "-X", "utf8", "-c", script + FINDINGS]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)
    assert (done.returncode, done.stderr) == (0, "")
    printed, _, findings = done.stdout.rstrip().rpartition("\n")
    return printed, json.loads(findings)


def integrated_pf(std, cycles, ultimate):
    """The mean of the extreme's exceedance over the other three variables, by Gauss-Hermite quadrature."""
    nodes, weights = special.roots_hermitenorm(61)
    nodes, weights = nodes[abs(nodes) < 6.5], weights[abs(nodes) < 6.5] / np.sqrt(2 * np.pi)
    u_strength, u_still_water, u_error = np.ix_(nodes, nodes, nodes)
    log_variance = np.log(1 + 0.11**2)
    strength = 1.1 * 0.9 * ultimate * np.exp(np.sqrt(log_variance) * u_strength - log_variance / 2)
    wave_at_failure = (strength - 1.6e6 * (1 + 0.15 * u_still_water)) / (1.15 * (1 + 0.15 * u_error))
    exceedance = -np.expm1(-cycles * np.exp(-0.5 * (wave_at_failure / std) ** 2))
    return exceedance @ weights @ weights @ weights


def test_its_probability_is_that_of_a_numerical_integral(example):
    _, found = example
    expected = integrated_pf(found["std"], found["cycles"], found["ultimate"])
    # Three times the COV that is asked of the sampling.
    assert found["pf"] == pytest.approx(expected, rel=0.03)
    assert special.ndtri(found["first_order"]) == pytest.approx(special.ndtri(expected), abs=0.1)


def test_it_imports_no_store_queue_or_server(example):
    packages = set(example[1]["packages"])
    assert {"hullsure", "numpy"} <= packages
    assert not packages & {"sqlalchemy", "celery", "dask", "distributed", "fastapi", "hullsure_scheduler"}


def test_it_prints_what_the_page_shows_and_every_note(example):
    printed, found = example
    [shown] = blocks_of(PAGE, "text")
    require_shown(shown, printed)
    assert any("not corrected for bias" in text for text in found["notes"])
    assert [text for text in found["notes"] if text not in printed] == []
