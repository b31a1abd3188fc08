"""Ports, and the shipping lanes between them, from the searoute package."""

import itertools
import json
import unicodedata
import warnings
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from hullsure._errors import AnalysisError, FieldError, quoted, unknown
from hullsure.sea._tracks import Waypoint, great_circle_nm

Strait: TypeAlias = Literal[
    "babalmandab", "bering", "bosporus", "chili", "gibraltar", "malacca", "ormuz", "panama", "south_africa",
    "suez", "sunda",
]  # fmt: skip
# Entries this near each other are one port.
_SAME_PORT_NM = 30


class Port(NamedTuple):
    name: str
    country: str
    code: str
    lat: float
    lon: float

    def __str__(self) -> str:
        return f"{self.name}, {self.country} ({self.code})"


def _folded(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


@cache
def _ports() -> dict[str, list[Port]]:
    # Importing the package takes far longer than reading its list.
    spec = find_spec("searoute")
    assert spec
    ports: dict[str, list[Port]] = {}
    for feature in json.loads(
        Path(spec.origin or "").with_name("data").joinpath("ports.geojson").read_bytes()
    )["features"]:
        facts, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
        port = Port(facts["name"], str(facts["cty"]).replace("_", " ").title(), facts["port"], lat, lon)
        for key in {port.name, port.code, port.name + port.country, f"{port.name},{port.code[:2]}"}:
            ports.setdefault(_folded(key), []).append(port)
    return ports


@lru_cache(maxsize=1024)
def find_port(name: str) -> Port:
    """By its name, its name and country, or its UN/LOCODE."""
    if (ports := _ports().get(_folded(name))) is None:
        names = sorted({port.name for each in _ports().values() for port in each})
        advice = unknown("port", name, names).partition("choose from")[0].rstrip("; ")
        raise FieldError(
            f"{advice}{'' if advice.endswith('?') else '.'} A UN/LOCODE or {{lat, lon}} will do too"
        )
    places = np.array([port[3:] for port in ports])
    if great_circle_nm(places, places[:1]).max() > _SAME_PORT_NM:
        listed = "; ".join(f"{port} at {port.lat:.1f}, {port.lon:.1f}" for port in ports)
        raise FieldError(f"{quoted(name)} may be {listed}. Add the country, or give the code or {{lat, lon}}")
    return ports[0]


def lanes_between(calls: Sequence[Waypoint], avoid: Sequence[str]) -> list[Waypoint]:
    """The shortest way through the network of lanes, in great-circle legs."""
    return [
        point
        for start, end in itertools.pairwise(calls)
        for point in _lane(start.lat, start.lon, end.lat, end.lon, tuple(avoid))
    ]


@lru_cache(maxsize=256)
def _lane(lat: float, lon: float, to_lat: float, to_lon: float, avoid: tuple[str, ...]) -> list[Waypoint]:
    import searoute

    ends = [(lon + 180) % 360 - 180, lat], [(to_lon + 180) % 360 - 180, to_lat]
    with warnings.catch_warnings(action="ignore"):
        found = searoute.searoute(*ends, restrictions=["northwest", *avoid])["geometry"]["coordinates"]
    if not found:
        barred = f" without passing {', '.join(avoid)}" if avoid else ""
        raise AnalysisError(f"no shipping lane leads from {lat:g}, {lon:g} to {to_lat:g}, {to_lon:g}{barred}")
    return [Waypoint(lat, lon), *(Waypoint(y, x) for x, y in found), Waypoint(to_lat, to_lon)]
