"""Check a section's ultimate moments against the Common Structural Rules, and say what was left out."""

from collections.abc import Iterator
from typing import NamedTuple, TypedDict

from hullsure.jobs.section.rule import RuleCheck, wave_moments_of
from hullsure.notes import Notes
from hullsure.sections import csr
from hullsure.sections.girder import UPRIGHT


class RuleDetails(TypedDict, total=False):
    """The keys that a result has only if its job has `csr`."""

    csr_conditions: list[csr.Verdict]
    csr_unchecked: list[str]


class RuleOutcome(NamedTuple):
    """The verdict that governs in each sense, and the rest of the check."""

    governing: dict[str, csr.Verdict] | None
    details: RuleDetails


def check_by_the_rule(rule: RuleCheck | None, ultimate_knm: dict[str, float], notes: Notes) -> RuleOutcome:
    """Check each condition whose moment the job gives, if it asks for the check."""
    if rule is None:
        return RuleOutcome(None, {})
    _state_assumptions(rule, notes)
    criterion = _criterion(rule)
    verdicts = criterion.verdicts(ultimate_knm)
    governing = {
        sense: max((row for row in verdicts if row["sense"] == sense), key=lambda row: row["utilisation"])
        for sense in UPRIGHT
    }
    if _lacks_scenario_b(rule) and governing["sag"]["passes"]:
        allowed_knm = criterion.allowed_full_load_sag_knm(ultimate_knm)
        if allowed_knm < rule.still_water_knm.sag:
            size = f"above {allowed_knm:,.0f} kN·m" if allowed_knm > 0 else "of any size"
            notes.warn(
                "The CSR's scenario B was not checked, and a tanker would fail it with a full-load sagging "
                f"moment {size}. Give csr.full_load_sag_knm, or csr.ship_type if this is a bulk carrier."
            )
    return RuleOutcome(governing, {"csr_conditions": verdicts, "csr_unchecked": list(_unchecked(rule))})


def _criterion(rule: RuleCheck) -> csr.Criterion:
    harbour, flooded = rule.harbour_still_water_knm, rule.flooded_still_water_knm
    return csr.Criterion(
        wave_knm=wave_moments_of(rule).by_sense(),
        still_water_knm=rule.still_water_knm.by_sense(),
        harbour_still_water_knm=harbour.by_sense() if harbour else None,
        flooded_still_water_knm=flooded.by_sense() if flooded else None,
        full_load_sag_knm=rule.full_load_sag_knm,
        wave_factor=rule.wave_factor,
        heading_factor=rule.heading_factor,
        material_factor=rule.material_factor,
        double_bottom_factor=rule.double_bottom_factor,
    )


def _state_assumptions(rule: RuleCheck, notes: Notes) -> None:
    notes.assume("The CSR check takes the section as it is; the rules ask for net thicknesses.")
    if rule.ship:
        notes.assume("The CSR check takes the wave moments of UR S11.")
    for still_water, where, share in (
        (rule.harbour_still_water_knm, "in harbour", csr.HARBOUR_WAVE_SHARE),
        (rule.flooded_still_water_knm, "when flooded", csr.FLOODED_WAVE_SHARE),
    ):
        if still_water:
            notes.assume(
                f"The CSR check {where} takes {share:g} of the wave moment at sea, times "
                f"{rule.wave_factor:g}. That partial factor was not checked against the rules' own table."
            )


def _lacks_scenario_b(rule: RuleCheck) -> bool:
    return rule.full_load_sag_knm is None and rule.ship_type != "bulk_carrier"


def _unchecked(rule: RuleCheck) -> Iterator[str]:
    """The conditions that the rules ask of such a ship and whose moments are not given, with their keys."""
    if _lacks_scenario_b(rule):
        yield f"{csr.FULL_LOAD}, for tankers (full_load_sag_knm)"
    if not rule.harbour_still_water_knm:
        yield f"{csr.IN_HARBOUR} (harbour_still_water_knm)"
    is_tanker = rule.ship_type == "tanker" or rule.full_load_sag_knm is not None
    if not rule.flooded_still_water_knm and not is_tanker:
        yield f"{csr.FLOODED}, for bulk carriers (flooded_still_water_knm)"
