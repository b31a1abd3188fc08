"""The order in which a ship's loads, strengths, fatigue and frame are found."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from hullsure.errors import AnalysisError
from hullsure.jobs.fatigue.answer import FatigueAnswer
from hullsure.jobs.fatigue.plan import fatigue_plan
from hullsure.jobs.frame.answer import FrameAnswer
from hullsure.jobs.frame.plan import frame_plan
from hullsure.jobs.long_term.answer import LongTermAnswer
from hullsure.jobs.long_term.plan import long_term_plan
from hullsure.jobs.route.answer import RouteAnswer
from hullsure.jobs.route.plan import route_plan
from hullsure.jobs.sea_state.answer import SeaStateAnswer
from hullsure.jobs.sea_state.plan import sea_state_plan
from hullsure.jobs.section.answer import SectionAnswer
from hullsure.jobs.section.plan import section_plan
from hullsure.jobs.ship.parts import Detail
from hullsure.jobs.ship.plans.details import detail_warnings
from hullsure.jobs.ship.plans.ledger import Ledger, Title
from hullsure.jobs.ship.plans.readings import analysed_section, design_wave_height_m
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.subjobs import half_the_samples
from hullsure.notes import Notes
from hullsure.planning.steps import Failure, Plan, Round, Spent
from hullsure.ship.strengths import AnalysedSection
from hullsure.ship.stress import ElasticSection, Fibre, fibre_at, is_near_neutral_axis

_LOWEST_STORM_M, _HIGHEST_STORM_M = 0.1, 40


class DesignStorm(NamedTuple):
    """The design storm: the route on which it is met, its height, and its loads in each loading condition."""

    route: RouteAnswer
    wave_height_m: float
    by_condition: dict[str, SeaStateAnswer]


@dataclass(frozen=True, kw_only=True)
class Parts:
    """The results of the jobs that a ship's is made of.

    Attributes:
        storm: None if the job states the storm's moments, or has no route or climate.
        long_term: By loading condition. It is empty if the job states the lifetime moments.
        sections, analysed: The section's result, and what the hull takes from it. Both are by age, which
            is None without corrosion.
        fatigue: By detail.
        notes: The remarks of them all.
        spent: The budget that ended any of them early.
    """

    storm: DesignStorm | None
    long_term: dict[str, LongTermAnswer]
    sections: Mapping[float | None, SectionAnswer]
    analysed: Mapping[float | None, AnalysedSection]
    fatigue: dict[str, FatigueAnswer]
    frame: FrameAnswer | None
    notes: Notes
    spent: Spent | None


class _Structure(NamedTuple):
    sections: Mapping[float | None, SectionAnswer]
    analysed: Mapping[float | None, AnalysedSection]
    fatigue: dict[str, FatigueAnswer]


def parts_plan(ship: PreparedShip, span: tuple[float, float]) -> Plan[Parts]:
    """Run the ship's parts side by side, as the share `span` of its whole plan."""
    ledger = Ledger()
    branches: list[Plan[object]] = [
        _frame_plan(ship, ledger),
        _storm_plan(ship, ledger),
        ledger.run(long_term_plan, ship.long_terms, _long_term_title),
        _structure_plan(ship, ledger),
    ]
    outcomes = yield Round(branches, span, tolerant=True)
    for outcome in outcomes:
        if isinstance(outcome, Failure):
            raise AnalysisError(outcome.reason)
    frame: FrameAnswer | None
    storm: DesignStorm | None
    long_term: dict[str, LongTermAnswer]
    structure: _Structure
    frame, storm, long_term, structure = outcomes
    return Parts(
        storm=storm,
        long_term=long_term,
        sections=structure.sections,
        analysed=structure.analysed,
        fatigue=structure.fatigue,
        frame=frame,
        notes=ledger.notes(),
        spent=ledger.spent(),
    )


def _frame_plan(ship: PreparedShip, ledger: Ledger) -> Plan[FrameAnswer | None]:
    if not ship.frame:
        return None
    job = ship.frame.job.model_copy(update={"seed": ship.job.seed, "budget": half_the_samples(ship.job)})
    return (yield from ledger.run_one(frame_plan, replace(ship.frame, job=job), Title("Frame")))


def _storm_plan(ship: PreparedShip, ledger: Ledger) -> Plan[DesignStorm | None]:
    """Find the storm's height from the route, and then its loads."""
    if not ship.route:
        return None
    route = yield from ledger.run_one(route_plan, ship.route, Title("Route"))
    height_m = ship.storm_height_m or design_wave_height_m(route)
    if not _LOWEST_STORM_M <= height_m <= _HIGHEST_STORM_M:
        raise AnalysisError(
            f"the design storm's waves would be {height_m:.3g} m high; give storm.wave_height_m"
        )
    jobs = {name: ship.storm(name, height_m) for name in ship.conditions}
    by_condition = yield from ledger.run(sea_state_plan, jobs, lambda name: Title("Storm", name))
    return DesignStorm(route, height_m, by_condition)


def _structure_plan(ship: PreparedShip, ledger: Ledger) -> Plan[_Structure]:
    """Analyse the section at each age, and then the details, whose stresses may follow from it."""
    sections = yield from ledger.run(section_plan, ship.sections, _section_title)
    analysed = {age: analysed_section(ship.sections[age].section, sections[age]) for age in sections}

    details: dict[str, Detail] = ship.job.fatigue or {}
    fibres = {
        name: _fibre(analysed[ship.age_years].elastic, name, detail.z_m, detail.youngs_modulus_mpa)
        for name, detail in details.items()
        if detail.z_m is not None
    }
    jobs = {
        name: ship.fatigue(name, fibres[name].modulus_m3 if name in fibres else detail.section_modulus_m3)
        for name, detail in details.items()
    }
    fatigue = yield from ledger.run(fatigue_plan, jobs, _fatigue_title)

    # These only check the loads that the job states, so their remarks are no part of the ship's.
    replaced = yield from Ledger().run(long_term_plan, ship.replaced_long_terms, _long_term_title)
    for name, detail in details.items():
        warnings = detail_warnings(
            ship,
            detail,
            fatigue[name],
            fibre=fibres.get(name),
            sections=analysed,
            replaced_long_terms=replaced,
        )
        ledger.warn(_fatigue_title(name), warnings)
    return _Structure(sections, analysed, fatigue)


def _fibre(section: ElasticSection, detail: str, z_m: float, youngs_modulus_mpa: float | None) -> Fibre:
    """The member that a detail is in."""
    if is_near_neutral_axis(section, z_m):
        raise AnalysisError(
            f"the detail {detail} is only {abs(z_m - section.neutral_axis_m):.2f} m from the neutral axis, "
            "where its stress does not come from vertical bending; give its own ranges"
        )
    return fibre_at(section, z_m, youngs_modulus_mpa)


def _long_term_title(condition: str) -> Title:
    return Title("Lifetime loads", condition)


def _section_title(age_years: float | None) -> Title:
    return Title("Section", None if age_years is None else f"at {age_years:g} years")


def _fatigue_title(detail: str) -> Title:
    return Title("Fatigue", detail)
