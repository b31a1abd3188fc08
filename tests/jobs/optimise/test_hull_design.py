"""Designs of a midship section and of a ship."""

from hullsure.jobs.loading import load
from ships import coaster
from support import refusal, report_of, solve, warned

SECTION = {"kind": "section", "section": coaster()["section"] | {"corrosion": None}}
DECK_LONGITUDINALS = {"field": "section.stiffeners.2.count", "lower": 11, "upper": 14}


def lightest(job, design, constraints, **changes):
    goals = {"minimise": "weight", "constraints": constraints}
    return {"kind": "optimise", "job": job, "design": design} | goals | changes


def test_a_range_of_stiffeners_is_searched_in_whole_numbers():
    by_count = solve(SECTION | {"sweep": {DECK_LONGITUDINALS["field"]: [11, 12]}})
    too_few, enough = (case.result.ultimate_moment_knm.sag for case in by_count.cases)
    job = lightest(SECTION, {"count": DECK_LONGITUDINALS}, f"ultimate_sag >= {(too_few + enough) / 2}")
    result = solve(job)
    assert (result.design, result.failed) == ({"count": 12}, 0)
    assert "count is a catalogue or a count; use genetic" in refusal(job | {"method": "sqp"})


def test_a_thickness_typed_as_a_whole_number_keeps_its_range():
    design = {
        "count": DECK_LONGITUDINALS,
        "deck": {"field": "section.plates.deck.t_mm", "lower": 8, "upper": 16},
    }
    variables = load(lightest(SECTION, design, "ultimate_sag >= 6e5")).work.space.variables
    assert (variables["count"].values, variables["deck"].values) == ([11, 12, 13, 14], None)


def test_a_design_that_fails_a_check_which_no_constraint_names_says_so():
    """Its 0.93 m² at 315 MPa cannot carry 2e6 kN·m on a lever of 3.6 m."""
    rule = {
        "ship_type": "bulk_carrier",
        "still_water_knm": 2e6,
        "ship": coaster()["ship"],
        "double_bottom_factor": 1.1,
    }
    deck = {"deck": {"field": "section.plates.deck.t_mm", "values": [13]}}
    report = report_of(lightest(SECTION | {"csr": rule}, deck, "ultimate_sag >= 1e5"))
    assert report.result.feasible
    assert warned(report, "The chosen design fails its CSR check")

    ship = coaster(ages_years=[], targets={"hull_collapse": 9})
    assert warned(report_of(lightest(ship, deck, "beta >= 1")), "The chosen design misses the ship's targets")


def test_a_designed_girder_counts_shear_with_bending_and_is_told_of_its_slender_web():
    """The web is 150 thicknesses high, with no stiffeners."""
    sizes = {"shape": "girder", "web_height": 1.8, "web_thickness": 0.012}
    sizes |= {"flange_width": 0.5, "flange_thickness": 0.025, "plate_width": 1.5, "plate_thickness": 0.014}
    floor = {
        "kind": "frame",
        "nodes": {"A": [0, 0], "B": [6, 0]},
        "supports": {"A": "fixed", "B": "fixed"},
        "sections": {"floor": {"modulus": 2.06e8, "yield_stress": 2.7e5, "scantlings": sizes}},
        "members": {"floor": {"from": "A", "to": "B", "section": "floor"}},
        "loads": [{"member": "floor", "qy": -300}],
        "redundancy": True,
    }
    design = {"flange": {"field": "sections.floor.scantlings.flange_width", "values": [0.4, 0.5]}}
    report = report_of({"kind": "optimise", "job": floor, "design": design, "minimise": "weight"})
    assert report.result.job["shear_interaction"] is True
    assert warned(report, "slender")
