"""Safety indices and bounds. `hullsure.form` and `hullsure.failure_probability` solve a limit state."""

from typing import TYPE_CHECKING

from hullsure._late import late_names

if TYPE_CHECKING:
    from hullsure.reliability.indices import beta_from_pf, pf_from_beta, series_system_bounds

__all__ = ["beta_from_pf", "pf_from_beta", "series_system_bounds"]
__getattr__, __dir__ = late_names(__name__, dict.fromkeys(__all__, f"{__name__}.indices"))
