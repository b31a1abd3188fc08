"""How a frame's warnings and tables name several of its parts."""

from collections.abc import Sequence


def listed(names: Sequence[str], most: int = 6) -> str:
    """The first few names, and how many more there are. Unlike `some_of`, it has no comma before "and".

    >>> listed(["deck", "side", "floor"], most=2)
    'deck, side and 1 more'
    """
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown
