"""What a job's `budget.seconds` means, for whoever drives its plans."""

from hullsure.planning.tree import PlanTree

# What a job that is out of time may still spend on turning its findings into an estimate.
_GRACE_SECONDS, _GRACE_SHARE = 30.0, 0.1


def stop_if_out_of_time(tree: PlanTree, *, seconds_used: float, seconds_allowed: float | None) -> bool:
    """Stop the rounds of the tree that there is no time for. Returns whether the time is up."""
    if seconds_allowed is None or tree.done or (overtime := seconds_used - seconds_allowed) < 0:
        return False
    tree.stop(finishing_too=overtime > max(_GRACE_SECONDS, _GRACE_SHARE * seconds_allowed))
    return True
