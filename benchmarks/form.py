"""FORM solutions a second on one core, against OpenTURNS's AbdoRackwitz.

There are two comparisons. The whole job checks 10,000 cases, solves them and stores the report, against
`openturns.FORM`. The search alone is against the bare optimiser. OpenTURNS solves every twentieth case.
"""

import statistics

import numpy as np
import openturns as ot

import common
from hullsure.probability.joint import JointCases, law_data
from hullsure.probability.parameters import build_law
from hullsure.probability.parser import parse_expression
from hullsure.reliability.limit_state import linearise
from hullsure_scheduler import run

STRENGTHS = np.linspace(7000, 11000, 10_000).tolist()
STRIDE, PAIRS = 20, 5


def _openturns_joints():
    laws = common.openturns_laws()
    for mean in STRENGTHS[::STRIDE]:
        laws["Mu"] = common.openturns_law(**common.HULL_MARGIN["variables"]["Mu"] | {"mean": mean})
        yield ot.JointDistribution(list(laws.values()))


def _openturns_form():
    limit_state, betas = common.openturns_limit_state(), []
    for joint in _openturns_joints():
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(joint.getMean())
        algorithm = ot.FORM(solver, common.openturns_event(limit_state, joint))
        algorithm.run()
        betas.append(algorithm.getResult().getHasoferReliabilityIndex())
    return betas


def _openturns_search():
    limit_state, betas = common.openturns_limit_state(), []
    for joint in _openturns_joints():
        margin = ot.ComposedFunction(limit_state, joint.getInverseIsoProbabilisticTransformation())
        solver = ot.AbdoRackwitz(ot.NearestPointProblem(margin, 0.0))
        solver.setStartingPoint([0.0] * joint.getDimension())
        solver.run()
        betas.append(solver.getResult().getOptimalPoint().norm())
    return betas


def _job():
    return run(common.HULL_MARGIN | {"method": "form", "sweep": {"variables.Mu.mean": STRENGTHS}}, "inline")


def _law(dist, **parameters):
    return law_data(build_law(dist, parameters))


def _search():
    variables = common.HULL_MARGIN["variables"]
    others = [_law(**variable) for name, variable in variables.items() if name != "Mu"]
    laws = [[_law(**variables["Mu"] | {"mean": mean}), *others] for mean in STRENGTHS]
    expression, joints = parse_expression(common.HULL_MARGIN["limit_state"]), JointCases(laws, [[]])
    return linearise(expression, list(variables), joints, cases=len(laws), tolerance=1e-7, max_iterations=200)


def _compare(name, ours, betas_of, theirs):
    our_betas = np.array(betas_of(ours()))
    our_rates, their_rates = [], []
    for _ in range(PAIRS):
        our_rates.append(len(STRENGTHS) / common.timed(ours)[0])
        seconds, betas = common.timed(theirs)
        their_rates.append(len(betas) / seconds)
    gap = np.abs(our_betas[::STRIDE] - betas).max()
    common.require(gap < 1e-4, f"β differs by {gap:g}")
    ratio, spread = common.median_ratio(our_rates, their_rates)
    rates = f"{statistics.median(our_rates):,.0f} against {statistics.median(their_rates):,.0f} a second"
    return common.Figure(name, ratio, 50, f"{rates}; {spread}; β within {gap:.0e}")


def measure():
    yield _compare(
        "FORM, whole job, to OpenTURNS",
        _job,
        lambda job: [c.result.beta for c in job.result.cases],
        _openturns_form,
    )
    yield _compare(
        "FORM, search alone, to OpenTURNS", _search, lambda found: found.points.beta, _openturns_search
    )
