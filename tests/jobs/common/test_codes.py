"""Nothing depends on the words of a note or an error, nor on those that a user chose for a name."""

import numpy as np
import pytest

from citations import cited
from hullsure import InvalidJobError
from hullsure_api._html.page import html_report
from hullsure_scheduler import Report, check
from support import margin, refusal, report_of, samples, solve
from waves import FREQUENCIES, SHIP, bending, heave, pitch, roll, write_rao

SEA = {"kind": "sea_state", "wave_height_m": 6, "tz_s": 9, "heading_deg": 150, "duration_hours": 3}
JENSEN = SEA | {"rao": "jensen", "ship": SHIP}
CORRELATED = margin(3) | {"correlations": [["R", "S", 0.5]]}
ROUTE = {"kind": "route", "wave_heights_m": [14], "sea_states_per_year": 2922, "correlation": 0.6}
ZONES = ROUTE | {"routes": {"north": {"zones": {9: 3}}}}
NORTH_ATLANTIC = {"kind": "long_term", "climate": "iacs-rec34-rev1", "years_at_sea": 20, "headings": [180]}
MISLEADING = "Jensen-yard-tanker, by Nataf, DNV-RP-C205, Recommendation 34.csv"


def citations_of(job):
    """As from a store, where only the report's text is left."""
    return cited(html_report(Report.from_json(report_of(job).to_json()), None))


def one_sided(path):
    """A note names the file, since it is mirrored."""
    return write_rao(path, frequencies=FREQUENCIES[::5], headings=np.arange(0, 181, 30))


def swept(job):
    return job | {"sweep": {"label": ["first", "second"]}}


def optimised(job, field, lower, upper, constraint):
    design = {"x": {"field": field, "lower": lower, "upper": upper}}
    return {"kind": "optimise", "job": job, "design": design, "minimise": "x", "constraints": [constraint]}


def ship(**keys):
    plates = [
        {"id": name, "y1_m": y1, "z1_m": z1, "y2_m": y2, "z2_m": z2, "t_mm": 60}
        for name, (y1, z1, y2, z2) in {
            "bottom": (0, 0, 3, 0),
            "side": (3, 0, 3, 3),
            "deck": (3, 3, 0, 3),
        }.items()
    ]
    return {
        "kind": "ship",
        "service": "commercial",
        "ship": {"length_m": 60, "breadth_m": 6, "draught_m": 2, "block_coefficient": 0.7},
        "life_years": 20,
        "conditions": {"loaded": {"share": 1, "still_water_knm": -5e3}},
        "section": {"mirror": True, "youngs_modulus_mpa": 206000, "yield_mpa": 315, "span_m": 2}
        | {"plates": plates},
    } | keys


@pytest.mark.parametrize("inside", [dict, swept], ids=["alone", "in a sweep"])
@pytest.mark.parametrize(
    ("job", "methods"),
    [
        (JENSEN, {"jensen"}),
        (CORRELATED, {"nataf"}),
        (margin(3), set()),
        (ZONES, {"zones"}),
        (NORTH_ATLANTIC | {"rao": "jensen", "ship": SHIP}, {"jensen", "rec34"}),
    ],
    ids=["jensen", "nataf", "none", "zones", "rec34"],
)
def test_a_method_that_was_used_is_cited(job, methods, inside):
    assert citations_of(inside(job)) == methods


def test_a_sweep_cites_what_any_of_its_cases_used():
    assert citations_of(margin(3) | {"sweep": {"correlations": [[], [["R", "S", 0.5]]]}}) == {"nataf"}


@pytest.mark.parametrize("inside", [dict, swept], ids=["alone", "in a sweep"])
@pytest.mark.parametrize("name", ["Jensen-yard-tanker.csv", MISLEADING])
def test_the_name_of_a_file_cites_nothing(tmp_path, name, inside):
    job = SEA | {"rao": one_sided(tmp_path / name)}
    assert any(name in text for text in solve(job).assumptions)
    assert citations_of(inside(job)) == set()


def test_a_design_cites_what_its_job_used():
    assert citations_of(optimised(CORRELATED, "variables.R.mean", 15, 40, "beta >= 3")) == {"nataf"}
    assert citations_of(optimised(margin(3), "variables.R.mean", 15, 40, "beta >= 3")) == set()


@pytest.mark.slow
def test_a_ship_and_its_design_cite_what_their_parts_used(tmp_path):
    assert citations_of(ship(route={"zones": {9: 17}})) == {"jensen", "zones"}
    by_formula = ship(climate="iacs-rec34-rev2", years_at_sea=17)
    design = {"t": {"field": "section.plates.2.t_mm", "values": [50, 60]}}
    lightest = {"kind": "optimise", "design": design, "minimise": "t", "constraints": ["beta >= 1"]}
    from_file = by_formula | {"rao": one_sided(tmp_path / "Jensen-yard-tanker.csv")}
    for job, methods in [(by_formula, {"jensen", "rec34"}), (from_file, {"rec34"})]:
        assert citations_of(job) == methods
        assert citations_of(lightest | {"job": job}) == methods


def swath(folder, port_file, **port_keys):
    hulls = {
        "port": write_rao(folder / port_file, bending, FREQUENCIES[::5], **port_keys),
        "starboard": write_rao(folder / "starboard.csv", heave, FREQUENCIES[::5]),
    }
    motions = {
        name: write_rao(folder / name, motion, FREQUENCIES[::5], unit=unit)
        for name, motion, unit in [("heave", heave, "m"), ("pitch", pitch, "rad"), ("roll", roll, "rad")]
    }
    return SEA | {"swath": hulls | {"load": "prying_moment", "mass_t": 20, "offset_m": 5}, "motions": motions}


def test_a_swath_hull_with_both_sides_is_accepted_whatever_its_file_is_called(tmp_path):
    named, plain = solve(swath(tmp_path, "port-not-mirrored.csv")), solve(swath(tmp_path, "port.csv"))
    assert any("port-not-mirrored.csv" in text for text in named.assumptions)
    assert named.most_probable_extreme == plain.most_probable_extreme > 0


def test_a_swath_hull_with_one_side_is_refused(tmp_path):
    job = swath(tmp_path, "port.csv", headings=np.arange(0, 181, 30))
    assert refusal(job).startswith("swath.port: needs headings on both sides")


WRONG_METHODS = [
    ("unknown_name", "from"),
    ("unknown_name", samples(10) | {"sample": 5}),
    ("wrong_type", {"name": "monte_carlo", "target_cov": "small"}),
    ("not_a_whole_number", samples(10.5)),
    ("out_of_range", samples(-10)),
    ("over_limit", samples(10**13)),
]


@pytest.mark.parametrize(
    ("code", "key", "value"),
    [
        *[(code, "method", method) for code, method in WRONG_METHODS],
        ("unknown_name", "limit_state", "R - T"),
        ("missing", "variables", {"R": {"mean": 1, "std": 1}}),
        ("invalid", "limit_state", "R - (S"),
    ],
)
@pytest.mark.parametrize("in_a_sweep", [False, True], ids=["alone", "in a sweep"])
def test_a_refusal_has_its_code(code, key, value, in_a_sweep):
    job = margin(3)
    with pytest.raises(InvalidJobError) as refused:
        check(job | ({"sweep": {key: [job[key], value]}} if in_a_sweep else {key: value}))
    assert refused.value.code == code, refused.value
