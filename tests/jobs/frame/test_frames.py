import copy
import math

import numpy as np
import pytest
from scipy import special, stats

from frame_jobs import FRAMES, beam, frame, strength, uniform, web_frame
from hullsure.probability.joint import Joint, law_data
from hullsure.probability.laws import Constant, Normal
from hullsure.probability.parameters import build_law
from hullsure.reliability.linear import dual_index
from hullsure_scheduler import JobFailedError
from rigid_plastic import collapse_probability
from support import example, normal, reliability, report_of, solve


@pytest.mark.parametrize(
    ("supports", "capacity"),
    [
        ({"A": "pinned", "C": "roller"}, 4 / 8),
        ({"A": "fixed", "C": "roller"}, 6 / 8),
        ({"A": "fixed", "C": "fixed"}, 8 / 8),
        ({"A": "fixed"}, 1 / 4),
    ],
)
def test_beams_collapse_at_their_textbook_loads(supports, capacity):
    result = solve(beam(supports, strength("section"), normal(60 * capacity, 12 * capacity)))
    assert result.beta == pytest.approx(40 / math.hypot(8, 12), abs=1e-6)


def test_thousands_of_alike_mechanisms_neither_loosen_the_bounds_nor_hide_another():
    # A clamped beam in 40 parts collapses at qL² = 16·Mp. A cantilever beside it fails independently.
    job = beam({"A": "fixed"}, strength("section"), normal(10, 1))
    job["variables"] |= {"q": normal(17, 3), "Q": normal(20, 2.1)}
    job["sections"]["t"] = job["sections"]["s"]
    job["nodes"] |= {f"n{i}": [i / 5, 3] for i in range(41)}
    job["supports"] |= {"n0": "fixed", "n40": "fixed"}
    job["members"] |= {f"m{i}": {"from": f"n{i}", "to": f"n{i + 1}", "section": "t"} for i in range(40)}
    job["loads"] = [{"node": "B", "fy": "-0.75*Q"}, *({"node": f"n{i}", "fy": "-q/5"} for i in range(1, 40))]
    result = solve(job)
    clamped, cantilever = special.ndtr([-32 / math.hypot(8, 12), -40 / math.hypot(8, 6.3)])
    assert result.search.mechanisms > 1000
    exact = clamped + cantilever - clamped * cantilever
    assert [result.pf, result.bounds.upper] == pytest.approx([exact, exact], rel=1e-3)
    assert clamped < result.bounds.lower < exact
    assert cantilever > 3e-3 * exact


def test_a_rounded_coordinate_does_not_turn_a_beam_into_an_arch():
    job = beam({"A": "fixed", "C": "fixed"}, strength("section"), normal(60, 12), midspan=(4, 0.0005))
    assert solve(job).beta == pytest.approx(40 / math.hypot(8, 12), abs=2e-3)


def test_a_reversing_load_collapses_the_beam_both_ways():
    result = solve(beam({"A": "fixed", "C": "fixed"}, 100, normal(0, 40)))
    assert result.pf == pytest.approx(2 * special.ndtr(-2.5), rel=1e-6)


def test_a_strength_that_is_a_variable_can_be_correlated_with_the_load():
    job = beam({"A": "fixed", "C": "fixed"}, "M", normal(60, 12))
    job["variables"] |= {"M": normal(100, 8), "k": 0.5}
    job |= {
        "correlations": [["M", "P", -0.5]],
        "loads": [{"node": "B", "fy": "-k*P - 5"}, {"node": "B", "fy": "-P/2"}],
    }
    result = solve(job)
    assert result.beta == pytest.approx(35 / math.sqrt(64 + 144 + 96), abs=1e-6)
    assert result.mechanisms[0].constant == pytest.approx(-5 * 2)


def test_a_frame_that_is_sure_to_collapse():
    result = solve(beam({"A": "fixed", "C": "fixed"}, strength("hinge"), normal(5000, 1)))
    assert (result.pf, result.beta) == (1, None)
    assert 0.99 < result.interval[0] < result.interval[1] == 1


def test_loads_that_bend_nothing_give_no_number():
    job = beam({"A": "fixed"}, strength("hinge"), normal(60, 12)) | {"loads": [{"node": "C", "fx": "-P"}]}
    with pytest.raises(JobFailedError, match="axial forces alone"):
        solve(job)


def test_stiffnesses_that_overflow_give_no_number():
    job = example("portal-frame")
    job["supports"]["E"] = {"x": "fixed", "y": 1e-310}
    with pytest.raises(JobFailedError, match="too extreme"):
        solve(job)


def test_a_design_point_at_the_corner_of_a_law():
    # This load is 0 below u₀, so the margin is R − 1 there, and rises with infinite slope above it.
    relief = build_law("rayleigh_extreme", {"scale": 30.0, "peaks": 2.0})
    joint = Joint.from_data([law_data(Normal(4.0, 1.0)), law_data(relief), law_data(Constant(1.0))], [])
    beta, alpha = dual_index(np.array([1.0, 1.0, -1.0]), joint)
    point = np.array([-3, special.ndtri(math.exp(-2)), 0])
    assert beta == pytest.approx(np.linalg.norm(point), abs=3e-3)
    assert alpha == pytest.approx(point / np.linalg.norm(point), abs=3e-3)
    assert dual_index(np.array([-1.0, 0, 1.0]), joint)[0] == pytest.approx(-3, abs=1e-3)


def test_extreme_wave_loads_that_also_relieve_some_mechanisms():
    job = example("portal-frame")
    for variable in job["variables"].values():
        variable["dist"] = "rayleigh_extreme"
    for section in job["sections"].values():
        section["plastic_moment"]["dist"] = "weibull"
    # The beam mechanism by virtual work, as a job of its own.
    column, deck = ({**section["plastic_moment"]} for section in job["sections"].values())
    del column["per"], deck["per"]
    beam_mode = reliability("b + 2*c + d - 5*P2", b=column, c=deck, d=column, P2=job["variables"]["P2"])
    result = solve(job)
    assert result.mechanisms[0].beta == pytest.approx(solve(beam_mode).beta, abs=1e-6)
    # By the stiffness method, the moment at the top of the right column is 0.9982·P1 + 0.9369·P2.
    knee = reliability("d - 0.9982*P1 - 0.9369*P2", d=column, **job["variables"])
    assert result.first_hinge_beta == pytest.approx(solve(knee).beta, abs=2e-3)


@pytest.mark.parametrize("name", FRAMES)
@pytest.mark.slow
def test_unzipping_and_its_check_agree_with_sampling_of_every_mechanism(name):
    exact, error = collapse_probability(FRAMES[name])
    result = solve(FRAMES[name])
    assert error < 0.02 * exact
    assert result.bounds.lower - 3 * error < exact < result.bounds.upper + 3 * error
    assert abs(result.pf - exact) < 3 * math.hypot(error, result.check.cov * exact)
    assert result.explained > 0.99


@pytest.mark.parametrize("name", ["two bays", "two decks", "prying and squeezing"])
@pytest.mark.slow
def test_the_check_finds_what_a_starved_search_misses_and_says_how_much(name):
    exact, error = collapse_probability(FRAMES[name])
    starved = FRAMES[name] | {"search": {"branches_per_level": 1, "delta_beta": 0.01}}
    report, unchecked = report_of(starved), solve(starved | {"check": False})
    result = report.result
    assert abs(result.pf - exact) < 3 * math.hypot(error, result.check.cov * exact)
    assert unchecked.pf < 0.9 * exact
    assert result.explained == pytest.approx(unchecked.pf / exact, abs=0.03)
    assert "check" in {each.found_by for each in result.mechanisms}
    assert "Unzipping explains only" in report.warnings[0]
    # What was pruned must allow for what was missed.
    assert result.search.pruned.probability > exact - unchecked.pf


def test_a_frame_too_large_to_explore_as_a_whole_still_shows_each_local_mechanism(monkeypatch):
    monkeypatch.setattr("hullsure.jobs.frame.plans.limit_check._EXPLORING_SECONDS", 1e-9)
    monkeypatch.setattr("hullsure.jobs.frame.plans.limit_check._LEARNING_STAGES", 0)
    search = {"branches_per_level": 1, "delta_beta": 0.01}
    report = report_of(web_frame(1, 6, racking=50) | {"search": search, "check": {"samples": 200}})
    loaded = {
        hinge.node for each in report.result.mechanisms if len(each.hinges) == 3 for hinge in each.hinges
    }
    assert loaded >= {f"m1_{bay}" for bay in range(6)}
    assert any("too large to explore" in warning for warning in report.warnings)


def test_skewed_and_bounded_variables_leave_pf_right_where_form_is_not():
    job = example("portal-frame")
    job["variables"] = {"P1": uniform(25, 8), "P2": uniform(47, 11)}
    exact, error = collapse_probability(job)
    report, unchecked = report_of(job), report_of(job | {"check": False})
    assert abs(report.result.pf - exact) < 3 * math.hypot(error, report.result.check.cov * exact)
    assert unchecked.result.bounds.lower > 1.1 * exact
    assert "bounds lie outside the interval" in report.warnings[0]
    assert any("FORM's approximation" in warning for warning in unchecked.warnings)


@pytest.mark.slow
def test_intervals_hold_the_truth_nineteen_times_in_twenty():
    # One lognormal moment against one lognormal load: ln M − ln P is normal.
    moment, load = (
        {"dist": "lognormal", "mean": 100, "cov": 0.1},
        {"dist": "lognormal", "mean": 40, "cov": 0.3},
    )
    job = beam({"A": "fixed", "C": "fixed"}, moment | {"per": "section"}, load)
    job |= {"check": {"target_cov": 0.05}, "sweep": {"seed": list(range(60))}}
    exact = special.ndtr(-math.log(2.5 * math.sqrt(1.09 / 1.01)) / math.sqrt(math.log(1.09 * 1.01)))
    intervals = [case.result.interval for case in solve(job).cases]
    assert len(set(intervals)) == 60
    assert sum(low < exact < high for low, high in intervals) >= 54
    assert max(high / low for low, high in intervals) < 1.25


def in_millimetres_and_backwards(job):
    job = copy.deepcopy(job)
    job["nodes"] = {name: [1e3 * x + 5e4, 1e3 * y] for name, (x, y) in reversed(job["nodes"].items())}
    job["members"] = {n: m | {"from": m["to"], "to": m["from"]} for n, m in reversed(job["members"].items())}
    for variable in job["variables"].values():
        variable["mean"] *= 1e3
    for load in job["loads"]:
        load |= {"qy": f"({load['qy']})/1e3"} if "qy" in load else {}
    for section in job["sections"].values():
        for key, factor in (("modulus", 1e-3), ("yield_stress", 1e-3), ("area", 1e6), ("inertia", 1e12)):
            section[key] *= factor
        section["plastic_moment"]["mean"] *= 1e6
    return job


@pytest.mark.parametrize("variant", ["bending", "bending_axial_buckling", "spread", "brittle"])
def test_units_member_order_and_direction_change_nothing(variant):
    job = example("portal-frame", hinges=variant if "bending" in variant else "bending")
    for section in job["sections"].values():
        section["yield_stress"] = 276000
    if variant == "spread":
        job["loads"][1:] = [{"member": name, "qy": "-P2/5"} for name in ("beam-1", "beam-2")]
    if variant == "brittle":
        job["members"]["right"]["behaviour"] = "brittle"
    original, changed = solve(job), solve(in_millimetres_and_backwards(job))
    for key in ("mechanisms", "paths"):
        before, after = ([each.beta for each in getattr(result, key)[:5]] for result in (original, changed))
        assert after == pytest.approx(before, abs=1e-3)
    for key in ("first_hinge_beta", "collapse_load_factor", "first_hinge_load_factor"):
        assert getattr(changed, key) == pytest.approx(getattr(original, key))
    assert changed.pf == pytest.approx(original.pf, rel=2e-3)


def test_a_search_that_its_budget_cuts_short_says_so_if_nothing_checks_it():
    report = report_of(FRAMES["two decks"] | {"search": {"branches_per_level": 2}, "check": False})
    assert report.result.search.truncated
    assert (report.result.interval, report.result.check) == (None, None)
    assert "lower limit" in report.warnings[0]
    assert report.result.summary()[0][1].startswith("at least")


def test_the_window_and_the_discarding_process_each_report_what_they_pruned():
    def pruned(**search):
        result = solve(example("portal-frame", search=search, check=False))
        return result.search.branches, result.search.pruned_by

    every, nothing = pruned(delta_beta=1e4, discard_below=1e-250)
    narrow, by_window = pruned(delta_beta=[0.5, 1e4], discard_below=1e-250)
    few, by_discarding = pruned(delta_beta=1e4, discard_below=1e-3)
    assert max(narrow, few) < every
    assert nothing["window"].branches == by_discarding["window"].branches == 0
    # Only the first hinge is within 0.5 of itself. The next, at midspan, has β = 1.9794.
    assert by_window["window"].branches == 15
    assert by_window["window"].likeliest == pytest.approx(special.ndtr(-1.9794), rel=1e-3)
    assert 1e-4 < by_discarding["discarded"].likeliest < 1e-3


def test_load_cases_are_a_series_system_that_shares_its_variables():
    job = beam({"A": "fixed", "C": "fixed"}, strength("section"), normal(60, 12))
    job["variables"] |= {"Q": normal(70, 15)}
    job["load_cases"] = {
        "sag": job["loads"],
        "hog": [{"node": "B", "fy": "Q"}],
        "calm": [{"node": "B", "fy": 5}],
    }
    result = solve(job | {"loads": [{"node": "B", "fy": -5}]})
    betas = np.array([35 / math.hypot(8, 12), 35 / math.hypot(8, 15)])
    rho = 64 / math.hypot(8, 12) / math.hypot(8, 15)
    assert result.pf == pytest.approx(
        1 - stats.multivariate_normal.cdf(betas, cov=[[1, rho], [rho, 1]]), rel=2e-3
    )
    sag, hog, calm = (result.load_cases[name] for name in ("sag", "hog", "calm"))
    assert [sag.pf, hog.pf] == pytest.approx(special.ndtr(-betas), rel=0.04)
    assert [sag.collapse_load_factor, hog.collapse_load_factor] == pytest.approx([100 / 65, 100 / 65])
    assert (calm.pf, calm.collapse_load_factor) == (None, None)
    assert result.mechanisms[0].load_case == "hog"


def test_the_members_that_matter_are_those_of_the_likely_mechanisms():
    # Two cantilevers fail independently, so each takes part in collapse as often as it is the one that fails.
    nodes = {"A": [0, 0], "B": [1, 0], "C": [0, 1], "D": [1, 1]}
    loads = [{"node": "B", "fy": 80}, {"node": "D", "fy": 76}]
    result = solve(frame(nodes, {"A": "fixed", "C": "fixed"}, "AB CD", loads, {}, strength("member")))
    chances = special.ndtr([-2.5, -3])
    assert [each.member for each in result.members] == ["AB", "CD"]
    assert [each.work for each in result.members] == pytest.approx(chances / chances.sum(), abs=0.01)


def test_sharing_left_unsaid_is_listed():
    result = solve(beam({"A": "fixed"}, normal(100, 8), normal(15, 3)))
    assert "per: member" in result.assumptions[-1]
