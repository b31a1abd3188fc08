"""`hullsure.solve`, and what results carry and show."""

import copy
import functools
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
import threadpoolctl
from ruamel.yaml import YAML
from scipy import stats

import hullsure
from hullsure import InvalidJobError, NoAnswerError, PartialResultWarning
from hullsure.jobs.kinds import template
from hullsure_scheduler import JobFailedError, Report
from manual import blocks_of
from support import STANDARD, margin, normal, reliability, report_of, samples

CURVED = reliability("R*R - S", "auto", R=normal(5, 0.5), S=normal(10, 2))
SWEEP = CURVED | {"method": "form", "sweep": {"variables.S.mean": [8, 9, 10]}}
MODELLED = reliability("m", extra={"models": {"m": {"name": "f", "inputs": ["x"]}}}, x=STANDARD)


@pytest.mark.parametrize(
    "job", [CURVED, SWEEP, "frame", "fatigue", "calibration"], ids=lambda job: str(job)[:12]
)
def test_solve_gives_the_bits_and_the_warnings_of_run(job):
    job = YAML(typ="safe").load(template(job)) if isinstance(job, str) else job
    result, report = hullsure.solve(job), report_of(job)
    assert result == report.result
    assert result.to_dict() == report.to_dict()["result"]
    assert (result.warnings, result.status) == (report.warnings, "succeeded")
    assert report.result.warnings == report.warnings
    assert len(repr(result)) < 400
    assert len(str(result)) < 6000


def test_a_new_process_loads_no_store_or_queue_and_gets_its_threads_back():
    program = f"""
import sys, hullsure
assert "numpy" not in sys.modules
import numpy, threadpoolctl
[threads] = {{pool["num_threads"] for pool in threadpoolctl.threadpool_info()}}
hullsure.solve({CURVED})
assert {{pool["num_threads"] for pool in threadpoolctl.threadpool_info()}} == {{threads}}
print(*sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    unwanted = {
        "sqlalchemy",
        "celery",
        "dask",
        "fastapi",
        "hullsure_scheduler",
        "hullsure_workers",
        "scipy.stats",
    }
    assert unwanted & set(done.stdout.split()) == set()


def test_a_job_with_no_answer_raises_the_reason_that_run_gives():
    job = reliability("sqrt(x - 100)", x=STANDARD)
    with pytest.raises(JobFailedError) as ran:
        report_of(job)
    with pytest.raises(NoAnswerError) as solved:
        hullsure.solve(job)
    assert str(solved.value) == str(ran.value)
    assert "FAILED" in ran.value.report._repr_html_()


@pytest.mark.parametrize("budget", [{"samples": 1000}, {"seconds": 1e-6}])
def test_a_result_that_ran_out_of_budget_says_so_everywhere(budget):
    job = margin(1) | {"method": samples(10**9), "budget": budget}
    with pytest.warns(PartialResultWarning, match="budget ran out") as issued:
        result = hullsure.solve(job)
    assert issued[0].filename == __file__
    assert (result.status, result) == ("partial", report_of(job).result)
    assert all("PARTIAL" in text for text in (repr(result), str(result), result._repr_html_()))


def test_a_sweep_with_a_failed_case_is_partial():
    job = reliability("sqrt(x + c) - 9", x=STANDARD, c=84) | {"sweep": {"variables.c": [84, -84]}}
    with pytest.warns(PartialResultWarning, match="Case 2: Failed"):
        result = hullsure.solve(job)
    assert (result.status, result.cases[0].result.status) == ("partial", "succeeded")


def test_an_interruption_passes_through_and_leaves_nothing_changed():
    def interrupted(x):
        raise KeyboardInterrupt

    before = threadpoolctl.threadpool_info()
    with pytest.raises(KeyboardInterrupt):
        hullsure.solve(MODELLED, models={"f": interrupted})
    assert threadpoolctl.threadpool_info() == before
    assert hullsure.solve(MODELLED, models={"f": lambda x: 2 - x}).beta == pytest.approx(2)


@pytest.mark.parametrize(
    ("models", "words"),
    [
        ("models.yaml", "must be a dict"),
        ({"f": {"command": ["solver"]}}, "must be a Python function"),
        ({"f": {"python": abs, "vectorized": True}}, "did you mean 'vectorised'"),
        ({"f": {"python": abs, "step": 0}}, "must be above 0"),
    ],
)
def test_models_that_solve_cannot_use_are_refused(models, words):
    with pytest.raises(InvalidJobError, match=words):
        hullsure.solve(MODELLED, models=models)


def test_warnings_survive_copies_and_are_no_part_of_the_data():
    sweep = hullsure.solve(SWEEP)
    stored = Report.from_json(report_of(SWEEP).to_json()).result
    for twin in (stored, copy.copy(sweep), copy.deepcopy(sweep), pickle.loads(pickle.dumps(sweep))):
        assert twin == sweep
        assert twin.to_dict() == sweep.to_dict()
        assert twin.warnings == sweep.warnings != []
        assert twin.cases[1].result.warnings == sweep.cases[1].warnings != []
    result = sweep.cases[0].result
    bare = type(result).model_validate(result.to_dict())
    assert (bare, bare.model_dump_json(), bare.warnings) == (result, result.model_dump_json(), [])


def test_a_result_inside_another_has_the_warnings_of_the_whole():
    job = CURVED | {"method": "form", "target": {"beta": 3, "vary": "S.mean"}}
    result = hullsure.solve(job)
    assert result.target.result.warnings == result.warnings != []


def test_a_notebook_is_shown_a_short_table_with_the_users_text_escaped():
    labels = [f"<script>{number}" for number in range(500)]
    report = report_of(SWEEP | {"sweep": {"label": labels}})
    for html in (report._repr_html_(), report.result._repr_html_()):
        assert "&lt;script&gt;3" in html
        assert "<script>" not in html
        assert "all 500 rows" in html
        assert "tangent plane" in html
        assert len(html) < 6000


def test_the_manual_runs(capsys):
    names = {}
    for block in blocks_of("docs/library.md", "python"):
        exec(block, names)
    assert names["sweep"].cases[1].result.beta == hullsure.form(names["plate_margin"], names["plate"]).beta
    assert "95% interval" in capsys.readouterr().out


def test_an_input_that_partial_has_fixed_is_not_replaced_in_silence():
    job = {
        "kind": "reliability",
        "variables": {"R": {"dist": "normal", "mean": 25, "std": 3}, "S": 10},
        "models": {"margin": {"name": "margin", "inputs": ["R", "S"]}},
        "limit_state": "margin",
    }
    with pytest.raises(hullsure.NoAnswerError, match="S is an input of margin, and is also fixed"):
        hullsure.solve(job, models={"margin": functools.partial(lambda R, S: R - S, S=20)})


def test_the_readmes_example_agrees_with_an_integral(capsys):
    [block] = blocks_of("README.md", "python")
    exec(block, {})
    spread = math.sqrt(math.log(1 + 0.1**2))
    strength = stats.lognorm(spread, scale=9000 * math.exp(-(spread**2) / 2))
    scale = 750 * math.sqrt(6) / math.pi
    load = stats.gumbel_r(5000 - np.euler_gamma * scale, scale)
    printed_pf = float(capsys.readouterr().out.split()[1])
    # Three times the COV that is sampled to.
    assert printed_pf == pytest.approx(strength.expect(load.sf, lb=3000, ub=20_000), rel=0.06)
