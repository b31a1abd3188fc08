"""What the report of a `sea_state` job shows: its pictures, its words on trust and its citations."""

from collections.abc import Iterator

import numpy as np

from hullsure.jobs._common.citations import SSC_398, Method
from hullsure.jobs._common.drawing.canvas import Picture, chart, legend, picture
from hullsure.jobs._common.drawing.seas import axis_unit
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.jobs.sea_state.result import CombinationResult, ResponseResult, SeaStateResult

_MOST_RESPONSES = 4
# What the extremes may be drawn against, with the label of that axis.
_ABSCISSAS = {"tz_s": "Tz, s", "heading_deg": "heading, degrees (180 is head seas)", "wave_height_m": "Hs, m"}


def pictures(result: SeaStateResult, _: PreparedSeaState | None) -> Iterator[Picture]:
    for name, part in result._parts()[::-1][:_MOST_RESPONSES]:
        title = f"Extremes of {name}" if len(result.responses) > 1 else "Extremes"
        varied = [key for key in _ABSCISSAS if len({getattr(row, key) for row in part.conditions}) > 1]
        for key in varied[:2]:
            yield _envelopes(part, key, title)
        if not varied:
            yield _bars(part, title)


def _extremes_drawn(part: ResponseResult | CombinationResult) -> list[str]:
    linear = ["most_probable", "design"]
    return linear if part.worst.design_hog is None else [*linear, "design_hog", "design_sag"]


def _envelopes(part: ResponseResult | CombinationResult, key: str, title: str) -> Picture:
    """The greatest extremes at each value of the conditions' `key`."""
    scale, unit = axis_unit(part.worst.design, part.unit)
    axes = chart(_ABSCISSAS[key], unit)
    for extreme in _extremes_drawn(part):
        greatest: dict[float, float] = {}
        for row in part.conditions:
            place = getattr(row, key)
            greatest[place] = max(greatest.get(place, 0), getattr(row, extreme))
        places, values = np.array(sorted(greatest.items())).T
        axes.plot(places, values / scale, ".-", label=extreme.replace("_", " "))
    axes.set_ylim(bottom=0)
    legend(axes)
    return picture(axes, title, "At each value, the worst of the conditions that are listed.")


def _bars(part: ResponseResult | CombinationResult, title: str) -> Picture:
    """The extremes in the worst condition."""
    scale, unit = axis_unit(part.worst.design, part.unit)
    axes, extremes = chart("", unit), _extremes_drawn(part)
    labels = [extreme.replace("_", " ") for extreme in extremes]
    values = np.array([getattr(part.worst, extreme) / scale for extreme in extremes])
    axes.bar_label(axes.bar(labels, values, width=0.5), fmt="%.4g")
    axes.grid(visible=False, axis="x")
    return picture(axes, title, "In the worst condition.")


def trust(result: SeaStateResult) -> Iterator[str]:
    yield "These extremes hold only if the ship meets that sea state. They are not lifetime values."
    yield "They carry no model uncertainty, and are as good as the transfer functions and the spectrum."


def methods(result: SeaStateResult) -> Iterator[Method]:
    yield Method(
        "Short-term extremes",
        f"M. K. Ochi, On prediction of extreme values, J. Ship Res. 17, 1973; {SSC_398}, section 2.1",
    )
