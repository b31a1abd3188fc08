"""Schemas validate, and each kind's `prepare` reads and builds, once."""

import weakref
from unittest import mock

import pytest
from pydantic import ValidationError

from hulls import box
from hullsure.formats.data_files import DataFiles
from hullsure.formats.validation import validate
from hullsure.jobs import (
    CalibrationJob,
    FatigueJob,
    FrameJob,
    LongTermJob,
    ReliabilityJob,
    RouteJob,
    SectionJob,
)
from hullsure.jobs._common.sea.climate import Climate
from hullsure.jobs._common.section.mesh import mesh_section
from hullsure.jobs._common.section.schema import Section
from hullsure.jobs.loading import load
from hullsure.jobs.reliability import schema as reliability_schema
from support import margin, normal

CANTILEVER = {
    "variables": {"P": normal(10, 2)},
    "nodes": {"A": [0, 0], "B": [1, 0]},
    "supports": {"A": "fixed"},
    "sections": {"beam": {"modulus": 2e8, "area": 1e-2, "inertia": 1e-4, "plastic_moment": 20}},
    "members": {"AB": {"from": "A", "to": "C", "section": "beam"}},
    "loads": [{"node": "B", "fy": "P"}],
}
STORMS = {"wave_heights_m": 10, "sea_states_per_year": 2922, "correlation": 0, "years_at_sea": 20}
UNSORTED_CLIMATE = {"wave_heights_m": [3, 1, 2]}
ONE_STRESS = {"tests": [[100, 1e6], [100, 2e6], [100, 3e6]]}
RANGES = {"shape": 1, "scale_mpa": 10, "cycles": 1e8}


@pytest.mark.parametrize(
    ("schema", "keys", "words"),
    [
        (ReliabilityJob, margin(3) | {"limit_state": "R - Q"}, "'Q'"),
        (FrameJob, CANTILEVER, "unknown node 'C'"),
        (SectionJob, {"section": box(vary={"all.t_factor": "k"}), "variables": {"t": normal(1, 0.1)}}, "'k'"),
        (
            RouteJob,
            STORMS | {"routes": {"still": {"waypoints": [{"lat": 0, "lon": 0}] * 2}}},
            "two different points",
        ),
        (LongTermJob, {"rao": "a.rao", "climate": UNSORTED_CLIMATE, "years_at_sea": 20}, "lowest up"),
        (FatigueJob, {"curve": ONE_STRESS, "ranges": RANGES, "life_years": 20}, "two stresses"),
        (CalibrationJob, {"tests": {"a": [1, 2]}, "observed": "a", "predicted": "a"}, "three tests"),
    ],
)
def test_a_job_object_meets_the_faults_that_need_no_file(schema, keys, words):
    with pytest.raises(ValidationError, match=words):
        schema(**keys)


def test_a_job_object_reads_no_file():
    assert SectionJob(section={"plates": "absent.csv"}).section.plates == "absent.csv"


def test_each_case_of_a_sweep_builds_its_problem_once():
    with mock.patch.object(
        reliability_schema, "build_problem", wraps=reliability_schema.build_problem
    ) as build:
        load(margin(3) | {"sweep": {"variables.R.mean": [20, 21, 22]}})
    assert build.call_count == 3


def test_a_climate_that_no_case_changes_is_built_once():
    ship = {"length_m": 200, "breadth_m": 30, "draught_m": 10, "block_coefficient": 0.7}
    job = {
        "kind": "long_term",
        "rao": "jensen",
        "ship": ship,
        "climate": "iacs-rec34-rev1",
        "years_at_sea": 20,
    }
    with mock.patch.object(Climate, "completed", autospec=True, side_effect=Climate.completed) as build:
        load(job | {"sweep": {"speed_knots": [0, 5, 10]}})
    assert build.call_count == 1


def test_the_memory_of_prepared_parts_keeps_no_part_alive():
    files, section = DataFiles({}), validate(Section, box())
    assert mesh_section(section, files).intact_girder is mesh_section(section, files).intact_girder
    part, remembered = weakref.ref(section), weakref.ref(mesh_section(section, files).intact_girder)
    del section
    assert part() is None
    assert remembered() is None
