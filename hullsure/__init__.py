"""How likely a ship structure is to fail, and why.

This package holds the engineering. `hullsure.jobs` describes the work and `hullsure_scheduler.run` does it.
Modules whose names begin with an underscore are private.
"""

from hullsure._version import __version__
from hullsure.errors import HullsureError, InvalidJobError, RunError

__all__ = ["HullsureError", "InvalidJobError", "RunError", "__version__"]
