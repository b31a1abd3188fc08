"""The pictures that the reports on a life at sea share: where the ship sails, and which seas count."""

from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import PercentFormatter

from hullsure.jobs._common.drawing.canvas import Picture, chart, moment_unit, picture
from hullsure.jobs._common.drawing.world import route_map
from hullsure.jobs._common.sea.voyage_result import Contributions, Sailing
from hullsure.jobs._common.sea.zone_reading import OwnZones

# A logarithmic axis of probability goes no further below its top than this.
LEAST_PROBABILITY = 1e-6


def axis_unit(greatest: float, unit: str) -> tuple[float, str]:
    """The divisor and the unit for an axis that reaches this far. Only moments are rescaled."""
    return moment_unit(greatest) if unit == "kN·m" else (1, unit)


def sailing_map(sailing: Sailing | None, own_zones: OwnZones | None) -> Iterator[Picture]:
    """The map of a life's one route, if it has passages."""
    return route_map({"": sailing}, sailing.zone_years, own_zones) if sailing else iter(())


def contributions(traced: Contributions, what: str) -> Picture:
    """The sea states that give most of an extreme or a damage, which `what` names."""
    periods, heights, shares = np.array(
        [(sea.tz_s, sea.wave_height_m, sea.share) for sea in traced.sea_states]
    ).T
    axes = chart("Tz, s", "Hs, m")
    dots = axes.scatter(periods, heights, 20 + 200 * shares / shares.max(), shares, cmap="viridis_r", vmin=0)
    axes.margins(0.15)
    axes.figure.colorbar(dots, ax=axes, format=PercentFormatter(1), label="share")
    caption = f"These {len(shares)} give {shares.sum():.0%} of {what}."
    return picture(axes, "The seas that contribute most", caption)
