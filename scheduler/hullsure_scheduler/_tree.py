"""A plan and its children in mid-flight. It hands out bundles, takes their results, and does no I/O."""

from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hullsure_scheduler._bundle import Bundle, bundled
from hullsure_scheduler._steps import Failure, Plan, Round, reply_to, resume


@dataclass(eq=False)
class _Node:
    """A plan that is waiting for the end of one round."""

    plan: Plan[Any]
    round: Round
    place: "Place | None"
    unstarted: Iterator[Bundle | Plan[Any]] | None
    results: list[Any] = field(default_factory=list)
    finished: int = 0
    # Children that are under way, by position.
    children: dict[int, "_Node"] = field(default_factory=dict)

    def fraction(self) -> float:
        steps, (start, end) = self.round.steps, self.round.span
        size = len(steps) if isinstance(steps, Sized) else self.round.size
        done = self.finished + sum(child.fraction() for child in self.children.values())
        return start + (end - start) * done / size if size else start


class Place(NamedTuple):
    """Where a result belongs."""

    node: _Node
    position: int

    def shifted(self, by: int) -> "Place":
        return Place(self.node, self.position + by)


class PlanTree:
    def __init__(self, plan: Plan[Any]) -> None:
        self.done = False
        self.outcome: Any = None
        self._root: _Node | None = None
        # The newest comes first, so that started cases finish before more are begun and memory stays flat.
        self._open: list[_Node] = []
        self._advance(plan, None, None)

    def fraction(self) -> float:
        return 1.0 if self.done or self._root is None else self._root.fraction()

    def next_bundle(self) -> tuple[Bundle, Place] | None:
        """A bundle that can run now, or None if everything left waits for results."""
        while self._open:
            node = self._open[-1]
            step = next(node.unstarted, None) if node.unstarted else None
            place = Place(node, len(node.results))
            if step is None:
                self._open.pop()
                node.unstarted = None
                self._close_if_complete(node)
            elif isinstance(step, Bundle):
                node.results += [None] * len(step.tasks)
                return step, place
            else:
                node.results.append(None)
                self._advance(step, None, place)
        return None

    def deliver(self, place: Place, results: Sequence[Any]) -> None:
        node, position = place
        node.results[position : position + len(results)] = results
        node.finished += len(results)
        node.children.pop(position, None)
        if node.unstarted and not node.round.tolerant and any(isinstance(each, Failure) for each in results):
            # Every earlier step has started, so the failure that is raised does not depend on timing.
            node.unstarted = iter(())
        self._close_if_complete(node)

    def _close_if_complete(self, node: _Node) -> None:
        if node.unstarted is None and node.finished == len(node.results):
            self._advance(node.plan, reply_to(node.round, node.results), node.place)

    def _advance(self, plan: Plan[Any], reply: list[Any] | Failure | None, place: Place | None) -> None:
        state = resume(plan, reply)
        if isinstance(state, Round):
            node = _Node(plan, state, place, bundled(state.steps))
            self._open.append(node)
            if place:
                place.node.children[place.position] = node
            else:
                self._root = node
        elif place:
            self.deliver(place, [state])
        else:
            self.done, self.outcome = True, state
