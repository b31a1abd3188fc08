"""What the command line, the scheduler and the workers may ask of the kinds of job, without knowing any."""

from hullsure.errors import InvalidJobError, unknown
from hullsure.jobs._registry import KINDS

KIND_NAMES = tuple(KINDS)


def template(kind: str) -> str:
    """A commented job file of this kind."""
    if kind not in KINDS:
        raise InvalidJobError(unknown("kind", kind, KINDS))
    return KINDS[kind].template


def import_tasks(family: str) -> None:
    """Register the tasks whose names begin with `family`, if any kind has such."""
    for kind in KINDS.values():
        kind.import_tasks(family)
