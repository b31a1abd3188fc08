"""Notice a decimal comma in a job file where it is valid YAML: `[14,5, 16]` is a list of three numbers."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from hullsure.errors import FieldPath
from hullsure.formats._split_numbers import COMMON_FRACTIONS, split_number
from hullsure.formats.document import field_name

# Only these take any number of arguments, and so accept one more.
_IN_A_FORMULA = re.compile(r"\b(?:min|max)\(.*?(?<![\w.])(\d+,\d+)")
_MOST_WARNINGS = 5


class _Suspect(NamedTuple):
    line: int
    path: FieldPath
    number: str
    # Its list has spaces after its other commas.
    stands_out: bool


class CommaWatch:
    """Sees a file's lists and texts as the parser's events."""

    def __init__(self) -> None:
        self._suspects: list[_Suspect] = []
        # By what holds them, the lists that have no space after any comma.
        self._tight_lists: Counter[FieldPath] = Counter()

    def see_list(self, scalars: Sequence[Any], path: FieldPath) -> None:
        tight = [pair for pair in itertools.pairwise(scalars) if _only_a_comma_between(*pair)]
        if not tight:
            return
        stands_out = len(tight) < len(scalars) - 1
        if not stands_out:
            self._tight_lists[path[:-1]] += 1
            if not _may_be_decimals([scalar.value for scalar in scalars]):
                return
        for first, second in tight:
            if not (first.style or second.style) and (number := split_number([first.value, second.value])):
                self._suspects.append(_Suspect(first.start_mark.line + 1, path, number, stands_out))
                return

    def see_text(self, scalar: Any, path: FieldPath) -> None:
        if ", " in scalar.value and (match := _IN_A_FORMULA.search(scalar.value[:10_000])):
            self._suspects.append(_Suspect(scalar.start_mark.line + 1, path, match[1], stands_out=True))

    def warnings(self, called: str) -> list[str]:
        # Several lists without spaces side by side, such as the nodes of a frame, are their author's style.
        suspects = [s for s in self._suspects if s.stands_out or self._tight_lists[s.path[:-1]] == 1]
        return [
            f"Line {line} of {called} has {number} in {field_name(path)}, which was read as two numbers. "
            "If it is one, write it with a decimal point and no commas; if two, put a space after the comma."
            for line, path, number, _ in suspects[:_MOST_WARNINGS]
        ]


def _only_a_comma_between(first: Any, second: Any) -> bool:
    end, start = first.end_mark, second.start_mark
    return bool(end.line == start.line and start.column == end.column + 1)


def _may_be_decimals(texts: list[str]) -> bool:
    """For a list with no spaces: whole numbers that do not rise as a list does, or a pair such as 2,5."""
    if not all(re.fullmatch(r"-?\d{1,15}", text) for text in texts):
        return False
    numbers = list(map(int, texts))
    if len(texts) == 2 and texts[1] in COMMON_FRACTIONS:
        return True
    zero_led = any(re.match(r"0\d", text) for text in texts)
    return zero_led or any(later < earlier and later < 100 for earlier, later in itertools.pairwise(numbers))
