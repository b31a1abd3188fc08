"""Warnings of what the rest of a `ship` job says about a fatigue detail, and the detail's own keys do not."""

from collections.abc import Iterable, Iterator, Mapping

from hullsure.fatigue.curves import REFERENCE_THICKNESS_MM, thickness_factor
from hullsure.jobs.fatigue.answer import FatigueAnswer
from hullsure.jobs.long_term.answer import LongTermAnswer
from hullsure.jobs.ship.parts import BothWays, Detail, FlangeModuli
from hullsure.jobs.ship.plans.readings import fatigue_beta_under, lifetime_moments_knm
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.ship.strengths import AnalysedSection
from hullsure.ship.stress import ElasticSection, Fibre, flange_modulus_m3
from hullsure.ship.terms import FLANGES, Flange

# Something that would raise a detail's stress by less than this factor is not warned of.
_NOTABLE_FACTOR = 1.01
# Two analyses of one ship's loads or moduli, or two values for one material, may differ by this factor.
_ALIKE = 1.05
# No steel has a lower Young's modulus.
_SOFTEST_STEEL_MPA = 150_000


def detail_warnings(
    ship: PreparedShip,
    detail: Detail,
    fatigue: FatigueAnswer,
    *,
    fibre: Fibre | None,
    sections: Mapping[float | None, AnalysedSection],
    replaced_long_terms: Mapping[str, LongTermAnswer],
) -> Iterator[str]:
    """The ship's warnings about a detail whose own job gave the result `fatigue`.

    Args:
        fibre: The member that it is in, if it has a height.
        sections: The ship's section by age.
        replaced_long_terms: The computed lifetime loads by condition, if the job states its own instead.
    """
    strengths, moments = ship.job.strengths, ship.job.wave_moments
    if fibre:
        yield from _on_material(detail, fibre)
        yield from _on_thickness(detail, fibre, fatigue)
        if strengths and strengths.modulus_m3:
            built = sections[ship.age_as_built].elastic
            yield from _on_stated_moduli(detail, strengths.modulus_m3, built, fatigue)
    if detail.section_modulus_m3 and ship.age_years:
        yield from _on_corrosion(
            sections[ship.age_as_built].elastic, sections[ship.age_years].elastic, fatigue
        )
    if replaced_long_terms and not detail.ranges and moments and moments.lifetime_knm:
        yield from _on_stated_loads(moments.lifetime_knm, replaced_long_terms.values(), fatigue)


def _fall_of_beta(fatigue: FatigueAnswer, stress_factor: float) -> str:
    """Words for what a greater stress would do to β."""
    return f"lower β from {fatigue['beta']:.2f} to about {fatigue_beta_under(fatigue, stress_factor):.2f}"


def _on_material(detail: Detail, fibre: Fibre) -> Iterator[str]:
    """Warn if the material at the detail's height is in doubt, or is not that of its curve."""
    used_mpa, moduli_mpa = fibre.youngs_modulus_mpa, fibre.moduli_mpa
    if detail.youngs_modulus_mpa is None and (stiffer := used_mpa / moduli_mpa[0]) > _ALIKE:
        yield (
            f"Members of different materials lie at {detail.z_m:g} m. The detail is taken to be in that of "
            f"{used_mpa:,.0f} MPa, with {stiffer:.2f} times the stress of the softest. If it is in another, "
            "give its youngs_modulus_mpa."
        )
    if not any(1 / _ALIKE < used_mpa / modulus_mpa < _ALIKE for modulus_mpa in moduli_mpa):
        yield (
            f"No member at {detail.z_m:g} m has the detail's Young's modulus of {used_mpa:,.0f} MPa. The "
            f"stiffest there has {moduli_mpa[-1]:,.0f} MPa, and {moduli_mpa[-1] / used_mpa:.2f} times the "
            "detail's stress."
        )
    if detail.curve.name and used_mpa < _SOFTEST_STEEL_MPA:
        yield (
            f"Curve {detail.curve.name} is for steel, and the member at {detail.z_m:g} m has a Young's "
            f"modulus of {used_mpa:,.0f} MPa. Give the curve of its own material."
        )


def _on_thickness(detail: Detail, fibre: Fibre, fatigue: FatigueAnswer) -> Iterator[str]:
    """Warn if the detail may be in thick plating, and has no thickness of its own."""
    factor = thickness_factor(fibre.thickest_mm)
    if detail.thickness_mm is None and factor > _NOTABLE_FACTOR:
        yield (
            f"The plating at {detail.z_m:g} m is up to {fibre.thickest_mm:.3g} mm thick, and the curves hold "
            f"up to {REFERENCE_THICKNESS_MM:g} mm. In that plating the thickness effect would "
            f"{_fall_of_beta(fatigue, factor)}. Give the detail its thickness_mm."
        )


def _on_stated_moduli(
    detail: Detail, stated: FlangeModuli, built: ElasticSection, fatigue: FatigueAnswer
) -> Iterator[str]:
    """Warn if the job gives the nearer flange a lower modulus than the section as built has."""
    assert detail.z_m is not None
    flange: Flange = "deck" if detail.z_m > built.neutral_axis_m else "keel"
    section_m3 = flange_modulus_m3(built, flange)
    stated_m3 = stated.deck if flange == "deck" else stated.keel
    if section_m3 > _ALIKE * stated_m3:
        yield (
            f"Its stress is the section's, whose {flange} modulus is {section_m3:.4g} m³. The "
            f"{stated_m3:.4g} m³ of `strengths` would {_fall_of_beta(fatigue, section_m3 / stated_m3)}. To "
            "use that, give the detail a section_modulus_m3."
        )


def _on_corrosion(built: ElasticSection, aged: ElasticSection, fatigue: FatigueAnswer) -> Iterator[str]:
    """Warn that a detail's own section modulus stays as it is while the section corrodes."""
    factor = max(built.modulus_m3[flange] / aged.modulus_m3[flange] for flange in FLANGES)
    if factor > _NOTABLE_FACTOR:
        yield (
            f"Its section_modulus_m3 does not corrode, while the section's falls by up to "
            f"{1 - 1 / factor:.1%}. If it is the modulus as built, that loss would "
            f"{_fall_of_beta(fatigue, factor)}. A detail with z_m follows the section."
        )


def _on_stated_loads(
    stated: BothWays, long_terms: Iterable[LongTermAnswer], fatigue: FatigueAnswer
) -> Iterator[str]:
    """Warn if the job gives a greater range of lifetime moment than its transfer function leads to.

    `long_terms` are the results of the loading conditions, each sailed for the whole life.
    """
    range_knm = max(sum(lifetime_moments_knm(long_term).values()) for long_term in long_terms)
    if (factor := (stated.hog + stated.sag) / range_knm) > _ALIKE:
        yield (
            "Its stresses come from the transfer function, and not from `wave_moments`, whose lifetime range "
            f"is {factor:.2f} times as great. Stresses that much greater would "
            f"{_fall_of_beta(fatigue, factor)}. Give the ship's own `rao`, or the detail's `ranges`."
        )
