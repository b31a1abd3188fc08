"""Bounds on systems of linear margins, from the probabilities of single modes and of pairs."""

from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.probability.multinormal import both_fail, both_fail_precisely

Range = tuple[float, float]


class SystemBounds(NamedTuple):
    """Bounds from the probabilities of pairs of modes, and wider ones from those of single modes."""

    narrow: Range
    simple: Range


def union_bounds(singles: Floats, pairs: Floats, *, positively_related: bool) -> SystemBounds:
    """Ditlevsen's bounds on the probability of any of several events, which come likeliest first.

    A row of `pairs` has an event's joint probability with each earlier one, and is zero elsewhere.
    """
    # Independence is the worst case only while no two events are opposed.
    with np.errstate(divide="ignore"):
        loosest = -np.expm1(np.log1p(-singles).sum()) if positively_related else singles.sum()
    simple = float(singles[0]), float(np.clip(loosest, singles[0], 1))
    upper = float(np.clip((singles - pairs.max(axis=1)).sum(), *simple))
    lower = min(float(np.maximum(singles - pairs.sum(axis=1), 0).sum()), upper)
    return SystemBounds((lower, upper), simple)


def series_bounds(betas: Floats, correlations: Floats) -> SystemBounds:
    """Bounds on a series system. The modes are taken in their order, at best the least β first."""
    later, earlier = np.tril_indices(len(betas), -1)
    pairs = np.zeros_like(correlations)
    pairs[later, earlier] = both_fail(betas[later], betas[earlier], correlations[later, earlier])
    return union_bounds(special.ndtr(-betas), pairs, positively_related=correlations.min() >= 0)


def parallel_bounds(betas: Floats, correlations: Floats) -> SystemBounds:
    """Murotsu's upper bound, the least probability of a pair, and a lower bound from pairs too.

    All fail at least as often as the rarest does, less each time that it fails while another survives.
    """
    singles, rarest = special.ndtr(-betas), int(betas.argmax())
    others = np.delete(np.arange(len(betas)), rarest)
    beside = np.full(others.size, betas[rarest]), betas[others], correlations[rarest, others]
    with_rarest = both_fail_precisely(*beside)
    # The first term is kept as a pair, so that nothing cancels when there are only two modes.
    spared = np.delete(both_fail(beside[0], -beside[1], -beside[2]), with_rarest.argmin())
    first, second = np.triu_indices(len(betas), 1)
    pairs = both_fail_precisely(betas[first], betas[second], correlations[first, second])

    lower = float(with_rarest.min() - spared.sum())
    least = max(float(singles[rarest] - special.ndtr(betas[others]).sum()), 0.0)
    if correlations.min() >= 0:
        # Slepian's inequality: setting correlations to zero can only make it rarer that all fail.
        least = float(singles.prod())
        with np.errstate(all="ignore"):
            lower = max(lower, least * float(np.nan_to_num(pairs / singles[first] / singles[second]).max()))
    simple = least, float(singles[rarest])
    upper = float(np.clip(pairs.min(), *simple))
    return SystemBounds((float(np.clip(lower, least, upper)), upper), simple)
