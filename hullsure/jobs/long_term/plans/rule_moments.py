"""The wave bending moments of the rules, which a result lists for comparison."""

from hullsure.jobs._common.sea.rao import Ship
from hullsure.jobs.long_term.answer import RuleMomentEntry
from hullsure.notes import Note, Notes
from hullsure.sea import rule_moments as rules

# The code of what is assumed only for the rules' moments.
OF_RULE_MOMENTS = "rule_moments"


def rule_moments_of(ship: Ship, notes: Notes) -> list[RuleMomentEntry]:
    """The moments of each rule that covers the ship, with a note of each that does not."""
    sizes, block = {"length_m": ship.length_m, "breadth_m": ship.breadth_m}, ship.block_coefficient
    by_rule = {"IACS UR S11": rules.ur_s11(**sizes, block=block)}
    if ship.waterplane_coefficient:
        if ship.bow_flare is None:
            notes.assume(Note("For UR S11A, the bow has no flare.", OF_RULE_MOMENTS))
        by_rule["IACS UR S11A"] = rules.ur_s11a(
            **sizes,
            draught_m=ship.draught_m,
            block=block,
            waterplane=ship.waterplane_coefficient,
            bow_flare=ship.bow_flare or 0,
        )
    by_rule["ABS, as in SSC-398"] = rules.abs_of_ssc_398(**sizes, block=block)
    by_rule["Sikora, fine bow"] = rules.sikora(**sizes, whipping=False)
    by_rule["Sikora, with whipping"] = rules.sikora(**sizes, whipping=True)

    entries: list[RuleMomentEntry] = []
    for rule, moments in by_rule.items():
        if moments:
            hog_knm, sag_knm = moments
            entries.append({"rule": rule, "hog_knm": hog_knm, "sag_knm": sag_knm})
        else:
            left_out = f"{rule} is left out, since it does not cover a length of {ship.length_m:g} m."
            notes.assume(Note(left_out, OF_RULE_MOMENTS))
    return entries
