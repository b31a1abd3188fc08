"""The whole assessment, against SSC-398's indices and against the jobs that it is made of."""

import copy
import csv
import math

import numpy as np
import pytest
from scipy import special, stats

from hullsure.jobs import ShipJob
from hullsure_scheduler import run
from hullsure_scheduler._driver import Driver
from ships import coaster
from support import ROOT, example, refusal, report_of, solve, warned

# One ft·LT in kN·m, one LT/in² in MPa, and one in²·ft in m³.
MOMENT, STRESS, MODULUS = 3.037032, 15.44426, 1.966448e-4
MODES = {
    "initial_yield": "first_yield",
    "ultimate": "hull_collapse",
    "secondary": "panel",
    "tertiary": "plate",
}


def both(hog, sag, unit):
    return {"hog": hog * unit, "sag": sag * unit}


def cruiser(**changes):
    """Cruiser 1. SSC-398 prints means, which are 1.15 times the strengths and 0.8 times the still water."""
    return {
        "kind": "ship",
        "service": "naval",
        "life_years": 15,
        "still_water_knm": 61400 / 0.8 * MOMENT,
        "strengths": {
            "first_yield_knm": both(959670, 1048274, MOMENT / 1.15),
            "ultimate_knm": both(601508, 595640, MOMENT / 1.15),
            "panel_mpa": both(23.256, 23.719, STRESS / 1.15),
            "plate_mpa": both(28.544, 23.565, STRESS / 1.15),
            "modulus_m3": {"keel": 26730 * MODULUS, "deck": 23384 * MODULUS},
        },
        "wave_moments": {
            "storm_knm": both(169100, 198900, MOMENT),
            "lifetime_knm": both(275300, 278100, MOMENT),
        },
    } | changes


def test_the_cruisers_strengths_and_loads_give_its_published_indices():
    with (ROOT / "tests/published/ssc_398_indices.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.reader(file) if row and row[0].startswith("cruiser1-")]
    found = solve(cruiser())
    assert len(rows) == 16
    for label, published, *_ in rows:
        _, term, sense, mode = label.split("-")
        modes = (found.storm if term == "short" else found.lifetime).modes
        assert getattr(modes[MODES[mode]], sense).beta == pytest.approx(float(published), abs=0.02), label
    # SSC-398 finds that this ship alone meets every target for strength.
    assert found.meets_targets
    assert [(each.mode, each.target) for each in found.targets] == list(
        zip(MODES.values(), (6, 4, 3, 2.5), strict=True)
    )
    # SSC-398, section 5.4: a proper chain in sagging, and a reversed one in hogging.
    assert found.lifetime.failure_chain
    assert found.lifetime.failure_chain_by_sense == {"hog": False, "sag": True}
    assert "holds, but not in hogging alone" in dict(found.summary())["Failure chain"]
    assert found.lifetime.factor_of_danger == pytest.approx(4.09 / 7.4, abs=0.005)


def test_the_systems_agree_with_plain_sampling_of_the_reports_limit_states():
    job = cruiser(wave_moments={"lifetime_knm": both(400000, 390000, MOMENT)})
    rng, count = np.random.default_rng(1), 2_000_000

    def lognormal(mean, cov):
        return mean / math.hypot(1, cov) * np.exp(math.sqrt(math.log1p(cov**2)) * rng.standard_normal(count))

    def extreme(mean, cov):
        c = mean * cov * math.sqrt(6) / math.pi
        x0 = mean - 0.5772 * c
        return np.sqrt(2 * c * x0 * np.maximum(x0 / 2 / c - np.log(rng.exponential(size=count)), 0))

    still, kw, kd = (
        rng.normal(mean, mean * cov, count) for mean, cov in ((61400, 0.15), (1, 0.05), (0.7, 0.15))
    )
    hog = still + kw * extreme(400000, 0.1)
    sag = kw * (extreme(390000, 0.1) + kd * extreme(0.4 * 390000, 0.3)) - still
    collapse = (lognormal(601508, 0.1) < hog) | (lognormal(595640, 0.1) < sag)
    keel, deck = lognormal(26730, 0.04), lognormal(23384, 0.04)
    failed = collapse | (lognormal(959670, 0.09) < hog) | (lognormal(1048274, 0.09) < sag)
    for in_hog, in_sag in ((23.256, 23.719), (28.544, 23.565)):
        failed |= (lognormal(in_hog, 0.1) * keel < hog) | (lognormal(in_sag, 0.1) * deck < sag)

    found = solve(job)
    assert found.pf == pytest.approx(collapse.mean(), rel=0.03)
    assert found.check.interval[0] < collapse.mean() < found.check.interval[1]
    anything = found.lifetime.any_failure
    assert anything.pf == pytest.approx(failed.mean(), rel=0.03)
    assert anything.bounds.lower <= anything.pf <= anything.bounds.upper
    assert sum(found.importance.values()) == pytest.approx(1)
    assert found.storm is None


def test_with_normal_laws_and_no_factors_the_index_is_cornells():
    fixed = {"cov": 0}
    uncertainty = {"hull_collapse": {"dist": "normal", "bias": 1, "cov": 0.1}, "wave": {"dist": "normal"}}
    uncertainty |= {"wave_factor": fixed, "slamming": {"bias": 0}, "still_water": {"bias": 1, "cov": 0.2}}
    conditions = {"a": {"share": 1, "still_water_knm": 2e5}, "b": {"share": 3, "still_water_knm": -1e5}}
    moments = {"lifetime_knm": 4e5, "storm_knm": 3e5}
    job = {
        "kind": "ship",
        "service": "commercial",
        "strengths": {"ultimate_knm": 1e6},
        "conditions": conditions,
    }
    report = report_of(job | {"wave_moments": moments, "uncertainty": uncertainty})

    def beta(still, wave):
        return (1e6 - still - wave) / math.hypot(1e5, 0.2 * still, 0.1 * wave)

    found = report.result
    mixed = 0.25 * special.ndtr(-beta(2e5, 4e5)) + 0.75 * special.ndtr(-beta(-1e5, 4e5))
    assert found.lifetime.modes["hull_collapse"].hog.pf == pytest.approx(mixed, rel=1e-5)
    assert found.storm.modes["hull_collapse"].hog.beta == pytest.approx(beta(2e5, 3e5))
    assert found.storm.modes["hull_collapse"].sag.beta == pytest.approx(beta(1e5, 3e5))
    assert [name for name, each in found.uncertainty.items() if each.given] == [
        "hull_collapse", "still_water", "wave", "slamming", "wave_factor"
    ]  # fmt: skip
    assert found.uncertainty["wave"].cov == 0.1
    assert any("nothing is assessed" in text for text in found.assumptions)


@pytest.fixture(scope="module")
def tanker():
    return solve(ROOT / "configs" / "tanker.yaml")


@pytest.mark.slow
def test_each_part_of_the_tanker_is_what_its_own_kind_of_job_gives(tanker, monkeypatch):
    monkeypatch.chdir(ROOT / "configs")
    job, parts = example("tanker"), tanker.parts
    sea = {key: job[key] for key in ("ship", "route", "life_years", "speed_reduction")} | {"rao": "jensen"}
    ballast = job["ship"] | {"draught_m": 8, "block_coefficient": 0.78}

    route = {"kind": "route", "routes": {"r": job["route"]}, "life_years": 25, "wave_heights_m": 10}
    route |= {"sea_states_per_year": 2922, "correlation": 0.6, "target_probability": 0.059}
    height_m = solve(route).routes["r"].design_wave_height_m
    assert tanker.storm.wave_height_m == height_m

    storm = {"kind": "sea_state", "rao": "jensen", "ship": ballast, "wave_height_m": height_m, "risk": 0.5}
    storm |= {"heading_deg": 180, "speed_knots": 6, "nonlinear": job["nonlinear"]}
    worst, loads = solve(storm).responses["response"].worst, tanker.loads["ballast"]
    assert (loads.storm_hog_knm, loads.storm_sag_knm) == (worst.design_hog, worst.design_sag)

    life = solve(sea | {"kind": "long_term", "ship": ballast, "nonlinear": job["nonlinear"]})
    assert (loads.lifetime_hog_knm, loads.lifetime_sag_knm) == (life.hog.median, life.sag.median)

    aged = job["section"] | {"corrosion": job["section"]["corrosion"] | {"age_years": 25}}
    section = solve({"kind": "section", "section": aged})
    assert parts.section == section
    strengths = {(each.mode, each.sense): each for each in tanker.strengths}
    assert strengths["hull_collapse", "sag"].moment_knm == section.ultimate_moment_knm.sag

    trims = {"loaded": {"share": 0.5}, "ballast": {"share": 0.5, "draught_m": 8, "block_coefficient": 0.78}}
    detail = {"kind": "fatigue", "curve": {"name": "D", "second_slope": 5}, "conditions": trims}
    modulus_m3 = section.inertia_m4 / (21.8 - section.neutral_axis_m)
    assert (
        parts.fatigue["deck butt weld"].beta == solve(sea | detail | {"section_modulus_m3": modulus_m3}).beta
    )
    assert parts.frame == solve("tanker-web-frame.yaml")

    panel, loads = section.flanges["sag"].panel, tanker.loads["loaded"]
    variables = {
        "S": {"dist": "lognormal", "mean": 1.15 * panel.stress_mpa, "cov": 0.11},
        "Z": {"dist": "lognormal", "mean": panel.modulus_m3, "cov": 0.04},
        "Ms": {"dist": "normal", "mean": 0.6 * 2.1e6, "cov": 0.25},
        "Mw": {"dist": "rayleigh_extreme", "mean": loads.lifetime_sag_knm, "cov": 0.1},
        "Md": {"dist": "rayleigh_extreme", "mean": 0.2 * loads.lifetime_sag_knm, "cov": 0.3},
        "kw": {"dist": "normal", "mean": 1, "cov": 0.05},
        "kd": {"dist": "normal", "mean": 0.7, "cov": 0.15},
    }
    margin = {"kind": "reliability", "variables": variables, "limit_state": "1000*S*Z - Ms - kw*(Mw + kd*Md)"}
    alone = solve(margin | {"method": {"name": "sorm", "fitting": "point"}})
    assert tanker.lifetime.modes["panel"].sag.conditions["loaded"].beta == pytest.approx(alone.beta, abs=1e-9)


def test_the_tankers_collapse_joins_the_hull_and_the_frame(tanker):
    hull, frame = tanker.check.approximated_pf, tanker.parts.frame
    assert tanker.pf == pytest.approx(hull + frame.pf - hull * frame.pf)
    assert tanker.beta == pytest.approx(-stats.norm.ppf(tanker.pf))
    assert max(hull, frame.interval[0]) * 0.999 <= tanker.bounds.lower <= tanker.pf <= tanker.bounds.upper
    assert hull == pytest.approx(tanker.check.pf, rel=0.1)
    assert tanker.importance["frame"] == pytest.approx(frame.pf / tanker.pf, rel=0.01)


def test_age_lowers_every_index_once_the_coating_has_failed(tanker):
    assert [each.age_years for each in tanker.by_age] == [0, 5, 10, 15, 20, 25]
    for betas in ([each.modes[mode] for each in tanker.by_age] for mode in MODES.values()):
        assert betas[0] == betas[1]
        assert (np.diff(betas[1:]) < 0).all()
    assert (np.diff([each.fatigue["deck butt weld"] for each in tanker.by_age[1:]]) < 0).all()
    assert tanker.by_age[-1].beta == tanker.beta


def indices(result):
    return np.array([result.beta, *(each.beta for each in result.targets)])


def test_thicker_plating_raises_and_a_rougher_route_lowers_every_index():
    job = coaster()
    thicker = copy.deepcopy(job)
    for plate in thicker["section"]["plates"]:
        plate["t_mm"] += 1
    usual = indices(solve(job))
    assert (indices(solve(thicker)) > usual).all()
    baltic = indices(solve(job | {"route": {"zones": {"5": 15}}}))
    assert (indices(solve(job | {"route": {"zones": {"5": 10, "9": 5}}})) < baltic).all()
    assert (indices(solve(job | {"age_years": 10})) > usual).all()


def test_a_sweep_over_routes_computes_the_section_once_and_each_case_is_its_own_job(monkeypatch):
    sent, take = [], Driver.take

    def noting(driver, ticket):
        dispatch = take(driver, ticket)
        sent.extend(task.function.name for task in dispatch.bundle.tasks if not dispatch.models_wanted)
        return dispatch

    monkeypatch.setattr(Driver, "take", noting)
    routes = [{"zones": {zone: 15}} for zone in ("11", "16", "26", "47")]
    swept = solve(coaster(sweep={"route": routes}))
    # Once for each of the two ages.
    assert sum(name.endswith("describe_section") for name in sent) == 2
    assert swept.cases[2].result == solve(coaster(route=routes[2]))


def test_a_strength_that_is_given_falls_with_age_as_the_sections_does():
    own = {(each.mode, each.sense): each for each in solve(coaster(age_years=0)).strengths}
    new = {"ultimate_knm": {"sag": 2 * own["hull_collapse", "sag"].moment_knm}, "panel_mpa": {"sag": 200}}
    aged, given = (solve(coaster(strengths=each)) for each in (None, new))
    old, found = ({(each.mode, each.sense): each.moment_knm for each in r.strengths} for r in (aged, given))
    assert found["hull_collapse", "sag"] == pytest.approx(2 * old["hull_collapse", "sag"])
    assert found["hull_collapse", "hog"] == old["hull_collapse", "hog"]
    deck = solve(coaster(age_years=0)).parts.section.modulus_m3.deck
    assert found["panel", "sag"] == pytest.approx(
        200e3 * deck * old["panel", "sag"] / own["panel", "sag"].moment_knm
    )


def test_a_life_that_differs_from_a_traced_age_only_by_rounding_is_assessed():
    # These add up to 15.299999999999999, and the last fifth of the life is 15.3.
    result = solve(coaster(route={"zones": {"5": 7.1, "9": 8.2}}, life_years=None, ages_years=None))
    assert result.by_age[-1].age_years == 15.3
    assert result.beta == pytest.approx(result.by_age[-1].beta, abs=1e-6)


def test_a_given_storm_has_its_chance_of_being_met_and_leaves_the_life_alone():
    usual, mild = solve(coaster()), solve(coaster(storm={"wave_height_m": 12.5, "tz_s": [7, 9, 11]}))
    assert mild.lifetime == usual.lifetime
    assert usual.storm.encounter_probability == 0.059
    assert usual.storm.wave_height_m > 12.5
    assert 0.059 < mild.storm.encounter_probability < 1


def test_a_climate_a_job_object_and_first_order_indices_work_too():
    job = coaster(route=None, climate="iacs-rec34-rev1", years_at_sea=20, method="form")
    report = run(ShipJob(**job), "inline", store=":memory:")
    assert report.result == solve(job)
    assert warned(report, "The error of FORM is not known")


@pytest.mark.parametrize("factor", [0.02, 0.1, 0.2, 0.25, 0.3, 0.4, 5, 40])
def test_a_hull_far_too_weak_or_too_strong_still_gets_an_answer(factor):
    report = report_of(cruiser(strengths={"ultimate_knm": factor * 6e5 * MOMENT}))
    assert (report.result.beta > 4) == (factor > 1)
    assert warned(report, "Check the units") == (not 0.2 < factor < 40)


SECTION = coaster()["section"]
FRAME = example("portal-frame")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"service": None}, "service: is missing"),
        ({"conditions": None}, "needs one of conditions, still_water_knm"),
        ({"conditions": {"a": {"share": 1}}}, "conditions.a.still_water_knm: is missing"),
        ({"section": None, "ages_years": None}, "section: is needed, or else `strengths`"),
        ({"route": None}, "route: is needed, or else a `climate`"),
        ({"route": {"zones": {"200": 1}}}, "route.zones.200: unknown zone"),
        ({"ship": None}, "ship: is needed, or else transfer functions"),
        ({"method": "auto"}, "method: must be sorm or form"),
        ({"ages_years": [200]}, "section.corrosion: at 200 years"),
        ({"section": SECTION | {"corrosion": None}}, "ages_years: has no effect unless"),
        ({"section": SECTION | {"vary": {"all.t_factor": 1}}}, "section.vary: has no use here"),
        ({"fatigue": {"a": {"curve": "D", "z_m": 7200}}}, "fatigue.a.z_m"),
        ({"fatigue": {"a": {"curve": "D", "z_m": 12}}}, "fatigue.a.z_m: is outside the section"),
        ({"fatigue": {"a": {"curve": "D"}}}, "fatigue.a: needs one of z_m"),
        ({"uncertainty": {"waves": {"cov": 0.2}}}, "did you mean 'wave'?"),
        ({"uncertainty": {"panel": {"bias": 0}}}, "uncertainty.panel.bias: must be above 0"),
        (
            {"rao": {"formula": "jensen", "factor": 0.001, "gives": "MN·m"}},
            "rao: must be the vertical bending",
        ),
        ({"targets": {"frame": 3}}, "targets.frame: has no use without a frame"),
        ({"frame": FRAME | {"check": False}}, "frame.check: is needed"),
        ({"frame": FRAME | {"seed": 3}}, "frame.seed: belongs to the whole job"),
        ({"frame": "../frame.yaml"}, "frame: must be in this job's folder"),
    ],
)
def test_a_faulty_job_is_refused_with_its_cause(changes, message):
    assert message in refusal(coaster(**changes))


def test_a_fault_in_the_frames_own_file_or_table_is_placed_there(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "configs" / "tanker-web-frame.yaml").read_text()
    (tmp_path / "web.yaml").write_text(text.replace("to: crown", "to: crow"))
    line = text.splitlines().index("  deck: {from: gunwale, to: crown, section: deck transverse}") + 1
    assert refusal(coaster(frame="web.yaml")).startswith(f"web.yaml:{line}: members.deck.to: unknown node")
    (tmp_path / "nodes.csv").write_text("node,x,y\n1,0,0\n2,0,high\n")
    assert refusal(coaster(frame=FRAME | {"nodes": "nodes.csv"})).startswith("nodes.csv:3: y: ")
