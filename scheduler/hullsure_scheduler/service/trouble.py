"""Log a fault that lasts once, and not at every try."""

import logging

_log = logging.getLogger(__name__)


class Trouble:
    def __init__(self, consequence: str) -> None:
        self._consequence = consequence
        self._cause: str | None = None

    def report(self, error: Exception) -> None:
        if str(error) != self._cause:
            _log.error("%s: %s", self._consequence, error)
        self._cause = str(error)

    def clear(self) -> None:
        if self._cause is not None:
            _log.info("This has passed: %s", self._cause)
        self._cause = None
