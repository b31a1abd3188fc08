"""What must hold for any problem."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullsure.probability.parameters import FORMS, build_law
from hullsure.reliability.structure import Structure
from hullsure.reliability.systems import LinearSystem
from support import reliability, solve

DISTS = sorted(set(FORMS) - {"constant"})
few = settings(max_examples=30)


@given(st.sampled_from(DISTS), st.floats(1e-3, 1e6), st.floats(0.02, 0.3), st.floats(-2.5, 5))
def test_transforms_round_trip(dist, mean, cov, u):
    support = {"lower": 0.0, "upper": 3 * mean} if dist == "beta" else {}
    law = build_law(dist, {"mean": mean, "cov": cov, **support})
    assert law.to_normal(law.from_normal(np.array([u]))) == pytest.approx(u, abs=1e-7)


@st.composite
def linear_systems(draw):
    modes, rng = draw(st.integers(2, 5)), np.random.default_rng(draw(st.integers(0, 10**6)))
    alphas = rng.standard_normal((modes, draw(st.integers(1, 5)))) + draw(st.sampled_from([0, 1, 30]))
    alphas /= np.linalg.norm(alphas, axis=1, keepdims=True)
    structure = Structure(modes, draw(st.integers(1, modes)))
    return LinearSystem(structure, rng.uniform(-1, 5, modes), alphas, 1e-3)


@settings(max_examples=80)
@given(linear_systems())
def test_bounds_are_ordered_and_enclose_the_integral(system):
    (lower, upper), (least, most) = system.bounds()
    assert 0 <= least <= lower <= upper <= most <= 1
    assert lower * 0.99 <= system.equivalent_margin().probability <= upper * 1.01


@st.composite
def jobs(draw):
    """Three modes in four correlated variables, as a function of the unit and of the two orders."""
    dists = draw(
        st.lists(
            st.sampled_from(["normal", "lognormal", "gumbel", "weibull", "gamma"]), min_size=4, max_size=4
        )
    )
    means = [draw(st.floats(25, 30)), draw(st.floats(31, 40)), draw(st.floats(8, 10)), draw(st.floats(4, 7))]
    extra = {
        "correlations": [["a", "b", draw(st.floats(0, 0.8))], ["d", "c", draw(st.floats(-0.5, 0.5))]],
        "system": draw(st.sampled_from(["series", "parallel", {"k_of_n": {"failed": 2}}])),
    }
    method, modes = (
        draw(st.sampled_from(["form", "sorm", "fosm"])),
        ["a - c - d", "b - 2*c - d/2", "sqrt(a*b) - c - 2*d"],
    )

    def job(unit=1.0, variable_order=range(4), mode_order=range(3)):
        variables = {
            "abcd"[i]: {"dist": dists[i], "mean": unit * means[i], "cov": 0.12} for i in variable_order
        }
        return reliability({f"g{i}": modes[i] for i in mode_order}, method, extra=extra, **variables)

    return job


def indices(result):
    return {name: mode.beta for name, mode in result.modes.items()}


@few
@given(jobs(), st.floats(-12, 12), st.permutations(range(4)), st.permutations(range(3)))
def test_beta_does_not_change_with_units_or_order(job, exponent, variable_order, mode_order):
    plain, changed = solve(job()), solve(job(10**exponent, variable_order, mode_order))
    assert indices(changed) == pytest.approx(indices(plain), abs=1e-5)
    assert changed.beta == pytest.approx(plain.beta, abs=1e-4)
    assert changed.bounds.upper == pytest.approx(plain.bounds.upper, rel=1e-3, abs=0)


@settings(max_examples=10)
@given(jobs(), st.integers(-40, 40))
def test_auto_agrees_with_itself_in_any_unit(job, power):
    plain, changed = (solve(job(unit) | {"method": "auto"}) for unit in (1.0, 2.0**power))
    assert changed.pf == pytest.approx(plain.pf, rel=6 * plain.cov, abs=0)
