"""How a sampled estimate settled as its batches were added."""

from collections.abc import Callable
from typing import Any

# Each point that is kept has at least this many times the samples of the one before.
_GROWTH = 1.25


class Convergence:
    def __init__(self) -> None:
        self._points: list[dict[str, Any]] = []

    def note(self, samples: int, estimate: Callable[[], dict[str, Any] | None]) -> None:
        due = not self._points or samples >= _GROWTH * self._points[-1]["samples"]
        if due and (found := estimate()) and not found.get("pf_is_upper_limit"):
            self._points.append(_point(samples, found))

    def up_to(self, samples: int, final: dict[str, Any]) -> list[dict[str, Any]]:
        return [*(point for point in self._points if point["samples"] < samples), _point(samples, final)]


def _point(samples: int, estimate: dict[str, Any]) -> dict[str, Any]:
    return {"samples": samples, "pf": estimate["pf"], "interval": estimate["interval"]}
