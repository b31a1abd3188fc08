"""Checks of the examples of reliability jobs."""

import csv

import numpy as np
import pytest
from scipy import special

from example_checks.oracles import beta_of, results_of, value_at
from support import ROOT


def require_sampled(result, pf):
    """The estimate is within four of its standard errors, and its interval is as wide as they say."""
    low, high = result["interval"]
    assert result["pf"] == pytest.approx(pf, rel=4 * result["cov"])
    assert result["beta"] == pytest.approx(beta_of(result["pf"]))
    assert low < result["pf"] < high
    assert high - low == pytest.approx(2 * 1.96 * result["cov"] * result["pf"], rel=0.1)


def hull_margin(job, result):
    # By quadrature.
    require_sampled(result, 5.0765e-4)
    assert result["pf"] == pytest.approx(result["failures"] / 1e8)
    assert result["cov"] == pytest.approx(result["failures"] ** -0.5, rel=1e-3)


def cut_sets(job, result):
    # By direct simulation; the indices are those of example 8 in the CalREL manual.
    require_sampled(result, 0.009629)
    assert result["cov"] < 0.025
    printed = [2.425983, 2.281109, 3.084341, 2.786051, 2.017451, 2.961264, 2.701295, 1.621794, -1.879736]
    assert [mode["beta"] for mode in result["form"]["modes"].values()] == pytest.approx(printed, abs=0.002)


def cruiser_sagging(job, result):
    # SSC-398 prints 6.4746 for the first. All three were recomputed with another program.
    assert [case["beta"] for case in results_of(result)] == pytest.approx([6.474, 5.466, 4.211], abs=0.001)


def correlated_modes(job, result):
    # Zanic's example 1, recomputed with another program.
    betas = [mode["beta"] for mode in result["modes"].values()]
    assert betas == pytest.approx([1.934, 1.514, 2.699, 2.553, 2.614], abs=0.001)
    assert result["bounds"] == pytest.approx({"lower": 0.0708, "upper": 0.0721}, abs=1e-4)
    assert result["bounds"]["lower"] <= result["pf"] <= result["bounds"]["upper"]


def four_ships(job, result):
    with (ROOT / "tests" / "published" / "ssc_398_indices.csv").open() as file:
        table_5_4_3 = {row["label"]: float(row["beta"]) for row in csv.DictReader(file)}
    betas = {case["parameters"]["label"]: case["result"]["beta"] for case in result["cases"]}
    assert betas == pytest.approx(table_5_4_3, abs=0.02)


def tanker_conditions(job, result):
    """Against a simulation of the loads, with the strength's lognormal distribution integrated."""
    rng, variance = np.random.default_rng(1), np.log1p(job["variables"]["Mu"]["cov"] ** 2)

    def pf_of(condition, mean_strength):
        variables = job["variables"] | condition["variables"]
        x = {name: value_at(variable, rng.standard_normal(400_000)) for name, variable in variables.items()}
        load = np.maximum(x["Msw"] + x["kw"] * (x["Mw"] + x["kd"] * x["Md"]), 1)
        return special.ndtr((np.log(load / mean_strength) + variance / 2) / np.sqrt(variance)).mean()

    def lifetime_beta(mean_strength):
        return beta_of(sum(part["share"] * pf_of(part, mean_strength) for part in job["conditions"].values()))

    # The example's method is a second-order approximation.
    assert result["beta"] == pytest.approx(lifetime_beta(job["variables"]["Mu"]["mean"]), abs=0.03)
    assert lifetime_beta(result["target"]["value"]) == pytest.approx(3.5, abs=0.03)
    assert result["pf"] == pytest.approx(sum(part["pf"] / 2 for part in result["conditions"].values()))
