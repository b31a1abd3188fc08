"""Damage sweeps and the probabilistic measures of redundancy, on bundles whose answers are closed forms."""

import math

import pytest
from scipy import special

from frame_jobs import beam, bundle, strength
from hullsure_scheduler import JobFailedError
from support import normal, report_of, solve


def unequal_bars(**redundancy):
    job = bundle(3, 2.4) | {"redundancy": redundancy}
    job["sections"]["thick"] = job["sections"]["bar"] | {"axial_strength": normal(2, 0.3)}
    job["members"]["bar1"]["section"] = "thick"
    return job


def test_members_are_ranked_by_what_their_loss_does():
    result = solve(unequal_bars(model_factor=1.1, design_load=1.25, parent=["bar1"], damage={"demand": 0.8}))
    found, intact = result.redundancy, 1.6 / math.sqrt(0.17)
    assert (found.reserve_strength_index, found.redundancy_index) == pytest.approx((1.1 * 4 / 3, 1))
    assert found.reserve_strength == pytest.approx((4.4 - 3) / 2.4)
    worst, *others = found.damage
    assert (worst.name, {each.name for each in others}) == ("bar1", {"bar0", "bar2"})
    assert (worst.survives, others[0].survives) == (False, True)
    assert (worst.residual_strength_index, worst.damaged_strength_ratio) == pytest.approx((0.5, 0.55))
    assert worst.damaged_margin == pytest.approx((2.2 - 2.4) / 2.4)
    for case, beta in ((worst, -0.4 / math.sqrt(0.08)), (others[0], 0.6 / math.sqrt(0.13))):
        assert case.pf == pytest.approx(special.ndtr(-beta), rel=0.05)
        assert case.beta_loss == pytest.approx(intact - beta, abs=0.03)
    # Equally stiff bars take 0.8 each until one yields.
    first = 1 - special.ndtr(1) ** 2 * special.ndtr(4)
    assert found.survival_after_first_failure == pytest.approx(1 - special.ndtr(-intact) / first, abs=1e-5)
    assert found.beta_reserve == pytest.approx(intact + special.ndtri(first), abs=0.01)


def test_a_weakened_member_keeps_a_share_of_its_strength():
    [case] = solve(
        unequal_bars(damage={"cases": {"corroded": ["bar0", "bar1"]}, "remaining": 0.7})
    ).redundancy.damage
    assert case.collapse_load_factor == pytest.approx((0.7 * 3 + 1) / 2.4)
    assert case.pf == pytest.approx(special.ndtr(-0.7 / math.sqrt(0.49 * 0.13 + 0.04)), rel=0.05)


def test_a_brittle_bundle_after_losing_a_bar_is_a_smaller_bundle():
    job = bundle(4, 1.8, behaviour="brittle") | {
        "redundancy": {"damage": {"members": ["bar2"], "target_cov": 0.01}}
    }
    [case] = solve(job).redundancy.damage
    assert case.collapse_load_factor == pytest.approx(3 / 1.8)
    assert case.pf == pytest.approx(3.40763e-2, rel=0.035)  # Daniels's recursion


def test_a_brittle_frame_collapses_at_the_load_that_runs_away():
    job = bundle(3, 1, behaviour="brittle", axial_strength=1) | {"redundancy": {"damage": False}}
    job["sections"]["strong"] = job["sections"]["bar"] | {"axial_strength": 5}
    job["members"]["bar0"]["section"] = "strong"
    result = solve(job)
    assert (result.first_hinge_load_factor, result.collapse_load_factor) == pytest.approx((3, 5))


def test_damage_that_leaves_a_mechanism_is_certain_collapse():
    result = solve(
        beam({"A": "pinned", "C": "roller"}, strength("member"), normal(30, 6)) | {"redundancy": True}
    )
    assert [(each.collapse_load_factor, each.pf, each.survives) for each in result.redundancy.damage] == [
        (0, 1, False)
    ] * 2
    assert result.redundancy.residual_strength_index == 0
    assert next(result.tables()).name == "ranking"


def test_a_parent_that_cannot_stand_is_named():
    job = beam({"A": "pinned", "C": "roller"}, 100, normal(30, 6)) | {"redundancy": {"parent": ["AB"]}}
    with pytest.raises(JobFailedError, match=r"redundancy\.parent"):
        solve(job)


def test_marshalls_test_of_containment():
    # SSC-354, eq. 8.15, for each lost stiffener: ((200 − 50)/250)² · π/4 · 0.8/2.4 = 0.09425.
    panel = {
        "stress": 200,
        "residual_stress": 50,
        "plateau_stress": 250,
        "ductility": 0.3,
        "spacing": 0.8,
        "span": 2.4,
    }
    panels = {"three": panel | {"lost": 3}, "four": panel | {"lost": 4}, "slack": panel | {"stress": 40}}
    found = solve(unequal_bars(damage=False, containment=panels)).redundancy.containment
    assert [(each.contained, each.most_lost) for each in found.values()] == [
        (True, 3),
        (False, 3),
        (True, None),
    ]
    assert found["four"].ductility_needed == pytest.approx(4 * 0.09425, rel=1e-4)


def test_a_budget_of_samples_is_shared_by_all_the_checks():
    report = report_of(unequal_bars() | {"redundancy": True, "budget": {"samples": 4000}})
    assert report.result.evaluations <= 1000
    assert report.status == "partial"
    assert all(each.interval[0] < each.pf < each.interval[1] for each in report.result.redundancy.damage)
