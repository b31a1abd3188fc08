"""Inputs that would give a plausible wrong damage, and the warning or the error that each gets."""

import pandas as pd
import pytest

from hullsure import InvalidJobError
from hullsure.fatigue import SnCurve, rayleigh_damage

CURVE = SnCurve("D")
SEAS = pd.DataFrame({"std_mpa": [20.0, 2], "cycles": [1e3, 1e7]}, index=["storm", "calm"])


def test_series_are_paired_only_if_their_labels_agree():
    damage = rayleigh_damage(CURVE, std_mpa=SEAS.std_mpa, cycles=SEAS.cycles)
    assert damage == rayleigh_damage(CURVE, std_mpa=[20, 2], cycles=SEAS.cycles)
    assert damage.warnings == []
    with pytest.raises(InvalidJobError, match="cycles: has other labels than std_mpa"):
        rayleigh_damage(CURVE, std_mpa=SEAS.std_mpa, cycles=SEAS.cycles.sort_index())


@pytest.mark.parametrize("shares", [[0.4, 0.6], [40, 60]])
def test_shares_of_the_time_in_place_of_cycles_give_a_warning(shares):
    [warning] = rayleigh_damage(CURVE, std_mpa=[20, 10], cycles=shares).warnings
    assert f"add up to only {sum(shares):g}." in warning


def test_a_stress_concentration_below_one_gives_a_warning():
    [warning] = rayleigh_damage(CURVE, std_mpa=20, cycles=1e7, stress_concentration=0.2).warnings
    assert "0.2 is below 1" in warning


@pytest.mark.parametrize("units_in_a_megapascal", [1e6, 145.04, 10.197])
def test_a_constant_for_another_unit_of_stress_gives_a_warning(units_in_a_megapascal):
    curve = SnCurve(slope=3, design_constant=1.52e12 * units_in_a_megapascal**3, cov=0.5)
    [warning] = rayleigh_damage(curve, std_mpa=20, cycles=1e7).warnings
    assert "for ranges in MPa" in warning


@pytest.mark.parametrize("name", ["B", "W", "HY-80", "munse-flame-cut", "munse-3", "munse-25A"])
def test_a_built_in_curve_has_no_warning(name):
    assert SnCurve(name).warnings == []
