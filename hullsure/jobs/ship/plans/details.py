"""Warnings of what the rest of a `ship` job says about a fatigue detail, and the detail's own keys do not."""

import math
from collections.abc import Iterator
from typing import Any

from hullsure.fatigue.curves import REFERENCE_THICKNESS_MM, thickness_factor
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs.ship.parts import BothWays, Detail, FlangeModuli
from hullsure.jobs.ship.stress import Fibre, flange_modulus_m3

_Result = dict[str, Any]
# Something that would raise a detail's stress by less than this factor is not warned of.
_NOTABLE_FACTOR = 1.01
# Two analyses of one ship's loads or moduli, or two values for one material, may differ by this factor.
_ALIKE = 1.05
# No steel has a lower Young's modulus.
_SOFTEST_STEEL_MPA = 150_000


def _fall_of_beta(fatigue: _Result, stress_factor: float) -> str:
    """Words for what a greater stress would do to β, from its sensitivity to stress."""
    change = fatigue["sensitivities"]["stress_error"]["per_median"] * math.log(stress_factor)
    return f"lower β from {fatigue['beta']:.2f} to about {fatigue['beta'] + change:.2f}"


def warnings_of_material(detail: Detail, fibre: Fibre) -> Iterator[str]:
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


def warnings_of_thickness(detail: Detail, fibre: Fibre, fatigue: _Result) -> Iterator[str]:
    """Warn if the detail may be in thick plating, and has no thickness of its own."""
    factor = thickness_factor(fibre.thickest_mm)
    if detail.thickness_mm is None and factor > _NOTABLE_FACTOR:
        yield (
            f"The plating at {detail.z_m:g} m is up to {fibre.thickest_mm:.3g} mm thick, and the curves hold "
            f"up to {REFERENCE_THICKNESS_MM:g} mm. In that plating the thickness effect would "
            f"{_fall_of_beta(fatigue, factor)}. Give the detail its thickness_mm."
        )


def warnings_of_given_moduli(
    detail: Detail, given: FlangeModuli, section: MeshedSection, elastic: _Result, fatigue: _Result
) -> Iterator[str]:
    """Warn if the job gives the nearer flange a lower modulus than the section as built has."""
    assert detail.z_m is not None
    flange = "deck" if detail.z_m > elastic["neutral_axis_m"] else "keel"
    section_m3, given_m3 = flange_modulus_m3(section, elastic, flange), getattr(given, flange)
    if section_m3 > _ALIKE * given_m3:
        yield (
            f"Its stress is the section's, whose {flange} modulus is {section_m3:.4g} m³. The {given_m3:.4g} "
            f"m³ of `strengths` would {_fall_of_beta(fatigue, section_m3 / given_m3)}. To use that, give "
            "the detail a section_modulus_m3."
        )


def warnings_of_corrosion(built: _Result, aged: _Result, fatigue: _Result) -> Iterator[str]:
    """Warn that a detail's own section modulus stays as it is while the section corrodes."""
    factor = max(built["modulus_m3"][flange] / aged["modulus_m3"][flange] for flange in ("deck", "keel"))
    if factor > _NOTABLE_FACTOR:
        yield (
            f"Its section_modulus_m3 does not corrode, while the section's falls by up to "
            f"{1 - 1 / factor:.1%}. If it is the modulus as built, that loss would "
            f"{_fall_of_beta(fatigue, factor)}. A detail with z_m follows the section."
        )


def warnings_of_given_loads(given: BothWays, long_terms: list[_Result], fatigue: _Result) -> Iterator[str]:
    """Warn if the job gives a greater range of lifetime moment than its transfer function leads to.

    `long_terms` are the results of the loading conditions, each sailed for the whole life.
    """
    range_knm = max(
        sum((long_term.get(sense) or long_term["extreme"])["median"] for sense in ("hog", "sag"))
        for long_term in long_terms
    )
    if (factor := (given.hog + given.sag) / range_knm) > _ALIKE:
        yield (
            "Its stresses come from the transfer function, and not from `wave_moments`, whose lifetime range "
            f"is {factor:.2f} times as great. Stresses that much greater would "
            f"{_fall_of_beta(fatigue, factor)}. Give the ship's own `rao`, or the detail's `ranges`."
        )
