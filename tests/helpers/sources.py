"""Comparisons with publications. They are `pytest.approx`, and are kept for docs/validation.md."""

from typing import NamedTuple

import numpy as np
import pytest


class Comparison(NamedTuple):
    source: str
    what: str
    printed: list[float]
    # An independent calculation's, where that is what the test holds us to, and the reason.
    recomputed: list[float]
    why: str
    ours: list[float]


COMPARISONS: list[Comparison] = []


def _listed(values):
    return np.ravel(np.array(values, float)).tolist()


class _Expected:
    __array_ufunc__ = None
    __hash__ = None

    def __init__(self, comparison, approximately):
        self._comparison, self._approximately = comparison, approximately

    def __eq__(self, ours):
        COMPARISONS.append(self._comparison._replace(ours=_listed(ours)))
        return ours == self._approximately

    def __repr__(self):
        return repr(self._approximately)


class Source(NamedTuple):
    title: str

    def prints(self, what, value, **tolerance):
        comparison = Comparison(self.title, what, _listed(value), [], "", [])
        return _Expected(comparison, pytest.approx(value, **tolerance))

    def recomputed(self, what, value, *, why, printed=(), **tolerance):
        comparison = Comparison(self.title, what, _listed(printed), _listed(value), why, [])
        return _Expected(comparison, pytest.approx(value, **tolerance))


SSC_398 = Source("SSC-398")
SSC_354 = Source("SSC-354")
PU = Source("Pu's thesis")
ZANIC = Source("Zanic's slides")
CALREL = Source("CalREL, and Madsen's frame")
SOURCES = (SSC_398, SSC_354, PU, ZANIC, CALREL)
