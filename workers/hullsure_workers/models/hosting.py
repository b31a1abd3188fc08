"""The worker's side of a model's process: start it, wait no longer than the time-out, and replace it."""

import atexit
import os
import selectors
import shutil
import subprocess
import tempfile
import threading
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hullsure.errors import AnalysisError
from hullsure.planning.encoding import decode, encode
from hullsure_workers.models.registry import find_model
from hullsure_workers.processes import kill, spawn

_LEAST_START_SECONDS = 120.0
_HOSTS_KEPT = 8


class _SilenceError(Exception):
    """The process died or ran out of time."""


class Host:
    _process: subprocess.Popen[bytes]

    def __init__(self, name: str, model: dict[str, Any], inputs: list[str]) -> None:
        self.model = model
        self._name, self._inputs = name, inputs
        # Of the folders of its runs, which it cannot remove itself if it is killed.
        self._prefix = f"hullsure-model-{uuid.uuid4().hex}-"
        self._running = False
        self._lock = threading.Lock()

    def run(self, inputs: Mapping[str, list[float]]) -> list[float | str]:
        """For each point, the output or the reason that there is none."""
        outcomes: list[float | str] = []
        count = len(next(iter(inputs.values())))
        with self._lock:
            while len(outcomes) < count:
                try:
                    self._start()
                    self._send({name: values[len(outcomes) :] for name, values in inputs.items()})
                    while len(outcomes) < count:
                        outcomes += self._receive(self.model["timeout_seconds"])
                except _SilenceError as silence:
                    self.stop()
                    # Nothing says which point of a vectorised call was to blame.
                    outcomes += [str(silence)] * (count - len(outcomes) if self.model["vectorised"] else 1)
                except BaseException:
                    # Replies that are still to come would be taken for those of the next call.
                    self.stop()
                    raise
        return outcomes

    def stop(self) -> None:
        if self._running:
            self._running = False
            kill(self._process)
            for pipe in (self._process.stdin, self._process.stdout):
                assert pipe
                with suppress(OSError):
                    pipe.close()
            for folder in Path(tempfile.gettempdir()).glob(f"{self._prefix}*"):
                shutil.rmtree(folder, ignore_errors=True)

    def _start(self) -> None:
        if self._running and self._process.poll() is None:
            return
        self.stop()
        self._process = spawn("hullsure_workers.models.host", piped=True)
        self._unread, self._running = b"", True
        try:
            self._send({"model": self.model, "inputs": self._inputs, "prefix": self._prefix})
            fault = self._receive(max(self.model["timeout_seconds"], _LEAST_START_SECONDS))
        except _SilenceError as silence:
            fault = str(silence)
        if fault:
            raise AnalysisError(f"the model {self._name} cannot be loaded: {fault}")

    def _send(self, message: object) -> None:
        assert self._process.stdin
        # A process that has died is found out by the reply that it does not give.
        with suppress(BrokenPipeError):
            self._process.stdin.write(encode(message).encode() + b"\n")
            self._process.stdin.flush()

    def _receive(self, seconds: float) -> Any:
        assert self._process.stdout
        deadline = time.monotonic() + seconds
        while b"\n" not in self._unread:
            with selectors.PollSelector() as selector:
                selector.register(self._process.stdout, selectors.EVENT_READ)
                if not selector.select(max(deadline - time.monotonic(), 0)):
                    raise _SilenceError(f"it took longer than its time-out of {seconds:g} s")
            if not (piece := os.read(self._process.stdout.fileno(), 1 << 16)):
                raise _SilenceError("its process died")
            self._unread += piece
        line, _, self._unread = self._unread.partition(b"\n")
        return decode(line)


_hosts: dict[tuple[str, ...], Host] = {}
_hosts_lock = threading.Lock()


def host_of(name: str, inputs: list[str], *, version: str | None) -> Host:
    """The registry is read again when no version is asked for, as at the start of each job."""
    key = (name, *inputs)
    with _hosts_lock:
        if version is None or key not in _hosts or _hosts[key].model["version"] != version:
            model = find_model(name)
            if key not in _hosts or _hosts[key].model != model:
                for old in [key] if key in _hosts else list(_hosts)[: -_HOSTS_KEPT + 1]:
                    _retire(old)
                _hosts[key] = Host(name, model, inputs)
        if version not in (None, _hosts[key].model["version"]):
            raise AnalysisError(
                f"the model {name} has changed since this job began, or differs between workers, and results "
                "of two versions are never mixed. Run the job again"
            )
        return _hosts[key]


@atexit.register
def stop_hosts() -> None:
    with _hosts_lock:
        for key in list(_hosts):
            _retire(key)


def _retire(key: tuple[str, ...]) -> None:
    host = _hosts.pop(key)
    with host._lock:
        host.stop()
