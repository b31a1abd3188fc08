"""The store's side of several schedulers, on both databases."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import sqlalchemy as sa

from hullsure.jobs.loading import load
from hullsure_scheduler.service.places import admissions
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.leases import Candidate, Leases, News
from hullsure_scheduler.store.queue import Queue, Submission
from hullsure_scheduler.store.reports import Finished, read_report
from support import margin


@pytest.fixture
def database(either_store):
    with Database(either_store) as opened:
        yield opened


@pytest.fixture
def lease_clock(database, clock):
    """Stands in for the database's clock."""
    database.now = sa.bindparam(None, callable_=clock.monotonic, type_=sa.Double)
    return clock


def queued(database, count=1, owner=None, priority=0):
    submissions = [Submission(load(margin(1)).inputs, priority=priority)] * count
    return [row["id"] for row in Queue(database, owner).submit(submissions)]


def ended(lease, text):
    return News(lease, "{}", 0.0, True, Finished({"id": lease.id, "status": "succeeded"}, [text], False))


def waiting(leases, most=100, suspects=True):
    return [candidate.id for candidate in leases.candidates(most, held=(), suspects=suspects)]


def test_a_lease_lapses_its_length_after_it_was_last_renewed(database, lease_clock):
    [job_id], leases = queued(database), Leases(database, 10)
    [lease] = leases.claim([job_id])
    lease_clock.sleep(9)
    leases.renew({job_id: lease.epoch})
    lease_clock.sleep(9)
    assert (waiting(leases), leases.claim([job_id])) == ([], [])
    lease_clock.sleep(2)
    assert waiting(leases) == [job_id]


def test_a_write_with_an_old_epoch_changes_nothing(database, lease_clock):
    [job_id], brief, lasting = queued(database), Leases(database, 10), Leases(database, 600)
    [old] = brief.claim([job_id])
    lease_clock.sleep(11)
    [new] = lasting.claim([job_id])
    assert (new.epoch, new.takeovers) == (old.epoch + 1, 1)

    brief.renew({job_id: old.epoch})
    brief.release({job_id: old.epoch})
    assert brief.save([ended(old, b"stale")]) == set()
    lease_clock.sleep(11)
    assert (waiting(brief), brief.claim([job_id]), read_report(database, job_id)) == ([], [], None)
    assert lasting.save([ended(new, b"fresh")]) == {job_id}
    assert lasting.save([ended(new, b"again")]) == set()
    assert list(read_report(database, job_id)) == [b"fresh"]


def test_a_job_that_was_cancelled_retried_or_deleted_is_no_longer_its_schedulers(database):
    ids, leases, queue = queued(database, 3), Leases(database, 600), Queue(database, None)
    held = leases.claim(ids)
    for lease in held:
        queue.cancel(lease.id)
        lease.journal.record("key", "reply")
    queue.retry(ids[1])
    leases.claim(ids)
    queue.delete(ids[2])
    assert leases.save([News(lease, "{}", 0.0, True, None) for lease in held]) == set()
    assert [queue.get(job_id)["status"] for job_id in ids[:2]] == ["cancelled", "running"]


def test_rivals_never_claim_the_same_job(database, either_store):
    def claim_all(_):
        with Database(either_store) as own:
            leases, won = Leases(own, 600), []
            while ids := waiting(leases, 3):
                won += [lease.id for lease in leases.claim(ids)]
        return won

    ids = queued(database, 100)
    with ThreadPoolExecutor(4) as rivals:
        assert sorted(job_id for won in rivals.map(claim_all, range(4)) for job_id in won) == sorted(ids)


def test_jobs_are_offered_by_owner_then_priority_then_newcomers_first(database):
    leases = Leases(database, 600)
    running, returned, second, third = queued(database, 4, "yard")
    [urgent], (other, another) = queued(database, 1, "yard", priority=1), queued(database, 2, "office")
    _, lease = leases.claim([running, returned])
    leases.release({returned: lease.epoch})
    assert waiting(leases) == [other, urgent, another, second, third, returned]


def test_a_job_whose_schedulers_keep_dying_is_a_suspect_until_it_makes_progress(database):
    [job_id], dying = queued(database), Leases(database, -1)
    dying.claim([job_id])
    assert waiting(dying, suspects=False) == [job_id]
    [lease] = dying.claim([job_id])
    assert (waiting(dying, suspects=False), waiting(dying)) == ([], [job_id])
    dying.save([News(lease, "{}", 0.0, True, None)])
    assert waiting(dying, suspects=False) == [job_id]


def held(owner, number, priority=0, seconds=60):
    lease = SimpleNamespace(owner=owner, priority=priority, number=number)
    return SimpleNamespace(lease=lease, seconds_held=seconds)


@pytest.mark.parametrize(
    ("owner", "priority", "has_started", "displaced"),
    [
        ("yard", 0, False, [2]),
        ("yard", 0, True, []),
        ("yard", 1, True, [2]),
        ("yard", -1, False, []),
        ("office", -5, True, [2]),
    ],
)
def test_who_makes_room_when_a_scheduler_is_full(owner, priority, has_started, displaced):
    jobs = [held("yard", 1), held("yard", 2), held("yard", 3, priority=1)]
    admitted, leaving = admissions([Candidate("id", owner, priority, 9, has_started, False)], jobs, room=0)
    assert ([job.lease.number for job in leaving], len(admitted)) == (displaced, len(displaced))


def test_the_youngest_job_has_its_turn_and_no_older_one_leaves_in_its_stead():
    newcomer = Candidate("id", "yard", 0, 9, False, False)
    assert admissions([newcomer], [held("yard", 1), held("yard", 2, seconds=1)], room=0) == ([], [])


def test_suspects_are_admitted_one_at_a_time():
    candidates = [Candidate(str(number), "", 0, number, True, number < 2) for number in range(3)]
    assert [each.id for each in admissions(candidates, [], room=9)[0]] == ["0", "2"]
