"""What the driver asks of an engine."""

from abc import ABC, abstractmethod
from contextlib import ExitStack
from typing import NamedTuple, Self


class Done(NamedTuple):
    ticket: str
    reply: str


class Lost(NamedTuple):
    ticket: str
    # Whether a worker died with it. Otherwise it vanished on the way, and is not to blame.
    started: bool


class Engine(ABC):
    """A context manager, which stops everything that it started."""

    # Whether a worker's death is laid only to the bundle that it was running.
    isolates_deaths = True

    def __init__(self, slots: int) -> None:
        # How many bundles can run at once.
        self.slots = slots
        self.reachable = True
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        try:
            self._start()
        except BaseException:
            self._cleanup.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @abstractmethod
    def _start(self) -> None: ...

    @abstractmethod
    def submit(self, ticket: str, message: str) -> None: ...

    def flush(self) -> None:  # noqa: B027
        """Send what `submit` has held back."""

    @abstractmethod
    def poll(self, timeout: float) -> list[Done | Lost]:
        """What has happened since the last call, after waiting up to `timeout` seconds for anything."""

    @abstractmethod
    def cancel(self, ticket: str) -> None:
        """Withdraw a bundle, and stop it if the engine can. Its reply may still come."""
