"""The exported tables, against the means and the targets that SSC-398 prints."""

import subprocess
import sys

import pytest

import hullsure
from hullsure.ship import Uncertainty, ssc398_targets, ssc398_uncertainties


def test_the_targets_are_those_of_tables_8_6_1_and_2():
    modes = ["first_yield", "hull_collapse", "panel", "plate", *(f"fatigue_category_{n}" for n in (1, 2, 3))]
    assert ssc398_targets("commercial") == dict(zip(modes, (5, 3.5, 2.5, 2, 1, 2.5, 3), strict=True))
    assert ssc398_targets("naval") == dict(zip(modes, (6, 4, 3, 2.5, 1.5, 3, 3.5), strict=True))


def test_the_cruisers_uncertainties_give_its_published_index_in_hogging():
    """Cruiser 1's collapse in its life. The report prints the means, in ft·LT."""
    table = ssc398_uncertainties("naval")
    means = {"hull_collapse": 601508, "still_water": 61400, "wave": 275300, "wave_factor": 1}
    variables = {
        name: {"dist": table[name].dist, "mean": mean, "cov": table[name].cov} for name, mean in means.items()
    }
    job = {
        "kind": "reliability",
        "variables": variables,
        "limit_state": "hull_collapse - still_water - wave_factor*wave",
        "method": {"name": "sorm", "fitting": "point"},
    }
    assert hullsure.solve(job).beta == pytest.approx(4.09, abs=0.02)


def test_a_change_to_one_callers_table_reaches_no_other():
    ssc398_uncertainties("naval")["wave"] = Uncertainty(dist="normal", bias=2, cov=0.5)
    ssc398_targets("naval").clear()
    assert ssc398_uncertainties("naval")["wave"].bias == 1
    assert ssc398_targets("naval")["hull_collapse"] == 4


@pytest.mark.parametrize("table", [ssc398_targets, ssc398_uncertainties])
def test_an_unknown_service_is_refused_and_not_taken_for_commercial(table):
    with pytest.raises(
        hullsure.InvalidJobError, match="service: unknown service 'navy'; did you mean 'naval'"
    ):
        table("navy")


def test_the_tables_load_no_numerical_library():
    script = (
        "import sys; from hullsure.ship import *; print({'numpy', 'scipy', 'pydantic'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
