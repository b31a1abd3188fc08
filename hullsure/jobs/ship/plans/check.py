"""Check the approximation of the hull's collapse by sampling."""

from collections.abc import Mapping
from dataclasses import dataclass

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.plan import reliability_plan
from hullsure.jobs.reliability.prepare import PreparedReliability
from hullsure.jobs.reliability.solution import Solution
from hullsure.jobs.ship.schema import ShipJob
from hullsure.jobs.ship.subjobs import half_the_samples, reliability_job
from hullsure.planning.steps import Plan, Spent, is_out_of_time
from hullsure.ship.limit_states import hull_limit_state
from hullsure.ship.loads import ConditionLoads
from hullsure.ship.strengths import HullStrengths
from hullsure.ship.terms import SENSES
from hullsure.ship.uncertainties import UncertaintySet


@dataclass(frozen=True, kw_only=True)
class Check:
    """What came of the check: a `sampled` result or the reason for its `failure`; neither if it is off."""

    sampled: Solution | None = None
    failure: str | None = None
    spent: Spent | None = None


def check_plan(
    job: ShipJob, strengths: HullStrengths, loads: Mapping[str, ConditionLoads], uncertainties: UncertaintySet
) -> Plan[Check]:
    """Sample the hull's collapse, either way, in its life."""
    return _sampling_plan(_collapse_job(job, strengths, loads, uncertainties))


def _sampling_plan(collapse: PreparedReliability) -> Plan[Check]:
    try:
        answer = yield from reliability_plan(collapse)
    except AnalysisError as error:
        # A check that fails does not cost the answer that it was to check.
        return Check(failure=str(error), spent="seconds" if is_out_of_time(error) else None)
    return Check(sampled=answer.result, spent=answer.spent)


def _collapse_job(
    job: ShipJob, strengths: HullStrengths, loads: Mapping[str, ConditionLoads], uncertainties: UncertaintySet
) -> PreparedReliability:
    conditions = {}
    for name, condition in loads.items():
        hog, sag = (
            hull_limit_state(
                "hull_collapse",
                sense,
                strengths["hull_collapse", sense],
                still_water_knm=condition.still_water_knm,
                wave_knm=condition.wave_knm["lifetime"][sense],
                uncertainties=uncertainties,
            ).in_system()
            for sense in SENSES
        )
        conditions[name] = {
            "share": condition.share,
            "variables": {**hog.variables, **sag.variables},
            "limit_states": {"hog": hog.expression, "sag": sag.expression},
        }
    # The job needs variables of its own, though each condition replaces them all.
    variables = next(iter(conditions.values()))["variables"]
    return reliability_job(
        variables=variables, conditions=conditions, seed=job.seed, budget=half_the_samples(job)
    )
