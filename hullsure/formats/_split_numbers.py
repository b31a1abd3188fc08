"""Numbers that a decimal comma has split in two, where commas also separate the values."""

import itertools
import re
from collections.abc import Mapping, Sequence

from hullsure.errors import InvalidJobError
from hullsure.formats._rows import Row
from hullsure.formats.account import lines_of
from hullsure.formats.data_files import DataFiles

POINTS_ONLY = "write numbers with a decimal point and no commas"
# Either half may be part of a product, as in 1,5*P.
_WHOLE = re.compile(r"(.*[*/] ?)?[-+−]?[0-9]+")
_FRACTION = re.compile(r"[0-9]+([eE][-+]?[0-9]+)?( ?[*/].*)?")
# The decimals that people most often type.
COMMON_FRACTIONS = ("5", "25", "75")


def split_number(cells: Sequence[str]) -> str | None:
    """The last two neighbours that may be the halves of a number with a decimal comma.

    >>> split_number(["deck", "0.5", "12", "5"]), split_number(["deck", "0.5", "12"])
    ('12,5', None)
    """
    pairs = [
        f"{whole},{fraction}"
        for whole, fraction in itertools.pairwise(cells)
        if _WHOLE.fullmatch(whole) and _FRACTION.fullmatch(fraction)
    ]
    return pairs[-1] if pairs else None


def check_padded_rows(
    header: Row,
    body: Sequence[Row],
    padding: Mapping[int, int],
    file: str,
    files: DataFiles,
    *,
    last_optional: bool,
) -> None:
    """A decimal comma lengthens its row, which only the commas show if the last cell is empty."""

    def typed_width(row: Row) -> int:
        return len(row[1]) + padding.get(row[0], 0)

    width, shortest = typed_width(header), min(map(typed_width, body))
    split = [row for row in body if typed_width(row) > width and split_number(row[1])]
    # Some programs end every row but the header with a comma.
    odd = [row for row in split if typed_width(row) > shortest]
    if odd and last_optional:
        problem = (
            f"has {typed_width(odd[0])} cells, and the header has {width}, so a number such as "
            f"{split_number(odd[0][1])} may be split in two; {POINTS_ONLY}, or take off the last comma"
        )
        raise InvalidJobError(problem, file=file, line=odd[0][0])
    if suspects := odd or (split if last_optional and len(split) == len(body) else []):
        files.warn(
            f"{lines_of(file, [line for line, _ in suspects])}: more cells than the header has, the "
            f"last of them empty. {split_number(suspects[0][1])} was read as two numbers; if it is one, "
            f"{POINTS_ONLY}."
        )
