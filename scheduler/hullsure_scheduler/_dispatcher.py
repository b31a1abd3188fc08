"""Share one engine between the drivers of several jobs.

Owners get equal numbers of bundles in flight. An owner's share goes to the jobs of highest priority that
have work, in equal parts. The window is short, so a new job is served within a bundle or two.
"""

import itertools
import time
import uuid
from collections import Counter, deque
from dataclasses import dataclass

from hullsure_scheduler._driver import Driver
from hullsure_scheduler.engines.engine import Done, Engine

_BUNDLES_PER_SLOT = 3
# Each round of a short job waits behind the whole window.
_SHARED_BUNDLES_PER_SLOT = 2
# Bundles that are quicker than their trip to a worker may fill a lone job's window with this long's worth.
_QUICK_SECONDS, _MOST_BUNDLES_PER_SLOT = 0.2, 24
# About the longest that replays may keep the engine's replies and the store waiting.
_FILL_SECONDS = 0.25
# Below this many characters, sending a model costs less than asking whether it is needed.
_SMALL_MODEL = 8192
_MODELS_COUNTED = 1024


@dataclass
class _Share:
    owner: str
    priority: int
    # When the job was last served, which settles ties.
    turn: int = 0


class Dispatcher:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.tasks_done = 0
        self.tasks_lost = 0
        self._shares: dict[Driver, _Share] = {}
        self._flying: dict[str, Driver] = {}
        self._reply_times: deque[float] = deque()
        self._turns = itertools.count(1)
        self._owner_turns: Counter[str] = Counter()
        self._model_sends: Counter[str] = Counter()
        # Whether `fill` ran out of time, and not of work or room.
        self._behind = False

    def add(self, driver: Driver, *, owner: str = "", priority: int = 0) -> None:
        self._shares[driver] = _Share(owner, priority)

    def remove(self, driver: Driver) -> None:
        self._shares.pop(driver, None)
        self._withdraw(list(driver.flying))
        driver.flying.clear()
        driver.tree.abandon()

    def fill(self) -> None:
        started = time.monotonic()
        busy = [driver for driver in self._shares if driver.flying]
        self._behind = False
        for driver in self._shares:
            self._withdraw(driver.keep_to_budget())
            # It takes no worker to end a plan or to replay it, so no priority may hold that up.
            if not driver.flying:
                self._prepare(driver)
        self._fill_window()
        self.engine.flush()
        _charge(busy, started)

    def collect(self, timeout: float) -> None:
        started = time.monotonic()
        busy = [driver for driver in self._shares if driver.flying]
        for event in self.engine.poll(0 if self._behind else timeout):
            if driver := self._flying.pop(event.ticket, None):
                if isinstance(event, Done):
                    self.tasks_done += 1
                    self._reply_times.append(started)
                else:
                    self.tasks_lost += 1
                driver.hear(event)
        _charge(busy, started)

    def _fill_window(self) -> None:
        window, candidates = self._window(), list(self._shares)
        if not self.engine.isolates_deaths and (
            suspects := [each for each in candidates if each.on_last_try]
        ):
            candidates = [] if self._flying else suspects[:1]
        while candidates and len(self._flying) < window:
            driver = self._most_deserving(candidates)
            if not (driver.flying and driver.on_last_try) and self._prepare(driver):
                self._send(driver)
            else:
                candidates.remove(driver)

    def _window(self) -> int:
        while self._reply_times and self._reply_times[0] < time.monotonic() - _QUICK_SECONDS:
            self._reply_times.popleft()
        slots = self.engine.slots
        if len(self._shares) > 1:
            return _SHARED_BUNDLES_PER_SLOT * slots
        return max(_BUNDLES_PER_SLOT * slots, min(len(self._reply_times), _MOST_BUNDLES_PER_SLOT * slots))

    def _prepare(self, driver: Driver) -> bool:
        until = time.monotonic() + _FILL_SECONDS / len(self._shares)
        ready = driver.prepare(until)
        self._behind |= not ready and time.monotonic() >= until
        return ready

    def _most_deserving(self, drivers: list[Driver]) -> Driver:
        if len(drivers) == 1:
            return drivers[0]
        owned: Counter[str] = Counter()
        for driver, share in self._shares.items():
            owned[share.owner] += len(driver.flying)

        def rank(driver: Driver) -> tuple[int, ...]:
            share = self._shares[driver]
            of_owner = owned[share.owner], self._owner_turns[share.owner]
            return *of_owner, -share.priority, len(driver.flying), share.turn

        return min(drivers, key=rank)

    def _send(self, driver: Driver) -> None:
        share = self._shares[driver]
        share.turn = self._owner_turns[share.owner] = next(self._turns)
        # A ticket is never used twice, so a late or repeated reply finds no one waiting for it.
        ticket = uuid.uuid4().hex
        dispatch, self._flying[ticket] = driver.take(ticket), driver
        if len(self._model_sends) > _MODELS_COUNTED:
            self._model_sends.clear()
        large = [digest for digest, text in dispatch.bundle.models.items() if len(text) > _SMALL_MODEL]
        self._model_sends.update(large)
        known = bool(large) and all(self._model_sends[digest] > self.engine.slots for digest in large)
        self.engine.submit(ticket, dispatch.bundle.message(with_models=dispatch.models_wanted or not known))

    def _withdraw(self, tickets: list[str]) -> None:
        for ticket in tickets:
            del self._flying[ticket]
            self.engine.cancel(ticket)


def _charge(drivers: list[Driver], since: float) -> None:
    seconds = time.monotonic() - since
    for driver in drivers:
        driver.seconds_used += seconds
