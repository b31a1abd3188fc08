"""How a sampled estimate settled as its batches were added."""

from collections.abc import Callable, Mapping
from typing import Any, TypedDict

# Each point that is kept has at least this many times the samples of the one before.
_GROWTH = 1.25


class ConvergencePoint(TypedDict):
    """The estimate, and its 95% interval, after this many samples."""

    samples: int
    pf: float
    interval: tuple[float, float]


class Convergence:
    """The history of an estimate, thinned as it grows. An estimate has at least `pf` and `interval`."""

    def __init__(self) -> None:
        self._points: list[ConvergencePoint] = []

    def note(self, samples: int, estimate: Callable[[], Mapping[str, Any] | None]) -> None:
        """Keep the estimate so far if a point is due. Only then is it worked out."""
        due = not self._points or samples >= _GROWTH * self._points[-1]["samples"]
        if due and (so_far := estimate()) and not so_far.get("pf_is_upper_limit"):
            self._points.append(_point(samples, so_far))

    def up_to(self, samples: int, final: Mapping[str, Any]) -> list[ConvergencePoint]:
        """The points that were kept, ending with the final estimate."""
        return [*(point for point in self._points if point["samples"] < samples), _point(samples, final)]


def _point(samples: int, estimate: Mapping[str, Any]) -> ConvergencePoint:
    return {"samples": samples, "pf": estimate["pf"], "interval": estimate["interval"]}
