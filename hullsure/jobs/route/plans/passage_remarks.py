"""Warnings that a passage may not lead where its author meant it to."""

from collections.abc import Collection
from typing import Any

from hullsure.formats.account import listed
from hullsure.jobs._common.sea.voyage_reading import Way
from hullsure.jobs._common.sea.zone_reading import OwnZones
from hullsure.jobs._common.sea.zones import ZoneKeys
from hullsure.notes import Notes
from hullsure.sea.atlas import nautical_zones
from hullsure.sea.lanes import is_near_kiel_canal

# Gaps between the built-in outlines are narrower than this.
_FAR_NM = 400
# A river or a canal is ashore too, but in short legs, and for a small share of a sea passage.
_LEG_OVERLAND_NM, _SHARE_OVERLAND = 60, 0.25


def remark_on_passages(name: str, passages: list[tuple[Way, dict[str, Any]]], notes: Notes) -> None:
    """`passages` are those of the route of this name, each with what a worker found along it."""
    for way, passage in passages:
        (_remark_on_lane if way.passage.from_ else _remark_on_land)(name, way, passage, notes)
    outside, farthest = (
        max(passage[key] for _, passage in passages) for key in ("outside_share", "farthest_nm")
    )
    if outside > 0.15 or farthest > _FAR_NM:
        notes.warn(
            f"{outside:.0%} of a passage on {name} is in no zone, and up to {farthest:.0f} nautical miles "
            "from the one whose climate it is given. Check its positions, or add your own `zones`."
        )


def _remark_on_land(name: str, way: Way, passage: dict[str, Any], notes: Notes) -> None:
    leg, leg_nm = passage["leg_most_overland"]
    if leg_nm > _LEG_OVERLAND_NM or passage["overland_nm"] > _SHARE_OVERLAND * passage["distance_nm"]:
        start, end = (f"{point.lat:g}, {point.lon:g}" for point in way.points[leg - 1 : leg + 1])
        notes.warn(
            f"About {passage['overland_nm']:,.0f} of the {passage['distance_nm']:,.0f} nautical miles of a "
            f"passage on {name} are over land or inland water, most of all from {start} to {end}. Check the "
            "positions and add waypoints, or let `from` and `to` find the way by sea."
        )


def _remark_on_lane(name: str, way: Way, passage: dict[str, Any], notes: Notes) -> None:
    for number, miles in passage["inland_calls"]:
        call, point = way.passage.calls()[number], way.points[number]
        notes.warn(
            f"{call.port or 'A call'} on {name} is inland or up a waterway, at {point.lat:.1f}, "
            f"{point.lon:.1f}. Its {miles:,.0f} nautical miles in a straight line to the nearest lane count "
            "as miles at sea. Check the port, or give the place where the ship reaches the sea."
        )
    if unused := passage.get("avoided_in_vain"):
        notes.assume(
            f"The shortest lane on {name} does not pass {' or '.join(unused)}, with or without `avoid`."
        )
    if "corinth" in passage["straits"]:
        notes.warn(
            f"The shortest lane on {name} takes the Corinth Canal, which is under 25 m wide and too small "
            "for most ocean-going ships. With `avoid: corinth` the passage is "
            f"{passage['around_corinth_nm']:,.0f} nautical miles, in place of {passage['distance_nm']:,.0f}."
        )
    if (
        "kiel" not in passage["straits"]
        and "kiel" not in (way.passage.avoid or ())
        and any(map(is_near_kiel_canal, way.points[1:-1]))
    ):
        notes.warn(
            f"A passage on {name} calls near the Kiel Canal, but does not go through it. "
            "If the ship does, write `via: Kiel Canal`."
        )


def remark_on_unused_zones(
    job: ZoneKeys, own_zones: OwnZones, entered: Collection[str], notes: Notes
) -> None:
    """A chart may hold more zones than a job needs, but one that no route can enter is likely a slip."""
    zones = job.zones or {}
    unused = [name for name in zones if name not in entered]
    if len(unused) < len(zones):
        unused = [name for name in unused if not (name in own_zones.outlines or name in nautical_zones())]
    if unused:
        notes.warn(
            f"No route enters {listed(unused)} in the job's `zones`. "
            "Check the name and the area of a zone that should count."
        )
