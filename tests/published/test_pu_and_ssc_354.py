"""The component examples of Pu's thesis (1995) and of SSC-354, whose strengths run as users' models."""

from pathlib import Path

import numpy as np
import pytest

from hullsure.reliability.sorm import second_order_indices
from hullsure_scheduler import JobFailedError
from sources import PU, SSC_354
from support import STANDARD, normal, reliability, solve

POINT_FITTING = {"name": "sorm", "fitting": "point", "axes": "forward", "formula": "tvedt"}
PLATES = {"b": [800, 700, 600, 400, 320, 260], "load": [75, 75, 75, 115, 125, 130]}
DEFLECTIONS = [(1.161, 0.355), (0.889, 0.395), (0.653, 0.435), (0.29, 0.515), (0.186, 0.547), (0.123, 0.571)]
PANELS = {
    "b": [508] * 7 + [400, 300, 600],
    "t": [9.5] * 7 + [10] * 3,
    "a": [2000, 2500, 3000, 3500, 4000, 4500, 5000, 4000, 4000, 4000],
    "load": [90, 90, 80, 80, 75, 70, 50, 80, 100, 65],
    "deflection_cov": [0.4611] * 7 + [0.515, 0.555, 0.435],
}


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setenv("HULLSURE_MODELS", str(Path(__file__).parent / "models.yaml"))


def law(dist, mean, cov):
    return {"dist": dist, "mean": mean, "cov": cov}


def with_model(name, limit_state, inputs, **others):
    model = {"models": {"strength": {"name": name, "inputs": list(inputs)}}}
    return reliability(limit_state, extra=model, **inputs, **others)


def panel(name, bias, load, sizes, deflection):
    """In the order of the thesis's tables, on which point fitting depends."""
    steel = {
        "sy": law("lognormal", 313, 0.08),
        "E": law("lognormal", 207e3, 0.04),
        "eta": law("normal", 4.5, 0.07),
    }
    others = {"load": law("gumbel", load, 0.2), "Xm": law("normal", *bias)}
    return with_model(name, "sy*Xm*strength - load", sizes | steel | deflection, **others)


def plate(case, bias, **inputs):
    sizes = {"b": law("normal", PLATES["b"][case], 0.01), "t": law("normal", 10, 0.04)}
    return panel("plate", bias, PLATES["load"][case], sizes, inputs)


def stiffened(case, bias, **inputs):
    sizes = {
        key: law("normal", PANELS[key][case], cov) for key, cov in (("b", 0.01), ("t", 0.04), ("a", 0.01))
    }
    sizes |= {
        "hw": law("normal", 150, 0.04),
        "tw": law("normal", 10, 0.04),
        "sy_web": law("lognormal", 313, 0.08),
    }
    return panel("stiffened_plate", bias, PANELS["load"][case], sizes, inputs)


def results(jobs, method):
    """As one sweep, so that the model's process starts once."""
    job = jobs[0] | {"method": method, "sweep": {"variables": [each["variables"] for each in jobs]}}
    return [case.result for case in solve(job).cases]


def assert_indices(what, jobs, *, form, sorm, sampled, form_tolerance=0.001):
    second_order = results(jobs[-len(sorm) :], POINT_FITTING)
    assert [each.beta for each in results(jobs, "form")] == PU.prints(
        f"{what}: β by FORM", form, abs=form_tolerance
    )
    assert [each.beta for each in second_order] == PU.prints(f"{what}: β by SORM", sorm, abs=0.005)
    assert [each.beta for each in results(jobs, {"name": "auto", "target_cov": 0.01})] == PU.prints(
        f"{what}: β by sampling", sampled, abs=0.05
    )


def test_pu_example_1():
    job = reliability(
        "x1*x2 - 78.12*x3", POINT_FITTING, x1=normal(2e7, 5e6), x2=normal(1e-4, 2e-5), x3=normal(4, 1)
    )
    result = solve(job)
    assert result.sorm.form_beta == PU.prints("Example 1: β by FORM", 3.29, abs=0.005)
    assert result.pf == PU.prints("Example 1: Pf by SORM", 5.998e-4, rel=0.005)
    why = "By quadrature. The thesis's own simulation had only 79 failures."
    assert solve(job | {"method": {"name": "auto", "target_cov": 0.002}}).pf == PU.recomputed(
        "Example 1: Pf", 6.394e-4, rel=0.008, why=why
    )


def test_pu_example_2():
    strengths = {f"x{i}": law("lognormal", 120, 0.1) for i in (1, 2, 3, 4)}
    loads = {"x5": law("lognormal", 50, 0.3), "x6": law("lognormal", 40, 0.3)}
    job = reliability("x1 + 2*x2 + 2*x3 + x4 - 5*x5 - 5*x6", POINT_FITTING, **strengths, **loads)
    assert solve(job).pf == PU.prints("Example 2: Pf by SORM", 0.01213, rel=0.02)
    assert solve(job | {"method": {"name": "auto", "target_cov": 0.005}}).pf == PU.prints(
        "Example 2: Pf by sampling", 0.0121, rel=0.03
    )


@pytest.mark.parametrize("fitting", ["curvature", "point"])
def test_the_three_formulas_on_a_paraboloid(fitting):
    # Equations 2.15, 2.17 and 2.21, evaluated independently.
    expected = {"breitung": 5.31073e-3, "tvedt": 5.20911e-3, "hohenbichler": 5.31413e-3}
    variables = dict.fromkeys("abcd", STANDARD)
    for formula, pf in expected.items():
        method = {"name": "sorm", "fitting": fitting, "formula": formula}
        result = solve(reliability("2.5 - d + (-0.15*a^2 + 0.1*b^2 + 0.3*c^2)/2", method, **variables))
        assert result.pf == pytest.approx(pf, rel=1e-4)
    assert second_order_indices(2.5, np.full((2, 1), -0.3))["tvedt"] is None


def test_faulkners_plates_of_table_4_14():
    assert_indices(
        "Table 4.14, Faulkner's plates",
        [plate(case, (1.159, 0.163)) for case in range(6)],
        form=[2.47, 2.737, 3.078, 3.026, 3.216, 3.273],
        sorm=[2.394, 2.664, 3.007, 2.939, 3.129, 3.191],
        sampled=[2.409, 2.682, 3.029, 2.96, 3.16, 3.215],
    )


def test_guedes_soares_plates_of_table_4_14():
    jobs = [plate(case, (1.031, 0.101), deflection=law("lognormal", *DEFLECTIONS[case])) for case in range(6)]
    assert_indices(
        "Table 4.14, Guedes Soares's plates",
        jobs,
        form=[2.861, 2.92, 3.153, 3.08, 3.149, 3.089],
        sorm=[2.948, 3.074, 3.04],
        sampled=[2.665, 2.741, 2.982, 2.967, 3.044, 3.006],
    )
    # An independent point fitting turns singular on the three slender plates.
    for job in jobs[:3]:
        with pytest.raises(JobFailedError, match="SORM is not applicable"):
            solve(job | {"method": POINT_FITTING})


def test_faulkners_stiffened_plates_of_table_4_16():
    assert_indices(
        "Table 4.16, Faulkner's stiffened plates",
        [stiffened(case, (1.041, 0.117)) for case in range(10)],
        form=[3.181, 3.049, 3.262, 3.031, 2.933, 2.722, 3.228, 3.344, 3.063, 3.017],
        sorm=[3.141, 3.006, 3.216, 2.978, 2.868, 2.642, 3.174, 3.277, 3.0, 2.952],
        sampled=[3.138, 3.002, 3.212, 2.98, 2.87, 2.652, 3.173, 3.272, 2.994, 2.96],
    )


def test_pus_stiffened_plates_of_table_4_17():
    assert_indices(
        "Table 4.17, Pu's stiffened plates",
        [
            stiffened(case, (0.986, 0.12), deflection=law("lognormal", 0.1, cov))
            for case, cov in enumerate(PANELS["deflection_cov"])
        ],
        form=[3.244, 3.121, 3.337, 3.104, 2.978, 2.671, 3.149, 3.183, 2.752, 3.107],
        sorm=[3.199, 3.073, 3.285, 3.044, 2.9, 2.601, 3.094, 3.11, 2.681, 3.022],
        sampled=[3.22, 3.09, 3.301, 3.057, 2.911, 2.611, 3.108, 3.127, 2.692, 3.033],
        form_tolerance=0.003,
    )


def alphas(result, names):
    """SSC-354 gives strengths a positive α."""
    return [-result.sensitivities[name].alpha for name in names.split()]


@pytest.mark.parametrize(
    ("sizes", "strength", "betas", "printed", "tolerance", "alpha"),
    [
        (
            [244, 88.4, 3.07, 250, 17.4, 4.88, 12.7, 6.17, 283, 190e3, 1.9, 1],
            79_168,
            [2.496, 4.048, 5.262, 6.26],
            None,
            0.02,
            [-0.0053, 0.0605, 0.085, -0.484, 0.35, 0.795],
        ),
        (
            [523.0, 88.4, 3.1, 229.0, 26.4, 3.1, 0.0, 0.0, 256.0, 190000.0, 0.11, 0],
            61_500,
            [2.754, 4.426, 5.738, 6.82],
            [2.676, 4.346, 5.658, 6.74],
            0.005,
            [-0.0917, 0.0575, 0.0553, -0.51, 0.0095, 0.851],
        ),
    ],
    ids=["P1", "P17"],
)
def test_flat_panels_of_tables_12_3_to_12_6(sizes, strength, betas, printed, tolerance, alpha):
    inputs = dict(
        zip(
            ["L", "b", "t", "sy", "hw", "tw", "bf", "tf", "sy_web", "E", "offset", "plate_mode"],
            sizes,
            strict=True,
        )
    )
    inputs |= {key: law("normal", inputs[key], 0.02) for key in "Lbt"} | {
        "sy": law("lognormal", inputs["sy"], 0.07)
    }
    jobs = [
        with_model(
            "flat_panel",
            "Xm*strength - P",
            inputs,
            Xm=law("lognormal", 1.094, 0.149),
            P=law("normal", strength / reserve, 0.1),
        )
        | {"sensitivities": True}
        for reserve in (1.5, 2, 2.5, 3)
    ]
    found = results(jobs, "form")
    why = "The printed indices fit a bias of 1.081, that of all 42 tests, and not the printed 1.094."
    assert [each.beta for each in found] == (
        SSC_354.recomputed("Flat panel P17: β", betas, printed=printed, why=why, abs=tolerance)
        if printed
        else SSC_354.prints("Flat panel P1: β", betas, abs=tolerance)
    )
    assert alphas(found[0], "L b t P sy Xm") == SSC_354.prints("Flat panels P1 and P17: α", alpha, abs=0.01)


STEEL = {"E": law("lognormal", 210, 0.03), "sy": law("lognormal", 0.324, 0.08)}


def test_the_stringer_cylinder_of_table_12_11():
    sizes = {
        key: law("normal", mean, 0.04)
        for key, mean in {"t": 0.81, "r": 160.7, "tw": 0.81, "dw": 6.48}.items()
    }
    inputs = sizes | {"length": law("normal", 64.3, 0.03)} | STEEL
    others = {"Xm": law("lognormal", 1.003, 0.1), "P": law("normal", 155.89, 0.1)}
    result = solve(
        with_model("stringer_cylinder", "Xm*strength - P", inputs, **others) | {"sensitivities": True}
    )
    assert result.beta == SSC_354.prints("Table 12.11: β of the stringer cylinder", 2.498, abs=0.02)
    assert alphas(result, "t r tw dw length P E sy Xm") == SSC_354.prints(
        "Table 12.11: α", [0.341, 0.1, 0.043, 0.055, -0.0107, -0.565, 0.06, 0.351, 0.649], abs=0.005
    )


def test_the_ring_cylinder_of_tables_12_12_and_12_13():
    buckling = "((0.35 - 0.0002*(r + t/2)/t)*0.6*E*t/(r + t/2))"
    sweep = {
        "variables.P.mean": [113.87 * 1.5 / reserve for reserve in (1.5, 2, 2.5, 3)],
        "variables.Xm.mean": [1.05, 1.1, 1.2],
    }
    job = reliability(
        f"Xm*sy/sqrt(1 + (sy/{buckling})^2)*2*pi*(r + t/2)*t - P",
        extra={"sweep": sweep, "sensitivities": True},
        t=law("normal", 0.914, 0.04),
        r=law("normal", 160.7, 0.04),
        P=law("normal", 113.87, 0.1),
        Xm=law("lognormal", 1.1, 0.1),
        **STEEL,
    )
    found = [case.result for case in solve(job).cases]
    why = "The printed indices are 0.06 to 0.08 lower throughout, for a cause that was not found."
    assert [each.beta for each in found] == SSC_354.recomputed(
        "Tables 12.12 and 12.13: β of the ring cylinder",
        [2.844, 3.144, 3.706, 4.705, 5.007, 5.571, 6.152, 6.454, 7.016, 7.33, 7.63, 8.187],
        abs=0.005,
        why=why,
    )
    assert alphas(found[1], "t r P E sy Xm") == SSC_354.prints(
        "Table 12.12: α", [0.485, 0.056, -0.552, 0.134, 0.155, 0.644], abs=0.01
    )


def test_the_truss_of_three_ductile_panels_in_section_6():
    names = [f"R{panel}{bar}" for panel in "123" for bar in "ab"]
    job = reliability(
        {panel: f"R{panel}a + R{panel}b" for panel in "123"},
        extra={"correlations": [[a, b, 0.6] for i, a in enumerate(names) for b in names[:i]]},
        **dict.fromkeys(names, normal(2.68, 1)),
    )
    result = solve(job)
    assert result.modes["1"].beta == pytest.approx(3.0, abs=0.005)
    assert result.mode_pairs[0].correlation == pytest.approx(0.75)
    # The printed 3.301e-3 is for a β rounded to 3; without that it is 3.3399e-3.
    assert result.dunnett_sobel.pf == pytest.approx(3.3399e-3, rel=2e-5)
    assert result.pf == pytest.approx(3.3399e-3, rel=3e-4)
