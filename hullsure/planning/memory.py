"""Keep the garbage collector out of a scheduler's way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 600_000


@contextmanager
def fewer_collections() -> Iterator[None]:
    """A sweep makes millions of objects and no cycles. Searching them for cycles doubled its time."""
    before = gc.get_threshold()
    raised = 0 < before[0] < _OBJECTS_BETWEEN_COLLECTIONS
    if raised:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *before[1:])
    try:
        yield
    finally:
        if raised:
            gc.set_threshold(*before)
