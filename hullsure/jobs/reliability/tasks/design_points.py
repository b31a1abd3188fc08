"""Design points from several starts, and what is worked out at them."""

from functools import partial
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.tasks.analysis import analysis_task
from hullsure.reliability.correlation_sensitivity import correlation_derivatives, norms
from hullsure.reliability.problem import CompiledProblem
from hullsure.reliability.sensitivity import variable_sensitivities
from hullsure.reliability.sorm import fitted_curvatures, principal_curvatures, second_order_indices
from hullsure.reliability.space import Space
from hullsure.reliability.starts import Search
from hullsure.reliability.systems import index_of_all


@analysis_task("design_points.search_widely", version=1)
def search_widely(
    space: Space, *, mode: int, tolerance: float, max_iterations: int, starts: int | None
) -> dict[str, Any]:
    problem = space.problem
    search = Search(space, problem.modes[mode], tolerance, max_iterations, starts)
    described = [
        {
            "beta": point.beta,
            "alpha": point.alpha.tolist(),
            "x": list(problem.values_at(point.u).values()),
            "importance": _importance(problem, point.alpha),
            "iterations": point.iterations,
        }
        for point in search.design_points()
    ]
    return {
        "undefined_at": search.undefined_at,
        "points": described,
        "beta_of_all": _index_of_all(described),
        "evaluations": space.evaluations,
    }


@analysis_task("design_points.fit_paraboloids", version=1)
def fit_paraboloids(
    space: Space,
    *,
    mode: int,
    planes: list[tuple[float, list[float]]],
    by_points: bool,
    forward: bool,
    formula: str,
) -> dict[str, Any]:
    def fitted(beta: float, alpha: list[float], *, by_points: bool) -> dict[str, Any]:
        fitting = partial(fitted_curvatures, forward=forward) if by_points else principal_curvatures
        curvatures = fitting(space, space.problem.modes[mode], beta, np.array(alpha))
        return {
            "form_beta": beta,
            **second_order_indices(beta, curvatures),
            "curvatures": curvatures.T.tolist(),
        }

    fits = [fitted(*plane, by_points=by_points) for plane in planes]
    # The other fitting shows whether the surface is a paraboloid at all. It is too dear for a model.
    other = (
        {} if space.problem.calls else {"other_fitting": fitted(*planes[0], by_points=not by_points)[formula]}
    )
    points = [
        {"beta": beta if fit[formula] is None else fit[formula], "alpha": alpha}
        for (beta, alpha), fit in zip(planes, fits, strict=True)
    ]
    return {"fits": fits, **other, "beta_of_all": _index_of_all(points), "evaluations": space.evaluations}


@analysis_task("design_points.linearise_at_origin", version=1)
def linearise_at_origin(space: Space, *, mode: int) -> dict[str, Any]:
    value, gradient = space.with_gradient(space.problem.modes[mode], np.zeros((space.dimension, 1)))
    std = float(np.hypot.reduce(gradient[:, 0], initial=0.0))
    if not (0 < std < np.inf and np.isfinite(value[0] / std)):
        raise AnalysisError("at the means, the limit state is undefined or has no slope")
    alpha = -gradient[:, 0] / std
    point = {"beta": value[0] / std, "alpha": alpha.tolist(), "importance": _importance(space.problem, alpha)}
    return {"points": [point], "mean": value[0], "std": std, "evaluations": space.evaluations}


@analysis_task("design_points.rate_variables", version=1)
def rate_variables(space: Space, *, beta: float, alpha: list[float], **given: Any) -> dict[str, Any]:
    return {"variables": variable_sensitivities(space.problem, beta, np.array(alpha), **given)}


@analysis_task("design_points.rate_correlations", version=1)
def rate_correlations(
    space: Space,
    *,
    betas: list[float],
    alphas: list[list[float]],
    correlations: list[tuple[str, str, float]],
    changes: list[float],
    per_measure: bool,
) -> dict[str, Any]:
    measures, derivatives = correlation_derivatives(
        space.problem, np.array(betas), np.array(alphas), correlations
    )
    entries = derivatives * changes / (np.array([[each.value] for each in measures]) if per_measure else 1.0)
    pairs = [(first, second) for first, second, _ in correlations]
    return {
        "measures": [
            {"measure": name, "modes": modes, "value": value, "entries": row.tolist(), **norms(row, pairs)}
            for (name, modes, value), row in zip(measures, entries, strict=True)
        ]
    }


def _importance(problem: CompiledProblem, alpha: Floats) -> list[float]:
    squares = problem.own_gradient(alpha) ** 2
    shares = dict(zip(problem.random, (squares / squares.sum()).tolist(), strict=True))
    return [shares.get(name, 0.0) for name in problem.names]


def _index_of_all(points: list[dict[str, Any]]) -> float | None:
    betas, alphas = (np.array([point[key] for point in points]) for key in ("beta", "alpha"))
    return index_of_all(betas, alphas) if len(points) > 1 else None
