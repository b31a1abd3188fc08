"""Monte Carlo batches, and FORM from one start."""

from collections.abc import Hashable, Sequence
from typing import TypedDict

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.tasks.analysis import AnalysisReply, analysis_task
from hullsure.planning.task import task
from hullsure.probability.joint import JointCases, LawData, Pair
from hullsure.probability.parser import parse_expression
from hullsure.probability.sampler import CompiledSampler, Sampler
from hullsure.reliability.form import Ending
from hullsure.reliability.limit_state import diagnosis, linearise
from hullsure.reliability.monte_carlo import TallyData, count_failures
from hullsure.reliability.space import Space


class CountedBatch(TallyData, AnalysisReply):
    """The failures among one batch of crude samples."""


@analysis_task("reliability.sample_batch", version=1)
def sample_batch(space: Space, *, seed: int, batch: int, samples: int, compiled: bool) -> CountedBatch:
    """Draw one batch of crude samples, and count the failures."""
    sampler = (CompiledSampler if compiled else Sampler)(seed, batch)
    tally = count_failures(space, samples=samples, sampler=sampler)
    return {
        "mode_failures": tally.mode_failures,
        "samples": tally.samples,
        "failures": tally.failures,
        "undefined": tally.undefined,
        "undefined_at": tally.undefined_at,
        "zeros": tally.zeros,
    }


class FormCase(TypedDict):
    """The arguments of `solve_form`: one limit state, with all the variables of its problem."""

    limit_state: str
    names: list[str]
    laws: list[LawData]
    pairs: Sequence[Pair]
    tolerance: float
    max_iterations: int


class PointData(TypedDict):
    """A design point. `x` and `importance` have an entry for each variable, the constants included."""

    beta: float
    alpha: list[float]
    x: list[float]
    importance: list[float]
    iterations: int


class QuickPoint(PointData):
    """The design point that one start leads to. Its `alpha` too has entries for the constants."""

    evaluations: int
    # Whether the limit state seems to fail in another way as well.
    doubtful: bool


@task("reliability.solve_form", version=2, vectorised=True)
def solve_form(cases: list[FormCase]) -> list[QuickPoint | AnalysisError]:
    """Run FORM from the origin. Cases that differ only in their numbers are solved together, as arrays."""
    groups: dict[Hashable, list[int]] = {}
    for position, case in enumerate(cases):
        settings = (case["limit_state"], case["tolerance"], case["max_iterations"], *case["names"])
        groups.setdefault((settings, JointCases.form(case["laws"], case["pairs"])), []).append(position)
    if len(groups) == 1:
        return _solve_alike(cases)
    solutions: dict[int, QuickPoint | AnalysisError] = {}
    for positions in groups.values():
        solutions.update(zip(positions, _solve_alike([cases[i] for i in positions]), strict=True))
    return [solutions[position] for position in range(len(cases))]


def _solve_alike(cases: list[FormCase]) -> list[QuickPoint | AnalysisError]:
    first = cases[0]
    solved = linearise(
        parse_expression(first["limit_state"]),
        first["names"],
        JointCases([case["laws"] for case in cases], [case["pairs"] for case in cases]),
        cases=len(cases),
        tolerance=first["tolerance"],
        max_iterations=first["max_iterations"],
    )
    points = solved.points
    columns = (points.beta, points.alpha.T, solved.x.T, solved.importance.T)
    counts = (points.iterations, points.evaluations, solved.doubtful)
    rows = zip(*(column.tolist() for column in (*columns, *counts)), strict=True)
    solutions: list[QuickPoint | AnalysisError] = [
        {
            "beta": beta,
            "alpha": alpha,
            "x": x,
            "importance": importance,
            "iterations": iterations,
            "evaluations": evaluations,
            "doubtful": doubtful,
        }
        for beta, alpha, x, importance, iterations, evaluations, doubtful in rows
    ]
    for case in (points.ending != Ending.CONVERGED).nonzero()[0].tolist():
        last_values = dict(zip(first["names"], solved.x[:, case], strict=True))
        solutions[case] = AnalysisError(diagnosis(points, case, last_values))
    return solutions
