"""The branches of β-unzipping, and the mechanisms that they reach."""

from dataclasses import asdict
from typing import Any

import numpy as np

from hullsure._arrays import Floats
from hullsure._errors import AnalysisError
from hullsure.frames._frame import Frame, Mechanism
from hullsure.frames._unzipping import Branch, Expansion, expand
from hullsure.reliability._linear import linear_indices
from hullsure.reliability._series import added_probabilities, series_system
from hullsure_workers._task import task

# Each mechanism's sections, and whether it moves in reverse.
Ways = list[tuple[list[int], bool]]


@task(version=1, prepare=Frame)
def expand_branches(frame: Frame, *, branches: list[list[Any]], delta_beta: float) -> list[Expansion]:
    return expand(frame, [Branch(*branch) for branch in branches], delta_beta)


@task(version=1, prepare=Frame)
def rate_mechanisms(frame: Frame, *, mechanisms: list[list[int]]) -> list[tuple[float, list[int], bool]]:
    """β, sections and direction for each way in which one of these can collapse."""
    ways = [
        (sections, reverse, mechanism)
        for sections in mechanisms
        for reverse in (False, True)
        if (mechanism := frame.mechanism(sections, reverse=reverse))
    ]
    if not ways:
        return []
    betas, _ = _planes(frame, [mechanism for _, _, mechanism in ways])
    rated = zip(betas.tolist(), ways, strict=True)
    return [(beta, sections, reverse) for beta, (sections, reverse, _) in rated]


@task(version=1, prepare=Frame)
def screen_mechanisms(frame: Frame, *, held: Ways, others: Ways) -> list[float]:
    """The most that each of the others can add to the probability of those held."""
    held_betas, held_alphas = _planes(frame, _mechanisms(frame, held))
    betas, alphas = _planes(frame, _mechanisms(frame, others))
    return list(added_probabilities(betas, alphas, held_betas=held_betas, held_alphas=held_alphas).tolist())


@task(version=2, prepare=Frame)
def bound_mechanisms(frame: Frame, *, ways: Ways, described: int) -> dict[str, Any]:
    """The series system of these mechanisms, and the rotations and margins of the first few."""
    mechanisms = _mechanisms(frame, ways)
    return {
        "system": asdict(series_system(*_planes(frame, mechanisms))),
        "mechanisms": [(each.rotations.tolist(), each.margin.tolist()) for each in mechanisms[:described]],
    }


def _mechanisms(frame: Frame, ways: Ways) -> list[Mechanism]:
    return [found for sections, reverse in ways if (found := frame.mechanism(sections, reverse=reverse))]


def _planes(frame: Frame, mechanisms: list[Mechanism]) -> tuple[Floats, Floats]:
    betas, alphas = linear_indices(np.array([mechanism.margin for mechanism in mechanisms]), frame.joint)
    if np.isnan(betas).any():
        raise AnalysisError("FORM did not converge on the margin of a collapse mechanism")
    return betas, alphas
