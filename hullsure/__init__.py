"""How likely a ship structure is to fail, and why.

`form` and `failure_probability` solve a limit state, and `solve` any job, in this process. `hullsure.jobs`
describes jobs, and `hullsure_scheduler.run` runs them on workers. Only the names in a documented package's
`__all__` are public.
"""

from typing import TYPE_CHECKING

from hullsure._late import late_names
from hullsure._version import __version__
from hullsure.errors import HullsureError, InvalidJobError, NoAnswerError, PartialResultWarning, RunError

if TYPE_CHECKING:
    from hullsure._limit_states import failure_probability, form
    from hullsure._solve import solve
    from hullsure.formats.library import read_rao
    from hullsure.jobs.section.library import read_section

__all__ = [
    "HullsureError",
    "InvalidJobError",
    "NoAnswerError",
    "PartialResultWarning",
    "RunError",
    "__version__",
    "failure_probability",
    "form",
    "read_rao",
    "read_section",
    "solve",
]
# The module of each name that is imported when it is first used, to keep start-up short.
_HOMES = {
    "failure_probability": "hullsure._limit_states",
    "form": "hullsure._limit_states",
    "read_rao": "hullsure.formats.library",
    "read_section": "hullsure.jobs.section.library",
    "solve": "hullsure._solve",
}
__getattr__, __dir__ = late_names(__name__, _HOMES)
