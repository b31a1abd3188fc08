"""The shortest way between two places through the searoute package's network of shipping lanes."""

import itertools
import re
from collections.abc import Collection, Sequence
from functools import cache, lru_cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from hullsure.arrays import Flags, Floats, Indices
from hullsure.errors import AnalysisError
from hullsure.sea._land import is_inland
from hullsure.sea.tracks import Waypoint, great_circle_nm

Strait: TypeAlias = Literal[
    "babalmandab", "bering", "bosporus", "chili", "corinth", "dardanelles", "gibraltar", "kiel", "malacca",
    "ormuz", "panama", "south_africa", "suez", "sunda", "torres",
]  # fmt: skip

_OTHER_NAMES = {
    "babelmandeb": "babalmandab",
    "bosphorus": "bosporus",
    "capehorn": "chili",
    "capeofgoodhope": "south_africa",
    "hormuz": "ormuz",
    "magellan": "chili",
    "southafrica": "south_africa",
}

# Longitudes and latitudes.
_Line: TypeAlias = list[tuple[float, float]]

# A line across each passage. Barring a passage closes every lane that crosses its line. Those of the canals
# run on along their isthmus, so that a port is joined to a lane on its own side.
_GATES: dict[str, _Line] = {
    "babalmandab": [(42.7, 12.3), (44.0, 13.1)],
    "bering": [(-190.0, 67.0), (-172.0, 66.2), (-168.0, 65.6), (-160.0, 65.3)],
    "bosporus": [(28.0, 41.35), (28.9, 41.14), (29.2, 41.13), (30.5, 40.9)],
    "chili": [(-70.5, -51.5), (-69.8, -52.5), (-69.8, -89.0)],
    "corinth": [(22.3, 37.7), (22.93, 37.88), (23.02, 37.98), (23.4, 38.15)],
    "dardanelles": [(26.25, 40.22), (26.7, 40.0)],
    "gibraltar": [(-5.6, 36.6), (-5.6, 35.4)],
    "kiel": [(9.2, 55.5), (9.45, 54.3), (10.4, 53.7)],
    "malacca": [(99.2, 3.0), (101.2, 4.3)],
    "ormuz": [(56.2, 25.9), (56.3, 26.2), (57.2, 27.2)],
    "panama": [(-84.3, 10.2), (-82.5, 8.8), (-80.6, 8.7), (-79.72, 9.09), (-79.2, 9.35),
               (-78.2, 9.0), (-77.4, 8.0)],
    "south_africa": [(20.01, -33.0), (20.01, -89.0)],
    "suez": [(31.0, 30.3), (32.35, 30.7), (35.0, 30.5)],
    "sunda": [(105.4, -5.4), (106.15, -6.3)],
    "torres": [(142.4, -11.5), (142.4, -8.8)],
}  # fmt: skip
# Land so narrow that a port's nearest lane may be on the other side of it.
_NARROW_LAND: dict[str, _Line] = {
    "Cuba": [(-84.3, 22.1), (-83.0, 22.75), (-81.0, 22.6), (-77.5, 21.1), (-75.0, 20.3)],
    "Isthmus of Kra": [(99.3, 12.0), (98.8, 10.0), (99.0, 8.7), (99.9, 7.6), (100.3, 6.6), (102.0, 5.0)],
    "Sakhalin": [(142.1, 46.3), (142.3, 47.5), (142.6, 52.0)],
}
# The network has no Kiel Canal, which few ocean-going ships fit. It is added for a call at its middle.
_KIEL_CANAL = Waypoint(54.29, 9.68)
_KIEL_CANAL_ENDS = ((9.23, 53.88), (10.31, 54.45))
_IN_THE_CANAL_NM, _TO_THE_LOCKS_NM = 8, 34
_CANDIDATE_NODES = 200
# A river port this near a lane is on it.
_ON_A_LANE_NM = 60
_KM_A_MILE = 1.852


class Lane(NamedTuple):
    """A way by sea, with the straits and canals that it passes."""

    waypoints: list[Waypoint]
    straits: list[str]


class _Network(NamedTuple):
    """The lanes as a graph. Nodes are rows of longitude and latitude, and edges are pairs of nodes."""

    nodes: Floats
    edges: Indices
    lengths_km: Floats
    # For each passage, which edges go through it.
    through: dict[str, Flags]
    in_kiel_canal: Flags


def strait_called(name: object) -> object:
    """The `Strait` that a name stands for. Anything else is returned as it is.

    >>> [strait_called(name) for name in ("Suez Canal", "Strait of Hormuz", "south_africa", "Dover")]
    ['suez', 'ormuz', 'south_africa', 'Dover']
    """
    bare = re.sub(r"^(the )?(straits? of )?|(canal|straits?)$|[\W_]", "", str(name).casefold())
    return bare if bare in _GATES else _OTHER_NAMES.get(bare, name)


def inland_calls(calls: Sequence[Waypoint]) -> list[tuple[int, float]]:
    """The calls that are ashore and on no lane: the number of each from 0, and its miles from the lanes."""
    places = np.array([call[:2] for call in calls], dtype=float)
    numbers = np.flatnonzero(is_inland(places)).tolist()
    joins = _network().nodes[[_nearest_node(calls[number]) for number in numbers], ::-1]
    miles = great_circle_nm(places[numbers], joins).tolist()
    return [call for call in zip(numbers, miles, strict=True) if call[1] > _ON_A_LANE_NM]


def lanes_between(calls: Sequence[Waypoint], avoid: Collection[str]) -> Lane:
    """The shortest way from call to call, in great-circle legs, with the straits and canals on it."""
    lanes = [_lane(start, end, frozenset(avoid)) for start, end in itertools.pairwise(calls)]
    return Lane(
        [point for lane in lanes for point in lane.waypoints],
        sorted({strait for lane in lanes for strait in lane.straits}),
    )


@lru_cache(maxsize=256)
def _lane(start: Waypoint, end: Waypoint, avoid: frozenset[str]) -> Lane:
    """The shortest lane between two calls, by Dijkstra's method."""
    from scipy.sparse import csgraph, csr_array

    network = _network()
    closed = np.zeros(len(network.edges), dtype=bool)
    for strait in avoid:
        closed |= network.through[strait]
    if not (is_in_kiel_canal(start) or is_in_kiel_canal(end)):
        closed |= network.in_kiel_canal
    graph = csr_array(
        (network.lengths_km[~closed], tuple(network.edges[~closed].T)), shape=(len(network.nodes),) * 2
    )
    first, last = _nearest_node(start), _nearest_node(end)
    lengths_km, previous = csgraph.dijkstra(graph, directed=False, indices=last, return_predecessors=True)
    if np.isinf(lengths_km[first]):
        barred = f" without passing {', '.join(sorted(avoid))}" if avoid else ""
        raise AnalysisError(
            f"no shipping lane leads from {start.lat:g}, {start.lon:g} to {end.lat:g}, {end.lon:g}{barred}"
        )
    path = [first]
    while path[-1] != last:
        path.append(int(previous[path[-1]]))
    points = network.nodes[path]
    return Lane(
        [start, *(Waypoint(lat, lon) for lon, lat in points.tolist()), end],
        [strait for strait, gate in _GATES.items() if _crosses(points[:-1], points[1:], gate).any()],
    )


def is_near_kiel_canal(call: Waypoint, within_nm: float = _TO_THE_LOCKS_NM) -> bool:
    """Whether a call is this near the canal's middle. By default that takes in Brunsbüttel and Kiel."""
    return bool(great_circle_nm(np.array([call[:2]]), np.array([_KIEL_CANAL[:2]]))[0] < within_nm)


def is_in_kiel_canal(call: Waypoint) -> bool:
    """Whether a call is at the canal's middle, and so asks for a passage through it."""
    return is_near_kiel_canal(call, _IN_THE_CANAL_NM)


def _nearest_node(call: Waypoint) -> int:
    """Where a call joins the network: nearest in degrees, as in searoute, but on its own side of the land."""
    nodes = _network().nodes
    if is_in_kiel_canal(call):
        return len(nodes) - 1
    place = np.array([(call.lon + 180) % 360 - 180, call.lat], dtype=float)
    candidates = np.argsort(((nodes[:-1] - place) ** 2).sum(axis=1), kind="stable")[:_CANDIDATE_NODES]
    starts = np.broadcast_to(place, (len(candidates), 2))
    barriers = (*_GATES.values(), *_NARROW_LAND.values())
    cut_off = np.any([_crosses(starts, nodes[candidates], line) for line in barriers], axis=0)
    return int(candidates[cut_off.argmin()])


def _crosses(starts: Floats, ends: Floats, barrier: _Line) -> Flags:
    """Which of these straight lines, in longitude and latitude, end on the other side of a barrier."""

    def is_left(tail: Floats, head: Floats, point: Floats) -> Flags:
        along, across = head - tail, point - tail
        return np.asarray(along[..., 0] * across[..., 1] > along[..., 1] * across[..., 0])

    gate = np.array(barrier)
    # Lanes over the date line are brought to the gate's side of it, in one piece.
    starts, ends = starts.copy(), ends.copy()
    starts[:, 0] -= 360 * np.round((starts[:, 0] - gate[0, 0]) / 360)
    ends[:, 0] -= 360 * np.round((ends[:, 0] - starts[:, 0]) / 360)
    crossed = np.zeros(len(starts), dtype=bool)
    for tail, head in itertools.pairwise(gate):
        crossed ^= (is_left(tail, head, starts) != is_left(tail, head, ends)) & (
            is_left(starts, ends, tail) != is_left(starts, ends, head)
        )
    return crossed


@cache
def _network() -> _Network:
    """Searoute's network, with one more node at its end for the middle of the Kiel Canal."""
    import searoute

    graph = searoute.setup_M()
    numbers = {node: number for number, node in enumerate(graph.nodes)}
    nodes = np.array([*numbers, (_KIEL_CANAL.lon, _KIEL_CANAL.lat)], dtype=float)
    # The Arctic passages are never open. A sparse matrix would lose the joins of no length at the date line.
    links = [
        (numbers[tail], numbers[head], max(facts["weight"], 1e-6))
        for tail, head, facts in graph.edges(data=True)
        if facts.get("passage") != "northwest"
    ]
    middle = len(nodes) - 1
    for lock in _KIEL_CANAL_ENDS:
        node = int(((nodes[:-1] - lock) ** 2).sum(axis=1).argmin())
        miles = great_circle_nm(nodes[[node], ::-1], nodes[[middle], ::-1])[0]
        links.append((node, middle, _KM_A_MILE * miles))
    edges = np.array([link[:2] for link in links])
    through = {
        strait: _crosses(nodes[edges[:, 0]], nodes[edges[:, 1]], gate) for strait, gate in _GATES.items()
    }
    return _Network(nodes, edges, np.array([link[2] for link in links]), through, edges[:, 1] == middle)
