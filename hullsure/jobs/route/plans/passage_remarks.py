"""Warnings that a passage may not lead where its author meant it to."""

from collections.abc import Collection, Sequence

from hullsure.formats.account import listed
from hullsure.jobs._common.sea.voyage_reading import Way
from hullsure.jobs._common.sea.zone_reading import OwnZones
from hullsure.jobs._common.sea.zones import ZoneKeys
from hullsure.jobs.route.tasks import FollowedPassage
from hullsure.notes import Notes
from hullsure.sea.atlas import nautical_zones
from hullsure.sea.lanes import is_near_kiel_canal

# Gaps between the built-in outlines are narrower than this.
_FAR_NM = 400
_NOTABLE_SHARE_OUTSIDE = 0.15
# A river or a canal is ashore too, but in short legs, and for a small share of a sea passage.
_LEG_OVERLAND_NM, _SHARE_OVERLAND = 60, 0.25


def remark_on_passages(name: str, passages: Sequence[tuple[Way, FollowedPassage]], notes: Notes) -> None:
    """Warn of passages of the named route that cross land, take a doubtful lane or leave the zones."""
    for way, passage in passages:
        if way.passage.from_:
            _remark_on_lane(name, way, passage, notes)
        else:
            _remark_on_land(name, way, passage, notes)
    outside = max(passage["outside_share"] for _, passage in passages)
    farthest = max(passage["farthest_nm"] for _, passage in passages)
    if outside > _NOTABLE_SHARE_OUTSIDE or farthest > _FAR_NM:
        notes.warn(
            f"{outside:.0%} of a passage on {name} is in no zone, and up to {farthest:.0f} nautical miles "
            "from the one whose climate it is given. Check its positions, or add your own `zones`."
        )


def _remark_on_land(name: str, way: Way, passage: FollowedPassage, notes: Notes) -> None:
    leg, leg_nm = passage["leg_most_overland"]
    if leg_nm > _LEG_OVERLAND_NM or passage["overland_nm"] > _SHARE_OVERLAND * passage["distance_nm"]:
        start, end = (f"{point.lat:g}, {point.lon:g}" for point in way.points[leg - 1 : leg + 1])
        notes.warn(
            f"About {passage['overland_nm']:,.0f} of the {passage['distance_nm']:,.0f} nautical miles of a "
            f"passage on {name} are over land or inland water, most of all from {start} to {end}. Check the "
            "positions and add waypoints, or let `from` and `to` find the way by sea."
        )


def _remark_on_lane(name: str, way: Way, passage: FollowedPassage, notes: Notes) -> None:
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
    """Warn of the job's zones that no route enters, if that is likely to be a slip.

    A chart may hold more zones than a job needs. It is a slip if a zone has no area, or if none is entered.
    """
    zones = job.zones or {}
    unused = [name for name in zones if name not in entered]
    if len(unused) < len(zones):
        unused = [name for name in unused if not (name in own_zones.outlines or name in nautical_zones())]
    if unused:
        notes.warn(
            f"No route enters {listed(unused)} in the job's `zones`. "
            "Check the name and the area of a zone that should count."
        )
