"""What a section's result says about the way in which its steel was meshed."""

from collections.abc import Iterable, Sequence

from hullsure.notes import Notes
from hullsure.sections import layout as at
from hullsure.sections.meshing import Meshed
from hullsure.sections.panels import BARE_SHARE

# In thicknesses: a flat face that is broader than this would buckle well before it yields.
_BROADEST_CHORD = 60
_MOST_NAMED = 5


def remark_on_mesh(meshed: Meshed, names: Sequence[str], notes: Notes, *, buckling: bool) -> None:
    """`names` are those of the mesh's members."""

    def named(members: Iterable[int]) -> str:
        distinct = list(dict.fromkeys(names[member] for member in members))
        more = len(distinct) - _MOST_NAMED
        return ", ".join(distinct[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")

    moduli = meshed.members[:, at.MODULUS]
    if moduli.max() > 1.001 * moduli.min():
        notes.assume(
            "The inertias and section moduli are those of the section transformed to one Young's modulus, "
            "the section's or else steel's. A member's stress is in proportion to its own modulus."
        )
    if not buckling:
        return
    if meshed.drawn:
        notes.assume(f"These are the webs of stiffeners, and buckle as such: {named(meshed.drawn)}.")
    if tabs := [meshed.paths[tab.web.stretches[0].path].member for tab in meshed.tabs]:
        notes.assume(f"These are too slight to support the plating that they stand on: {named(tabs)}.")
    if webs := [element.web for element in meshed.elements if element.web >= 0]:
        notes.assume(
            f"The joints that these hold can bow between frames, and buckle as columns: {named(webs)}."
        )
    chorded = [(member, bilge) for member, bilge in meshed.bilges if bilge.chord_slenderness]
    if chorded:
        text = (
            f"The chords that start at {named(member for member, _ in chorded)} are taken as bilges of "
            f"radius up to {max(bilge.radius_m for _, bilge in chorded):.3g} m, and not as flat plates."
        )
        if (slenderness := max(bilge.chord_slenderness for _, bilge in chorded)) > _BROADEST_CHORD:
            notes.warn(
                f"{text} They are up to {slenderness:.0f} thicknesses broad, and would buckle if flat. "
                "If they are, give them arc_radius_m: 10000."
            )
        else:
            notes.assume(text)
    if slender := [(member, bilge) for member, bilge in meshed.bilges if bilge.hard_share < 1]:
        notes.assume(
            f"The bilges that start at {named(member for member, _ in slender)} buckle as shells before they "
            f"yield. As little as {min(bilge.hard_share for _, bilge in slender):.0%} of each is a hard "
            "corner, where the rule takes it all, and the rest buckles as flat plating."
        )
    if weak := {number: column for number, column in meshed.columns.items() if column.is_weaker_than_bare}:
        members = [meshed.stiffeners[number].member for number in weak]
        weakest = min(weak.values(), key=lambda column: column.buckling_stress)
        bare_mpa = BARE_SHARE * weakest.plating_yield_stress
        notes.warn(
            "These are very slight for their span, and buckle with their plating at as little as "
            f"{weakest.buckling_stress:.2g} MPa: {named(members)}. "
            f"The rule gives bare plating {bare_mpa:.0f} MPa or more, so the "
            "section may come out weaker with them than without. Check their sizes and span_m."
        )
