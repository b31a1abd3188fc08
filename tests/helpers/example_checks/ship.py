"""Checks of the example of a whole ship, whose parts must feed each other."""

import pytest

from example_checks.frames import tanker_web_frame
from example_checks.oracles import beta_of, first_order_beta
from example_checks.seas import lifetime_moment
from example_checks.sections import require_properties, tanker_corroded
from support import example


def collapse_beta(ultimate_knm, loads, sense):
    """SSC-398's limit state, with its uncertainties for a commercial ship."""
    wave = loads[f"lifetime_{sense}_knm"]
    still_water = 0.6 * loads["still_water_knm"] * (1 if sense == "hog" else -1)
    variables = {
        "Mu": {"dist": "lognormal", "mean": 1.15 * ultimate_knm, "cov": 0.11},
        "Msw": {"dist": "normal", "mean": still_water, "cov": 0.25},
        "Mw": {"dist": "rayleigh_extreme", "mean": wave, "cov": 0.1},
        "Md": {"dist": "rayleigh_extreme", "mean": 0.2 * wave, "cov": 0.3},
        "kw": {"dist": "normal", "mean": 1, "cov": 0.05},
        "kd": {"dist": "normal", "mean": 0.7, "cov": 0.15},
    }
    slamming = 1 if sense == "sag" else 0
    return first_order_beta(
        lambda x: x["Mu"] - x["Msw"] - x["kw"] * (x["Mw"] + slamming * x["kd"] * x["Md"]), variables
    )


def tanker(job, result):
    parts, collapse = result["parts"], result["lifetime"]["modes"]["hull_collapse"]
    require_properties(parts["section"], *tanker_corroded(job, 25))
    tanker_web_frame(example("tanker-web-frame"), parts["frame"])
    for name, condition in job["conditions"].items():
        life, loads = parts["long_term"][name], result["loads"][name]
        expected = lifetime_moment(
            [(1, job["ship"] | condition)], life["sailing"]["zone_years"], lambda hs: {14: hs < 6, 5: hs > 6}
        )
        assert life["extreme_without_steepness_limit"] == pytest.approx(expected, rel=0.01)
        assert loads["still_water_knm"] == condition["still_water_knm"]
        for sense in ("hog", "sag"):
            assert loads[f"lifetime_{sense}_knm"] == pytest.approx(life[sense]["median"])
            # The example's indices are of the second order.
            expected = collapse_beta(parts["section"]["ultimate_moment_knm"][sense], loads, sense)
            assert collapse[sense]["conditions"][name]["beta"] == pytest.approx(expected, abs=0.03)

    # These events are so rare that their probabilities add.
    hull_pf = sum(
        part["pf"] / 2 for sense in ("hog", "sag") for part in collapse[sense]["conditions"].values()
    )
    assert result["pf"] == pytest.approx(hull_pf + parts["frame"]["pf"], rel=0.01)
    assert result["beta"] == pytest.approx(beta_of(result["pf"]))
    assert result["check"]["pf"] == pytest.approx(hull_pf, rel=0.1)
    by_age = [age["pf"] for age in result["by_age"]]
    assert (by_age, by_age[-1]) == (sorted(by_age), pytest.approx(result["pf"]))
    assert [target["met"] for target in result["targets"]] == [
        target["beta"] >= target["target"] for target in result["targets"]
    ]
    assert result["meets_targets"] == all(target["met"] for target in result["targets"])
