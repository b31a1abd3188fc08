"""Whole `optimise` jobs, against closed forms and exhaustive search."""

import itertools
import json
import math
import shutil

import numpy as np
import pytest
from scipy import optimize

from hullsure_scheduler import JobFailedError, run
from ships import coaster
from support import ROOT, command, example, normal, refusal, reliability, report_of, solve, warned, write_job

pytestmark = pytest.mark.slow


def tie(**changes):
    """A bar of area a·b, whose β is (30·a·b − 50)/√((3·a·b)² + 10²)."""
    inner = reliability("a*b*f - S", a=2, b=2, f=normal(30, 3), S=normal(50, 10))
    design = {name: {"field": f"variables.{name}", "lower": 0.5, "upper": 6} for name in "ab"}
    job = {
        "kind": "optimise",
        "job": inner,
        "design": design,
        "minimise": "a + 4*b",
        "constraints": "beta >= 3",
    }
    return {key: value for key, value in (job | changes).items() if value is not None}


def index(area):
    return (30 * area - 50) / math.hypot(3 * area, 10)


def area_for(beta):
    return max(np.roots([900 - 9 * beta**2, -3000, 2500 - 100 * beta**2]))


@pytest.mark.parametrize("start", [(2, 2), (0.5, 0.5), (6, 6), (20, 0.1)])
def test_a_closed_form_optimum_is_met_from_any_start(start):
    job = tie()
    job["job"]["variables"] |= dict(zip("ab", start, strict=True))
    found, root = solve(job), math.sqrt(area_for(3))
    assert (found.feasible, found.confirmed) == (True, True)
    assert found.design == pytest.approx({"a": 2 * root, "b": root / 2}, rel=1e-3)
    assert found.objectives["a + 4*b"] == pytest.approx(4 * root, rel=1e-6)
    assert [(each.met, each.active) for each in found.constraints] == [(True, True)]
    assert found.before.measures["beta"] == pytest.approx(index(math.prod(start)))


def test_a_sampled_index_is_optimised_on_common_numbers_and_confirmed_on_others():
    job = tie()
    job["job"]["method"] = {"name": "monte_carlo", "samples": 1e6}
    found = solve(job | {"constraints": "beta >= 2"})
    assert found.objectives["a + 4*b"] == pytest.approx(4 * math.sqrt(area_for(2)), rel=0.005)
    [searched] = [each for each in found.candidates if each.design == found.design]
    assert found.feasible
    assert searched.measures["pf"] != found.measures["pf"]


def test_a_target_that_cannot_be_met_is_reported_with_the_nearest_design():
    report = report_of(tie(constraints=["beta >= 9.9", "a <= 7"]))
    found = report.result
    assert not found.feasible
    assert found.design == pytest.approx({"a": 6, "b": 6})
    assert [(each.constraint, each.value) for each in found.constraints if not each.met] == [
        ("beta >= 9.9", pytest.approx(index(36)))
    ]
    assert warned(report, "No design that was tried meets the constraints")
    assert list(found._attachments()) == ["nearest-design.yaml"]


@pytest.mark.parametrize("method", ["sqp", {"name": "genetic", "population": 20, "generations": 25}])
def test_a_design_whose_analysis_fails_is_infeasible_and_the_search_goes_on(method):
    job = tie(method=method)
    job["job"]["variables"] |= {"a": 6, "b": 6}
    job["job"]["limit_state"] = "a*b*f - S + 0*sqrt(a - 2.5) + 0*sqrt(b - 0.7)"
    report = report_of(job)
    assert report.result.failed > 0
    assert warned(report, "count as infeasible")
    assert report.result.objectives["a + 4*b"] == pytest.approx(4 * math.sqrt(area_for(3)), rel=0.02)


def test_if_every_analysis_fails_the_job_does():
    job = tie()
    job["job"]["limit_state"] = "f*f + S*S + a + b"
    with pytest.raises(JobFailedError, match="the analysis of every design failed"):
        report_of(job)


def test_a_fresh_analysis_that_contradicts_the_search_is_no_success():
    report = report_of(tie(during_search={"variables.S.std": 5}))
    assert (report.result.feasible, report.result.confirmed) == (False, False)
    assert warned(report, "but not in a fresh analysis")


def test_a_key_that_the_design_sets_cannot_be_held_during_the_search():
    job = tie(design={"variables.a": [1, 2, 3]}, minimise="pf", during_search={"variables.a": 3})
    assert "sets a field that variables.a sets too" in refusal(job)


def front_job(**changes):
    method = {"name": "genetic", "population": 40, "generations": 40}
    return tie(maximise="beta", constraints=["beta >= 1", "beta <= 5"], method=method) | changes


def test_a_known_front_is_recovered():
    front = solve(front_job()).front
    costs, betas = np.array([(each.objectives["a + 4*b"], each.objectives["beta"]) for each in front]).T
    excess = costs / [4 * math.sqrt(area_for(beta)) for beta in betas] - 1
    assert excess.min() > -1e-9
    assert np.median(excess) < 0.005
    assert excess.max() < 0.03
    assert np.diff([1, *betas, 5]).max() < 0.2


def test_two_genetic_searches_side_by_side_do_not_share_their_random_numbers():
    job = front_job(method={"name": "genetic", "population": 8, "generations": 4})
    first, second = (case.result for case in solve(job | {"sweep": {"seed": [1, 2]}}).cases)
    assert second == solve(job | {"seed": 2})
    assert first.front != second.front


@pytest.mark.parametrize(
    ("choose", "area"),
    [
        ({"weights": {"a": 1, "beta": 0}}, 2),
        ({"weights": {"a": 0, "beta": 1}}, 9),
        ({"goal": {"a": 3, "beta": 3}}, 3),
        ({"pairwise": [["beta", "a", 9]]}, 9),
        ({"pairwise": [["a", "beta", 9]]}, 2),
        (None, 5),
    ],
)
def test_the_preferred_design(choose, area):
    job = tie(
        design={"a": {"field": "variables.a", "values": [2, 3, 5, 9]}},
        minimise="a",
        maximise="beta",
        constraints=None,
        choose=choose,
    )
    job["job"]["variables"]["b"] = 1
    assert solve(job).design == {"a": area}


def test_judgements_that_go_round_in_a_circle_are_called_inconsistent():
    circle = [["a", "b", 5], ["b", "beta", 5], ["beta", "a", 5]]
    report = report_of(
        tie(minimise=["a", "b"], maximise="beta", method="orthogonal_array", choose={"pairwise": circle})
    )
    assert report.result.preference.consistency_ratio == pytest.approx((5 + 1 / 5 - 2) / 2 / 0.58)
    assert warned(report, "contradict")


@pytest.mark.parametrize(
    ("method", "runs"),
    [("orthogonal_array", 9), ("fractional_factorial", 4), ({"name": "orthogonal_array", "levels": 5}, 25)],
)
def test_an_experiment_finds_the_effects_of_a_sum(method, runs):
    found = solve(tie(method=method))
    assert found.evaluations == runs
    for effect in found.effects:
        expected = effect.level + 4 * 3.25 if effect.variable == "a" else 3.25 + 4 * effect.level
        assert effect.objectives["a + 4*b"] == pytest.approx(expected)


def test_robustness_is_taguchis_ratio_over_the_noise():
    robustness = {"of": "beta", "noise": {"variables.a": 0.1, "variables.S.mean": 0.2}}
    design = {"a": {"field": "variables.a", "values": [3, 4]}}
    found = solve(tie(design=design, robustness=robustness, minimise=None, maximise="signal_to_noise"))
    betas = np.array(
        [(30 * 8 * k - 50 * s) / math.hypot(3 * 8 * k, 10) for k in (0.9, 1, 1.1) for s in (0.8, 1, 1.2)]
    )
    assert found.design == {"a": 4}
    assert found.objectives["signal_to_noise"] == pytest.approx(-10 * math.log10(np.mean(betas**-2.0)))


def portal(**changes):
    def section(height):
        sizes = {"shape": "rectangle", "width": 0.05, "height": height}
        return {
            # Rigid, as virtual work takes it. In steel, the sway of these slender columns would count.
            "modulus": 2.1e12,
            "yield_stress": normal(3e5, 2.4e4) | {"per": "section"},
            "scantlings": sizes,
        }

    frame = {
        "kind": "frame",
        "variables": {"H": normal(30, 9), "V": normal(60, 12)},
        "nodes": {"a": [0, 0], "b": [0, 4], "c": [3, 4], "d": [6, 4], "e": [6, 0]},
        "supports": {"a": "fixed", "e": "fixed"},
        "sections": {"column": section(0.2), "beam": section(0.2)},
        "members": {
            f"{i}{j}": {"from": i, "to": j, "section": "beam" if "c" in i + j else "column"}
            for i, j in itertools.pairwise("abcde")
        },
        "loads": [{"node": "b", "fx": "H"}, {"node": "c", "fy": "-V"}],
        # As in the virtual work of mechanism_indices.
        "hinges": "bending",
        "check": False,
    }
    design = {
        name: {"field": f"sections.{name}.scantlings.height", "lower": 0.08, "upper": 0.3}
        for name in ("column", "beam")
    }
    return {
        "kind": "optimise",
        "job": frame,
        "design": design,
        "minimise": "weight",
        "constraints": "beta >= 3.5",
    } | changes


def mechanism_indices(column, beam):
    """Beam, sway and combined, by virtual work, with each corner's hinge in either member."""
    c, b = (0.05 * height**2 / 4 for height in (column, beam))
    works = (
        [(4 - n, n, 4, 0) for n in range(3)]
        + [(n, 4 - n, 0, 3) for n in range(3)]
        + [(4, 2, 4, 3), (2, 4, 4, 3)]
    )
    return [
        (3e5 * (i * c + j * b) - 30 * h - 60 * v) / math.hypot(2.4e4 * i * c, 2.4e4 * j * b, 9 * h, 12 * v)
        for i, j, h, v in works
    ]


def test_a_frame_from_catalogues_matches_exhaustive_search():
    sizes = [round(0.1 + 0.01 * step, 2) for step in range(10)]
    job = portal(
        design={name: {"field": own["field"], "values": sizes} for name, own in portal()["design"].items()}
    )
    every, genetic = (
        solve(job),
        solve(job | {"method": {"name": "genetic", "population": 10, "generations": 6}}),
    )
    assert (every.method, every.evaluations) == ("exhaustive", 100)
    assert genetic.design == every.design
    assert genetic.evaluations <= 70
    # The least mechanism bounds the system from above, and their sum from below.
    betas = {pair: np.array(mechanism_indices(*pair)) for pair in itertools.product(sizes, repeat=2)}
    possible = [pair for pair, own in betas.items() if own.min() >= 3.5]
    certain = [
        pair for pair, own in betas.items() if sum(map(math.erfc, own / 2**0.5)) <= math.erfc(3.5 / 2**0.5)
    ]
    lightest = [
        min(7.85 * 0.05 * (8 * column + 6 * beam) for column, beam in pairs) for pairs in (possible, certain)
    ]
    assert lightest[0] - 1e-12 <= every.objectives["weight"] <= lightest[1] + 1e-12
    assert tuple(every.design.values()) in possible


def test_pus_algorithm_meets_the_system_target_with_few_analyses_and_nearly_the_direct_weight():
    pu, direct = (solve(portal(method=method)) for method in ("pu", "sqp"))
    assert pu.feasible
    assert direct.feasible
    assert 3.5 <= pu.measures["beta"] <= 3.55
    assert pu.analyses <= 6
    assert (
        direct.objectives["weight"] * 0.995 <= pu.objectives["weight"] <= 1.05 * direct.objectives["weight"]
    )
    assert pu.measures["component_beta"] >= min(pu.component_targets.values())
    lightest = optimize.minimize(
        lambda x: 7.85 * 0.05 * (8 * x[0] + 6 * x[1]),
        [0.2, 0.2],
        constraints={"type": "ineq", "fun": lambda x: np.array(mechanism_indices(*x)) - 3.5},
    ).fun
    assert lightest <= direct.objectives["weight"] <= 1.03 * lightest


def test_pus_algorithm_raises_the_targets_of_the_dominant_sections_only():
    found = solve(portal(method={"name": "pu", "highest": 6}, constraints="beta >= 5.5"))
    assert found.feasible
    assert min(found.component_targets.values()) <= 3 < max(found.component_targets.values())
    capped = report_of(portal(method={"name": "pu", "highest": 3.25}, constraints="beta >= 7"))
    assert not capped.result.feasible
    assert warned(capped, "method.highest raises that")


def test_components_alone_need_no_analysis_of_the_system():
    found = solve(
        portal(constraints="component_beta >= 3", prices={"per_weight": 2, "per_member": 1}, minimise="cost")
    )
    assert found.analyses == 0
    assert found.analysis.first_hinge_beta == pytest.approx(3, abs=1e-3)
    assert found.measures["cost"] == pytest.approx(2 * found.measures["weight"] + 4)
    assert len(found.constraints) == 8


def test_a_residual_index_after_damage_is_a_constraint():
    job = portal(constraints=["beta >= 3", "residual_beta >= 2"])
    job["job"]["redundancy"] = {"damage": {"members": ["ab"], "remaining": 0.1, "target_cov": 0.05}}
    sizes = [0.14, 0.15, 0.16, 0.18, 0.21]
    found = solve(
        job | {"design": {"h": {"field": [own["field"] for own in job["design"].values()], "values": sizes}}}
    )
    [lighter] = [
        each for each in found.candidates if each.design["h"] == sizes[sizes.index(found.design["h"]) - 1]
    ]
    assert lighter.measures["beta"] > 3
    assert lighter.measures["residual_beta"] < 2 < found.analysis.redundancy.damage[0].beta


def test_the_chosen_section_is_written_as_a_job_that_runs_elsewhere(tmp_path):
    shutil.copytree(ROOT / "configs" / "tanker", tmp_path / "in" / "tanker")
    inner = example("tanker-section", sweep=None, csr=None)
    design = {"deck": {"field": "section.plates.deck.t_mm", "lower": 12, "upper": 30}}
    job = {
        "kind": "optimise",
        "job": inner,
        "design": design,
        "minimise": "weight",
        "constraints": "ultimate_sag >= 11e6",
    }
    done = command(
        "run", write_job(tmp_path / "in", job), "--engine", "inline", "--json", "--out", tmp_path / "out"
    )
    found = json.loads(done.stdout)["result"]
    shutil.rmtree(tmp_path / "in")
    alone = solve(tmp_path / "out" / "design.yaml")
    assert alone.ultimate_moment_knm.sag == found["measures"]["ultimate_sag"] == pytest.approx(11e6, rel=1e-4)
    assert found["objectives"]["weight"] == pytest.approx(7.85 * alone.area_m2)
    assert found["before"]["design"] == {"deck": 17.5}


def test_a_ship_is_sized_for_all_its_targets():
    design = {
        "deck": {"field": "section.plates.deck.t_mm", "values": [13, 16, 19]},
        "bottom": {"field": "section.plates.bottom.t_mm", "values": [13, 16]},
    }
    ship = coaster(ages_years=[], route={"zones": {"5": 15}}, targets={"panel": 4.2})
    found = solve(
        {
            "kind": "optimise",
            "job": ship,
            "design": design,
            "minimise": "weight",
            "constraints": "target_margin >= 0",
        }
    )
    assert found.analysis.meets_targets
    assert found.before.measures["target_margin"] < 0


def thinned_coaster(**changes):
    design = {"deck": {"field": "section.plates.deck.t_mm", "values": [13, 16]}}
    ship = coaster(ages_years=[], route={"zones": {"5": 15}}, **changes)
    return {"kind": "optimise", "job": ship, "design": design, "minimise": "weight"}


def test_a_ship_is_not_thinned_under_strengths_that_stay_as_given():
    job = thinned_coaster(strengths={"ultimate_knm": {"hog": 7e5, "sag": 7e5}})
    assert "job.strengths: would not change with the scantlings" in refusal(job)


def test_what_a_section_gets_for_free_is_named():
    job = thinned_coaster(fatigue={"butt": {"section_modulus_m3": 2.5, "curve": "D"}})
    job["job"]["section"]["plates"][1]["youngs_modulus_mpa"] = 70_000
    job["design"]["span"] = {"field": "section.span_m", "values": [1.2, 2.4]}
    report = report_of(job | {"constraints": "ultimate_sag >= 1e5"})
    assert warned(report, "The design variable span changes the structure but no objective")
    assert warned(report, "The stresses of the detail butt do not follow")
    assert warned(report, "moduli differ by a factor of 2.9")


def test_when_the_time_is_up_the_best_so_far_is_given_unconfirmed(one_second_tasks):
    method = {"name": "genetic", "population": 20, "generations": 5000}
    report = report_of(tie(method=method, budget={"seconds": 5}))
    assert (report.status, report.result.confirmed, report.result.analysis) == ("partial", None, None)
    assert index(math.prod(report.result.design.values())) >= 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"job": {"kind": "route"}}, "job.kind: must be one of reliability, frame"),
        ({"job": tie()["job"] | {"limit_state": "a*g"}}, "job.limit_state: unknown variable 'g'"),
        ({"job": tie()["job"] | {"sweep": {"seed": [1]}}}, "job.sweep: belongs to the whole job"),
        ({"minimise": None}, "minimise: is missing"),
        ({"minimise": "weight"}, "give it a line in `define`"),
        ({"minimise": "bta"}, "did you mean 'beta'?"),
        ({"constraints": "beta"}, "constraints[0]: must be one comparison"),
        ({"constraints": ["a >= 1", "1 < a < 2"]}, "constraints[1]: must be one comparison"),
        ({"design": {"variables.f.men": [1, 2]}}, "design.variables.f.men: variables.f.men: unknown key"),
        ({"design": {"a": {"field": "variables.g.mean", "values": [1]}}}, "design.a: unknown name 'g'"),
        (
            {"design": {"a": {"field": "variables.a", "lower": 2, "upper": 1}}},
            "design.a.upper: must be above lower",
        ),
        (
            {
                "design": {
                    "a": {"field": "variables.a", "values": [1]},
                    "b": {"field": "variables.a", "values": [1]},
                }
            },
            "sets a field that",
        ),
        ({"design": {"beta": {"field": "variables.a", "values": [1]}}}, "is the name of a measure"),
        ({"method": "pu"}, "method: pu is for a frame"),
        ({"method": "exhaustive"}, "needs a catalogue"),
        ({"method": "sqp", "maximise": "beta"}, "there are several objectives"),
        ({"method": {"name": "orthogonal_array", "runs": 12}}, "method.runs: must be a power of 3"),
        ({"method": {"name": "genetic", "generations": 1e9}}, "HULLSURE_MAX_CANDIDATES"),
        ({"choose": {"weights": {"a + 4*b": 1}}}, "choose: needs several objectives"),
        ({"maximise": "beta", "choose": {"weights": {"beta": 1}}}, "needs a value for a + 4*b too"),
        ({"density": 2.7}, "density: has no use"),
        (
            {"robustness": {"of": "beta", "noise": {"limit_state": 0.1}}},
            "must be a number that the job gives",
        ),
    ],
)
def test_a_faulty_job_is_refused_with_its_cause(changes, message):
    assert message in refusal(tie(**changes))


@pytest.mark.parametrize("method", ["sqp", {"name": "genetic", "population": 10, "generations": 8}])
def test_an_interrupted_search_resumes_to_the_same_design(method):
    def stop(progress):
        if progress.tasks >= 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(tie(method=method), "inline", progress=stop)
    resumed = run(tie(method=method), "inline")
    assert 3 <= resumed.run.tasks_replayed < resumed.run.tasks
    assert resumed.result == solve(tie(method=method))
