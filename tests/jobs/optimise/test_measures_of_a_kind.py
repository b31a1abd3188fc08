"""A kind can be optimised once its folder has a `measures.py`."""

import json
import math
import subprocess
import sys

import pytest

from hullsure.jobs import OptimiseResult
from support import refusal

DETAIL = {
    "kind": "fatigue",
    "curve": {"slope": 3, "median_constant": 4e12, "cov": 0.5},
    "ranges": {"largest_mpa": 190, "shape": 1, "cycles": 7e7},
    "life_years": 25,
    "stress_concentration": 1.2,
    "stress_error": {"cov": 0.15},
    "miner_sum": {"cov": 0.3},
}
ROUGHEST_DETAIL = {
    "kind": "optimise",
    "job": DETAIL,
    "design": {"scf": {"field": "stress_concentration", "lower": 1, "upper": 3}},
    "maximise": "scf",
    "constraints": "beta >= 1",
}
MEASURES = """
from hullsure.jobs._common.measures import KindMeasures, Offered, read_system

class FatigueMeasures(KindMeasures):
    def offered(self):
        return Offered([], ["beta", "pf"])

    def read(self, result, reading):
        return read_system(result, reading)
"""
# It runs in a process of its own, since the kinds that can be optimised are settled on import.
PROGRAM = """
import json, sys
import hullsure.jobs.fatigue
from hullsure.jobs.findings import findings_of
from hullsure.jobs.loading import load

hullsure.jobs.fatigue.__path__.append(sys.argv[1])
job = json.loads(sys.argv[2])
result = hullsure.solve(job)
pictures = findings_of(result, load(job).inputs).pictures
alone = hullsure.solve(result.job)
print(json.dumps({
    "scf": result.design["scf"],
    "confirmed": result.confirmed,
    "analysis": type(result.analysis).__name__,
    "pictures": [picture.title for picture in pictures],
    "pictures_alone": [picture.title for picture in findings_of(alone, load(result.job).inputs).pictures],
}))
"""


def test_a_kind_without_measures_is_refused():
    assert "job.kind: must be one of reliability, frame, section, ship, not 'fatigue'" in refusal(
        ROUGHEST_DETAIL
    )


def test_the_analysis_is_published_as_the_result_of_any_kind_with_measures():
    choices = OptimiseResult.model_json_schema()["properties"]["analysis"]["anyOf"]
    results = [{"$ref": f"#/$defs/{stem}Result"} for stem in ("Ship", "Frame", "Section", "Reliability")]
    assert choices == [*results, {"type": "null"}]


def test_one_file_lets_a_fatigue_detail_be_optimised_and_reported(tmp_path):
    """In the lognormal format with Weibull ranges, β = −ln(damage)/σ, and damage goes as the stress cubed."""
    (tmp_path / "measures.py").write_text(MEASURES)
    command = [sys.executable, "-c", PROGRAM, tmp_path, json.dumps(ROUGHEST_DETAIL)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=240, check=False)
    assert done.returncode == 0, done.stderr
    outcome = json.loads(done.stdout)

    sigma = math.sqrt(math.log(1 + 0.5**2) + math.log(1 + 0.3**2) + 9 * math.log(1 + 0.15**2))
    nominal_damage = 7e7 * (190 / math.log(7e7)) ** 3 * math.gamma(4) / 4e12
    assert outcome["scf"] == pytest.approx((math.exp(-sigma) / nominal_damage) ** (1 / 3), rel=1e-4)
    assert (outcome["confirmed"], outcome["analysis"]) == (True, "FatigueResult")
    assert outcome["pictures_alone"]
    assert outcome["pictures"] == ["History", "Constraints", "Before and after", *outcome["pictures_alone"]]
