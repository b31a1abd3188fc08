"""`hullsure.read_rao` on each format, and on DataFrames."""

import io

import numpy as np
import pandas as pd
import pytest

import sea_files
from hullsure import InvalidJobError, read_rao

OF_A_TABLE = {"unit": "MN m", "head_sea_deg": 180}
ROWS = pd.DataFrame(
    {"omega": [0.5, 1.0] * 3, "heading": [0, 0, 90, 90, 180, 180], "amplitude": [1, 2, 3, 4, 5, 1 / 3]}
)


@pytest.mark.parametrize("name", ["hydrostar", "wamit", "aqwa", "pdstrip", "table"])
def test_every_format_gives_the_same_pitch(tmp_path, name):
    text, options = getattr(sea_files, name)()
    (tmp_path / name).write_text(text)
    rao = read_rao(tmp_path / name, **options)
    frequencies, headings, amplitudes = rao.arrays()
    assert (rao.unit, headings.tolist()) == ("deg", [0, 180])
    assert frequencies == pytest.approx([0.5, 1], rel=1e-3)
    assert amplitudes == pytest.approx(np.abs(sea_files.PITCH), rel=1e-3)


@pytest.mark.parametrize(
    "frame",
    [
        ROWS,
        ROWS.set_index(["heading", "omega"]),
        ROWS.pivot(index="omega", columns="heading", values="amplitude"),
    ],
)
def test_a_dataframe_keeps_every_bit(frame):
    rao = read_rao(frame, **OF_A_TABLE)
    assert rao.arrays()[2].tolist() == [[1e3, 2e3], [3e3, 4e3], [5e3, 1e3 * (1 / 3)], [3e3, 4e3]]
    assert (rao.unit, rao.speeds_knots, len(rao.assumptions), rao.warnings) == ("kN·m", [0], 2, [])


@pytest.mark.parametrize(
    "frame",
    [
        ROWS.pivot(index="heading", columns="omega", values="amplitude"),
        ROWS.pivot(index="omega", columns="heading", values="amplitude").rename_axis(columns="speed"),
    ],
)
def test_a_dataframe_that_is_pivoted_by_other_sides_is_refused(frame):
    with pytest.raises(InvalidJobError, match="a column for each heading"):
        read_rao(frame, **OF_A_TABLE)


def test_the_empty_column_that_pandas_makes_of_a_last_comma_is_no_heading():
    table = pd.read_csv(io.StringIO("frequency (rad/s),0,90,180,\n0.4,1,2,3,\n0.8,4,5,6,\n"))
    rao = read_rao(table, unit="MPa", head_sea_deg=180)
    assert (rao.arrays()[2][:3].tolist(), rao.warnings) == ([[1, 4], [2, 5], [3, 6]], [])
    with pytest.raises(InvalidJobError, match="needs a header with"):
        read_rao(table.fillna(7), unit="MPa", head_sea_deg=180)


def test_the_readers_warnings_are_kept():
    assert "'shear'" in read_rao(ROWS.assign(shear=0.25), **OF_A_TABLE).warnings[0]


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"unit": None}, "unit"),
        ({"speed_knots": -1}, "speed_knots"),
        ({"x_m": 100}, "x_m"),
        ({"gives": "MPa"}, "gives"),
        ({"frequency_unit": "hz"}, "frequency_unit"),
        ({"decimal_mark": ","}, "decimal_mark"),
    ],
)
def test_a_bad_option_is_named(options, field):
    with pytest.raises(InvalidJobError) as raised:
        read_rao(ROWS, **OF_A_TABLE | options)
    assert raised.value.field == field


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InvalidJobError, match=r"midship\.rao cannot be read"):
        read_rao(tmp_path / "midship.rao")
