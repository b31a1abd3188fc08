"""Arrays, ratios, fronts and preferences, against their definitions and textbook values."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from hullsure.design.arrays import fewest_runs, orthogonal_array, signal_to_noise
from hullsure.design.preference import distances, pareto_front, saaty_priorities


@pytest.mark.parametrize(
    ("factors", "levels", "runs"),
    [(4, 3, 9), (13, 3, 27), (40, 3, 81), (41, 3, 243), (7, 2, 8), (31, 2, 32), (6, 5, 25), (8, 7, 49)],
)
def test_every_two_columns_have_each_pair_of_levels_equally_often(factors, levels, runs):
    assert fewest_runs(factors, levels) == runs
    array = orthogonal_array(factors, levels, runs)
    assert array.shape == (runs, factors)
    for first, second in itertools.combinations(array.T.tolist(), 2):
        assert list(Counter(zip(first, second, strict=True)).values()) == [runs // levels**2] * levels**2


@pytest.mark.parametrize("factors", range(3, 17))
def test_a_fractional_factorial_keeps_main_effects_apart_from_pairs(factors):
    signs = 2 * orthogonal_array(factors, 2, fewest_runs(2 * factors - 1, 2)) - 1
    assert all((a * b * c).sum() == 0 for a, b, c in itertools.combinations(signs.T, 3))


def test_with_room_for_all_an_array_is_the_full_factorial():
    assert len({tuple(row) for row in orthogonal_array(3, 3, 27).tolist()}) == 27


def test_the_three_ratios():
    values = np.array([1.0, 2.0, 3.0])
    assert signal_to_noise(values, "smaller") == pytest.approx(-10 * math.log10(14 / 3))
    assert signal_to_noise(values, "larger") == pytest.approx(-10 * math.log10(49 / 108))
    assert signal_to_noise(values, "nominal") == pytest.approx(10 * math.log10(4))
    assert signal_to_noise(-values, "larger") == -math.inf


@given(arrays.arrays(float, st.tuples(st.integers(1, 25), st.integers(2, 4)), elements=st.integers(0, 4)))
def test_the_front_is_the_rows_that_nothing_beats(rows):
    unbeaten = {
        tuple(row) for row in rows if not ((rows <= row).all(axis=1) & (rows < row).any(axis=1)).any()
    }
    assert sorted(map(tuple, rows[pareto_front(rows)])) == sorted(unbeaten)


def test_saatys_priorities():
    weights = np.array([0.5, 0.3, 0.15, 0.05])
    assert saaty_priorities(weights[:, None] / weights) == (pytest.approx(weights), 0)
    # For three objectives, λ = 1 + d + 1/d with d³ = a₁₂·a₂₃/a₁₃, and the weights are the rows' geometric
    # means.
    matrix = np.array([[1, 3, 5], [1 / 3, 1, 7], [1 / 5, 1 / 7, 1]])
    d, means = (21 / 5) ** (1 / 3), matrix.prod(axis=1) ** (1 / 3)
    found = saaty_priorities(matrix)
    assert found.weights == pytest.approx(means / means.sum())
    assert found.consistency_ratio == pytest.approx((d + 1 / d - 2) / 2 / 0.58)


def test_distances_do_not_depend_on_units():
    front, weights = np.array([[0.0, 10], [1, 4], [4, 0]]), np.ones(2)
    for scale in (1, [1000, 0.01]):
        assert distances(front * scale, weights, goal=None, norm=1) == pytest.approx([0.5, 0.325, 0.5])
