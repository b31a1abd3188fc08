"""The nominal strengths and loads that go into the hull's limit states."""

from typing import Any, NamedTuple

from hullsure.jobs.ship.models import HULL_MODES
from hullsure.jobs.ship.parts import Strengths, WaveMoments
from hullsure.jobs.ship.plans.parts import Parts, Result
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.stress import flange_modulus_m3

SENSES = ("hog", "sag")
_GIVEN_AS = dict(zip(HULL_MODES, ("first_yield_knm", "ultimate_knm", "panel_mpa", "plate_mpa"), strict=True))
_COMPRESSED = {"hog": "keel", "sag": "deck"}


class Strength(NamedTuple):
    """That of a panel or a plate is a stress times a modulus."""

    moment_knm: float
    stress_mpa: float | None = None
    modulus_m3: float | None = None
    member: str | None = None

    @classmethod
    def of_stress(cls, stress_mpa: float, modulus_m3: float, member: str | None = None) -> "Strength":
        return cls(1e3 * stress_mpa * modulus_m3, stress_mpa, modulus_m3, member)


# By mode and sense.
Capacities = dict[tuple[str, str], Strength]


def strengths_at(ship: PreparedShip, parts: Parts, age: float | None) -> Capacities:
    """Those that the job gives fall with age as the section's do."""
    section, built = parts.sections.get(age), parts.sections.get(None if age is None else 0.0)
    given, found = ship.job.strengths or Strengths(), Capacities()
    for mode in HULL_MODES:
        for sense in SENSES:
            own = _of_section(section, mode, sense)
            if not (value := getattr(getattr(given, _GIVEN_AS[mode]), sense, None)):
                found |= {(mode, sense): own} if own else {}
                continue
            new, flange = _of_section(built, mode, sense), _COMPRESSED[sense]
            if mode in ("first_yield", "hull_collapse"):
                found[mode, sense] = Strength(value * (own.moment_knm / new.moment_knm if own and new else 1))
                continue
            now, then = (each["modulus_m3"][flange] if each else 1 for each in (section, built))
            if given.modulus_m3:
                modulus_m3 = getattr(given.modulus_m3, flange) * now / then
            else:
                modulus_m3 = flange_modulus_m3(ship.sections[age].section, parts.sections[age], flange)
            left = own.moment_knm / new.moment_knm * then / now if own and new else 1
            found[mode, sense] = Strength.of_stress(value * left, modulus_m3)
    return found


def _of_section(section: Result | None, mode: str, sense: str) -> Strength | None:
    if not section:
        return None
    if mode == "hull_collapse":
        return Strength(section["ultimate_moment_knm"][sense])
    if mode == "first_yield":
        return Strength(section["flanges"][sense]["tension_yield_knm"])
    weakest = section["flanges"][sense][mode]
    return (
        Strength.of_stress(weakest["stress_mpa"], weakest["modulus_m3"], weakest["member"])
        if weakest
        else None
    )


def loads_of(ship: PreparedShip, parts: Parts) -> dict[str, dict[str, Any]]:
    """By condition. A wave moment is the extreme that is exceeded with a probability of one half."""
    conditions, given = ship.conditions, ship.job.wave_moments or WaveMoments()
    whole, loads = sum(each.share for each in conditions.values()), {}
    for name, condition in conditions.items():
        loads[name] = {"share": condition.share / whole, "still_water_knm": condition.still_water_knm}
        for sense in SENSES:
            if life := parts.long_term.get(name):
                loads[name][f"lifetime_{sense}_knm"] = (life.get(sense) or life["extreme"])["median"]
            else:
                loads[name][f"lifetime_{sense}_knm"] = getattr(given.lifetime_knm, sense)
            if storm := parts.storm.get(name):
                rows = storm["responses"]["response"]["conditions"]
                loads[name][f"storm_{sense}_knm"] = max(
                    row.get(f"design_{sense}") or row["design"] for row in rows
                )
            elif given.storm_knm:
                loads[name][f"storm_{sense}_knm"] = getattr(given.storm_knm, sense)
    return loads
