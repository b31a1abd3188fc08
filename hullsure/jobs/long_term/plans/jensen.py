"""Warn of a life whose extreme or damage comes from seas in which Jensen's formula cannot be trusted."""

import math
from collections.abc import Sequence

import numpy as np

from hullsure.jobs._common.sea.life_building import Life
from hullsure.notes import Notes
from hullsure.sea.contributions import Shares
from hullsure.sea.jensen_limits import BEAM_SEAS, in_beam_seas, remark_on_depth, stds_here_and_in_deep_water
from hullsure.sea.moments import Sea, ratio
from hullsure.sea.sources import Source

# Beam seas govern if they give this share of what was traced. Since the formula gives next to nothing in
# them, they also govern if they take this share of the time.
_GOVERNING_SHARE, _GOVERNING_TIME = 0.25, 0.8


def remark_on_jensens_limits(
    life: Life, sea: Sea, by_loading: Sequence[Shares], what: str, notes: Notes
) -> None:
    """Warn if beam seas govern a loading condition that takes the formula, or if the depth lowers it.

    `by_loading` is what was traced in each loading condition, and `what` names it, as "the extreme".
    """
    by_formula = [
        (condition.source, shares)
        for condition, shares in zip(life.conditions.values(), by_loading, strict=True)
        if condition.source.dimensions
    ]
    if not by_formula:
        return
    time_shares = [] if life.by_course else life.bearings
    traced_shares = [list(shares.by_heading_deg().items()) for _, shares in by_formula]
    share_traced = max(_share_in_beam_seas(sea, shares) for shares in traced_shares)
    if share_traced > _GOVERNING_SHARE or _share_in_beam_seas(sea, time_shares) > _GOVERNING_TIME:
        notes.warn(BEAM_SEAS)
    if math.isfinite(sea.depth_m):
        deep_ratio = max(_deep_water_ratio(source, sea, shares) for source, shares in by_formula)
        remark_on_depth(1, deep_ratio, f"the standard deviation in the seas behind {what}", notes)


def _share_in_beam_seas(sea: Sea, shares_by_heading: Sequence[tuple[float, float]]) -> float:
    headings_deg, shares = np.reshape(shares_by_heading, (-1, 2)).T
    return float(shares[in_beam_seas(sea, headings_deg)].sum())


def _deep_water_ratio(source: Source, sea: Sea, shares: Shares) -> float:
    """The standard deviation in deep water over that at the job's depth, as a mean by contribution."""
    states, by_heading = shares.by_sea_state(), shares.by_heading_deg()
    if not states:
        return 1
    peak_periods_s = np.array([[state.tp_s] for state in states])
    here, deep = stds_here_and_in_deep_water(
        source, sea, np.ones(1), peak_periods_s, np.array([list(by_heading)], dtype=float)
    )
    weights = np.outer([state.share for state in states], list(by_heading.values()))
    return float(np.average(ratio(deep, here), weights=weights))
