"""Braces that hold a frame against buckling, and that yield or break before it collapses.

A brace is a bar, a pin-ended beam, or a beam that fails mainly in tension. Once it has yielded it has no
stiffness. Limit analysis lets the other beams take up further load, but they can do so only if the frame is
stable without the brace.
"""

import math
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.frames._member_forces import unit_compression
from hullsure.frames._stability import Modes, Stability
from hullsure.frames._trials import RADII, Trial
from hullsure.frames.data import damaged
from hullsure.frames.statics import Geometry

# The frame falls with a brace if it buckles without it at less than this many times the load that fails the
# brace. Sway has by then taken two thirds of the beams' strength.
_FALLS = 1.5
# Otherwise the brace is left out of the buckling modes, if they then come within this many collapse loads.
_SOFTENS = 3.0
_MOST_TRIED = 12
# A brace that unloads by less than this share of the others' strain does not hold the mode.
_SLIGHT = 0.1
# The share of a beam's strength that axial force must use, if it is to count as a brace.
_MAINLY_AXIAL = 0.75


class Braces(NamedTuple):
    """The braces whose failure matters to a frame's stability."""

    # Each brace whose failure is a collapse, with 1 if that is in tension and −1 if in compression.
    vital: list[tuple[int, int]]
    # The braces whose stiffness the frame has lost before it collapses.
    yielded: list[int]


def failing_braces(trial: Trial) -> Braces:
    """The braces whose failure matters, under the nominal loads or severe ones."""
    frame, vital, yielded = trial.frame, set[tuple[int, int]](), list[int]()
    members = [member for member in frame.data["members"] if member["remaining"]]
    bends = not all(all(member["pinned"]) for member in members)
    if not (bends and frame.facets.extension.any()):
        return Braces([], [])
    for case in trial.analyses:
        for loads in trial.loads(case, RADII[0]).T:
            braces = _under_loads(trial, case, loads)
            vital |= set(braces.vital)
            # Braces that yield under different loads are never all lost together.
            yielded = max(yielded, braces.yielded, key=len)
    return Braces(sorted(vital), yielded)


def _under_loads(trial: Trial, case: int, loads: Floats) -> Braces:
    frame = trial.frame
    collapse = float(trial.collapse_factors(case, loads[:, None])[0])
    failures = _brace_failures(trial, case, loads, collapse)
    compression = unit_compression(frame, case) @ loads

    senses = {brace: sense for _, brace, sense in failures}

    def modes_without(lost: list[int]) -> Modes:
        return Stability(damaged(frame.data, lost, 0.0), frame.statics).modes(compression)[0]

    def buckling_factor(lost: list[int]) -> float | None:
        """The buckling load factor without these braces; None if the mode would unload one of them."""
        modes = modes_without(lost)
        flows = modes.extensions[:1, lost] * [senses[brace] for brace in lost]
        forwards, backwards = flows.max(initial=0), -flows.min(initial=0)
        factor = float(modes.load_factors.min(initial=math.inf))
        if factor < intact / 2 and min(forwards, backwards) > _SLIGHT * max(forwards, backwards):
            return None
        return factor

    if not failures or (modes_without(list(senses)).load_factors > _SOFTENS * collapse).all():
        return Braces([], [])
    vital, yielded = list[tuple[int, int]](), list[int]()
    critical = intact = float(modes_without([]).load_factors.min(initial=math.inf))
    for factor, brace, sense in failures[:_MOST_TRIED]:
        # Limit analysis sees a mechanism for itself.
        if Geometry(damaged(frame.data, [*yielded, brace], 0.0)).loose_nodes():
            continue
        if (without := buckling_factor([*yielded, brace])) is None:
            continue
        if without < min(_FALLS * factor, critical / 2):
            vital.append((brace, sense))
        elif factor < collapse:
            yielded, critical = [*yielded, brace], without
    return Braces(vital, yielded if critical < min(_SOFTENS * collapse, intact / 2) else [])


def _brace_failures(trial: Trial, case: int, loads: Floats, collapse: float) -> list[tuple[float, int, int]]:
    """The load factor, number and sense of each brace that fails by the time of collapse, earliest first."""
    frame, facets = trial.frame, trial.frame.facets
    forces = frame.under(case).response @ loads
    usage, axial = facets.rows[: facets.count] @ forces, facets.extension * (facets.tension @ forces)
    failing = usage * min(collapse, 1e6) > 1
    if mechanism := trial.limit(case, loads).mechanism:
        failing[list(mechanism.facets)] = True
    greatest = np.zeros(frame.members)
    np.maximum.at(greatest, facets.member, usage)
    pin_ended = np.array([all(member["pinned"]) for member in frame.data["members"]])
    failing &= (pin_ended[facets.member] | (facets.extension > 0)) & (
        axial > _MAINLY_AXIAL * greatest[facets.member]
    )
    senses = dict(
        zip(facets.member[failing].tolist(), np.sign(facets.extension[failing]).tolist(), strict=True)
    )
    # Rounded, so that twins are not ordered by their last bits.
    return sorted(
        (min(float(f"{1 / greatest[brace]:.7e}"), collapse), brace, int(sense))
        for brace, sense in senses.items()
    )
