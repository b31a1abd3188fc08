"""SSC-398, chapters 5 and 6.

The tables beside this file hold the report's figures. Where those do not follow from its inputs, they hold an
independent recomputation instead, and say so.
"""

import csv
from functools import cache
from pathlib import Path

import pytest
from scipy import special

from sources import SSC_398
from support import ROOT, STANDARD, example, normal, reliability, solve

SHIPS = str(ROOT / "configs" / "four-ships.csv")
SHIP_NAMES = {"cruiser1": "cruiser 1", "cruiser2": "cruiser 2", "sl7": "the SL-7", "tanker": "the tanker"}
MEASURES = {"u": "design points", "alpha": "α", "abs_alpha": "α", "delta": "δ", "eta": "η"}
OTHER_INPUTS = (
    "The report's runs for the tanker used other inputs than it prints, such as another section modulus."
)
WHY = {
    "Table": OTHER_INPUTS,
    "Tables": OTHER_INPUTS,
    "Figure": "Some of the figure's cells repeat others or Table 5.4.3. For the rest no cause was found.",
}
PUBLISHED = ["Mu", "Msw", "Mw", "Md", "kw", "kd"]


def table(name):
    with (Path(__file__).parent / f"ssc_398_{name}.csv").open() as file:
        return list(csv.DictReader(file))


def expected(what, value, source, printed="", **tolerance):
    if source == "published":
        return SSC_398.prints(what, float(value), **tolerance)
    printed = [float(printed)] if printed else []
    return SSC_398.recomputed(what, float(value), printed=printed, why=WHY[what.split()[0]], **tolerance)


def by_label(job):
    return {case.parameters["label"]: case.result for case in solve(job).cases}


@cache
def first_order():
    return by_label(example("four-ships", sweep=SHIPS, method="form", sensitivities=True))


def sample_case(**changes):
    return solve(example("cruiser-sagging", sweep=None, **changes))


@pytest.mark.parametrize("fitting", ["point", "curvature"])
def test_all_68_safety_indices(fitting):
    job = example("four-ships", sweep=SHIPS, method={"name": "sorm", "fitting": fitting})
    results = by_label(ROOT / "configs" / "four-ships.yaml" if fitting == "point" else job)
    rows = table("indices")
    assert len(results) == len(rows) == 68
    # The report's program fitted points. Curvatures at the design point come within its tolerance for FORM.
    tolerance = 0.02 if fitting == "point" else 0.05
    for row in rows:
        result = results[row["label"]]
        ship, term = row["label"].split("-")[:2]
        what = f"Table 5.4.3: β of {SHIP_NAMES[ship]}, {term} term"
        beta = expected(what, row["beta"], row["source"], row["printed"], abs=tolerance)
        assert result.beta == (
            beta if fitting == "point" else pytest.approx(float(row["beta"]), abs=tolerance)
        ), row
        assert result.sorm.form_beta == pytest.approx(float(row["form_beta"]), abs=0.001), row


def test_sensitivities_of_tables_6_1_3_to_6_2_8():
    tolerances = {"u": 0.015, "alpha": 0.003, "abs_alpha": 0.003, "delta": 0.003, "eta": 0.01}
    rows = table("sensitivities")
    assert len({row["label"] for row in rows}) == 27
    for row in rows:
        measure = row["measure"]
        for name, found in first_order()[row["label"]].sensitivities.items():
            value = abs(found.alpha) if measure == "abs_alpha" else getattr(found, measure)
            what = f"Tables 6.1.3 to 6.2.8: {MEASURES[measure]}"
            assert value == expected(what, row[name] or 0, row["source"], abs=tolerances[measure]), (
                row,
                name,
            )
            assert found.gamma == pytest.approx(found.alpha)


def test_mean_value_and_first_order_indices_of_figure_5_5_1():
    job = example("four-ships", sweep=SHIPS, method="fosm", correlations=[["Mw", "Md", 0.4]])
    # The report gives no correlation; 0.4 was fitted to its six cruiser cases in sagging.
    job["variables"] |= {"kw": 1, "kd": 0.7}
    results = by_label(job)
    for row in table("comparison"):
        assert results[row["label"]].beta == expected(
            "Figure 5.5.1: mean-value β", row["mean_value_beta"], row["mean_value_source"], abs=0.01
        ), row
        assert first_order()[row["label"]].beta == expected(
            "Figure 5.5.1: β by FORM", row["form_beta"], row["form_source"], abs=0.012
        ), row


def test_the_sample_case_of_tables_5_4_2_and_6_1_2():
    result = sample_case(method={"name": "sorm", "fitting": "point"}, sensitivities=True)
    assert result.sorm.form_beta == SSC_398.prints("Table 5.4.2: β by FORM", 6.4746, abs=0.002)
    assert (result.sorm.hohenbichler, result.sorm.tvedt) == SSC_398.prints(
        "Table 5.4.2: β by SORM, after Hohenbichler and Tvedt", (6.4669, 6.467), abs=0.002
    )
    measures = [result.sensitivities[name] for name in PUBLISHED]
    assert [each.delta for each in measures] == SSC_398.prints(
        "Table 6.1.2: δ", [0.8024, 0.1313, -0.35104, -0.37404, -0.2994, -0.2075], abs=0.001
    )
    assert [each.eta for each in measures] == SSC_398.prints(
        "Table 6.1.2: η", [-2.2182, -0.1116, -1.39957, -0.41753, -0.5805, -0.2787], abs=0.002
    )
    # Recomputed independently: by the Hessian, and by importance sampling to 0.003.
    assert sample_case(method="sorm").beta == pytest.approx(6.4548, abs=2e-4)
    assert sample_case(method={"name": "auto", "target_cov": 0.005}).beta == pytest.approx(6.456, abs=0.003)


@pytest.mark.parametrize(
    ("loaded", "ballast", "beta"),
    [
        (9.36e-4, 3.4e-6, 3.31),
        (3.98e-9, 5.67e-5, 4.03),
        (0.401, 0.015, 0.81),
        (3.45e-5, 0.0427, 2.03),
        (0.284, 0.00842, 1.05),
        (0.271, 0.695, 0.04),
        (0.0212, 1.85e-4, 2.3),
        (1.79e-4, 0.00539, 2.77),
    ],
)
def test_the_tankers_conditions_mix_as_in_table_5_4_3(loaded, ballast, beta):
    conditions = {
        name: {"share": 0.5, "variables": {"index": -special.ndtri(pf)}}
        for name, pf in (("loaded", loaded), ("ballast", ballast))
    }
    result = solve(reliability("index - x", extra={"conditions": conditions}, x=STANDARD))
    assert result.beta == SSC_398.prints("Table 5.4.3: β of the tanker's mixed conditions", beta, abs=0.01)


def test_the_tanker_from_its_inputs_to_its_target():
    result = solve(ROOT / "configs" / "tanker-conditions.yaml")
    assert result.beta == pytest.approx(0.81, abs=0.01)
    job = example("tanker-conditions", target=None)
    job["variables"]["Mu"]["mean"] = result.target.value
    assert solve(job).beta == pytest.approx(3.5, abs=1e-5)


def test_the_beam_of_section_2_3_1():
    result = solve(reliability("R - S", "fosm", R=normal(30_000, 3000), S=normal(20_000, 2500)))
    assert (result.beta, result.pf) == SSC_398.prints(
        "Section 2.3.1: β and Pf of the beam", (2.56, 0.00523), rel=0.003
    )


@pytest.mark.parametrize(
    ("peak", "still_water", "pf"),
    [
        ({"dist": "rayleigh", "scale": 200**0.5}, 20, 1.90318e-5),
        ({"dist": "exponential", "mean": 8}, 20, 9.91626e-5),
        ({"dist": "rayleigh", "scale": 200**0.5}, normal(20, 5), 4.15378e-5),
        ({"dist": "exponential", "mean": 8}, normal(20, 5), 1.20551e-4),
    ],
)
def test_the_closed_forms_of_equations_2_3_33_to_2_3_36(peak, still_water, pf):
    method = {"name": "line_sampling", "target_cov": 5e-4}
    result = solve(reliability("R - Ms - Mw", method, R=normal(100, 10), Ms=still_water, Mw=peak))
    assert result.pf == pytest.approx(pf, rel=4 * 5e-4)
