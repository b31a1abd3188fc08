"""Design points from several starts, and what is worked out at them."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NotRequired, TypedDict

import numpy as np

from hullsure.jobs._common.variables import NamedPair
from hullsure.jobs.reliability.solution import SecondOrderFit
from hullsure.jobs.reliability.tasks.analysis import AnalysisReply, analysis_task
from hullsure.jobs.reliability.tasks.reliability import PointData
from hullsure.planning.task import task
from hullsure.reliability.correlation_sensitivity import Norms, correlation_derivatives, norms
from hullsure.reliability.mean_value import mean_value_margin
from hullsure.reliability.problem import CompiledProblem
from hullsure.reliability.sensitivity import VariableSensitivity, variable_sensitivities
from hullsure.reliability.sorm import (
    SormFormula,
    fitted_curvatures,
    principal_curvatures,
    second_order_indices,
)
from hullsure.reliability.space import Space
from hullsure.reliability.starts import Search
from hullsure.reliability.systems import index_of_all

# The β and α of a tangent plane. α has an entry for each variable that is not a constant.
Plane = tuple[float, list[float]]


class WideSearch(AnalysisReply):
    """The design points of one mode, nearest first."""

    # A place near them where the limit state has no value, in words.
    undefined_at: str | None
    points: list[PointData]
    # The index of all the points together, if there are several.
    beta_of_all: float | None


@analysis_task("design_points.search_widely", version=1)
def search_widely(
    space: Space, *, mode: int, tolerance: float, max_iterations: int, starts: int | None
) -> WideSearch:
    """Run FORM on one mode from several starts."""
    problem = space.problem
    search = Search(space, problem.modes[mode], tolerance, max_iterations, starts)
    points: list[PointData] = [
        {
            "beta": point.beta,
            "alpha": point.alpha.tolist(),
            "x": list(problem.values_at(point.u).values()),
            "importance": problem.importance(point.alpha),
            "iterations": point.iterations,
        }
        for point in search.design_points()
    ]
    return {
        "undefined_at": search.undefined_at,
        "points": points,
        "beta_of_all": _index_of_all([(point["beta"], point["alpha"]) for point in points]),
        "evaluations": space.evaluations,
    }


class Paraboloids(AnalysisReply):
    """The second-order fit at each design point of one mode."""

    fits: list[SecondOrderFit]
    # The nearest point's β by the fitting that was not asked for. It is too dear for a model.
    other_fitting: NotRequired[float | None]
    beta_of_all: float | None


@analysis_task("design_points.fit_paraboloids", version=1)
def fit_paraboloids(
    space: Space, *, mode: int, planes: list[Plane], by_points: bool, forward: bool, formula: SormFormula
) -> Paraboloids:
    """Fit a paraboloid at each design point, through points of the surface or by its curvatures."""

    def fit_at(beta: float, alpha: list[float], *, by_points: bool) -> SecondOrderFit:
        fitting = partial(fitted_curvatures, forward=forward) if by_points else principal_curvatures
        curvatures = fitting(space, space.problem.modes[mode], beta, np.array(alpha))
        return {
            "form_beta": beta,
            **second_order_indices(beta, curvatures),
            "curvatures": curvatures.T.tolist(),
        }

    fits = [fit_at(*plane, by_points=by_points) for plane in planes]
    corrected = [(fitted_index(fit, formula), alpha) for (_, alpha), fit in zip(planes, fits, strict=True)]
    reply: Paraboloids = {"fits": fits, "beta_of_all": _index_of_all(corrected)}
    if not space.problem.calls:
        # The other fitting shows whether the surface is a paraboloid at all.
        reply["other_fitting"] = fit_at(*planes[0], by_points=not by_points)[formula]
    reply["evaluations"] = space.evaluations
    return reply


def fitted_index(fit: SecondOrderFit, formula: SormFormula) -> float:
    """A design point's second-order β, or its first-order one where the formula does not apply."""
    beta = fit[formula]
    return fit["form_beta"] if beta is None else beta


class _PlaneAtOrigin(TypedDict):
    beta: float
    alpha: list[float]
    importance: list[float]


class MeanValueMargin(AnalysisReply):
    """A mode's one tangent plane at the means, with the mean and standard deviation of that margin."""

    points: list[_PlaneAtOrigin]
    mean: float
    std: float


@analysis_task("design_points.linearise_at_origin", version=1)
def linearise_at_origin(space: Space, *, mode: int) -> MeanValueMargin:
    """Linearise one mode at the means of variables that have been made normal."""
    mean, std, alpha = mean_value_margin(space, space.problem.modes[mode])
    return {
        "points": [
            {"beta": mean / std, "alpha": alpha.tolist(), "importance": space.problem.importance(alpha)}
        ],
        "mean": mean,
        "std": std,
        "evaluations": space.evaluations,
    }


class VariableRates(TypedDict):
    """The sensitivities of one mode's β, by variable."""

    variables: dict[str, VariableSensitivity]


@task("design_points.rate_variables", version=1, prepare=CompiledProblem)
def rate_variables(
    problem: CompiledProblem,
    *,
    beta: float,
    alpha: list[float],
    dists: Mapping[str, str],
    correlations: Sequence[NamedPair],
) -> VariableRates:
    """How the β of one design point changes with each variable's mean and standard deviation."""
    with np.errstate(all="ignore"):
        rates = variable_sensitivities(problem, beta, np.array(alpha), dists=dists, correlations=correlations)
    return {"variables": rates}


class MeasureRates(Norms):
    """How one measure changes with each correlation. Its `modes` are given by position."""

    measure: str
    modes: list[int]
    value: float
    entries: list[float]


class CorrelationRates(TypedDict):
    """The sensitivities of all the measures of a linearised system."""

    measures: list[MeasureRates]


@task("design_points.rate_correlations", version=1, prepare=CompiledProblem)
def rate_correlations(
    problem: CompiledProblem,
    *,
    betas: list[float],
    alphas: list[list[float]],
    correlations: Sequence[NamedPair],
    changes: list[float],
    per_measure: bool,
) -> CorrelationRates:
    """How the linearised system changes when each correlation changes by its entry in `changes`."""
    pairs = [(first, second) for first, second, _ in correlations]
    with np.errstate(all="ignore"):
        measures, derivatives = correlation_derivatives(
            problem, np.array(betas), np.array(alphas), correlations
        )
        units = np.array([[measure.value] for measure in measures]) if per_measure else 1.0
        rates: list[MeasureRates] = [
            {
                "measure": name,
                "modes": list(modes),
                "value": value,
                "entries": entries.tolist(),
                **norms(entries, pairs),
            }
            for (name, modes, value), entries in zip(measures, derivatives * changes / units, strict=True)
        ]
    return {"measures": rates}


def _index_of_all(planes: list[Plane]) -> float | None:
    if len(planes) == 1:
        return None
    return index_of_all(np.array([beta for beta, _ in planes]), np.array([alpha for _, alpha in planes]))
