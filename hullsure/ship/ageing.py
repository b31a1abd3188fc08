"""How a hull's nominal strengths fall as its section corrodes."""

from hullsure.ship.strengths import (
    STRESS_MODES,
    AnalysedSection,
    HullStrengths,
    NominalStrength,
    StatedStrengths,
)
from hullsure.ship.stress import flange_modulus_m3
from hullsure.ship.terms import COMPRESSED_FLANGE, HULL_MODES, SENSES, HullMode, Sense


def fifths_of_life(life_years: float) -> list[float]:
    """The six ages, from the launch to the end of the life, that cut the life into five equal parts.

    >>> fifths_of_life(21)
    [0.0, 4.2, 8.4, 12.6, 16.8, 21.0]
    """
    # Rounded, so that an age is the number that a user would write.
    return [float(f"{life_years * fifth / 5:.12g}") for fifth in range(6)]


def strengths_at_age(
    stated: StatedStrengths, *, aged: AnalysedSection | None, built: AnalysedSection | None
) -> HullStrengths:
    """The strengths at one age: those stated, reduced in step with the section's, and else the section's.

    Args:
        stated: The strengths from another analysis, of which there may be none.
        aged: The section at that age, or None if the ship has no section.
        built: The section as it was built. It is needed if there are both a section and stated strengths.
    """
    strengths = {}
    for mode in HULL_MODES:
        for sense in SENSES:
            if (mode, sense) in stated.values:
                reduce = _aged_stress if mode in STRESS_MODES else _aged_moment
                strengths[mode, sense] = reduce(stated, mode, sense, aged, built)
            elif aged and (mode, sense) in aged.strengths:
                strengths[mode, sense] = aged.strengths[mode, sense]
    return strengths


def _share_left(
    mode: HullMode, sense: Sense, aged: AnalysedSection | None, built: AnalysedSection | None
) -> float | None:
    """The share of its moment as built that the section keeps, or None if it has no such strength."""
    if not (aged and built and (mode, sense) in aged.strengths and (mode, sense) in built.strengths):
        return None
    return aged.strengths[mode, sense].moment_knm / built.strengths[mode, sense].moment_knm


def _aged_moment(
    stated: StatedStrengths,
    mode: HullMode,
    sense: Sense,
    aged: AnalysedSection | None,
    built: AnalysedSection | None,
) -> NominalStrength:
    moment_knm, share_left = stated.values[mode, sense], _share_left(mode, sense, aged, built)
    return NominalStrength(moment_knm if share_left is None else moment_knm * share_left)


def _aged_stress(
    stated: StatedStrengths,
    mode: HullMode,
    sense: Sense,
    aged: AnalysedSection | None,
    built: AnalysedSection | None,
) -> NominalStrength:
    """The modulus falls as the compressed flange's does, and the stress bears the rest of the loss."""
    flange, stress_mpa = COMPRESSED_FLANGE[sense], stated.values[mode, sense]
    if aged is None or built is None:
        assert stated.modulus_m3, "without a section, a stated stress needs its modulus"
        return NominalStrength.of_stress(stress_mpa, stated.modulus_m3[flange])
    aged_m3, built_m3 = aged.elastic.modulus_m3[flange], built.elastic.modulus_m3[flange]
    if stated.modulus_m3:
        modulus_m3 = stated.modulus_m3[flange] * aged_m3 / built_m3
    else:
        modulus_m3 = flange_modulus_m3(aged.elastic, flange)
    if (share_left := _share_left(mode, sense, aged, built)) is not None:
        stress_mpa *= share_left * built_m3 / aged_m3
    return NominalStrength.of_stress(stress_mpa, modulus_m3)
