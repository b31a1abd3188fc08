"""Faults in the methods, systems and other parts of a `reliability` job."""

import pytest

from hullsure import InvalidJobError
from hullsure_scheduler import check
from support import STANDARD, reliability

ONE = reliability("3 - k*x - y", x=STANDARD, y=STANDARD, k=1)
TWO = reliability({"a": "3 - x", "b": "3 - y"}, x=STANDARD, y=STANDARD)
BARS = {"bars": 3, "strength": "x", "load": "y", "behaviour": "brittle"}
BUNDLE = ONE | {"limit_state": None, "system": {"daniels": BARS}}
STRENGTH = {"model": "strength", "variables": {"x": 0, "y": 1}, "length": 2, "decay": 1}
CORROSION = {"model": "corrosion", "variables": {"x": [3, 4], "y": [0, 2]}, "farthest": [6, 8], "exponent": 1}
FUNCTION = {"amplitude": [1, 2], "phase_deg": [0, 90]}
WAVES = {
    "model": "wave_load",
    "variables": {"x": FUNCTION, "y": FUNCTION | {"phase_deg": [0, 0]}},
    "frequencies": [1, 2],
    "spectrum": [1, 1],
}
HALF = {"share": 0.5}

CASES = [
    (ONE, {"method": "subsets"}, "method", "did you mean 'subset'"),
    (ONE, {"method": {"name": "form", "target_cov": 0.1}}, "method.target_cov", "unknown key"),
    (ONE, {"method": {"name": "sorm", "axes": "forward"}}, "method.axes", "only to fitting: point"),
    (ONE, {"method": {"name": "importance_sampling", "check": True}}, "method.check", "only with adaptive: false"),
    (ONE, {"method": {"name": "conditional_expectation", "variable": "k"}}, "method.variable", "unknown random variable"),
    (ONE, {"method": "exact"}, "method", "for a Daniels bundle"),
    (ONE, {"method": "subset", "sensitivities": True}, "sensitivities", "need a design point"),
    (ONE, {"correlation_sensitivities": True}, "correlation_sensitivities", "needs correlations"),
    (ONE, {"correlation_sensitivities": {"change": 1, "relative_change": 1}}, "correlation_sensitivities.relative_change", "not both"),
    (TWO, {"system": {"k_of_n": 2}}, "system.k_of_n", "{failed: k}"),
    (TWO, {"system": {"k_of_n": {"working": 3}}}, "system.k_of_n", "at most 2"),
    (TWO, {"system": {"k_of_n": {"failed": 1}, "cut_sets": [["a"]]}}, "system", "exactly one"),
    (TWO, {"system": {"cut_sets": [["a", "c"]]}}, "system.cut_sets[0][1]", "unknown limit state 'c'"),
    (TWO, {"system": {"cut_sets": [["a", "-b"]]}}, "system.cut_sets[0][1]", "write `not b`"),
    (TWO, {"system": {"cut_sets": [["a", "not a"]]}}, "system.cut_sets[0]", "names a twice"),
    (TWO, {"system": {"cut_sets": [["not a"]]}}, "system.cut_sets[0]", "needs a limit state that fails"),
    (TWO, {"system": {"cut_sets": ["a", "b"]}}, "system.cut_sets[0]", "must be a list"),
    (TWO, {"system": [["a", "b"]]}, "system", "unknown system"),
    (ONE, {"system": {"daniels": BARS}}, "system.daniels", "give no limit_state"),
    (BUNDLE, {"system": {"daniels": BARS | {"load": "2*x"}}}, "system.daniels.strength", "independent x"),
    (BUNDLE, {"correlations": [["x", "y", 0.5]]}, "system.daniels.strength", "independent x"),
    (BUNDLE, {"system": {"daniels": BARS | {"strength": "k"}}}, "system.daniels.strength", "is a constant"),
    (BUNDLE, {"system": {"daniels": BARS | {"load": "y > 1"}}}, "system.daniels.load", "is a comparison"),
    (BUNDLE, {"system": {"daniels": BARS | {"load": "2*y"}}, "method": "exact"}, "method", "number or one variable"),
    (BUNDLE, {"variables": ONE["variables"] | {"x_2": 1}}, "variables.x_2", "name of a bar's strength"),
    (ONE, {"correlation_models": [STRENGTH | {"model": "corosion"}]}, "correlation_models[0].model", "did you mean 'corrosion'"),
    (ONE, {"correlation_models": [STRENGTH | {"variables": {"x": 0, "z": 1}}]}, "correlation_models[0].variables.z", "unknown variable"),
    (ONE, {"correlation_models": [STRENGTH], "correlations": [["y", "x", 0.1]]}, "correlation_models[0]", "already have a correlation"),
    (ONE, {"correlation_models": [CORROSION | {"variables": {"x": [3, 4], "y": [-3, 4]}}]}, "correlation_models[0]", "move as one"),
    (ONE, {"correlation_models": [CORROSION | {"farthest": [1, 1]}]}, "correlation_models[0].farthest", "at least as far"),
    (ONE, {"correlation_models": [WAVES | {"spectrum": [1]}]}, "correlation_models[0].spectrum", "1 values for 2"),
    (ONE, {"correlation_models": [WAVES | {"frequencies": [2, 1]}]}, "correlation_models[0].frequencies", "rising order"),
    (ONE, {"correlation_models": [WAVES | {"spectrum": [0, 0]}]}, "correlation_models[0].variables.x", "no finite response"),
    (ONE, {"models": {"x": {"name": "m", "inputs": ["y"]}}}, "models.x", "also the name of a variable"),
    (ONE, {"models": {"g": {"name": "m", "inputs": ["z"]}}}, "models.g.inputs.z", "unknown variable 'z'"),
    (ONE, {"models": {"g": {"name": "m", "inputs": {"a": "k"}}}}, "models.g.inputs", "no random variable"),
    (ONE, {"models": {"g": {"name": "m", "inputs": ["x"], "command": ["rm"]}}}, "models.g.command", "unknown key"),
    (ONE, {"conditions": {"a": HALF, "b": {"share": 0.4}}}, "conditions", "add up to 0.9"),
    (ONE, {"conditions": {"a": HALF, "b": HALF | {"limit_state": "z"}}}, "conditions.b.limit_state", "unknown variable 'z'"),
    (ONE, {"limit_state": "3 - z", "conditions": {"a": HALF | {"variables": {"z": STANDARD}}, "b": HALF}}, "limit_state", "in the condition b"),
    (ONE, {"target": {"beta": 3, "vary": "x.cov"}}, "target.vary", "x.mean or x.std"),
    (ONE, {"target": {"beta": 3, "vary": "k", "nominal": {"x": 0}}}, "target.nominal.x", "must not be 0"),
    (ONE, {"limit_state": "3 - x", "target": {"beta": 3, "vary": "k"}}, "target.vary", "no limit state uses k"),
    (ONE, {"target": {"beta": 3, "vary": "k"}, "conditions": {"a": {"share": 1, "variables": {"k": 2}}}}, "target.vary", "replaced in the condition a"),
]  # fmt: skip


@pytest.mark.parametrize(("job", "changes", "field", "message"), CASES)
def test_the_error_names_the_field_and_the_cause(job, changes, field, message):
    check(job)
    with pytest.raises(InvalidJobError) as caught:
        check(job | changes)
    assert caught.value.field == field
    assert message in caught.value.problem
