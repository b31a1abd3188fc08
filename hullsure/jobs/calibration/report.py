"""What the report of a `calibration` job shows: its pictures, its words on trust and its citations."""

from collections.abc import Iterator

import numpy as np

from hullsure.jobs._common.citations import TEXTBOOK, Method
from hullsure.jobs._common.drawing.canvas import COLOURS, GREY, Picture, chart, legend, picture
from hullsure.jobs.calibration.prepare import PreparedCalibration
from hullsure.jobs.calibration.result import CalibrationResult


def pictures(result: CalibrationResult, _: PreparedCalibration | None) -> Iterator[Picture]:
    predicted, observed = np.array([(each.predicted, each.observed) for each in result.tests]).T
    axes, ends = chart("predicted", "observed"), np.array([0, 1.05 * predicted.max()])
    axes.plot(ends, ends, color=GREY, linestyle="--", label="no bias")
    axes.plot(ends, result.bias * ends, label=f"bias {result.bias:.3g}")
    axes.scatter(predicted, observed, s=14, color=COLOURS[1], zorder=3, rasterized=len(observed) > 2000)
    legend(axes)
    yield picture(axes, "Tests against the formula")


def trust(result: CalibrationResult) -> Iterator[str]:
    yield (
        f"The intervals cover the scatter of these {len(result.tests):,} tests, and hold only within their "
        "range."
    )


def methods(result: CalibrationResult) -> Iterator[Method]:
    yield Method("Model uncertainty as test over prediction", TEXTBOOK)
