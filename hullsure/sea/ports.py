"""Ports by name or UN/LOCODE: the searoute package's list, with corrections and the usual English names."""

import json
import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hullsure.errors import FieldError, quoted, unknown
from hullsure.sea.places import table_lines
from hullsure.sea.tracks import great_circle_nm

# Entries this near each other are one port.
_SAME_PORT_NM = 30
# By ISO code. The first name is shown for a country that searoute does not have.
_COUNTRY_NAMES = {
    "AE": ("UAE", "Emirates"),
    "CD": ("DRC", "DR Congo"),
    "CG": ("Congo",),
    "CI": ("Côte d'Ivoire",),
    "CN": ("PRC",),
    "CV": ("Cabo Verde",),
    "CW": ("Curaçao",),
    "GB": ("UK", "Great Britain", "Britain", "England", "Scotland", "Wales", "Northern Ireland"),
    "HK": ("China",),
    "KR": ("Korea", "Republic of Korea"),
    "MM": ("Burma",),
    "MO": ("Macau", "Macao"),
    "NL": ("Holland", "The Netherlands"),
    "RU": ("Russian Federation",),
    "TR": ("Türkiye",),
    "US": ("USA", "United States of America"),
}
# Letters that Unicode does not split into a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "ı": "i"})  # noqa: RUF001


class Port(NamedTuple):
    """A port with its UN/LOCODE and its position in degrees."""

    name: str
    country: str
    code: str
    lat: float
    lon: float

    def __str__(self) -> str:
        return f"{self.name}, {self.country} ({self.code})"


class _Index:
    """Ports by every way of writing them."""

    def __init__(self) -> None:
        self.ports: dict[str, list[Port]] = {}
        self.names: set[str] = set()

    def add(self, port: Port, names: Iterable[str], codes: Iterable[str]) -> None:
        iso = port.code[:2]
        countries = ["", *map(_folded, (port.country, iso, *_COUNTRY_NAMES.get(iso, ())))]
        self.names.update(names)
        keys = {name + country for name in map(_folded, names) for country in countries}
        for key in keys.union(map(str.lower, codes)):
            self.ports.setdefault(key, []).append(port)


@lru_cache(maxsize=512)
def _folded(name: str) -> str:
    """A name without its case, accents and punctuation.

    >>> _folded("Saint John's"), _folded("St. Johns"), _folded("Tromsø")
    ('stjohns', 'stjohns', 'tromso')
    """
    plain = unicodedata.normalize("NFKD", name.casefold().translate(_PLAIN_LETTERS))
    return "".join(filter(str.isalnum, re.sub(r"\bsaint\b", "st", plain)))


@cache
def _indices() -> tuple[_Index, _Index]:
    """The ports of Hullsure's own list, which is searched first, and those of searoute's."""
    # Importing the package takes far longer than reading its list.
    spec = find_spec("searoute")
    assert spec
    listing = Path(spec.origin or "").with_name("data").joinpath("ports.geojson")
    preferred, listed = _Index(), _Index()
    countries: dict[str, str] = {}
    for feature in json.loads(listing.read_bytes())["features"]:
        facts, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
        port = Port(facts["name"], str(facts["cty"]).replace("_", " ").title(), facts["port"], lat, lon)
        listed.add(port, [port.name], [port.code])
        countries.setdefault(port.code[:2], port.country)
    for line in table_lines("ports.csv")[1:]:
        codes, lat, lon, joined_names = line.split(",")
        names, iso = joined_names.split("|"), codes[:2]
        country = countries.get(iso) or _COUNTRY_NAMES[iso][0]
        preferred.add(Port(names[0], country, codes[:5], float(lat), float(lon)), names, codes.split())
    return preferred, listed


def _ports_called(name: str) -> list[Port]:
    """All the ports that go by this name or code. An unknown one is refused, with advice."""
    without_title = re.sub(r"(?i)^\s*(the\s+)?port\s+of\s+", "", name)
    for key in map(_folded, (name, without_title)):
        for index in _indices():
            if key in index.ports:
                return index.ports[key]
    # "Name, Somewhere" may be a known name with a country or a state that is written in another way.
    bare_name = re.split(r"[,(]", without_title)[0]
    if namesakes := [port for index in _indices() for port in index.ports.get(_folded(bare_name), [])]:
        listed = "; ".join(dict.fromkeys(map(str, namesakes)))
        raise FieldError(f"unknown port {quoted(name)}; the ports of that name are {listed}")
    names = sorted(set.union(*(index.names for index in _indices())))
    problem = unknown("port", name, names)
    # Without a likely name, a list of some of the thousands of ports would not help.
    opening = problem if problem.nearest else f"unknown port {quoted(name)}."
    raise FieldError(f"{opening} A UN/LOCODE or {{lat, lon}} will do too")


@lru_cache(maxsize=1024)
def find_port(name: str) -> Port:
    """The port with this name, name and country, or UN/LOCODE. An ambiguous one is refused."""
    ports = _ports_called(name)
    places = np.array([(port.lat, port.lon) for port in ports])
    if great_circle_nm(places, places[:1]).max() > _SAME_PORT_NM:
        listed = "; ".join(f"{port} at {port.lat:.1f}, {port.lon:.1f}" for port in ports)
        raise FieldError(f"{quoted(name)} may be {listed}. Add the country, or give the code or {{lat, lon}}")
    return ports[0]
