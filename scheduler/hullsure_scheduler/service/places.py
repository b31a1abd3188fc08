"""Which jobs a scheduler holds, when more are waiting than it has memory for."""

from collections import Counter
from collections.abc import Collection, Sequence

from hullsure_scheduler.service.held_job import HeldJob
from hullsure_scheduler.store.leases import Candidate

_FEWEST_PLACES, _MOST_PLACES = 16, 512
# Without these, a stream of short jobs would have long ones leave, return and replay all the time.
_KEPT_FOR_NEWCOMERS = 4
# A job keeps its place for at least this long, which is enough for a short one to end.
TURN_SECONDS = 5.0
# How long a job that may kill schedulers has one to itself, as far as others like it go.
_PROBATION_SECONDS = 60.0


def places(slots: int) -> int:
    """Enough for jobs of one task each to keep every worker busy."""
    return min(max(_FEWEST_PLACES, 2 * slots), _MOST_PLACES)


def takes_suspects(held: Collection[HeldJob]) -> bool:
    return not any(job.suspect and job.seconds_held < _PROBATION_SECONDS for job in held)


def admissions(
    candidates: Sequence[Candidate], held: Collection[HeldJob], room: int
) -> tuple[list[Candidate], list[HeldJob]]:
    """The candidates to claim, and the jobs that go back to the queue to make room for them."""
    shares = Counter(job.lease.owner for job in held)
    movable = list(held)
    admitted: list[Candidate] = []
    displaced: list[HeldJob] = []
    for candidate in candidates:
        if candidate.suspect and any(other.suspect for other in admitted):
            continue
        if len(admitted) - len(displaced) >= room - _KEPT_FOR_NEWCOMERS * candidate.has_started:
            yielding = [job for job in movable if _yields(job, candidate, shares)]
            if not yielding:
                continue
            # The youngest goes once it has had its turn, so that long jobs still end one after another.
            job = max(
                yielding, key=lambda job: (shares[job.lease.owner], -job.lease.priority, job.lease.number)
            )
            movable.remove(job)
            if job.seconds_held < TURN_SECONDS:
                continue
            displaced.append(job)
            shares[job.lease.owner] -= 1
        admitted.append(candidate)
        shares[candidate.owner] += 1
    return admitted, displaced


def _yields(job: HeldJob, candidate: Candidate, shares: Counter[str]) -> bool:
    """A job that has never run may be a short one, and so wins a tie."""
    newcomer = not candidate.has_started
    if job.lease.owner == candidate.owner:
        return candidate.priority + newcomer > job.lease.priority
    return shares[job.lease.owner] + newcomer > shares[candidate.owner] + 1
