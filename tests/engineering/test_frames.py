import math

import numpy as np
import pytest
from ruamel.yaml import YAML
from scipy import special

from hullsure.frames._frame import Frame
from hullsure.jobs import FrameJob
from hullsure.jobs._frame import layout_of
from hullsure.probability._joint import Joint, law_data
from hullsure.probability._laws import Constant, Normal
from hullsure.probability._parameters import build_law
from hullsure.reliability._linear import dual_index
from hullsure_scheduler import JobFailedError
from rigid_plastic import collapse_probability
from support import ROOT, example, normal, reliability, report_of, solve


def frame(nodes, supports, members, loads, variables, moment):
    """`members` is a list of two-letter node pairs, all of one section."""
    return {
        "kind": "frame",
        "variables": variables,
        "nodes": nodes,
        "supports": supports,
        "sections": {"s": {"modulus": 2.1e8, "area": 4e-3, "inertia": 4e-5, "plastic_moment": moment}},
        "members": {pair: {"from": pair[0], "to": pair[1], "section": "s"} for pair in members.split()},
        "loads": loads,
    }


def strength(per, mean=100):
    return {"dist": "normal", "mean": mean, "cov": 0.08, "per": per}


def beam(supports, moment, load, midspan=(4, 0)):
    nodes = {"A": [0, 0], "B": list(midspan), "C": [8, 0]}
    return frame(nodes, supports, "AB BC", [{"node": "B", "fy": "-P"}], {"P": load}, moment)


def test_pu_portal_frame():
    report = report_of(example("portal-frame"))
    result = report.result
    # Direct rigid-plastic simulation gives 8.477e-3. The bounds that Pu prints are his first path alone.
    assert result.bounds.lower < 8.477e-3 < result.bounds.upper
    assert result.pf == pytest.approx(8.477e-3, rel=0.01)
    assert not result.search.truncated
    assert report.run.tasks > result.search.levels

    first = result.mechanisms[0]
    assert first.beta == pytest.approx(2.48874, abs=2e-5)  # Table 2.2
    assert [hinge.node for hinge in first.hinges] == ["D", "C", "B"]
    assert sorted(first.margin.values()) == pytest.approx([-2.5, 0.5, 0.5, 1])
    assert result.first_hinge_beta == pytest.approx(1.3223, abs=1e-4)


def test_pu_portal_frame_stage_by_stage():
    # An independent stiffness analysis of the same frame; sections are numbered from 1 there.
    layout = layout_of(FrameJob(**example("portal-frame")))
    model = Frame(layout.data)
    means, stds = np.array([(law.mean, law.std) for law in layout.laws.values()]).T

    def betas(hinges):
        margins = model.margins(hinges)
        return margins @ means / np.maximum(np.linalg.norm(margins * stds, axis=1), 1e-30)

    intact = betas([]).reshape(-1, 2).min(axis=1)
    assert intact == pytest.approx([5.6467, 4.3308, 6.0934, 1.9794, 1.9794, 3.1787, 1.3223, 2.3488], abs=1e-4)
    section_4, section_7, section_2_clockwise = 6, 12, 3
    assert betas([section_4])[section_7] == pytest.approx(1.79322, abs=1e-5)
    assert betas([section_4, section_7])[section_2_clockwise] == pytest.approx(2.48875, abs=1e-5)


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
    assert result.search.mechanisms > 5000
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


def test_loads_that_bend_nothing_give_no_number():
    job = beam({"A": "fixed"}, strength("hinge"), normal(60, 12)) | {"loads": [{"node": "C", "fx": "-P"}]}
    with pytest.raises(JobFailedError, match="axial forces alone"):
        solve(job)


def test_stiffnesses_that_overflow_give_no_number():
    job = example("portal-frame")
    job["sections"]["beam"]["modulus"] = 1e-308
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


PORTAL = {"A": [0, 0], "B": [0, 4], "C": [4, 4], "D": [8, 4], "E": [8, 0]}
SWAY_AND_CARGO = [{"node": "B", "fx": "H"}, {"node": "C", "fy": "-V"}]
FRAMES = {
    "pinned feet": frame(
        PORTAL, {"A": "pinned", "E": "pinned"}, "AB BC CD DE", SWAY_AND_CARGO,
        {"H": normal(25, 8), "V": normal(50, 12)}, strength("hinge"),
    ),
    "gable": frame(
        PORTAL | {"C": [4, 5.5]}, {"A": "fixed", "E": "fixed"}, "AB BC CD DE", SWAY_AND_CARGO,
        {"H": normal(50, 15), "V": normal(75, 18)}, strength("member"),
    ),
    "prying and squeezing": frame(
        PORTAL, {"A": "fixed", "E": "pinned"}, "AB BC CD DE", [*SWAY_AND_CARGO, {"node": "D", "mz": "2*H"}],
        {"H": normal(0, 30), "V": normal(20, 35)}, strength("hinge"),
    ),
    "two bays": frame(
        PORTAL | {"F": [13, 4], "G": [18, 4], "I": [18, 0]}, {"A": "fixed", "E": "fixed", "I": "pinned"},
        "AB BC CD DE DF FG GI", [*SWAY_AND_CARGO, {"node": "F", "fy": "-W"}],
        {"H": normal(60, 18), "V": normal(60, 14), "W": normal(45, 12)}, strength("member"),
    ),
    "two decks": frame(
        PORTAL | {"F": [0, 7], "G": [4, 7], "I": [8, 7]}, {"A": "fixed", "E": "fixed"},
        "AB BC CD DE BF FG GI ID", [*SWAY_AND_CARGO, {"node": "F", "fx": "H/2"}, {"node": "G", "fy": "-W"}],
        {"H": normal(36, 11), "V": normal(60, 14), "W": normal(60, 14)}, strength("hinge"),
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", FRAMES)
def test_unzipping_agrees_with_sampling_of_every_mechanism(name):
    exact, error = collapse_probability(FRAMES[name])
    result = solve(FRAMES[name])
    assert error < 0.02 * exact
    assert result.bounds.lower - 3 * error < exact < result.bounds.upper + 3 * error
    assert abs(result.pf - exact) < 3 * error + 0.01 * exact


def test_the_template_with_its_skewed_variables_is_close_and_says_that_it_is_approximate():
    job = YAML(typ="safe").load(ROOT / "hullsure" / "jobs" / "templates" / "frame.yaml")
    job["variables"]["racking"]["mean"] = 480  # so that a million samples hold enough collapses
    exact, error = collapse_probability(job)
    report = report_of(job)
    assert -special.ndtri(exact) == pytest.approx(report.result.beta, abs=0.05)
    assert error < 0.02 * exact
    assert any("FORM's approximation" in warning for warning in report.warnings)


def test_units_member_order_and_direction_change_nothing():
    job = example("portal-frame")
    original = solve(job)
    job["nodes"] = {name: [1e3 * x + 5e4, 1e3 * y] for name, (x, y) in reversed(job["nodes"].items())}
    job["members"] = {n: m | {"from": m["to"], "to": m["from"]} for n, m in reversed(job["members"].items())}
    for variable in job["variables"].values():
        variable["mean"] *= 1e3
    for section in job["sections"].values():
        section.update(
            modulus=section["modulus"] / 1e3, area=section["area"] * 1e6, inertia=section["inertia"] * 1e12
        )
        section["plastic_moment"]["mean"] *= 1e6
    changed = solve(job)
    assert [each.beta for each in changed.mechanisms] == pytest.approx(
        [each.beta for each in original.mechanisms]
    )
    assert changed.first_hinge_beta == pytest.approx(original.first_hinge_beta)
    assert changed.pf == pytest.approx(original.pf, rel=0.01)


def test_a_search_that_its_budget_cuts_short_says_so():
    report = report_of(FRAMES["two decks"] | {"search": {"branches_per_level": 2}})
    assert report.result.search.truncated
    assert "lower limit" in report.warnings[0]
    assert report.result.summary()[0][1].startswith("at least")


def test_sharing_left_unsaid_is_listed():
    result = solve(beam({"A": "fixed"}, normal(100, 8), normal(15, 3)))
    assert "per: member" in result.assumptions[-1]
