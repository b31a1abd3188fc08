"""Samples a second on one core, against OpenTURNS. Hullsure's time is that of the whole job."""

import math
import statistics

import openturns as ot

import common
from hullsure_scheduler import run

OURS, THEIRS, BLOCK, PAIRS = 40_000_000, 4_000_000, 1000, 7


def _openturns():
    joint = ot.JointDistribution(list(common.openturns_laws().values()))
    event = common.openturns_event(common.openturns_limit_state(), joint)
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
    algorithm.setBlockSize(BLOCK)
    algorithm.setMaximumOuterSampling(THEIRS // BLOCK)
    algorithm.setMaximumCoefficientOfVariation(0.0)
    algorithm.run()
    result = algorithm.getResult()
    common.require(result.getOuterSampling() * BLOCK == THEIRS, "OpenTURNS stopped early")
    return result.getProbabilityEstimate()


def measure():
    run(common.with_samples(OURS), "inline")
    ours, theirs = [], []
    for _ in range(PAIRS):
        seconds, report = common.timed(run, common.with_samples(OURS), "inline")
        ours.append(OURS / seconds)
        seconds, pf = common.timed(_openturns)
        theirs.append(THEIRS / seconds)
        common.require(abs(report.result.pf - pf) < 5 * math.sqrt(pf / THEIRS), "the estimates disagree")
    ratio, spread = common.median_ratio(ours, theirs)
    rates = f"{statistics.median(ours) / 1e6:.1f}M against {statistics.median(theirs) / 1e6:.2f}M a second"
    yield common.Figure("Monte Carlo samples, to OpenTURNS", ratio, 8, f"{rates}; {spread}")
