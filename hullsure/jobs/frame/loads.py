"""From the loads of a `frame` job to terms that are linear in its variables."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hullsure.errors import FieldError, FieldPath
from hullsure.formats.schema import require_known
from hullsure.frames.spread_loads import in_member_axes
from hullsure.jobs._common.variables import Variable, checked_expression, constants
from hullsure.jobs.frame.parts import Load, Member

# The variable that constant loads multiply.
ONE = "1"


class Term(NamedTuple):
    """One part of the loads at one place, which is proportional to one variable.

    `part` is a node's axis, or one of a member's four spread loads in the direction that the job gives.
    """

    on_member: bool
    place: str
    part: int
    variable: str


class LoadReader:
    """Turns a job's loads into terms, and notes in `used` the variables that they name."""

    def __init__(
        self,
        variables: Mapping[str, Variable],
        nodes: Mapping[str, Sequence[float]],
        members: Mapping[str, Member],
        *,
        turning: set[str],
    ) -> None:
        """`turning` are the nodes that can take a moment."""
        self._variables, self._nodes, self._members, self._turning = variables, nodes, members, turning
        self._constants = constants(variables)
        self.used: set[str] = set()

    def terms(self, lists: Mapping[FieldPath, Sequence[Load]]) -> dict[Term, float]:
        """The factor of each term in the sum of these lists of loads, whatever their order."""
        parts = defaultdict(list)
        for path, loads in lists.items():
            for row, load in enumerate(loads):
                for term, factor in self._of_load(load, (*path, row)):
                    parts[term].append(factor)
        return {term: total for term in sorted(parts) if (total := math.fsum(parts[term]))}

    def _of_load(self, load: Load, path: FieldPath) -> Iterator[tuple[Term, float]]:
        if load.node:
            yield from self._on_node(load.node, load, path)
        elif load.member:
            yield from self._on_member(load.member, load, path)

    def _on_node(self, node: str, load: Load, path: FieldPath) -> Iterator[tuple[Term, float]]:
        require_known("node", node, self._nodes, *path, "node")
        for axis, key in enumerate(("fx", "fy", "mz")):
            for variable, factor in self._linear(getattr(load, key), (*path, key)):
                if key == "mz" and node not in self._turning:
                    problem = f"every member is pinned at {node}, so nothing there carries a moment"
                    raise FieldError(problem, *path, key)
                yield Term(False, node, axis, variable), factor

    def _on_member(self, name: str, load: Load, path: FieldPath) -> Iterator[tuple[Term, float]]:
        require_known("member", name, self._members, *path, "member")
        member = self._members[name]
        of_x, of_y = in_member_axes(self._nodes[member.from_], self._nodes[member.to])
        for key, (along, across) in (("qx", of_x), ("qy", of_y), ("qn", (0.0, 1.0))):
            spread = getattr(load, key)
            for end, text in enumerate(spread if isinstance(spread, tuple) else (spread, spread)):
                for variable, factor in self._linear(text, (*path, key)):
                    yield Term(True, name, end, variable), factor * along
                    yield Term(True, name, 2 + end, variable), factor * across

    def _linear(self, text: str | None, path: FieldPath) -> list[tuple[str, float]]:
        """The factor on each variable in a load's formula."""
        if text is None:
            return []
        expression = checked_expression(text, self._variables, *path)
        form = expression.linear_form(self._constants)
        if form is None:
            raise FieldError("must be linear in the random variables, as 2*P + 10 is", *path)
        factors = form.coefficients | {ONE: form.constant}
        if not all(abs(factor) < 1e100 for factor in factors.values()):
            raise FieldError("is not a finite number", *path)
        self.used.update(expression.names)
        return [(name, factor) for name, factor in factors.items() if factor]
