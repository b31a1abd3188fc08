"""Hinges, mechanisms and paths as plain data, for a result to name."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from hullsure.arrays import Floats
from hullsure.frames.facets import SPAN
from hullsure.frames.frame import Frame
from hullsure.frames.mechanisms import Mechanism, margins_of, yield_order
from hullsure.frames.paths import path_event, stage_margins

_SLIGHT = 1e-7
_VARIANTS = 8


class Station(NamedTuple):
    """A place on a member, and the plastic deformation there."""

    member: int
    place: int
    position: float
    rotation: float
    extension: float
    slip: float
    # Positive if it buckles, or gives way to the sway of the frame.
    buckling: float


# A Station as it arrives from a task.
StationRow = tuple[int, int, float, float, float, float, float]


class MechanismShape(TypedDict):
    """How a ductile mechanism moves, scaled so that its largest rotation is 1."""

    # Its facets, in the order in which they yield at its design point.
    order: list[int]
    stations: Sequence[StationRow]
    # The coefficient of each variable in its safety margin.
    margin: list[float]


class PathIntegral(TypedDict):
    """A failure path as a parallel system: the event that all of its hinges form, in their order."""

    stations: Sequence[StationRow]
    # The β of each step's margin alone.
    steps: list[float]
    # The β of getting as far as the first step, the second, and so on.
    partway: list[float]
    # The β of the whole path, its mean point in standard normal space, and that point's direction.
    beta: float
    mean: list[float]
    alpha: list[float]
    # The coefficient of each variable in the margin of its last step.
    margin: list[float]
    # Whether FORM failed on the margin of some step.
    rough: bool


def station_of(frame: Frame, facet: int) -> Station:
    """The station of a facet, with the deformation of a unit of flow."""
    facets = frame.facets
    columns = facets.member, facets.place, facets.position, facets.rotation, facets.extension, facets.slip
    return Station(*(column[facet].item() for column in (*columns, facets.buckles)))


def varied(frame: Frame, mechanisms: Sequence[Mechanism], most: int) -> list[int]:
    """The places in `mechanisms` of the first `most` that are worth listing.

    One stands for those that differ only in where a hinge lies in its span or on its curve, and a few for
    those that differ only in which member yields at a joint, of which there can be thousands.
    """
    facets = frame.facets
    joints = np.where(
        facets.place == SPAN, -1 - facets.member, frame.statics.ends[facets.member, facets.place // 2]
    )
    signs = np.sign(np.where(facets.rotation != 0, facets.rotation, facets.extension)) + 3 * np.sign(
        facets.slip
    )
    variants: dict[tuple[int, ...], set[frozenset[tuple[int, float]]]] = defaultdict(set)
    chosen: list[int] = []
    for row, (case, flowing, _) in enumerate(mechanisms):
        shape = frozenset(zip(facets.site[flowing].tolist(), signs[flowing].tolist(), strict=True))
        alike = variants[case, *sorted(set(joints[flowing].tolist()))]
        if len(chosen) < most and shape not in alike and len(alike) < _VARIANTS:
            alike.add(shape)
            chosen.append(row)
    return chosen


def describe_mechanisms(frame: Frame, mechanisms: Sequence[Mechanism]) -> list[MechanismShape]:
    """Each mechanism's hinges, in the order in which they form at its design point, and its margin."""
    margins = margins_of(frame, mechanisms)
    values = frame.joint.values(np.ascontiguousarray(frame.planes(margins).points()))
    described: list[MechanismShape] = []
    for mechanism, margin, at in zip(mechanisms, margins, values.T, strict=True):
        flows = dict(zip(mechanism.facets, mechanism.flows, strict=True))
        moves: dict[tuple[int, int, float], Floats] = defaultdict(lambda: np.zeros(4))
        for facet in (order := yield_order(frame, mechanism, at)):
            station = station_of(frame, facet)
            moves[station[:3]] += flows[facet] * np.array(station[3:])
        sizes, buckling = np.hsplit(np.array(list(moves.values())), [3])
        as_turns = np.abs(sizes) / [1, frame.statics.length, frame.statics.length]
        # The opposite rotations of a member that only buckles cancel, and leave rounding.
        largest = max(
            as_turns.max(), np.abs(frame.facets.rotation[order] * list(map(flows.get, order))).max()
        )
        sizes[as_turns < _SLIGHT * largest] = 0
        scale = np.abs(sizes[:, 0]).max() or np.abs(sizes).max() or 1.0
        deformations = np.hstack([sizes / scale, buckling]).tolist()
        stations = [Station(*place, *size) for place, size in zip(moves, deformations, strict=True)]
        described.append({"order": order, "stations": stations, "margin": (margin / scale).tolist()})
    return described


def describe_path(frame: Frame, case: int, hinges: Sequence[int], *, partway: int) -> PathIntegral:
    """Integrate a failure path, and the parts of it that end at each of its first `partway` steps."""
    margins = stage_margins(frame, case, hinges)
    planes = frame.planes(margins)
    event, last = path_event(planes, len(hinges)), station_of(frame, hinges[-1])
    return {
        "stations": [station_of(frame, facet) for facet in hinges],
        "steps": planes.betas.tolist(),
        "partway": [path_event(planes, count).beta for count in range(1, min(partway + 1, len(hinges)))],
        "beta": event.beta,
        "mean": event.mean.tolist(),
        "alpha": event.alpha.tolist(),
        "margin": (margins[-1] / abs(last.rotation or last.extension or last.slip)).tolist(),
        "rough": bool(planes.rough.any()),
    }
