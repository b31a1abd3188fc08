"""From the loads of a `frame` job to terms that are linear in its variables."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hullsure.errors import FieldError, FieldPath
from hullsure.formats.schema import require_known
from hullsure.jobs._common.variables import Variable, checked_expression, constants
from hullsure.jobs.frame.parts import Load, Member

# The variable that constant loads multiply.
ONE = "1"


class Term(NamedTuple):
    """`part` is a node's axis, or one of a member's four spread loads in the direction that the job gives."""

    on_member: bool
    place: str
    part: int
    variable: str


class LoadReader:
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
        """The sum of these lists, whatever their order."""
        parts = defaultdict(list)
        for path, loads in lists.items():
            for row, load in enumerate(loads):
                for term, factor in self._of_load(load, (*path, row)):
                    parts[term].append(factor)
        return {term: total for term in sorted(parts) if (total := math.fsum(parts[term]))}

    def _of_load(self, load: Load, path: FieldPath) -> Iterator[tuple[Term, float]]:
        if load.node:
            require_known("node", load.node, self._nodes, *path, "node")
            for axis, key in enumerate(("fx", "fy", "mz")):
                for name, factor in self._linear(getattr(load, key), (*path, key)):
                    if key == "mz" and load.node not in self._turning:
                        raise FieldError(
                            f"every member is pinned at {load.node}, so nothing there carries a moment",
                            *path,
                            key,
                        )
                    yield Term(False, load.node, axis, name), factor
        elif load.member:
            require_known("member", load.member, self._members, *path, "member")
            member = self._members[load.member]
            start, end = self._nodes[member.from_], self._nodes[member.to]
            cos, sin = ((b - a) / math.dist(start, end) for a, b in zip(start, end, strict=True))
            for key, shares in (("qx", (cos, -sin)), ("qy", (sin, cos)), ("qn", (0.0, 1.0))):
                given = getattr(load, key)
                for side, text in enumerate(given if isinstance(given, tuple) else (given, given)):
                    for name, factor in self._linear(text, (*path, key)):
                        for part, share in zip((side, 2 + side), shares, strict=True):
                            yield Term(True, load.member, part, name), factor * share * (abs(share) > 1e-12)

    def _linear(self, text: str | None, path: FieldPath) -> list[tuple[str, float]]:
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
