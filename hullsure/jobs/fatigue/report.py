"""What the report of a `fatigue` job shows: its pictures, its words on trust and its citations."""

from collections.abc import Iterator

import numpy as np

from hullsure.jobs._common.citations import SSC_398, Method
from hullsure.jobs._common.drawing.canvas import COLOURS, Picture, chart, legend, picture
from hullsure.jobs._common.drawing.charts import importance
from hullsure.jobs._common.drawing.seas import contributions, sailing_map
from hullsure.jobs._common.sea.life_building import Life
from hullsure.jobs._common.trust import trust_in_seas
from hullsure.jobs.fatigue.prepare import PreparedFatigue
from hullsure.jobs.fatigue.result import FatigueResult


def pictures(result: FatigueResult, prepared: PreparedFatigue | None) -> Iterator[Picture]:
    axes = chart("years in service", "β")
    rows = sorted((row.years, row.beta) for row in result.by_years)
    axes.plot(*np.array(rows, float).T, "o-", markersize=3, label="β")
    if prepared and prepared.job.target_beta is not None:
        axes.axhline(prepared.job.target_beta, color=COLOURS[1], linestyle="--", label="target")
        legend(axes)
    yield picture(axes, "β against age", "For a crack by that age.")
    factors = {name.replace("_", " "): row.alpha**2 for name, row in result.sensitivities.items()}
    yield importance(factors, "α² in the lognormal format.")
    if result.contributions:
        yield contributions(result.contributions, "the damage")
    life = prepared.stresses if prepared else None
    yield from sailing_map(result.sailing, life.waters.zones if isinstance(life, Life) else None)


def trust(result: FatigueResult) -> Iterator[str]:
    indices = ", ".join(f"{row.beta:.2f} ({name})" for name, row in result.formats.items())
    yield f"The formats give β = {indices}. Failure is a significant crack at this one detail."
    if result.contributions:
        yield from trust_in_seas(result.contributions, "the damage")


def methods(result: FatigueResult) -> Iterator[Method]:
    yield Method("Fatigue reliability from S-N curves and Miner's sum", f"{SSC_398}, chapter 7")
