"""Each fault gets one message with its file, line, field and fix, and nothing is stored."""

import re

import pytest

from hullsure import InvalidJobError
from hullsure_scheduler import check, run
from support import ROOT, command, example

MARGIN, MODES, FRAME, ROUTES, SWEEP = (
    "hull-margin",
    "correlated-modes",
    "portal-frame",
    "ocean-routes",
    "cruiser-sagging",
)
STRENGTHS = "variables.Mu.mean: [59.6, 50, 40]"

# The example, its text, the faulty text, the field and the message. The line is that of the faulty text.
HEADLINE = [
    (MARGIN, "limit_state:", "limit_stat:", "limit_stat", "unknown key 'limit_stat'; did you mean 'limit_state'?"),
    (MARGIN, "- Msw -", "- Mws -", "limit_state", "unknown variable 'Mws'; did you mean"),
    (MARGIN, "std: 400", "std: -400", "variables.Msw.std", "must be greater than 0, not -400"),
    (MODES, "correlations:", "correlations:\n  - [x1, x6, 0.9]\n  - [x1, x7, -0.9]", "correlations", "not positive definite"),
    (FRAME, "supports: {A: fixed, E: fixed}", "supports: {A: pinned}", "supports", "already a mechanism: nodes A, B"),
    (ROUTES, "23: 7.72", "105: 7.72", "routes.atlantic-south.zones.105", "unknown zone '105'"),
    (MARGIN, "Mu - Msw", "__import__('os').getpid() - Msw", "limit_state", "unknown function '__import__'"),
]  # fmt: skip
OTHERS = [
    (MARGIN, "kind: reliability", "kind: reliabilty", "kind", "did you mean 'reliability'?"),
    (MARGIN, "std: 900", "sdt: 900", "variables.Mu.sdt", "did you mean 'std'?"),
    (MARGIN, "dist: lognormal", "dist: LogNormal", "variables.Mu.dist", "did you mean 'lognormal'?"),
    (MARGIN, "dist: lognormal, ", "", "variables.Mu.dist", "is missing"),
    (MARGIN, ", std: 900", "", "variables.Mu", "lognormal takes {mean, std or cov, [location]} or"),
    (MARGIN, "std: 900", "std: 900, cov: 0.1", "variables.Mu.cov", "not both"),
    (MARGIN, "std: 400", "std: 400, shape: 2", "variables.Msw", "was given {mean, std, shape}"),
    (MARGIN, "mean: 9000", "mean: -9000", "variables.Mu.mean", "must be above 0"),
    (MARGIN, "mean: 9000", "mean: 1e-300", "variables.Mu", "too large or too small"),
    (MARGIN, "mean: 9000", "mean: 9,000", "variables.Mu", "decimal point and no commas"),
    (MARGIN, "mean: 9000", "mean: true", "variables.Mu.mean", "must be a number, not true"),
    (MARGIN, "mean: 9000", "mean: .nan", "variables.Mu.mean", "must be a number"),
    (MARGIN, "mean: 9000", "mean: inf", "variables.Mu.mean", "finite"),
    (MARGIN, "mean: 1, cov", "mean: 0, cov", "variables.kw.cov", "give std instead"),
    (MARGIN, "std: 400", "std: 400, lower: 5, upper: 1", "variables.Msw.upper", "must be above lower"),
    (MARGIN, "std: 900", "std: 900, upper: -1", "variables.Mu.upper", "no probability"),
    (MARGIN, "  kd:", "  pi:", "variables.pi", "already has a meaning"),
    (MARGIN, "  kd:", "  k-d:", "variables.k-d", "letters, digits and underscores"),
    (MARGIN, "  kd:", "  kw:", "variables.kw", "duplicate key; it is on line"),
    (MARGIN, "Mu - Msw - kw", "Mu < Msw + kw", "limit_state", "is a comparison"),
    (MARGIN, "Mu - Msw - kw*(Mw + kd*Md)", "5", "limit_state", "no random variable"),
    (MARGIN, "seed: 1", "seed: -1", "seed", "greater than or equal to 0"),
    (MARGIN, "seed: 1", "system: series", "system", "only to limit_states"),
    (MARGIN, "name: monte_carlo", "name: montecarlo", "method", "did you mean 'monte_carlo'?"),
    (MARGIN, "name: monte_carlo", "name: form", "method.samples", "unknown key 'samples'"),
    (MARGIN, "samples: 1e8", "samples: 10.5", "method.samples", "whole number"),
    (MARGIN, "samples: 1e8", "samples: 1e30", "method.samples", "HULLSURE_MAX_SAMPLES"),
    (MODES, "[x6, x7, 0.4]", "[x6, x7, 1.4]", "correlations[10]", "between -1 and 1"),
    (MODES, "[x6, x7, 0.4]", "[x6, x1, 0.99]", "correlations[10]", "it must lie between -0.9"),
    (MODES, "[x6, x7, 0.4]", "[x2, x1, 0.4]", "correlations[10]", "already have a correlation"),
    (MODES, "[x6, x7, 0.4]", "[x6, x6, 0.4]", "correlations[10]", "twice"),
    (MODES, "[x6, x7, 0.4]", "[x6, y, 0.4]", "correlations[10]", "unknown variable 'y'"),
    (MODES, "[x6, x7, 0.4]", "[x6, x7, 0,4]", "correlations[10]", "two variables and their correlation"),
    (MODES, "system: series", "system: paralel", "system", "did you mean 'parallel'"),
    (FRAME, "to: C", "to: c", "members.beam-1.to", "did you mean 'C'?"),
    (FRAME, "to: C", "to: B", "members.beam-1", "has no length"),
    (FRAME, "to: C", "to: 1.10", "members.beam-1.to", "put it in quotes"),
    (FRAME, "{from: B, ", "{", "members.beam-1.from", "is missing"),
    (FRAME, "E, section: column", "E, section: colum", "members.right.section", "did you mean 'column'?"),
    (FRAME, "E: [10, 0]", "E: [10, 0], F: [3, 3]", "nodes.F", "no member is joined"),
    (FRAME, "E: [10, 0]", "E: [10,5, 0]", "nodes.E", "two coordinates"),
    (FRAME, "{A: fixed, E: fixed}", "{A: roller, E: roller}", "supports", "already a mechanism"),
    (FRAME, "E: fixed", "E: clamped", "supports.E", "'fixed', 'pinned' or 'roller'"),
    (FRAME, "fx: P1", "fx: P1*P2", "loads[0].fx", "must be linear"),
    (FRAME, "fy: -P2", "fy: -P3", "loads[1].fy", "unknown variable 'P3'"),
    (FRAME, ", fy: -P2", "", "loads[1]", "needs fx, fy or mz"),
    (FRAME, "mean: 75", "mean: -75", "sections.column.plastic_moment", "must be positive"),
    (FRAME, "75, cov: 0.05", "75, cov: -0.05", "sections.column.plastic_moment.cov", "greater than 0"),
    (FRAME, "hinges: bending", "hinges: axial", "hinges", "'bending_axial'"),
    (ROUTES, "23: 7.72", "23: -7.72", "routes.atlantic-south.zones.23", "greater than or equal to 0"),
    (ROUTES, "23: 7.72", "23: 7,72", "routes.atlantic-south.zones.72", "has no value"),
    (ROUTES, "correlation: 0.6", "correlation: 0,6", "correlation", "decimal point and no commas"),
    (ROUTES, "correlation: 0.6", "correlation: [0.6, 1.1]", "correlation[1]", "less than or equal to 1"),
    (ROUTES, "[14, 16, 18, 20]", "[]", "wave_heights_m", "must not be empty"),
    (SWEEP, STRENGTHS, "variables.Muu.mean: [1]", "sweep.variables.Muu.mean", "did you mean 'Mu'?"),
    (SWEEP, STRENGTHS, "variables.Mu.maen: [1]", "sweep.variables.Mu.maen", "did you mean 'mean'?"),
    (SWEEP, STRENGTHS, "variables.Mu.cov: [0.1, -1]", "sweep.variables.Mu.cov", "greater than 0, not -1"),
    (SWEEP, STRENGTHS, "variables.Mu.mean: 50", "sweep.variables.Mu.mean", "must be a list"),
    (SWEEP, STRENGTHS, "method.tolerance: [1e-3]", "sweep.method.tolerance", "write it as a mapping"),
    (SWEEP, STRENGTHS, "sead: [1]", "sweep.sead", "did you mean 'seed'?"),
    (SWEEP, STRENGTHS, "serch.width: [1]", "sweep.serch.width", "unknown key 'serch'"),
    (SWEEP, STRENGTHS, "kind: [frame]", "sweep.kind", "cannot be swept"),
    (SWEEP, STRENGTHS, "seed: {start: 0, stop: 1, count: 1e12}", "sweep.seed.count", "HULLSURE_MAX_SWEEP_CASES"),
]  # fmt: skip


def spoiled(folder, name, good, bad):
    text = (ROOT / "configs" / f"{name}.yaml").read_text(encoding="utf-8")
    path = folder / "job.yaml"
    path.write_text(text.replace(good, bad, 1), encoding="utf-8")
    return path, text[: text.index(good)].count("\n") + 1


@pytest.mark.parametrize(("name", "good", "bad", "field", "message"), HEADLINE + OTHERS)
def test_the_error_names_file_line_field_and_fix(tmp_path, store, name, good, bad, field, message):
    path, line = spoiled(tmp_path, name, good, bad)
    with pytest.raises(InvalidJobError, match=re.escape(message)) as caught:
        run(path)
    assert str(caught.value).startswith(f"{path}:{line}: {field}: ")
    assert not store.exists()


@pytest.mark.parametrize(("name", "good", "bad", "field", "message"), HEADLINE)
@pytest.mark.slow
def test_the_command_prints_one_line_and_exits_with_2(tmp_path, store, name, good, bad, field, message):
    path, line = spoiled(tmp_path, name, good, bad)
    done = command("run", path, "--json", "--out", tmp_path / "out")
    assert (done.returncode, done.stdout) == (2, "")
    [printed] = done.stderr.splitlines()
    assert printed.startswith(f"error: {path}:{line}: {field}: ")
    assert message in printed
    assert list(tmp_path.iterdir()) == [path]


def test_correlations_that_only_the_nataf_model_cannot_hold():
    skewed = {"dist": "lognormal", "mean": 1, "cov": 1}
    pairs = [["a", "b", -0.4], ["a", "c", -0.4], ["b", "c", -0.4]]
    job = {
        "kind": "reliability",
        "variables": dict.fromkeys("abc", skewed),
        "correlations": pairs,
        "limit_state": "a",
    }
    with pytest.raises(InvalidJobError, match="Nataf"):
        check(job)


def test_a_part_of_the_frame_that_floats_is_named():
    job = example(FRAME)
    job["nodes"] |= {"F": [0, 9], "G": [5, 9]}
    job["members"]["mast"] = {"from": "F", "to": "G", "section": "beam"}
    with pytest.raises(InvalidJobError, match="nodes F, G can move"):
        check(job)


def test_a_fault_that_a_sweep_causes_elsewhere_names_the_case():
    with pytest.raises(InvalidJobError, match=r"has no length.*case nodes.C.0 = 0\)"):
        check(example(FRAME, sweep={"nodes.C.0": [5, 0]}))


def test_a_fault_that_the_sweep_does_not_cause_names_no_case():
    with pytest.raises(InvalidJobError, match=r"^limit_state: uses no random variable$"):
        check(example(SWEEP, limit_state="1"))


def test_the_operator_sets_the_limits(monkeypatch):
    monkeypatch.setenv("HULLSURE_MAX_SWEEP_CASES", "2")
    with pytest.raises(InvalidJobError, match="3 is more than the limit of 2 cases"):
        check(example(SWEEP))
    monkeypatch.setenv("HULLSURE_MAX_SWEEP_CASES", "many")
    with pytest.raises(InvalidJobError, match="HULLSURE_MAX_SWEEP_CASES: must be a number"):
        check(example(SWEEP))


def places(data, path=()):
    yield path
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield from places(data[key], (*path, key))


def replaced(data, path, value):
    if not path:
        return value
    copy = data.copy()
    copy[path[0]] = replaced(data[path[0]], path[1:], value)
    return copy


@pytest.mark.parametrize("name", [MARGIN, MODES, FRAME, ROUTES, SWEEP, "jacket-truss"])
def test_no_value_in_any_field_gives_a_traceback(name):
    job, refused = example(name), 0
    for path in places(job):
        for value in (None, True, 0, -1, 1e308, 1e-308, 10**400, "x", "", [], [[]], {}, {"a": {}}):
            try:
                check(replaced(job, path, value))
            except InvalidJobError as error:
                refused += "\n" not in str(error)
    assert refused > 300
