"""The shares of a plan's progress that its parts stand for."""

# The share of a plan that is thought to be done at the start and at the end of one of its parts.
Span = tuple[float, float]


def part_of(span: Span, start: float, end: float) -> Span:
    """The part of a span between two shares of it.

    >>> part_of((0.5, 1.0), 0.0, 0.5)
    (0.5, 0.75)
    """
    return span[0] + start * (span[1] - span[0]), span[0] + end * (span[1] - span[0])
