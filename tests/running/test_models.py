"""Users' own models, as real functions and real programs in processes of their own."""

import json
import math
import signal
import sys
import tempfile

import psutil
import pytest
from ruamel.yaml import YAML
from scipy import special

from hullsure import InvalidJobError
from hullsure_scheduler import JobFailedError, run
from support import (
    HULLSURE,
    ROOT,
    STANDARD,
    alive,
    command,
    journalled,
    reliability,
    samples,
    solve,
    wait_for,
    write_job,
)

pytestmark = pytest.mark.slow
EXAMPLES = ROOT / "configs" / "models"
PROBES = ROOT / "tests" / "helpers" / "probes" / "probe_models.py"


@pytest.fixture
def register(tmp_path, monkeypatch):
    def write(**settings):
        (tmp_path / "models.json").write_text(json.dumps({"mine": settings}))
        monkeypatch.setenv("HULLSURE_MODELS", str(tmp_path / "models.json"))
        return tmp_path / "models.json"

    return write


def job_of(method, limit_state="g", **inputs):
    models = {"g": {"name": "mine", "inputs": {"x": "x", **inputs}}}
    return reliability(limit_state, method, extra={"models": models}, x=STANDARD)


def panel(name="plate_strength", **changes):
    job = YAML(typ="safe").load(EXAMPLES / "panel.yaml") | changes
    job["models"]["strength"]["name"] = name
    return job


def closed_form(method):
    slenderness = "(700/t*sqrt(sy/E))"
    return solve(
        reliability(f"sy*(2/{slenderness} - 1/{slenderness}^2) - stress", method, **panel()["variables"])
    )


@pytest.mark.parametrize("name", ["plate_strength", "plate_program"])
@pytest.mark.parametrize("method", ["form", "sorm", {"name": "sorm", "fitting": "point"}, "fosm"])
def test_finite_differences_match_the_closed_form(name, method):
    result = run(panel(name, method=method), "inline", models=EXAMPLES / "models.yaml").result
    assert result.beta == pytest.approx(closed_form(method).beta, abs=2e-4)
    assert (result.model_runs.failures, list(result.model_runs.versions)) == (0, [name])
    assert not psutil.Process().children(recursive=True)


@pytest.mark.parametrize(
    "method",
    [
        "auto",
        "importance_sampling",
        {"name": "subset", "target_cov": 0.05},
        "line_sampling",
        "conditional_expectation",
    ],
)
def test_every_sampler_takes_a_model(method):
    result = run(panel(method=method), "inline", models=EXAMPLES / "models.yaml").result
    exact = closed_form({"name": "line_sampling", "target_cov": 0.001, "check": False}).pf
    assert result.pf == pytest.approx(exact, rel=4 * result.cov)


def test_conditional_expectation_runs_the_model_once_for_each_sample():
    method = {"name": "conditional_expectation", "variable": "stress", "samples": 150}
    result = run(panel(method=method), "inline", models=EXAMPLES / "models.yaml").result
    # Pairs, and the trial at the medians.
    assert result.model_runs.runs == 2 * 150 + 1


@pytest.mark.parametrize("engine", ["local", "dask", "celery"])
def test_every_engine_gives_the_same_result_and_leaves_no_process(engine):
    job = panel(
        "plate_program", sweep={"method": ["sorm", {"name": "conditional_expectation", "samples": 40}]}
    )
    results = [
        run(job, each, workers=2, models=EXAMPLES / "models.yaml").result for each in ("inline", engine)
    ]
    assert results[0] == results[1]
    assert [case.status for case in results[1].cases] == ["succeeded"] * 2
    assert not psutil.Process().children(recursive=True)


@pytest.mark.parametrize(
    ("function", "settings", "reason"),
    [
        ("raises", {}, "ValueError: no convergence"),
        ("raises", {"vectorised": True}, "ValueError: no convergence"),
        ("hangs", {"timeout_seconds": 1}, "longer than its time-out of 1 s"),
        ("crashes", {}, "its process died"),
        ("exits", {}, "SystemExit"),
        ("gives_nan", {}, "it returned nan"),
        ("gives_infinity", {}, "it returned inf"),
        ("gives_nothing", {}, "it returned NoneType"),
        ("gives_true", {}, "it returned bool"),
    ],
)
def test_a_run_that_fails_is_counted_reported_and_never_safe(register, function, settings, reason):
    register(python=f"{PROBES}:{function}", **settings)
    # The limit state fails for x < 0 alone, so each run that fails beyond x = 3 must add to the failures.
    report = run(job_of(samples(2000), "3 - g", beyond=3), "inline")
    sound = solve(job_of(samples(2000), "3 - g", beyond=99))
    runs = report.result.model_runs
    assert 0 < runs.failures == report.result.undefined == report.result.failures - sound.failures
    assert runs.runs == 2001
    assert reason in runs.first_failure
    assert runs.first_failure.startswith("mine at x = 3.")
    assert f"{runs.failures} of 2,001 runs of a model failed" in report.warnings[0]


@pytest.mark.parametrize("method", ["auto", "form", samples(5000), "subset", "line_sampling"])
def test_failed_runs_that_would_decide_the_answer_leave_none(register, method):
    register(python=f"{PROBES}:raises")
    with pytest.raises(
        JobFailedError, match=r"runs of a model failed, the first being mine at .*no convergence"
    ):
        solve(job_of(method, beyond=2.5))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"python": f"{PROBES}:raises"},
            "cannot be loaded: TypeError: missing a required argument: 'beyond'",
        ),
        ({"python": f"{PROBES}:absent"}, "cannot be loaded: AttributeError"),
        ({"python": "no_such_module:f"}, "cannot be loaded: ModuleNotFoundError"),
        ({"command": ["echo", "{{y}}"]}, "its inputs are y, and not x"),
        ({"command": ["no-such-program", "{{x}}"]}, "at the medians .* cannot be started"),
        ({"command": ["sh", "-c", "echo 1; echo singular >&2; exit 4", "{{x}}"]}, "status 4: singular"),
        ({"command": ["echo", "{{x}}", "kN"]}, "'0.0 kN', is not a number"),
        ({"command": ["echo", "1,5", "{{x}}"], "output_pattern": r"^(\S+)"}, "'1,5', is not a number"),
        (
            {"command": ["echo", "{{x}}"], "output_pattern": "M = (.*)"},
            "nothing in the program's output matches",
        ),
        ({"command": ["echo", "1.5E+03", "{{x}}"], "output_pattern": "^([0-9.]+)"}, "only '1.5' of '1.5E"),
        ({"command": ["echo", "{{x}} M -2.5"], "output_pattern": "M.*?([0-9.]+)"}, "only '2.5' of '-2.5'"),
        ({"command": ["echo", "{{x}}"], "output_file": "out"}, "wrote no out"),
        ({"command": ["echo", "{{x:4.6f}}"]}, "0.000000 does not fit the format 4.6f"),
    ],
)
def test_a_broken_model_stops_the_job_at_once(register, settings, message):
    register(**settings)
    with pytest.raises(JobFailedError, match=message) as failure:
        solve(job_of("auto"))
    assert failure.value.report.run.tasks == 1


def test_a_fortran_listing_in_a_file_is_read(register):
    script = (
        "import sys; open('OUT', 'w', newline='').write('M = 9\\r\\nM = %s\\r\\n' % ('%.8E' % (3 - "
        "float(sys.argv[1]))).replace('E', 'D'))"
    )
    register(
        command=[sys.executable, "-S", "-c", script, "{{ x }}"],
        output_file="OUT",
        output_pattern="^M = (.*)$",
    )
    assert solve(job_of("form")).beta == pytest.approx(3, abs=1e-6)


def test_a_program_that_hangs_is_killed_with_its_children(register, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(scratch := tmp_path / "scratch"))
    monkeypatch.setattr(tempfile, "tempdir", None)
    scratch.mkdir()
    register(command=["sh", "-c", f"sleep 1000 & echo $! > {tmp_path}/pid; wait", "{{x}}"], timeout_seconds=1)
    with pytest.raises(JobFailedError, match="time-out of 1 s"):
        solve(job_of("form"))
    child = int((tmp_path / "pid").read_text())
    wait_for(
        lambda: not psutil.pid_exists(child) or not alive(psutil.Process(child)),
        "the program's child to end",
        5,
    )
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("name", ["math:sqrt", "os.system", str(PROBES) + ":plain", "../mine"])
def test_a_job_can_only_name_a_registered_model(register, name):
    register(python=f"{PROBES}:plain")
    job = job_of("form")
    job["models"]["g"]["name"] = name
    with pytest.raises(JobFailedError, match="unknown model"):
        solve(job)


def test_an_installed_package_registers_a_model_by_an_entry_point(tmp_path, monkeypatch):
    (info := tmp_path / "yard_models-2.1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: yard-models\nVersion: 2.1\n")
    (info / "entry_points.txt").write_text("[hullsure.models]\nmine = yard_models:margin\n")
    (tmp_path / "yard_models.py").write_text("def margin(x):\n    return 2.5 - x\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    result = run(job_of("form"), workers=1).result
    assert result.beta == pytest.approx(2.5)
    assert result.model_runs.versions["mine"].startswith("2.1+")


def test_the_runs_of_a_slow_model_are_shared_out_and_give_the_same_answer(register, tmp_path, monkeypatch):
    monkeypatch.setenv("PROBE_LOG", str(log := tmp_path / "log"))
    monkeypatch.setenv("PROBE_SLEEP", "0.03")
    job = job_of({"name": "form", "starts": 1}, x="(x + y + z)/sqrt(3) + 0.1*x*y")
    job["variables"] |= {"y": STANDARD, "z": STANDARD}
    register(python=f"{PROBES}:logged")
    in_one_task = solve(job)
    log.unlink()
    register(python=f"{PROBES}:logged", seconds=1)
    shared_out = run(job, workers=2).result
    assert (shared_out.beta, shared_out.model_runs.runs) == (in_one_task.beta, in_one_task.model_runs.runs)
    runs = [line.split() for line in log.read_text().splitlines()]
    assert (len(runs), len({process for _, process in runs})) == (shared_out.model_runs.runs, 2)


@pytest.mark.parametrize("edited", [False, True])
def test_a_killed_search_resumes_unless_the_model_has_changed(
    register, tmp_path, store, monkeypatch, start, edited
):
    monkeypatch.setenv("PROBE_LOG", str(log := tmp_path / "log"))
    monkeypatch.setenv("PROBE_SLEEP", "0.5")
    (source := tmp_path / "mine.py").write_text(PROBES.read_text())
    register(python="mine.py:logged", seconds=1)
    path = write_job(tmp_path, job_of("form", x="exp(x/2) - 1"))
    first = start(*HULLSURE, "run", path, "--workers", 1)
    wait_for(lambda: journalled(store) >= 8, "some runs to be saved")
    processes = psutil.Process(first.pid).children(recursive=True)
    first.send_signal(signal.SIGKILL)
    wait_for(lambda: not any(map(alive, processes)), "the worker and the model's process to end", 10)

    log.unlink()
    monkeypatch.setenv("PROBE_SLEEP", "0")
    if edited:
        source.write_text(source.read_text().replace("3 - x", "4 - x"))
        with pytest.raises(JobFailedError, match="has changed since this job began"):
            run(path, "inline")
    result = run(path, "inline").result
    assert result.beta == pytest.approx(2 * math.log(5 if edited else 4), abs=1e-3)
    assert (len(log.read_text().splitlines()) < result.model_runs.runs) != edited


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "mine: needs either python or command"),
        ({"python": "plain"}, "mine.python: must be FILE.py:FUNCTION"),
        ({"python": "absent.py:f"}, "mine.python: cannot read 'absent.py'"),
        ({"python": "a:f", "output_file": "out"}, "mine.output_file: is for a model with command"),
        ({"command": ["a"], "timeout": 3}, "did you mean 'timeout_seconds'"),
        ({"command": ["a"], "templates": {"../deck": "t"}}, "must be a file's name"),
        ({"command": ["a"], "output_pattern": "M = .*"}, "needs one pair of brackets"),
        ({"command": ["a"], "output_pattern": "M = (.*"}, "is not a regular expression"),
    ],
)
def test_a_bad_registration_is_refused_before_anything_runs(register, settings, message):
    with pytest.raises(InvalidJobError, match=message):
        run(job_of("form"), "inline", models=register(**settings))


def test_the_command_line_registers_models():
    done = command("run", EXAMPLES / "panel.yaml", "--models", EXAMPLES / "models.yaml", "--json")
    result = json.loads(done.stdout)["result"]
    assert result["pf"] == pytest.approx(special.ndtr(-closed_form("sorm").beta), rel=0.08)
    assert (
        "--models or HULLSURE_MODELS" in command("run", EXAMPLES / "panel.yaml", "--engine", "inline").stderr
    )
