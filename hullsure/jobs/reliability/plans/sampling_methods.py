"""Solve one problem by the sampling method that the job names."""

from hullsure.jobs.reliability import methods
from hullsure.jobs.reliability.plans.auto import auto_plan
from hullsure.jobs.reliability.plans.design_points import Located, locate
from hullsure.jobs.reliability.plans.estimators import estimator_plan, needs_design_points
from hullsure.jobs.reliability.plans.monte_carlo import monte_carlo_plan
from hullsure.jobs.reliability.plans.sampling import Stop
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.solution import Solved
from hullsure.limits import Limit
from hullsure.planning.steps import Plan

_MOST_CRUDE_SAMPLES = 10**9
# Sampling needs design points only as a guide, and a search that takes longer is circling a corner.
_GUIDING_ITERATIONS = 60


def sampling_method_plan(
    work: Work, method: methods.Auto | methods.MonteCarlo | methods.CheckedSampling
) -> Plan[tuple[Solved, Located]]:
    """The sampled answer, and the design points that guided the sampling, if any did."""
    located: Located = {}
    if isinstance(method, methods.MonteCarlo):
        samples, target_cov = _stop(method)
        most = samples or min(_MOST_CRUDE_SAMPLES, Limit.SAMPLES.allowed())
        return (yield from monte_carlo_plan(work, most, target_cov)), located
    if isinstance(method, methods.Auto) or needs_design_points(work, method):
        located = yield from locate(work, methods.Form(max_iterations=_GUIDING_ITERATIONS), until=0.0)
    if isinstance(method, methods.Auto):
        stop = Stop(method.samples, method.target_cov or methods.DEFAULT_TARGET_COV)
        return (yield from auto_plan(work, located, stop)), located
    return (yield from estimator_plan(work, located, method, _stop(method))), located


def _stop(method: methods.Sampling) -> Stop:
    return Stop(method.samples, method.target_cov or (None if method.samples else methods.DEFAULT_TARGET_COV))
