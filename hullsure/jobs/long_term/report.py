"""What the report of a `long_term` job shows: its pictures, its words on trust and its citations."""

from collections.abc import Iterator, Mapping

import numpy as np

from hullsure.jobs._common.citations import SSC_398, Method
from hullsure.jobs._common.drawing.canvas import (
    COLOURS,
    Picture,
    chart,
    legend,
    logarithmic,
    picture,
    short,
)
from hullsure.jobs._common.drawing.seas import LEAST_PROBABILITY, axis_unit, contributions, sailing_map
from hullsure.jobs._common.trust import trust_in_seas
from hullsure.jobs.long_term.prepare import PreparedLongTerm
from hullsure.jobs.long_term.result import LongTermResult

# A picture says these better, or another table repeats them.
TABLES_LEFT_TO_CSV = ("exceedance",)

# The field of `Exceedance` that each curve shows, its label and its style of line.
_LINEAR_CURVES = [("probability", "linear", "-")]
_NONLINEAR_CURVES = [("probability_hog", "hogging", "--"), ("probability_sag", "sagging", "-")]
_MOST_MARKED_POINTS = 8


def pictures(result: LongTermResult, prepared: PreparedLongTerm | None) -> Iterator[Picture]:
    """A map of the route, the exceedance of each level, and the seas behind the extreme."""
    yield from sailing_map(result.sailing, prepared.life.waters.zones if prepared else None)
    yield exceedance({"": result})
    yield contributions(result.contributions, "the extreme")


def exceedance(lives: Mapping[str, LongTermResult]) -> Picture:
    """The probability of exceeding each level in these lives, by their names. All have the same unit."""
    first = next(iter(lives.values()))
    scale, unit = axis_unit(first.most_probable_extreme, first.unit)
    axes = chart(f"level, {unit}", "probability of exceeding it in the life")
    for (name, life), colour in zip(lives.items(), COLOURS, strict=False):
        rows = sorted(life.exceedance, key=lambda row: row.level)
        for key, sense, style in _NONLINEAR_CURVES if life.hog else _LINEAR_CURVES:
            probabilities = np.maximum([getattr(row, key) for row in rows], 1e-300)
            label = f"{short(name, 18)}, {sense}" if name else sense
            axes.plot(
                [row.level / scale for row in rows],
                probabilities,
                style,
                color=colour,
                label=label,
                marker="." if len(rows) <= _MOST_MARKED_POINTS else "",
            )
    axes.set_ylim(LEAST_PROBABILITY, 2)
    logarithmic(axes, "y")
    legend(axes, loc="lower left")
    return picture(axes, "Exceedance", "Of the greatest wave load, without still water or slamming.")


def trust(result: LongTermResult) -> Iterator[str]:
    """The scatter of the extreme, and how much of it rests on extrapolated seas."""
    spread = result.extreme.std / result.extreme.mean
    yield f"The lifetime extreme scatters by {spread:.0%} from life to life. No model uncertainty is in that."
    yield from trust_in_seas(result.contributions, "the extreme")


def methods(result: LongTermResult) -> Iterator[Method]:
    """The published method behind the result."""
    yield Method("The sum of upcrossings over a life", f"{SSC_398}, section 2.3.3")
