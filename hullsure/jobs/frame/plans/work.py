"""A frame as its plans see it: the model that tasks share, and guesses at what they cost."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from hullsure.frames.data import FrameData, damaged, interacts, is_ductile, loaded_spans
from hullsure.frames.mechanisms import Mechanism
from hullsure.jobs.frame.layout import Layout
from hullsure.planning.bundle import task_sized
from hullsure.planning.steps import Model, Task
from hullsure.planning.task import TaskFunction

Reply = dict[str, Any]
Span = tuple[float, float]


class Collapse(NamedTuple):
    beta: float
    mechanism: Mechanism


def collapses_in(sent: Iterable[Any]) -> list[Collapse]:
    return [Collapse(beta, Mechanism(*mechanism)) for beta, mechanism in sent]


def ranked(collapses: Iterable[Collapse]) -> list[Collapse]:
    # Rounded, so that twins are not ordered by their last bits.
    return sorted(collapses, key=lambda each: (round(each.beta, 7), each.mechanism.key))


def part_of(span: Span, start: float, end: float) -> Span:
    return span[0] + start * (span[1] - span[0]), span[0] + end * (span[1] - span[0])


@dataclass(frozen=True)
class Work:
    layout: Layout
    data: FrameData
    model: Model
    seed: int
    # Whether the paths of a ductile frame are wanted, which do not change its probability.
    illustrated: bool = True

    @classmethod
    def of(cls, layout: Layout, seed: int) -> Self:
        return cls(layout, layout.data, Model.of(layout.data), seed)

    def after_damage(self, members: Sequence[int], remaining: float) -> Self:
        data = damaged(self.data, members, remaining)
        return replace(self, data=data, model=Model.of(data))

    def task(self, function: TaskFunction, seconds: float, **arguments: Any) -> Task:
        return Task(function, arguments, seconds, self.model)

    def tasks(
        self, function: TaskFunction, key: str, items: Sequence[Any], each: float, **others: Any
    ) -> Iterator[Task]:
        """The items are shared out as the argument `key`, and take `each` seconds."""
        for part in task_sized(items, each):
            yield self.task(function, len(part) * each, **{key: part}, **others)

    @property
    def cases(self) -> list[int]:
        return list(range(len(self.data["cases"])))

    @property
    def ductile(self) -> bool:
        return is_ductile(self.data)

    @property
    def plain(self) -> bool:
        """Whether hinges only turn, and only at nodes."""
        return not (loaded_spans(self.data) or any(map(interacts, self.data["members"])))

    @property
    def _size(self) -> tuple[int, int, int]:
        return len(self.data["members"]), len(self.data["laws"]), self.layout.redundancy

    def branch_seconds(self, depth: int) -> float:
        _, variables, states = self._size
        rows = (depth + 16) * (1 if self.ductile else 3)
        return 1e-4 + 2e-8 * self.layout.facets + rows * (variables + states) * (1e-7 + 8e-10 * rows)

    @property
    def rating_seconds(self) -> float:
        return 2e-5 + 2e-6 * self._size[1]

    @property
    def analysis_seconds(self) -> float:
        """Of one limit analysis."""
        members = self._size[0]
        return (1.5e-4 + 1.2e-5 * members + 5e-8 * members**2) * (
            1 if self.plain else 2
        ) + 2e-8 * self.layout.facets

    def sample_seconds(self, mechanisms: int) -> float:
        variables = self._size[1]
        return 4e-7 + 4e-8 * variables + mechanisms * (4e-9 + 5e-11 * variables)

    @property
    def sequence_seconds(self) -> float:
        members, _, states = self._size
        return (
            (2e-6 + 2e-8 * self.layout.facets + 4e-7 * members) * (2 + min(states, 30)) * (1 + members / 300)
        )

    def path_seconds(self, hinges: int) -> float:
        return 3e-3 + 1e-3 * hinges + hinges * self.rating_seconds
