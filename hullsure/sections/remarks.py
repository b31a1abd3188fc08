"""What a section's result says about the way in which its steel was meshed, and about its collapse."""

from collections.abc import Iterable, Sequence

from hullsure.notes import Notes
from hullsure.sections import layout as at
from hullsure.sections.girder import UPRIGHT
from hullsure.sections.meshing import Meshed
from hullsure.sections.panels import BARE_SHARE
from hullsure.sections.records import CollapseCurve, NoEquilibrium

# In thicknesses: a flat face that is broader than this would buckle well before it yields.
_BROADEST_CHORD = 60
_MOST_NAMED = 5
# The least gains in moment that are warned of: beyond the rule's last curvature, and from losing steel.
_LATE_GAIN, _GAIN_BY_LOSS = 0.02, 0.005


def first_few(names: Sequence[str], between: str) -> str:
    """The first five names, and how many more there are."""
    shown, more = between.join(names[:_MOST_NAMED]), len(names) - _MOST_NAMED
    return f"{shown} and {more} more" if more > 0 else shown


def no_equilibrium_text(sense: str, outcome: NoEquilibrium) -> str:
    """Why there is no ultimate moment in a sense, in the words of an error."""
    where = f"in {sense}ging" if sense in UPRIGHT else f"with the {sense} side in tension"
    return f"{where}, {outcome['reason']}"


def remark_on_collapse(sense: str, collapse: CollapseCurve, notes: Notes) -> None:
    """Say where the curve of a sense has gaps, or no peak."""
    if collapse["unsolved"]:
        notes.warn(f"{collapse['unsolved']} points of the {sense} curve have no equilibrium, and are null.")
    if collapse["still_rising"]:
        notes.assume("Where the moment still rises at 30 times the first-yield curvature, it is taken there.")


def warn_of_gains(
    sense: str, collapse: CollapseCurve, intact_knm: float | None, notes: Notes, *, buckling: bool
) -> None:
    """Warn of strength in hogging or sagging that the method finds, and a designer should not count on.

    `intact_knm` is the ultimate moment as built, if the section has changed since.
    """
    moment, by_the_rule = collapse["moment_knm"], collapse["within_rules_end_knm"]
    if buckling and moment > (1 + _LATE_GAIN) * by_the_rule:
        notes.warn(
            f"In {sense}ging the ultimate moment, {moment:,.0f} kN·m, is reached only at "
            f"{collapse['first_yield_curvatures']:.2g} times the first-yield curvature. The rule's "
            f"procedure ends at 3 times, with {by_the_rule:,.0f} kN·m."
        )
    if intact_knm is not None and moment > (1 + _GAIN_BY_LOSS) * intact_knm:
        notes.warn(
            f"In {sense}ging the section comes out {moment / intact_knm - 1:.1%} stronger than as built, "
            "which the method allows when a flange buckles early. Count on no more than the intact "
            f"{intact_knm:,.0f} kN·m."
        )


def remark_on_mesh(meshed: Meshed, names: Sequence[str], notes: Notes, *, buckling: bool) -> None:
    """Say what was recognised in the steel, and where the mesh departs from the rule's.

    `names` are those of the mesh's members.
    """

    def named(members: Iterable[int]) -> str:
        return first_few(list(dict.fromkeys(names[member] for member in members)), ", ")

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
