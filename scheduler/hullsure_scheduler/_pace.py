"""How far a job has come, and how long it still needs."""

import time

from hullsure_scheduler._driver import Driver
from hullsure_scheduler._report import Progress


class Pace:
    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        # Time and progress when the first new result came, so that start-up does not count as work.
        self._first: tuple[float, float] | None = None

    def progress(self) -> Progress:
        driver, now = self._driver, time.monotonic()
        fraction = driver.tree.fraction()
        worked = fraction - driver.fraction_replayed
        if self._first is None and driver.tasks > driver.tasks_replayed:
            self._first = now, worked
        left = None
        if (first := self._first) and worked > first[1] and now > first[0] + 0.5:
            left = (1 - fraction) * (now - first[0]) / (worked - first[1])
        return Progress(fraction, driver.tasks, driver.tasks_replayed, left)
