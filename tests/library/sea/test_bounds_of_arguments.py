"""The library's arguments have the bounds that the same keys have in a job's schema."""

import json
import re

import pytest

from hullsure.fatigue import _bounds as fatigue
from hullsure.jobs import FatigueJob, SeaStateJob
from hullsure.sea import _bounds as sea


@pytest.mark.parametrize(
    ("job", "part", "key", "bounds"),
    [
        (SeaStateJob, None, "wave_height_m", sea.WAVE_HEIGHT_M),
        (SeaStateJob, None, "tp_s", sea.WAVE_PERIOD_S),
        (SeaStateJob, None, "depth_m", sea.DEPTH_M),
        (SeaStateJob, None, "heading_deg", sea.HEADING_DEG),
        (SeaStateJob, None, "speed_knots", sea.SPEED_KNOTS),
        (SeaStateJob, None, "section_modulus_m3", sea.MODULUS_M3),
        (SeaStateJob, None, "risk", sea.RISK),
        (SeaStateJob, None, "encounters", sea.ENCOUNTERS),
        (SeaStateJob, None, "duration_hours", sea.DURATION_HOURS),
        (SeaStateJob, "Spectrum", "gamma", sea.GAMMA),
        (SeaStateJob, "Spreading", "s", sea.SPREADING_POWER),
        (SeaStateJob, "Ship", "length_m", sea.LENGTH_M),
        (SeaStateJob, "Ship", "block_coefficient", sea.COEFFICIENT),
        (FatigueJob, None, "stress_concentration", fatigue.FACTOR),
        (FatigueJob, None, "thickness_mm", fatigue.THICKNESS_MM),
        (FatigueJob, None, "thickness_exponent", fatigue.THICKNESS_EXPONENT),
        (FatigueJob, "FatigueCurve", "slope", fatigue.SLOPE),
        (FatigueJob, "FatigueCurve", "cov", fatigue.COV),
        (FatigueJob, "FatigueCurve", "design_constant", fatigue.CONSTANT),
        (FatigueJob, "Ranges", "shape", fatigue.SHAPE),
        (FatigueJob, "Ranges", "scale_mpa", fatigue.STRESS_MPA),
        (FatigueJob, "Ranges", "cycles", fatigue.CYCLES),
    ],
)
def test_the_bounds_are_the_jobs(job, part, key, bounds):
    schema = job.model_json_schema()
    field = json.dumps((schema["$defs"][part] if part else schema)["properties"][key])

    def stated(names):
        return [float(number) for number in re.findall(rf'"(?:{names})": ([-+.e\d]+)', field)]

    assert max(stated("minimum|exclusiveMinimum|ge|gt")) == bounds.low
    assert min(stated("maximum|exclusiveMaximum|le|lt")) == bounds.high
