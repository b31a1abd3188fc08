"""The terms of SSC-398's assessment: a ship's service, its modes of failure and the senses of bending."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

from hullsure.errors import InvalidJobError, unknown

ShipService: TypeAlias = Literal["commercial", "naval"]
Sense: TypeAlias = Literal["hog", "sag"]
Flange: TypeAlias = Literal["deck", "keel"]
# The report calls these initial yield, and the ultimate, secondary and tertiary modes.
HullMode: TypeAlias = Literal["first_yield", "hull_collapse", "panel", "plate"]
# The waves that a probability is for: all those of the ship's life, or those of its design storm.
Exposure: TypeAlias = Literal["lifetime", "storm"]
# A fatigue crack is harmless (1), costly to repair (2) or a danger to the ship (3).
CrackCategory: TypeAlias = Literal[1, 2, 3]

SERVICES: tuple[ShipService, ...] = ("commercial", "naval")
SENSES: tuple[Sense, ...] = ("hog", "sag")
FLANGES: tuple[Flange, ...] = ("deck", "keel")
HULL_MODES: tuple[HullMode, ...] = ("first_yield", "hull_collapse", "panel", "plate")
COMPRESSED_FLANGE: Mapping[Sense, Flange] = {"hog": "keel", "sag": "deck"}


def check_service(service: object) -> None:
    """Raise InvalidJobError unless the argument `service` is one that the report's tables have."""
    if service not in SERVICES:
        raise InvalidJobError(unknown("service", service, SERVICES), field="service")
