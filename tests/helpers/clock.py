"""A clock that moves only when a test says so."""


class Clock:
    """Stands in for the module `time`."""

    def __init__(self):
        self._now = 1000.0

    def monotonic(self):
        return self._now

    def sleep(self, seconds):
        self._now += seconds
