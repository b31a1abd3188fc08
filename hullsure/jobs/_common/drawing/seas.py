"""The pictures that the reports on a life at sea share: where the ship sails, and which seas count."""

from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import PercentFormatter

from hullsure.jobs._common.drawing.canvas import Picture, chart, moment_unit, picture
from hullsure.jobs._common.drawing.world import route_map
from hullsure.jobs._common.sea.voyage_result import Contributions, Sailing
from hullsure.jobs._common.sea.zone_reading import OwnZones

LEAST_PROBABILITY = 1e-6


def axis_unit(greatest: float, unit: str) -> tuple[float, str]:
    return moment_unit(greatest) if unit == "kN·m" else (1, unit)


def sailing_map(sailing: Sailing | None, own_zones: OwnZones | None) -> Iterator[Picture]:
    return route_map({"": sailing}, sailing.zone_years, own_zones) if sailing else iter(())


def contributions(found: Contributions, what: str) -> Picture:
    periods, heights, shares = np.array([(s.tz_s, s.wave_height_m, s.share) for s in found.sea_states]).T
    axes = chart("Tz, s", "Hs, m")
    dots = axes.scatter(periods, heights, 20 + 200 * shares / shares.max(), shares, cmap="viridis_r", vmin=0)
    axes.margins(0.15)
    axes.figure.colorbar(dots, ax=axes, format=PercentFormatter(1), label="share")
    caption = f"These {len(shares)} give {shares.sum():.0%} of {what}."
    return picture(axes, "The seas that contribute most", caption)
