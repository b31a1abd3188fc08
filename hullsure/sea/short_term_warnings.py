"""The reasons to distrust a short-term response, which jobs and the library warn of in the same words."""

from hullsure.arrays import Flags, Floats
from hullsure.sea.moments import COARSE, Moments, ratio

# The formulas of extremes need this many.
FEWEST_CYCLES = 10
# By the cause of each warning, in the order in which they are given.
WARNING_TEXTS = {
    "outside": (
        "over a tenth of the wave energy, or a twentieth of the response, lies outside the transfer "
        "function's frequencies and counts for nothing; see energy_outside"
    ),
    "spiked": "over 1% of the variance comes from such a spike; see spike_share",
    "coarse": (
        "the transfer function's grid is so coarse that interpolating it cuts over 4% of the variance; see "
        "interpolation_loss, and `interpolation: square`"
    ),
    "few_cycles": "there are under ten cycles, too few for the formulas of extremes",
    "unpublished": "skewness or kurtosis is beyond SSC-398's data: 0.49 and 3 to 3.45",
    "turned": (
        "the non-linear transform turns back, and is held at its peak; the kurtosis is too low for the "
        "skewness"
    ),
    "slamming": "over 3% of the waves slam, at which a master would slow down",
}


def grid_quality(moments: Moments, heights_m: Floats) -> tuple[dict[str, Floats], dict[str, Flags]]:
    """The shares that say how well a transfer function's grid serves each sea, and where it does not."""
    shares = {
        "energy_outside": ratio(moments.waves_outside, heights_m**2 / 16),
        "spike_share": ratio(moments.spiked, moments.m0),
        "interpolation_loss": ratio(moments.cut, moments.m0),
    }
    flagged = {
        "outside": (shares["energy_outside"] > 0.1) | (moments.beyond > 0.05 * moments.m0),
        "coarse": shares["interpolation_loss"] > COARSE,
        "spiked": shares["spike_share"] > 0.01,
    }
    return shares, flagged
