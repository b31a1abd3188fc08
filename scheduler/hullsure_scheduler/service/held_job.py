"""A job that a scheduler holds."""

import time
from dataclasses import asdict

from pydantic_core import to_json

from hullsure.errors import AnalysisError, InvalidJobError
from hullsure.jobs.inputs import Inputs
from hullsure.jobs.loading import load_stored
from hullsure.planning.steps import Plan, internal_error
from hullsure_scheduler._driver import Driver
from hullsure_scheduler._ending import conclude, versions
from hullsure_scheduler._pace import Pace
from hullsure_scheduler._report import RunRecord
from hullsure_scheduler.store.leases import SUSPECT_TAKEOVERS, Lease, News
from hullsure_scheduler.store.reports import Finished

MOST_TAKEOVERS = 6


class HeldJob:
    def __init__(self, lease: Lease, engine: str) -> None:
        self.lease = lease
        self._engine = engine
        self._since = time.monotonic()
        self.driver, self._inputs = _driver(lease)
        self._pace = Pace(self.driver)

    @property
    def seconds_held(self) -> float:
        return time.monotonic() - self._since

    @property
    def suspect(self) -> bool:
        return self.lease.takeovers >= SUSPECT_TAKEOVERS and not self._advanced

    @property
    def _advanced(self) -> bool:
        return self.driver.tasks > self.driver.tasks_replayed

    def news(self) -> News:
        driver, finished = self.driver, None
        if driver.tree.done:
            seconds = round(self.lease.seconds_used + self.seconds_held, 3)
            record = RunRecord(self._engine, driver.tasks, driver.tasks_replayed, seconds, versions())
            ending = conclude(self.lease.id, self._inputs, driver.tree.outcome, record)
            finished = Finished(ending.outline, ending.json(), driver.could_do_better)
        progress = asdict(self._pace.progress()) | {"estimate": driver.tree.estimate()}
        text = to_json(progress, inf_nan_mode="null").decode()
        return News(self.lease, text, driver.seconds_used, self._advanced, finished)


def _driver(lease: Lease) -> tuple[Driver, Inputs]:
    try:
        if lease.takeovers >= MOST_TAKEOVERS:
            cause = "it may need more memory than they have"
            return _refusing(lease, f"{MOST_TAKEOVERS} schedulers in a row died with this job; {cause}")
        loaded = load_stored(lease.inputs)
    except InvalidJobError as error:
        return _refusing(lease, f"the job was queued under another release or other limits: {error}")
    except Exception as error:
        return _refusing(lease, internal_error(error).reason)
    allowed = loaded.seconds_allowed
    driver = Driver(loaded.plan(), lease.journal, seconds_allowed=allowed, seconds_used=lease.seconds_used)
    return driver, loaded.inputs


def _refusing(lease: Lease, reason: str) -> tuple[Driver, Inputs]:
    def failing() -> Plan[object]:
        yield from ()
        raise AnalysisError(reason)

    driver = Driver(failing(), lease.journal, seconds_used=lease.seconds_used)
    # Another scheduler may be able to run the job, so its journal is kept for a retry.
    driver.could_do_better = True
    return driver, lease.inputs
