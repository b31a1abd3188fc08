"""A frame as its plans see it: the model that tasks share, and guesses at what they cost."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from hullsure.frames.data import FrameData, damaged, interacts, is_ductile, loaded_spans
from hullsure.frames.exploring import RatedRow
from hullsure.frames.mechanisms import Mechanism
from hullsure.jobs.frame.layout import Layout
from hullsure.planning.steps import Model, Task, call
from hullsure.planning.task import Arguments, Reply, TaskFunction


class Collapse(NamedTuple):
    """A mechanism of a ductile frame, with its safety index."""

    beta: float
    mechanism: Mechanism


def collapses_in(rows: Iterable[RatedRow]) -> list[Collapse]:
    """The collapses that a task has returned as plain data."""
    return [Collapse(beta, Mechanism(*mechanism)) for beta, mechanism in rows]


def mechanisms_of(collapses: Iterable[Collapse]) -> list[Mechanism]:
    """The mechanisms without their safety indices, as tasks take them."""
    return [collapse.mechanism for collapse in collapses]


def ranked(collapses: Iterable[Collapse]) -> list[Collapse]:
    """The collapses with the likeliest first."""
    # Rounded, so that twins are not ordered by their last bits.
    return sorted(collapses, key=lambda collapse: (round(collapse.beta, 7), collapse.mechanism.key))


@dataclass(frozen=True)
class Work:
    """One model of a frame, intact or damaged, that tasks are run on.

    The guesses at seconds set how widely it is searched and sampled, so a change to one changes results.
    """

    layout: Layout
    data: FrameData
    model: Model
    seed: int
    # Whether the paths of a ductile frame are wanted, which do not change its probability.
    illustrated: bool = True

    @classmethod
    def of(cls, layout: Layout, seed: int) -> Self:
        """The work on a frame as it is laid out."""
        return cls(layout, layout.data, Model.of(layout.data), seed)

    def after_damage(self, members: Sequence[int], remaining: float) -> Self:
        """The same frame with these members left with a share of their strength and stiffness."""
        data = damaged(self.data, members, remaining)
        return replace(self, data=data, model=Model.of(data))

    def task(
        self,
        function: TaskFunction[Arguments, Reply],
        seconds: float,
        /,
        *_: Arguments.args,
        **arguments: Arguments.kwargs,
    ) -> Task[Reply]:
        """A task on this frame, which is guessed to take `seconds`."""
        return call(function, seconds, self.model, *_, **arguments)

    @property
    def cases(self) -> list[int]:
        """The numbers of the load cases."""
        return list(range(len(self.data["cases"])))

    @property
    def ductile(self) -> bool:
        """Whether every member keeps its strength once it has reached it."""
        return is_ductile(self.data)

    @property
    def plain(self) -> bool:
        """Whether hinges only turn, and only at nodes."""
        return not (loaded_spans(self.data) or any(map(interacts, self.data["members"])))

    @property
    def _size(self) -> tuple[int, int, int]:
        """The numbers of members, of variables and of states of self-stress."""
        return len(self.data["members"]), len(self.data["laws"]), self.layout.redundancy

    def branch_seconds(self, depth: int) -> float:
        """The guessed time to expand one branch of this many hinges."""
        _, variables, states = self._size
        rows = (depth + 16) * (1 if self.ductile else 3)
        return 1e-4 + 2e-8 * self.layout.facets + rows * (variables + states) * (1e-7 + 8e-10 * rows)

    @property
    def rating_seconds(self) -> float:
        """The guessed time to find the β of one mechanism."""
        return 2e-5 + 2e-6 * self._size[1]

    @property
    def analysis_seconds(self) -> float:
        """The guessed time of one limit analysis."""
        members = self._size[0]
        return (1.5e-4 + 1.2e-5 * members + 5e-8 * members**2) * (
            1 if self.plain else 2
        ) + 2e-8 * self.layout.facets

    def sample_seconds(self, mechanisms: int) -> float:
        """The guessed time to draw one sample and test it against this many mechanisms."""
        variables = self._size[1]
        return 4e-7 + 4e-8 * variables + mechanisms * (4e-9 + 5e-11 * variables)

    @property
    def sequence_seconds(self) -> float:
        """The guessed time to follow one sample's failure sequence."""
        members, _, states = self._size
        return (
            (2e-6 + 2e-8 * self.layout.facets + 4e-7 * members) * (2 + min(states, 30)) * (1 + members / 300)
        )

    def path_seconds(self, hinges: int) -> float:
        """The guessed time to integrate one path of this many hinges."""
        return 3e-3 + 1e-3 * hinges + hinges * self.rating_seconds
