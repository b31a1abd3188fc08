"""Warn a `sea_state` job whose worst conditions lie where Jensen's formula cannot be trusted."""

import math

import numpy as np

from hullsure.jobs.sea_state.plans.listing import Listing
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.notes import Notes
from hullsure.sea.jensen_limits import BEAM_SEAS, in_beam_seas, remark_on_depth, stds_here_and_in_deep_water


def remark_on_jensens_limits(prepared: PreparedSeaState, listing: Listing, notes: Notes) -> None:
    """Warn if beam seas govern a response by the formula or a sum with it, or if the depth lowers it."""
    combine, sea = prepared.job.combine, prepared.study.sea
    for name, source in prepared.study.sources.items():
        if not source.dimensions:
            continue
        response = listing.responses[name]
        governing_deg: list[object] = [response["worst"]["heading_deg"]]
        if combine and listing.combination and name in combine.loads:
            governing_deg.append(listing.combination["worst"]["heading_deg"])
        if in_beam_seas(sea, np.array(governing_deg)).any():
            notes.warn(BEAM_SEAS)
        if math.isfinite(sea.depth_m):
            # In deep water another condition may be the worst.
            heights_m, peak_periods_s, headings_deg = (
                np.array([row[key] for row in response["conditions"]])
                for key in ("wave_height_m", "tp_s", "heading_deg")
            )
            here, deep = stds_here_and_in_deep_water(source, sea, heights_m, peak_periods_s, headings_deg)
            what = "the greatest standard deviation of the listed conditions"
            remark_on_depth(here.max(), deep.max(), what, notes)
