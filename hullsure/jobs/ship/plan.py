"""The plan of a `ship` job: its parts, then the hull's reliability, and then the verdicts."""

from hullsure.jobs.ship.answer import ShipAnswer
from hullsure.jobs.ship.plans import remarks
from hullsure.jobs.ship.plans.assembly import assemble_result
from hullsure.jobs.ship.plans.check import Check, check_plan
from hullsure.jobs.ship.plans.findings import Findings
from hullsure.jobs.ship.plans.hull import HullCase, SolvedHull, hulls_plan
from hullsure.jobs.ship.plans.nominal import loads_of, strengths_at
from hullsure.jobs.ship.plans.parts import parts_plan
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.uncertainty import uncertainties_of
from hullsure.notes import Notes
from hullsure.planning.steps import Answer, Plan, Round

# The share of the work that the parts are thought to take.
_PARTS_DONE = 0.8


def ship_plan(ship: PreparedShip) -> Plan[Answer[ShipAnswer]]:
    """Find the loads and strengths, solve the hull's limit states, and hold each β to its target."""
    findings = yield from _findings_plan(ship)
    notes = Notes(list(remarks.assumptions(ship, findings)), list(remarks.warnings(ship.job, findings)))
    for hull in (findings.lifetime, findings.storm):
        if hull:
            notes.add(Notes(warnings=hull.warnings))
    notes.add(ship.notes).add(findings.parts.notes)
    result = assemble_result(ship, findings, notes.assumptions)
    return Answer(result, notes.warnings, findings.parts.spent or findings.check.spent)


def _findings_plan(ship: PreparedShip) -> Plan[Findings]:
    job = ship.job
    uncertainties = uncertainties_of(job.service, job.uncertainty)
    parts = yield from parts_plan(ship, (0, _PARTS_DONE))
    loads, strengths = loads_of(ship, parts), strengths_at(ship, parts, ship.age_years)

    lifetime = HullCase("lifetime", ship.age_years)
    storm = HullCase("storm", ship.age_years)
    cases = {lifetime: strengths}
    if all("storm" in condition.wave_knm for condition in loads.values()):
        cases[storm] = strengths
    for age in ship.ages:
        if age != ship.age_years:
            cases[HullCase("lifetime", age)] = strengths_at(ship, parts, age)

    steps: list[Plan[object]] = [hulls_plan(ship, cases, loads, uncertainties)]
    if job.check:
        steps.append(check_plan(job, strengths, loads, uncertainties))
    outcomes = yield Round(steps, (_PARTS_DONE, 1))
    hulls: dict[HullCase, SolvedHull] = outcomes[0]
    check: Check = outcomes[1] if job.check else Check()
    return Findings(
        parts=parts,
        uncertainties=uncertainties,
        loads=loads,
        strengths=strengths,
        lifetime=hulls[lifetime],
        storm=hulls.get(storm),
        by_age={age: hulls[HullCase("lifetime", age)].reliability for age in ship.ages},
        check=check,
    )
