"""A plan and its children in mid-flight. It hands out bundles, takes their results, and does no I/O."""

import itertools
from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hullsure.planning.bundle import Bundle, bundled
from hullsure.planning.steps import UNFINISHED, Failure, OutOfTime, Plan, Round, Shared, reply_to, resume

_AWAITED = Failure("no result yet")
# Beyond this, the shared result that has gone unused for longest is forgotten, and made again if it is
# needed.
_SHARED_KEPT = 256


@dataclass(eq=False)
class _Node:
    """A plan that is waiting for the end of one round."""

    plan: Plan[Any]
    round: Round
    place: "Place | None"
    unstarted: Iterator[Bundle | Shared | Plan[Any]] | None
    results: list[Any] = field(default_factory=list)
    finished: int = 0
    # Children that are under way, by position.
    children: dict[int, "_Node"] = field(default_factory=dict)
    # Waiting for a child to end before it starts another.
    parked: bool = False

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
        # The kinds of round whose tasks are no longer run.
        self._stopped: set[OutOfTime] = set()
        self._unstarted: Plan[Any] | None = plan
        self._shared: dict[str, Any] = {}
        # The key of each shared plan that is under way, and the other places that wait for it.
        self._sharing: dict[Place, str] = {}
        self._sharers: dict[str, list[Place]] = {}

    def fraction(self) -> float:
        # A plan may have more rounds after one that it took for its last.
        return 1.0 if self.done else min(self._root.fraction(), 0.99) if self._root else 0.0

    def estimate(self) -> dict[str, Any] | None:
        if self.done or self._root is None or self._root.round.estimate is None:
            return None
        known = itertools.takewhile(lambda result: not isinstance(result, Failure), self._root.results)
        return self._root.round.estimate(list(known))

    def stop(self, *, finishing_too: bool) -> None:
        """The time is up. Bundles that are out and no longer `wanted` are to be delivered as UNFINISHED."""
        self._stopped = {kind for kind in OutOfTime if finishing_too or kind is not OutOfTime.FINISH}

    def abandon(self) -> None:
        """Parents and children refer to each other, and would wait for the collector, which is held off."""
        nodes = [self._root] if self._root else []
        while nodes:
            children = nodes.pop().children
            nodes += children.values()
            children.clear()

    def wanted(self, place: Place) -> bool:
        return place.node.round.out_of_time not in self._stopped

    def next_bundle(self) -> tuple[Bundle, Place] | None:
        """A bundle that can run now, or None if everything left waits for results."""
        if plan := self._unstarted:
            self._unstarted = None
            self._advance(plan, None, None)
        while self._open:
            node = self._open[-1]
            if len(node.children) == node.round.at_once:
                self._open.pop().parked = True
                continue
            place = Place(node, len(node.results))
            cut = node.round.out_of_time is OutOfTime.CUT and not self.wanted(place)
            step = next(node.unstarted, None) if node.unstarted and not cut else None
            if step is None:
                self._open.pop()
                node.unstarted = None
                self._close_if_complete(node)
            elif isinstance(step, Bundle):
                node.results += [_AWAITED] * len(step.tasks)
                if self.wanted(place):
                    return step, place
                self.deliver(place, [UNFINISHED] * len(step.tasks))
            else:
                node.results.append(_AWAITED)
                if isinstance(step, Shared):
                    self._share(step, place)
                else:
                    self._advance(step, None, place)
        return None

    def deliver(self, place: Place, results: Sequence[Any]) -> None:
        node, position = place
        node.results[position : position + len(results)] = results
        node.finished += len(results)
        node.children.pop(position, None)
        if node.parked:
            node.parked = False
            self._open.insert(0, node)
        if node.unstarted and not node.round.tolerant and any(isinstance(each, Failure) for each in results):
            # Every earlier step has started, so the failure that is raised does not depend on timing.
            node.unstarted = iter(())
        self._close_if_complete(node)

    def _share(self, step: Shared, place: Place) -> None:
        if step.key in self._shared:
            self._shared[step.key] = self._shared.pop(step.key)
            self.deliver(place, [self._shared[step.key]])
        elif step.key in self._sharers:
            self._sharers[step.key].append(place)
        else:
            self._sharing[place], self._sharers[step.key] = step.key, []
            self._advance(step.plan, None, place)

    def _end_child(self, place: Place, outcome: Any) -> None:
        places = [place]
        if key := self._sharing.pop(place, None):
            places += self._sharers.pop(key)
            self._shared[key] = outcome
            if len(self._shared) > _SHARED_KEPT:
                del self._shared[next(iter(self._shared))]
        for each in places:
            self.deliver(each, [outcome])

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
            self._end_child(place, state)
        else:
            self.done, self.outcome = True, state
