"""SSC-398's chapter 7. Its stresses are in ksi."""

import pytest

from hullsure.jobs.fatigue.schema import Uncertainty, product_of
from sources import SSC_398
from support import solve

KSI = 6.894757
# Table 7.7: the largest range, the cycles and Weibull's shape.
SHIPS = {
    "cruiser 1": (61.9, 8.89e7, 0.923),
    "cruiser 2": (39.0, 9.56e7, 0.822),
    "tanker": (48.0, 5.99e7, 0.918),
    "SL-7": (39.5, 5.56e7, 0.888),
}
ENDURANCE_LIMITS = {"B": 18.0, "C": 14.8, "F": 8.1}
MUNSE = {"C": "munse-3", "F": "munse-25A"}
# The ship, concentration, curve and equivalent stress; then β plainly, with an endurance limit, and on
# Munse's curve. Case 1 prints a concentration of 2.45, but all its results are those of 2.55.
CASES = {
    "1a": ("cruiser 1", 2.55, "HY-80", 29.5, 3.81, None, None),
    "1b": ("cruiser 1", 2.55, "B", 17.0, -2.46, -1.19, None),
    "2": ("cruiser 1", 0.625 * 1.88, "C", 7.08, 0.514, 1.65, 1.41),
    "3": ("cruiser 1", 0.968, "F", 5.19, -1.15, -0.78, 3.33),
    "4": ("cruiser 1", 0.417 * 1.28, "F", 2.87, 1.24, 1.62, 6.6),
    "5": ("cruiser 2", 2.0, "F", 5.49, -1.47, -0.15, 2.28),
    "6": ("cruiser 2", 2.56, "C", 8.03, -0.149, 2.8, 0.33),
    "7a": ("tanker", 1, "C", 4.74, 2.83, 4.64, 3.86),
    "7b": ("tanker", 1, "F", 4.22, 0.209, 0.91, 4.69),
    "8": ("SL-7", 2.2, "C", 8.19, 0.46, 3.07, 0.941),
    "9": ("SL-7", 1.2, "C", 4.47, 3.2, None, 4.15),
}


def detail(case, **keys):
    ship, concentration, curve, *_ = CASES[case]
    largest, cycles, shape = SHIPS[ship]
    ranges = {"largest_mpa": largest * KSI, "cycles": cycles, "shape": shape}
    job = {"kind": "fatigue", "curve": curve, "ranges": ranges, "stress_concentration": concentration}
    return solve(job | {"life_years": 15, "format": "lognormal"} | keys)


def nominal_limit(case):
    """The report compares the endurance limit with the stress before its concentration."""
    _, concentration, curve, *_ = CASES[case]
    return {"name": curve, "endurance_limit": True, "knee_mpa": concentration * ENDURANCE_LIMITS[curve] * KSI}


@pytest.mark.parametrize("case", CASES)
def test_tables_7_10_to_7_19(case):
    _, _, curve, equivalent, plain, limited, munse = CASES[case]
    result = detail(case)
    assert result.equivalent_range_mpa == SSC_398.prints(
        "Tables 7.10 to 7.19: equivalent stress ranges, MPa", equivalent * KSI, rel=3e-3
    )
    assert result.beta == SSC_398.prints("Tables 7.10 to 7.19: β in fatigue", plain, abs=0.01)
    assert limited is None or detail(case, curve=nominal_limit(case)).beta == SSC_398.prints(
        "Tables 7.10 to 7.19: β with the report's endurance limit", limited, abs=0.035
    )
    assert munse is None or detail(case, curve=MUNSE[curve]).beta == SSC_398.prints(
        "Tables 7.10 to 7.19: β on Munse's curves", munse, abs=0.01
    )


def test_by_default_the_endurance_limit_is_that_of_the_stress_at_the_detail():
    why = "The report compares the limit with the stress before its concentration, which is unsafe."
    assert detail("6", curve={"name": "C", "endurance_limit": True}).beta == SSC_398.recomputed(
        "Fatigue case 6: β with the endurance limit at the detail", 0.3, abs=5e-3, printed=2.8, why=why
    )


@pytest.mark.parametrize(
    ("treatment", "beta"),
    [("heat_treatment", 2.55), ("tig_dressing", 2.67), ("grinding", 2.67), ("hammer_peening", 3.45)],
)
def test_the_weld_treatments_of_table_7_20(treatment, beta):
    treated, plain = (
        detail("2", curve=nominal_limit("2"), treatment=each).beta for each in (treatment, None)
    )
    assert treated - plain == SSC_398.prints(
        "Table 7.20: gain in β from weld treatments", beta - 1.65, abs=0.015
    )


@pytest.mark.parametrize(
    ("ship", "hog", "sag"),
    [
        ("cruiser 1", (0.961, 1.41), (0.901, 1.31)),
        ("cruiser 2", (0.926, 0.736), (0.739, 0.432)),
        ("SL-7", (0.948, 0.821), (0.836, 0.722)),
    ],
)
def test_ranges_from_hogging_and_sagging(ship, hog, sag):
    largest, cycles, shape = SHIPS[ship]
    laws = {key: {"shape": law[0], "scale_mpa": law[1] * KSI} for key, law in (("hog", hog), ("sag", sag))}
    found = detail("2", ranges=laws | {"cycles": cycles}).ranges
    assert (found.shape, found.largest_mpa) == SSC_398.prints(
        "Table 7.7: shape and largest range, MPa", (shape, largest * KSI), rel=0.01
    )


def test_weibulls_law_from_the_lifetime_maximum_of_table_7_4():
    stresses = [29.8, 31.7, 33.5, 35.4, 37.3, 39.1, 41.0, 42.9, 44.7, 46.6]
    chances = [0.9945, 0.8729, 0.5587, 0.2774, 0.1214, 0.0504, 0.0206, 0.0083, 0.0034, 0.0014]
    points = [[stress * KSI, chance] for stress, chance in zip(stresses, chances, strict=True)]
    found = detail("2", ranges={"lifetime_maximum": points, "cycles": 8.89e7}).ranges
    assert (found.shape, found.scale_mpa) == SSC_398.prints(
        "Table 7.4: Weibull's shape and scale, MPa", (0.901, 1.31 * KSI), rel=0.01
    )


def test_the_design_curves_of_table_7_1():
    printed = {
        "B": 1.01e15,
        "C": 4.23e13,
        "D": 1.52e12,
        "E": 1.04e12,
        "F": 6.3e11,
        "F2": 4.3e11,
        "G": 2.5e11,
        "W": 1.6e11,
    }
    assert {name: detail("2", curve=name).curve.design_constant for name in printed} == pytest.approx(
        printed, rel=0.025
    )
    for name, limit in ENDURANCE_LIMITS.items():
        knee = detail("2", curve={"name": name, "endurance_limit": True}).curve.knee_mpa
        assert knee / KSI == SSC_398.prints("Table 7.1: endurance limits, ksi", limit, abs=0.05)


def test_the_stress_errors_of_table_7_8():
    errors = [Uncertainty(cov=0.1)] * 2 + [Uncertainty(tolerance=0.1)] * 3
    assert (product_of(errors[-1:]).cov, product_of(errors).cov) == SSC_398.prints(
        "Table 7.8: COVs of the stress", (0.037, 0.155), abs=1e-3
    )
