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


def pictures(result: LongTermResult, prepared: PreparedLongTerm | None) -> Iterator[Picture]:
    yield from sailing_map(result.sailing, prepared.life.waters.zones if prepared else None)
    yield exceedance({"": result})
    yield contributions(result.contributions, "the extreme")


def exceedance(lives: Mapping[str, LongTermResult]) -> Picture:
    first = next(iter(lives.values()))
    scale, unit = axis_unit(first.most_probable_extreme, first.unit)
    axes = chart(f"level, {unit}", "probability of exceeding it in the life")
    for (name, life), colour in zip(lives.items(), COLOURS, strict=False):
        rows = sorted(life.exceedance, key=lambda row: row.level)
        styles = {"probability_hog": ("hogging", "--"), "probability_sag": ("sagging", "-")}
        for key, (sense, style) in (styles if life.hog else {"probability": ("linear", "-")}).items():
            chances = np.maximum([getattr(row, key) for row in rows], 1e-300)
            label = f"{short(name, 18)}, {sense}" if name else sense
            axes.plot(
                [row.level / scale for row in rows],
                chances,
                style,
                color=colour,
                label=label,
                marker="." * (len(rows) < 9),
            )
    axes.set_ylim(LEAST_PROBABILITY, 2)
    logarithmic(axes, "y")
    legend(axes, loc="lower left")
    return picture(axes, "Exceedance", "Of the greatest wave load, without still water or slamming.")


def trust(result: LongTermResult) -> Iterator[str]:
    spread = result.extreme.std / result.extreme.mean
    yield f"The lifetime extreme scatters by {spread:.0%} from life to life. No model uncertainty is in that."
    yield from trust_in_seas(result.contributions, "the extreme")


def methods(result: LongTermResult) -> Iterator[Method]:
    yield Method("The sum of upcrossings over a life", f"{SSC_398}, section 2.3.3")
