import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special

from hullsure.probability.multinormal import any_fails, any_fails_equicorrelated, both_fail
from hullsure.reliability.series import series_system


def quadrature(integrand, low, high, points):
    inside = [point for point in points if low < point < high]
    return integrate.quad(integrand, low, high, points=inside or None, epsabs=0, epsrel=1e-12, limit=500)[0]


def density(x):
    return math.exp(-x * x / 2) / math.sqrt(2 * math.pi)


@pytest.mark.parametrize("rho", [-0.9999, -0.6, 0.0, 0.4, 0.95, 0.99999])
@pytest.mark.parametrize(
    ("first", "second"), [(0, 0), (0, 2), (-1, 0), (-1, 2), (-2, -1), (3, 3), (3, 4), (9, 9.5)]
)
def test_two_events_against_the_conditional_integral(first, second, rho):
    root = math.sqrt(1 - rho * rho)
    kinks = [(second + shift * root) / rho for shift in (-8, 0, 8)] if rho else []
    expected = quadrature(
        lambda x: density(x) * special.ndtr((rho * x - second) / root), first, first + 14, kinks
    )
    found = both_fail(np.array([first], float), np.array([second], float), np.array([rho]))[0]
    assert abs(found - expected) < 1e-11 * special.ndtr(-min(first, second))


def test_identical_and_opposite_events():
    found = both_fail(
        np.array([1.0, 2.0, 1.0, -1.0]), np.array([2.0, 2.0, 1.0, -1.0]), np.array([1, 1, -1, -1.0])
    )
    np.testing.assert_allclose(found, [special.ndtr(-2), special.ndtr(-2), 0, 2 * special.ndtr(1) - 1])


@pytest.mark.parametrize("rho", [1e-9, 0.2, 0.5, 0.51, 0.9, 0.999, 0.999999])
@pytest.mark.parametrize("betas", [[-2, 1], [1, 1.2, 3], [3] * 104, [7, 7.1, 7.5], [20, 20.01]])
def test_equicorrelated_union_against_adaptive_quadrature(betas, rho):
    betas, common, own = np.array(betas, float), math.sqrt(rho), math.sqrt(1 - rho)

    def integrand(t):
        return density(t) * -math.expm1(special.log_ndtr((betas - common * t) / own).sum())

    kinks = [betas[0] * common, *((betas[0] + shift * own) / common for shift in (-9, -3, 0, 9))]
    expected = quadrature(integrand, -12, 35, kinks)
    assert any_fails_equicorrelated(betas, rho) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("beta", [0.5, 3.0, 8.0])
def test_union_of_half_spaces_against_the_equicorrelated_integral(beta):
    betas = beta + np.linspace(0, 0.5, 12)
    alphas = np.hstack([np.full((12, 1), math.sqrt(0.8)), math.sqrt(0.2) * np.eye(12)])
    expected = any_fails_equicorrelated(betas, 0.8)
    standard_error = math.sqrt((special.ndtr(-betas).sum() / expected - 1) / 131072)
    assert any_fails(betas, alphas).log_probability == pytest.approx(
        math.log(expected), abs=2 * standard_error
    )


def test_the_union_does_not_change_with_the_axes_or_the_last_bits():
    rng = np.random.default_rng(0)
    # The third half-space lies in the span of the first two.
    alphas = np.array([[1, 0, 0, 0], [0.6, 0.8, 0, 0], [0.8, 0.6, 0, 0], [0.6, 0, 0.8, 0], [0.5] * 4])
    turned = alphas @ np.linalg.qr(rng.standard_normal((4, 4))).Q
    plain, changed = (any_fails(np.linspace(2, 2.4, 5), each).log_probability for each in (alphas, turned))
    assert changed == pytest.approx(plain, abs=1e-9)


@given(st.lists(st.tuples(st.floats(0.2, 6), st.floats(0, 2 * math.pi)), min_size=1, max_size=3))
def test_bounds_enclose_the_probability_outside_a_polygon(modes):
    betas, angles = np.array(modes).T
    # In two dimensions the probability beyond radius r is exp(−r²/2) in every direction.
    directions = np.linspace(0, 2 * math.pi, 100_000, endpoint=False)
    nearness = (np.cos(directions - angles[:, None]) / betas[:, None]).max(axis=0)
    exact = np.exp(-0.5 / np.maximum(nearness, 1e-3) ** 2).mean()
    system = series_system(betas, np.column_stack([np.cos(angles), np.sin(angles)]))
    assert (
        system.simple[0]
        <= system.ditlevsen[0]
        <= system.probability
        <= system.ditlevsen[1]
        <= system.simple[1]
    )
    assert system.ditlevsen[0] * (1 - 1e-6) <= exact <= system.ditlevsen[1] * (1 + 1e-6)
