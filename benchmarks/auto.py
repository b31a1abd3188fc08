"""Processor time to a COV of 2% on the sixteen public problems, against OpenTURNS's subset simulation.

Hullsure's time is that of the whole job, store included. OpenTURNS is told the sample size that it needs,
found by runs that are not timed, and is taken at its word for the COV that it reaches.
"""

import statistics
import time

import openturns as ot

import common
from hullsure_scheduler import run
from problems import PUBLIC

TARGET_COV, BLOCK, PAIRS = 0.02, 1000, 5


def _event(problem):
    laws = []
    for variable in problem.variables.values():
        if variable["dist"] == "uniform":
            laws.append(ot.Uniform(variable["lower"], variable["upper"]))
        elif variable["dist"] == "exponential":
            laws.append(ot.Exponential(1 / variable["mean"]))
        else:
            laws.append(common.openturns_law(**variable))
    limit_state = ot.SymbolicFunction(list(problem.variables), [problem.limit_state.replace("where(", "if(")])
    return common.openturns_event(limit_state, ot.JointDistribution(laws))


def _subset(event, blocks):
    algorithm = ot.SubsetSampling(event)
    algorithm.setBlockSize(BLOCK)
    algorithm.setMaximumOuterSampling(blocks)
    algorithm.run()
    return algorithm.getResult()


def _blocks_needed(event):
    blocks = 20
    for _ in range(2):
        blocks = max(
            round(blocks * (_subset(event, blocks).getCoefficientOfVariation() / TARGET_COV) ** 2), 2
        )
    return blocks


def _processor_seconds(function, *arguments):
    started = time.process_time()
    result = function(*arguments)
    return time.process_time() - started, result


def measure():
    ot.TBB.Disable()
    ours, theirs, their_hits = {}, {}, 0
    for name, problem in PUBLIC.items():
        event = _event(problem)
        blocks = _blocks_needed(event)
        run(problem.job(), "inline")
        ours[name], theirs[name] = [], []
        for seed in range(1, PAIRS + 1):
            seconds, report = _processor_seconds(run, problem.job(seed=seed), "inline")
            result = report.result
            common.require(
                result.cov <= TARGET_COV and abs(result.pf / problem.pf - 1) < 0.1, f"{name} is wrong"
            )
            ours[name].append(seconds)
            seconds, result = _processor_seconds(_subset, event, blocks)
            theirs[name].append(seconds)
            their_hits += abs(result.getProbabilityEstimate() / problem.pf - 1) < 0.1
        print(
            (
                f"  {name}: {statistics.median(ours[name]):.3f} s against "
                f"{statistics.median(theirs[name]):.3f} s"
            ),
            flush=True,
        )

    our_medians, their_medians = (
        [statistics.median(pair) for pair in zip(*times.values(), strict=True)] for times in (ours, theirs)
    )
    ratio, spread = common.median_ratio(their_medians, our_medians)
    each = statistics.median(
        statistics.median(theirs[name]) / statistics.median(ours[name]) for name in PUBLIC
    )
    yield common.Figure(
        "Median time to a COV of 2%, OpenTURNS's subset simulation to auto",
        ratio,
        5,
        f"{statistics.median(their_medians):.3f} s against {statistics.median(our_medians):.3f} s; "
        f"{spread}; the median of the problems' own ratios is {each:.1f}; OpenTURNS was within 10% in "
        f"{their_hits} of {PAIRS * len(PUBLIC)} runs",
    )
