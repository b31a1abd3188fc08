"""Hullsure's command line, its service and the client of that service.

Modules whose names begin with an underscore are private.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hullsure_api._client import Client, JobStatus, ServiceError

__all__ = ["Client", "JobStatus", "ServiceError"]


def __getattr__(name: str) -> Any:
    # Imported late, so that `hullsure --help` does not wait for it.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from hullsure_api import _client

    return getattr(_client, name)
