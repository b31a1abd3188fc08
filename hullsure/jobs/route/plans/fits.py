"""The Weibull distributions that were fitted to observed climates, as a result lists them."""

from collections.abc import Mapping

from hullsure.jobs.route.answer import Fits
from hullsure.notes import Notes
from hullsure.sea.climates import ClimateStatistics, Observed

# A fit is poor below this R², or if it misses the top of the data by this share of its height.
_LEAST_R_SQUARED, _MOST_TAIL_ERROR = 0.98, 0.1


def fits_of(climates: Mapping[str, ClimateStatistics], notes: Notes) -> Fits:
    """The fits of those climates that were observed, by zone, with a warning of each poor one."""
    fits: Fits = {}
    for name, climate in climates.items():
        if not (isinstance(climate, Observed) and (fit := climate.height_distribution)):
            continue
        assert fit.r_squared is not None
        assert fit.tail_error_m is not None
        if fit.r_squared < _LEAST_R_SQUARED or abs(fit.tail_error_m) > _MOST_TAIL_ERROR * fit.observed_to_m:
            side = "high" if fit.tail_error_m > 0 else "low"
            notes.warn(
                f"Weibull's law fits the heights of {name} poorly: R² is {fit.r_squared:.3f}, and at the "
                f"top of the data it is {abs(fit.tail_error_m):.2f} m too {side}."
            )
        fits[name] = fit._asdict()
    return fits
