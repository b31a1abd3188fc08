"""Each key that a job with waves accepts changes its answer, or is warned of or refused."""

import pytest

from hullsure import InvalidJobError
from hullsure.jobs import FatigueJob, Job, LongTermJob, SeaStateJob
from support import report_of, warned
from waves import SHIP, heave, pitch, roll, write_rao

CLIMATE = {"wave_heights_m": [3, 7], "periods_s": [8, 10], "period": "tz", "occurrences": [9, 1]}
OTHER_CLIMATE = CLIMATE | {"wave_heights_m": [3, 8]}
SEA = {
    "spectrum": "jonswap",
    "spreading": "cos4",
    "depth_m": 30,
    "interpolation": "square",
    "ship": SHIP | {"length_m": 200},
    "rao": {"formula": "jensen", "factor": 2},
    "speed_knots": 7,
    "section_modulus_m3": 30,
    "steepness_limit": 0.05,
}
LIFE = SEA | {
    "climate": OTHER_CLIMATE,
    "route": {"zones": {"b": 3}},
    "zones": {"a": {"climate": OTHER_CLIMATE}},
    "chart": "own_zones",
    "years_at_sea": 9,
    "life_years": 40,
    "headings": [20, 170],
    "courses": [10],
    "speed_reduction": {"above_m": 5, "speed_knots": 4},
    "conditions": {"light": {"share": 1, "speed_knots": 3}},
}
# For each kind of job, a value of each key that none of the jobs below has.
VALUES = {
    LongTermJob: LIFE
    | {
        "nonlinear": {"flare": 0.2},
        "still_water": {"mean": 1e6},
        "voyages": {"days": 20, "rule": "weighted"},
        "return_periods_years": 3,
        "probabilities_per_cycle": 1e-4,
        "levels": 1e6,
    },
    FatigueJob: LIFE
    | {
        "curve": "G",
        "ranges": {"shape": 1.1, "largest_mpa": 150, "cycles": 1e8},
        "stress_concentration": 1.2,
        "stress_error": {"cov": 0.3},
        "miner_sum": {"cov": 0.1},
        "treatment": "grinding",
        "thickness_mm": 40,
        "thickness_exponent": 0.1,
        "reference_thickness_mm": 25,
        "format": "munse",
        "target_beta": 2,
        "years": 7,
    },
    SeaStateJob: SEA
    | dict.fromkeys(("tz_s", "tp_s", "t01_s", "t0m1_s"), 11)
    | dict.fromkeys(("heading_deg", "course_deg", "waves_from_deg", "waves_towards_deg"), 30)
    | {
        "acceleration": {"x_m": 20},
        "relative_motion": {"x_m": 20},
        "swath": {"load": "side_force", "port": "jensen", "starboard": "jensen"},
        "std": 7,
        "upcrossings_per_s": 0.2,
        "unit": "kN",
        "nonlinear": {"flare": 0.2},
        "factor_at": "most_probable",
        "still_water": 5,
        "slamming": {"draught_m": 1, "threshold_m_s": 1},
        "whipping": {"share": 0.2, "factor": 0.7},
        "equivalent_wave": {"load": 3},
        "responses": {"other": {"rao": "jensen"}},
        "motions": None,
        "combine": ["a", "b"],
        "wave_height_m": 4,
        "wind_speed_knots": 30,
        "sea_states": OTHER_CLIMATE,
        "duration_hours": 6,
        "risk": 0.2,
        "encounters": 4,
        "listed": 1,
    },
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, grid = tmp_path_factory.mktemp("raos"), {"headings": range(0, 360, 45), "speed_knots": 10}
    motions = {
        name: write_rao(folder / name, function, unit=unit, **grid)
        for name, function, unit in (("heave", heave, "m"), ("pitch", pitch, "rad"), ("roll", roll, "rad"))
    }
    return {"bending": write_rao(folder / "bending", **grid), "motions": motions}


def jobs_of(files):
    by_formula, by_file = {"rao": "jensen", "ship": SHIP, "speed_knots": 10}, {"rao": files["bending"]}
    life, weld = (
        {"climate": CLIMATE, "years_at_sea": 20, "headings": 160},
        {"curve": "D", "section_modulus_m3": 9},
    )
    zones = {"zones": {"a": {"climate": CLIMATE}}, "route": {"zones": {"a": 20}}, "headings": 160}
    own = {
        "share": 1,
        "rao": "jensen",
        "speed_knots": 12,
        "nonlinear": {"flare": 0.1},
        "still_water": {"mean": 2e6},
    }
    storm = {"wave_height_m": [5, 6], "heading_deg": 160}
    return {
        "long_term by formula": (LongTermJob, life | by_formula),
        "long_term on a route": (LongTermJob, zones | by_file),
        "long_term by conditions": (
            LongTermJob,
            life | {"ship": SHIP, "voyages": 20, "conditions": {"a": own}},
        ),
        "fatigue by formula": (FatigueJob, life | by_formula | weld),
        "fatigue on a route": (FatigueJob, zones | by_file | weld),
        "fatigue by ranges": (
            FatigueJob,
            {"curve": "D", "life_years": 20, "ranges": {"shape": 1, "largest_mpa": 200, "cycles": 1e8}},
        ),
        "sea_state by formula": (SeaStateJob, storm | by_formula),
        "sea_state by file": (SeaStateJob, {"sea_states": CLIMATE, "heading_deg": 160} | by_file),
        "sea_state by statistics": (
            SeaStateJob,
            {"wave_height_m": [5, 6], "std": 30, "upcrossings_per_s": 0.1},
        ),
    }


def answer(report):
    return report.result.model_dump(exclude={"assumptions"})


@pytest.mark.parametrize("name", jobs_of({"bending": None}))
def test_no_key_is_ignored_in_silence(name, files):
    schema, job = jobs_of(files)[name]
    job = job | {"kind": schema.model_fields["kind"].default}
    values = VALUES[schema] | ({"motions": files["motions"]} if schema is SeaStateJob else {})
    assert values.keys() == schema.model_fields.keys() - Job.model_fields.keys()
    before, ignored = report_of(job), []
    for key, value in values.items():
        try:
            after = report_of(job | {key: value})
        except InvalidJobError:
            continue
        if answer(after) == answer(before) and not set(after.warnings) - set(before.warnings):
            ignored.append(key)
    assert not ignored


@pytest.mark.parametrize(
    ("name", "keys", "text"),
    [
        ("long_term by formula", {"speed_reduction": {"above_m": 7, "speed_knots": 4}}, "highest sea is 7 m"),
        ("long_term by formula", {"speed_reduction": {"above_m": 5, "speed_knots": 12}}, "slows nothing"),
        ("long_term by formula", {"ship": SHIP | {"bow_flare": 2}}, "`ship.bow_flare` has no effect"),
        ("fatigue by formula", {"ship": SHIP | {"bow_flare": 2}}, "`ship.bow_flare` has no effect"),
    ],
)
def test_a_part_of_a_key_that_has_no_effect_is_warned_of(name, keys, text, files):
    schema, job = jobs_of(files)[name]
    assert warned(report_of(job | keys | {"kind": schema.model_fields["kind"].default}), text)


def test_a_ship_is_not_warned_of_a_key_that_only_some_of_its_parts_use():
    conditions = {"laden": {"share": 1, "still_water_knm": -2e6, "speed_knots": 4}}
    ship = {
        "kind": "ship",
        "service": "commercial",
        "ship": SHIP,
        "climate": "iacs-rec34-rev1",
        "years_at_sea": 20,
        "life_years": 25,
        "speed_knots": 14,
        "speed_reduction": {"above_m": 6, "speed_knots": 5},
        "strengths": {"ultimate_knm": 9e6},
        "check": False,
    }
    both = report_of(ship | {"conditions": conditions | {"ballast": {"share": 1, "still_water_knm": 2e6}}})
    assert not warned(both, "no effect")
    assert not warned(both, "slows nothing")
    assert warned(report_of(ship | {"conditions": conditions}), "`speed_knots` has no effect")
