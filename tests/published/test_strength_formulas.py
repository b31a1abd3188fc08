"""The closed-form strengths against the tables of SSC-398, SSC-354 and Pu's thesis."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, optimize

from hullsure import strength
from hullsure.strength import OutOfRangeWarning, calibrate
from hullsure.strength._panels import Strip, carlsen_modes
from sources import PU, SSC_354, SSC_398
from support import refusal, reliability, report_of, solve, warned

pytestmark = pytest.mark.filterwarnings("ignore::hullsure.strength.OutOfRangeWarning")
HERE = Path(__file__).parent
STEEL = {"yield_stress": 313, "modulus": 207_000}
PLATES = STEEL | {"breadth": np.array([800, 700, 600, 400, 320, 260]), "thickness": 10, "tension_zone": 4.5}


def table(name):
    with (HERE / f"{name}.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0] if key != "model"}


def on(formula, columns):
    return formula(**{key: columns[key] for key in formula.parameters if key in columns})


@pytest.mark.parametrize(
    "name",
    [
        "vasta",
        "caldwell",
        "mansour_faulkner",
        "viner",
        "faulkner_sadden",
        "valsgaard_steen",
        "frieze_lin",
        "paik_mansour",
    ],
)
def test_table_2_2_2_of_ssc_398(name):
    why = "The printed table, with two areas solved from its plastic moments, and its slipped cells put back."
    hulls, formula = table("ssc_398_hulls"), getattr(strength, f"hull_{name}")
    hulls["plastic_moment"], hulls["section_modulus"] = (
        9.8e6 * hulls["plastic_tm"],
        1e3 * hulls["modulus_cm3"],
    )
    hulls["yield_stress"] = np.where(hulls["hogging"], hulls["bottom_yield"], hulls["deck_yield"])
    ratios = on(formula, hulls) / hulls["plastic_moment"]
    assert np.minimum(ratios, 1) == SSC_398.recomputed(
        "Table 2.2.2: ultimate over plastic moment, by eight formulas", hulls[name], abs=0.002, why=why
    )
    tested = calibrate(observed=hulls["test"][:7], predicted=hulls[name][:7])
    assert (formula.bias, formula.cov) == pytest.approx((tested.bias, tested.cov), abs=5e-4)


def test_the_double_hull_in_hogging_is_outside_paik_and_mansours_stress_block():
    with pytest.warns(
        OutOfRangeWarning, match="elastic height over the depth from 0 up to 1, and that is 1.1"
    ):
        on(strength.hull_paik_mansour, table("ssc_398_hulls"))


def test_moments_together_and_adequacy():
    assert strength.interaction_factor(deck_area=1, bottom_area=1, side_area=1) == 0.75
    assert strength.moment_interaction(vertical=[0.8, -0.5], horizontal=[0.5, 0.8]) == pytest.approx([0, 0])
    assert strength.adequacy(capacity=3, demand=[1, 1.5, -1], safety_factor=2) == pytest.approx([0.2, 0, 1])


def test_pus_plates_at_their_means():
    # Computed independently, from the formulas that give his Table 4.14.
    faulkner = [0.41282, 0.45225, 0.51058, 0.7675, 0.89594, 0.95928]
    assert strength.plate_faulkner(**PLATES) / 313 == pytest.approx(faulkner, abs=1e-5)
    bowed = strength.plate_guedes_soares(**PLATES, deflection=[1.161, 0.889, 0.653, 0.29, 0.186, 0.123])
    assert bowed / 313 == pytest.approx([0.51808, 0.53112, 0.56812, 0.76736, 0.8566, 0.88581], abs=1e-5)


def test_plates_that_have_no_published_example_by_hand():
    plate = {"breadth": 50, "thickness": 1, "yield_stress": 1, "modulus": 625}
    assert strength.plate_ssc398(**plate, length=150) == 0.8125
    assert strength.plate_ssc398(**plate | {"breadth": 200}, length=50) == pytest.approx(
        0.8125 / 4 + 0.06 * 1.25**2
    )
    assert strength.plate_faulkner(**plate, clamped=1) == pytest.approx(0.86)
    assert strength.plate_carlsen(**plate, tension_zone=5, deflection=0.4) == pytest.approx(
        0.825 * 0.85 / 1.25
    )
    assert strength.plate_vilnay(**plate, deflection=0.4) == pytest.approx(0.7975 * 0.75 + 0.124)
    assert strength.plate_vilnay(**plate, deflection=0.4, tension_zone=5) == pytest.approx(0.643828, abs=1e-6)
    assert strength.plate_transverse(**plate, length=150) == pytest.approx(0.225 + 1.9 / 6 * 0.775)
    assert strength.effective_breadth(span=[3.5, 8], breadth=1) == pytest.approx([0.875, 1])
    assert strength.plate_imperial(**plate, deflection=0.4, tension_zone=5) == pytest.approx(0.70125)

    def effective(deflection):
        def stretch(k):
            return math.pi**2 / 32 * deflection**2 * (k * k + 2 * k)

        return 1 - stretch(optimize.brentq(lambda k: k / (1 + k) * 3.61 / 4 + 2 * stretch(k) - 2, 0, 99)) / 2

    found = strength.plate_imperial(**plate, deflection=0.9, tension_zone=5)
    assert found == pytest.approx(0.70125 * effective(0.9) / effective(0.4))


def test_the_elastic_plate_of_table_12_7():
    why = "The report's quarter model admits no mode with two half-waves, which governs."
    assert 27 * strength.plate_buckling(
        length=102, breadth=54, thickness=0.5, modulus=2.1e6
    ) == SSC_354.recomputed(
        "Table 12.7: buckling load of a plate, kgf", 17632, rel=1e-3, printed=26756, why=why
    )


def test_pus_stiffened_plates_at_their_means():
    panels = STEEL | {"web_height": 150, "web_thickness": 10, "tension_zone": 4.5}
    panels |= {
        "breadth": [508, 508, 508, 300],
        "thickness": [9.5, 9.5, 9.5, 10],
        "span": [2000, 3500, 5000, 4000],
    }
    assert strength.panel_faulkner(**panels) / 313 == pytest.approx(
        [0.63134, 0.53613, 0.36851, 0.6816], abs=1e-5
    )
    assert strength.panel_pu(**panels, deflection=0.1) / 313 == pytest.approx(
        [0.68378, 0.58198, 0.38187, 0.65906], abs=1e-5
    )


def test_carlsens_table_4_7():
    rows = table("pu_carlsen")
    web = rows["area"] * rows["breadth"] / (1 + rows["flange"])
    sizes = {"breadth": rows["breadth"], "thickness": 1, "web_height": 1e4, "web_thickness": web / 1e4}
    sizes |= {
        "flange_breadth": rows["flange"] * web,
        "flange_thickness": 1,
        "yield_stress": 320,
        "modulus": 206_000,
    }
    sizes = {key: value + 0 * web for key, value in sizes.items()}
    whole = Strip(span=web, **sizes).whole
    span = rows["column"] * np.pi * np.sqrt(whole.inertia / whole.area * 206_000 / 320)
    found = np.array(carlsen_modes(Strip(span=span, **sizes))) / 320
    assert found == PU.prints(
        "Table 4.7: Carlsen's stiffened plates", np.array([rows["plate"], rows["stiffener"]]), abs=0.01
    )
    assert strength.panel_carlsen(span=span, **sizes) / 320 == pytest.approx(found.min(axis=0))


def test_panels_that_have_no_published_example_by_hand():
    # Its area is 6,000, its centroid is 27.5 from the middle of the plate, and its plate slenderness is 1.
    panel = {"breadth": 400, "thickness": 10, "web_height": 155, "web_thickness": 2000 / 155}
    panel |= {"yield_stress": 256, "modulus": 409_600}
    inertia = 4000 * (100 / 12 + 27.5**2) + 2000 * (155**2 / 12 + 55**2)
    span = math.pi * math.sqrt(inertia / 6000 * 1600)
    assert strength.panel_paik_lee(**panel, span=span) == pytest.approx(256 / math.sqrt(2.222))
    assert strength.panel_paik_lee(**panel, span=5 * span) == pytest.approx(256 / 25)

    def tip_stress(mean):
        return mean * (1 + 10 * 132.5 * 6000 / inertia / (1 - mean / 256)) - 256

    assert strength.panel_imperial(**panel, span=span, bow=10) == pytest.approx(
        optimize.brentq(tip_stress, 0, 255)
    )
    polar = inertia + 4000 * 400**2 / 12 + 2000 * (2000 / 155) ** 2 / 12
    about_the_plate = polar + 6000 * 27.5**2
    twisting = 409_600 / 2.6 * (400 * 1000 + 155 * (2000 / 155) ** 3) / 3 / about_the_plate
    elastic = np.roots([polar / about_the_plate, -256 - twisting, 256 * twisting]).min()
    assert strength.panel_ssc398(**panel, span=span) == pytest.approx(256 * (1 - 0.24 * 256 / elastic))
    bent = strength.panel_ssc398(**panel, span=span, moment_ratio=0.25) / (256 * 0.76)
    assert bent + 0.25 / (1 - bent) == pytest.approx(1)


def test_the_42_panels_of_ssc_354():
    panels = table("ssc_354_panels")
    plating = panels["breadth"] * panels["thickness"]
    bar = (
        panels["web_height"] * panels["web_thickness"] + panels["flange_breadth"] * panels["flange_thickness"]
    )
    ratios = (
        on(strength.panel_ssc354, panels)
        * (plating + bar)
        / (plating * panels["yield_stress"] + bar * panels["web_yield"])
    )
    why = "37 are within 0.011 of those printed. Five slender plates seem to come from fitted curves."
    assert ratios == SSC_354.recomputed(
        "Strength ratios of 42 flat panels", panels["recomputed"], abs=1e-3, printed=panels["theory"], why=why
    )
    assert np.count_nonzero(np.abs(ratios - panels["theory"]) <= 0.011) == 37
    result = solve(
        {
            "kind": "calibration",
            "tests": str(HERE / "ssc_354_panels.csv"),
            "observed": "test",
            "predicted": "theory",
        }
    )
    assert (result.bias, result.cov) == pytest.approx((strength.panel_ssc354.bias, 0.149), abs=1e-3)


def test_the_21_cylinders_of_ssc_354():
    rows = table("ssc_354_cylinders")
    stringer = on(strength.cylinder_stringer, rows)
    assert stringer / rows["yield_stress"] == SSC_354.prints(
        "Strength ratios of 21 stringer cylinders", rows["theory"], abs=0.005
    )
    crushed = on(strength.cylinder_stringer_crushing, rows) / (stringer * rows["area"])
    assert crushed == pytest.approx(rows["stringer_residual"], rel=0.012)
    smeared = rows | {"thickness": rows["ring_thickness"], "length": 10 * rows["radius"]}
    ring = on(strength.cylinder_ring, smeared | {"radius": rows["radius"] + rows["ring_thickness"] / 2})
    assert ring / rows["yield_stress"] == SSC_354.prints(
        "Strength ratios of 21 ring cylinders", rows["ring"], rel=0.012
    )
    assert on(strength.cylinder_ring_crushing, smeared) / (ring * rows["area"]) == pytest.approx(
        rows["ring_residual"], rel=0.012
    )


def test_cylinders_under_pressure_and_dented():
    shell = {"radius": 2000, "thickness": 10, "length": 3000, "yield_stress": 355, "modulus": 206_000}
    lobes = (np.arange(2, 99) * 1.5 / np.pi) ** 2
    factor = ((1 + lobes) ** 2 / lobes + 12 * 0.91 * 450**2 / (np.pi**4 * lobes * (1 + lobes) ** 2)).min()
    elastic = factor * np.pi**2 * 206_000 / (12 * 0.91) / 300**2 / 200
    assert strength.cylinder_pressure(**shell) == pytest.approx(elastic / 2)
    del shell["modulus"]
    assert strength.cylinder_dent_force(**shell, dent=2000) == pytest.approx(8 * 355 * 2000**2 * 10 / 3000)
    energy = integrate.quad(lambda dent: strength.cylinder_dent_force(**shell, dent=dent), 0, 300)[0]
    assert strength.cylinder_dent_energy(**shell, dent=300) == pytest.approx(energy)


def test_the_calibration_of_pus_table_4_12():
    tests = [76, 73, 91, 83, 69, 61, 82, 83, 72, 65, 90, 68, 84, 73, 88, 70, 79, 73, 94, 87, 81, 90]
    theory = [69, 57, 81, 82, 63, 60, 75, 76, 55, 53, 76, 68, 75, 67, 77, 66, 73, 66, 80, 77, 70, 79]
    found = calibrate(observed=tests, predicted=theory)
    assert (found.bias, found.cov) == PU.prints(
        "Table 4.12: bias and COV of a formula", (1.121, 0.071), abs=0.005
    )
    # Student's t and chi-squared for 21 degrees of freedom, from tables.
    assert found.bias_interval[1] - found.bias == pytest.approx(
        2.080 * found.bias * found.cov / 22**0.5, rel=1e-3
    )
    assert found.cov_interval == pytest.approx(
        [found.cov * (21 / x) ** 0.5 for x in (35.479, 10.283)], rel=1e-3
    )


def test_a_calibration_reports_a_trend_and_names_a_bad_row(tmp_path):
    job = {
        "kind": "calibration",
        "observed": "load",
        "predicted": "plate_faulkner(breadth=b, thickness=1, yield_stress=1, modulus=900)",
    }
    breadths = np.arange(40.0, 200, 10)
    loads = (60 / breadths - 900 / breadths**2) * (1 + breadths / 500)
    report = report_of(job | {"tests": {"b": breadths.tolist(), "load": loads.tolist()}})
    assert report.result.trends["b"] == pytest.approx(1)
    assert warned(report, "changes with predicted, b")
    assert warned(report, "plate slenderness up to 5, and that is 5.33")
    (tmp_path / "tests.csv").write_text("b,load\n40,1\n-50,1\n60,1")
    assert "tests.csv:3: predicted is nan" in refusal(job | {"tests": str(tmp_path / "tests.csv")})


def law(dist, mean, cov):
    return {"dist": dist, "mean": mean, "cov": cov}


def faulkner_panel(arguments="", **changes):
    sizes = {
        "b": (508, 0.01),
        "t": (9.5, 0.04),
        "a": (3500, 0.01),
        "hw": (150, 0.04),
        "tw": (10, 0.04),
        "eta": (4.5, 0.07),
    }
    variables = {key: law("normal", *size) for key, size in sizes.items()} | {
        "Xm": law("normal", 1.041, 0.117)
    }
    variables |= {"sy": law("lognormal", 313, 0.08), "sw": law("lognormal", 313, 0.08)}
    variables |= {"E": law("lognormal", 207e3, 0.04), "load": law("gumbel", 80, 0.2)}
    arguments = arguments or "web_height=hw, web_thickness=tw, web_yield=sw, tension_zone=eta"
    # Pu's margin has the ratio to the mean yield stress, times that of the plate.
    share = "sy*(b*t + hw*tw)/(sy*b*t + sw*hw*tw)"
    panel = f"panel_faulkner(span=a, breadth=b, thickness=t, yield_stress=sy, modulus=E, {arguments})"
    return reliability(f"Xm*{share}*{panel} - load", **variables | changes)


def test_a_formula_in_a_limit_state_gives_table_4_16():
    report = report_of(faulkner_panel())
    assert report.result.beta == pytest.approx(3.031, abs=1e-3)
    assert not warned(report, "holds for")
    assert solve(faulkner_panel() | {"method": "auto"}).beta == pytest.approx(2.98, abs=0.02)
    assert warned(
        report_of(faulkner_panel(tw=6)), "At the medians, panel_faulkner holds for a flat bar's height"
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("hw, tw", "takes its arguments by name"),
        ("web_heigt=hw", "did you mean 'web_height'"),
        ("web_height=hw", "needs web_thickness"),
        ("span=3", "span is given twice"),
    ],
)
def test_wrong_arguments_are_named(arguments, message):
    assert message in refusal(faulkner_panel(arguments))


def test_an_impossible_argument_is_an_error_in_python():
    with pytest.raises(ValueError, match="thickness cannot be 0"):
        strength.plate_faulkner(**PLATES | {"thickness": 0})
    with pytest.raises(TypeError, match="thikness"):
        strength.plate_faulkner(**PLATES, thikness=1)
