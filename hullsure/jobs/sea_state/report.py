"""What the report of a `sea_state` job shows: its pictures, its words on trust and its citations."""

from collections.abc import Iterator

import numpy as np

from hullsure.jobs._common.citations import SSC_398, Method
from hullsure.jobs._common.drawing.canvas import Picture, chart, legend, picture
from hullsure.jobs._common.drawing.seas import axis_unit
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.jobs.sea_state.result import SeaStateResult

_MOST_RESPONSES = 4


def pictures(result: SeaStateResult, _: PreparedSeaState | None) -> Iterator[Picture]:
    axes_of = {
        "tz_s": "Tz, s",
        "heading_deg": "heading, degrees (180 is head seas)",
        "wave_height_m": "Hs, m",
    }
    for name, part in result._parts()[::-1][:_MOST_RESPONSES]:
        scale, unit = axis_unit(part.worst.design, part.unit)
        title = f"Extremes of {name}" if len(result.responses) > 1 else "Extremes"
        varied = [key for key in axes_of if len({getattr(row, key) for row in part.conditions}) > 1]
        kinds = ["most_probable", "design"] + ["design_hog", "design_sag"] * (
            part.worst.design_hog is not None
        )
        for key in varied[:2]:
            axes = chart(axes_of[key], unit)
            for kind in kinds:
                greatest: dict[float, float] = {}
                for row in part.conditions:
                    greatest[getattr(row, key)] = max(greatest.get(getattr(row, key), 0), getattr(row, kind))
                places, values = np.array(sorted(greatest.items())).T
                axes.plot(places, values / scale, ".-", label=kind.replace("_", " "))
            axes.set_ylim(bottom=0)
            legend(axes)
            yield picture(axes, title, "At each value, the worst of the conditions that are listed.")
        if not varied:
            axes, values = chart("", unit), np.array([getattr(part.worst, kind) / scale for kind in kinds])
            axes.bar_label(
                axes.bar([kind.replace("_", " ") for kind in kinds], values, width=0.5), fmt="%.4g"
            )
            axes.grid(visible=False, axis="x")
            yield picture(axes, title, "In the worst condition.")


def trust(result: SeaStateResult) -> Iterator[str]:
    yield "These extremes hold only if the ship meets that sea state. They are not lifetime values."
    yield "They carry no model uncertainty, and are as good as the transfer functions and the spectrum."


def methods(result: SeaStateResult) -> Iterator[Method]:
    yield Method(
        "Short-term extremes",
        f"M. K. Ochi, On prediction of extreme values, J. Ship Res. 17, 1973; {SSC_398}, section 2.1",
    )
