"""Monte Carlo batches, and FORM from one start."""

from dataclasses import asdict
from typing import Any

from scipy import special

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.tasks.analysis import analysis_task
from hullsure.planning.task import task
from hullsure.probability.joint import JointCases
from hullsure.probability.parser import parse_expression
from hullsure.probability.sampler import CompiledSampler, Sampler
from hullsure.reliability.form import Ending
from hullsure.reliability.limit_state import diagnosis, linearise
from hullsure.reliability.monte_carlo import count_failures
from hullsure.reliability.space import Space


@analysis_task("reliability.sample_batch", version=1)
def sample_batch(space: Space, *, seed: int, batch: int, samples: int, compiled: bool) -> dict[str, Any]:
    sampler = (CompiledSampler if compiled else Sampler)(seed, batch)
    return asdict(count_failures(space, samples=samples, sampler=sampler))


@task("reliability.solve_form", version=2, vectorised=True)
def solve_form(calls: list[dict[str, Any]]) -> list[dict[str, Any] | AnalysisError]:
    """Cases that differ only in their numbers are solved together, as arrays."""
    groups: dict[tuple[Any, ...], list[int]] = {}
    for position, call in enumerate(calls):
        settings = (call["limit_state"], call["tolerance"], call["max_iterations"])
        form = (*settings, *call["names"], *JointCases.form(call["laws"], call["pairs"]))
        groups.setdefault(form, []).append(position)
    solutions: dict[int, dict[str, Any] | AnalysisError] = {}
    for positions in groups.values():
        solutions.update(zip(positions, _solve_alike([calls[i] for i in positions]), strict=True))
    return [solutions[position] for position in range(len(calls))]


def _solve_alike(calls: list[dict[str, Any]]) -> list[dict[str, Any] | AnalysisError]:
    first = calls[0]
    solved = linearise(
        parse_expression(first["limit_state"]),
        first["names"],
        JointCases([call["laws"] for call in calls], [call["pairs"] for call in calls]),
        cases=len(calls),
        tolerance=first["tolerance"],
        max_iterations=first["max_iterations"],
    )
    points = solved.points
    columns = {
        "pf": special.ndtr(-points.beta),
        "beta": points.beta,
        "alpha": points.alpha.T,
        "x": solved.x.T,
        "importance": solved.importance.T,
        "iterations": points.iterations,
        "evaluations": points.evaluations,
        "doubtful": solved.doubtful,
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    converged = (points.ending == Ending.CONVERGED).tolist()
    return [
        dict(zip(columns, row, strict=True))
        if converged[case]
        else AnalysisError(diagnosis(points, case, dict(zip(first["names"], solved.x[:, case], strict=True))))
        for case, row in enumerate(rows)
    ]
