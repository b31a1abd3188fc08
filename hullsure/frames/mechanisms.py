"""Collapse mechanisms of ductile frames.

A mechanism's margin is its plastic work less the work of the loads. By the kinematic theorem the frame
collapses whenever that is negative, in whatever order the hinges form.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from hullsure.arrays import Floats, Indices
from hullsure.frames.frame import Frame

_NO_FLOW = 1e-7

# A Mechanism as it arrives from a task or at one, without the names of its fields.
MechanismRow = tuple[int, Sequence[int], Sequence[float]]


class Mechanism(NamedTuple):
    """The facets that flow in a collapse under one load case, and their flows.

    The flows are positive and add up to 1, so that the plastic work is 1 at the nominal strengths.
    """

    case: int
    facets: Sequence[int]
    flows: Sequence[float]

    @classmethod
    def of(cls, case: int, facets: Indices, flows: Floats) -> Self:
        """The mechanism with its facets in order and its flows scaled, less those that hardly flow."""
        order = np.argsort(facets)
        order = order[flows[order] > _NO_FLOW * flows.max()]
        return cls(case, facets[order].tolist(), (flows[order] / flows[order].sum()).tolist())

    @property
    def key(self) -> tuple[int, ...]:
        """What tells it from other mechanisms: its load case and its facets."""
        return (self.case, *self.facets)


def simplest(frame: Frame, mechanism: Mechanism) -> Mechanism:
    """One part of a mechanism that is a blend of several, as limit analysis may give where they tie."""
    facets, flows = np.array(mechanism.facets), np.array(mechanism.flows)
    while facets.size > 1:
        sizes = np.where(frame.facets.sizes[facets] > 0, frame.facets.sizes[facets], 1.0)
        rows = frame.states[facets] / sizes[:, None]
        blend = flows * sizes / np.linalg.norm(flows * sizes)
        squares, motions = np.linalg.eigh(rows @ rows.T + np.outer(blend, blend))
        if squares[0] > 1e-13:
            break
        step = motions[:, 0] / sizes * np.sign(motions[np.abs(motions[:, 0]).round(9).argmax(), 0])
        flows = flows - step / (step / flows).max()
        kept = flows > _NO_FLOW * flows.max()
        facets, flows = facets[kept], flows[kept]
    return Mechanism.of(mechanism.case, facets, flows)


def _flows(frame: Frame, mechanisms: Sequence[Mechanism]) -> sparse.csr_matrix:
    starts = np.cumsum([0, *(len(mechanism.facets) for mechanism in mechanisms)])
    flows = np.concatenate([np.zeros(0), *(mechanism.flows for mechanism in mechanisms)])
    facets = np.concatenate([np.zeros(0, dtype=np.intp), *(mechanism.facets for mechanism in mechanisms)])
    return sparse.csr_matrix((flows, facets, starts), (len(mechanisms), frame.facets.nothing + 1))


def load_work(frame: Frame, mechanisms: Sequence[Mechanism]) -> Floats:
    """The work of each load's variable in each mechanism. It is zero for a joint that only spins."""
    flows, cases = _flows(frame, mechanisms), np.array([mechanism.case for mechanism in mechanisms])
    work = np.zeros((len(mechanisms), frame.loading))
    for case in set(cases.tolist()):
        of_case = flows[cases == case]
        raw = of_case @ frame.facets.rows @ frame.under(case).response
        work[cases == case] = frame.without_rounding(case, raw, of_case @ frame.facets.sizes)
    return work


def margins_of(frame: Frame, mechanisms: Sequence[Mechanism]) -> Floats:
    """The margin of each mechanism, as a row of coefficients on the variables."""
    facets, rows = frame.facets, np.arange(frame.facets.nothing + 1)
    strengths = sparse.csr_matrix((facets.unit, (rows, facets.variable)), (rows.size, frame.variables))
    flows = _flows(frame, mechanisms)
    margins = (flows @ strengths).toarray()
    if facets.fixed is not None:
        margins[:, -1] += flows @ facets.fixed
    margins[:, : frame.loading] -= load_work(frame, mechanisms)
    return np.asarray(margins)


def member_shares(frame: Frame, mechanisms: Sequence[Mechanism]) -> Floats:
    """Each member's share of each mechanism's plastic work, at the nominal strengths."""
    shares = np.zeros((len(mechanisms), frame.members))
    for row, (_, facets, flows) in zip(shares, mechanisms, strict=True):
        np.add.at(row, frame.facets.member[facets], flows)
    return shares


def yield_order(frame: Frame, mechanism: Mechanism, values: Floats) -> list[int]:
    """A mechanism's facets, as they are reached while the loads grow in proportion to these values."""
    facets = np.array(mechanism.facets)
    relief = frame.relief[facets]
    coupling = relief @ relief.T
    least = 1e-10 * np.diag(coupling)
    rates = frame.under(mechanism.case).work[facets] @ values[: frame.loading]
    slacks, waiting, order = frame.strengths(values[:, None])[facets, 0], list(range(len(facets))), []
    while waiting:
        with np.errstate(all="ignore"):
            factors = np.where(rates > 0, slacks / rates, np.inf)[waiting]
        # Ties go to the first, whatever the rounding.
        first = waiting.pop(int(np.argmax(factors <= factors.min() + 1e-9 * abs(factors.min()))))
        order.append(int(facets[first]))
        if coupling[first, first] > least[first]:
            passed = coupling[:, first] / coupling[first, first]
            rates, slacks = rates - passed * rates[first], slacks - passed * slacks[first]
            coupling -= np.outer(passed, coupling[first])
    return order
