"""The branches of β-unzipping, and the mechanisms that they reach."""

from dataclasses import asdict
from typing import Any

import numpy as np

from hullsure._errors import AnalysisError
from hullsure.frames._frame import Frame
from hullsure.frames._unzipping import Branch, Expansion, expand
from hullsure.reliability._linear import linear_indices
from hullsure.reliability._series import series_system
from hullsure_workers._task import task


@task(version=1, prepare=Frame)
def expand_branches(frame: Frame, *, branches: list[list[Any]], delta_beta: float) -> list[Expansion]:
    return expand(frame, [Branch(*branch) for branch in branches], delta_beta)


@task(version=1, prepare=Frame)
def rate_mechanisms(frame: Frame, *, mechanisms: list[list[int]]) -> list[tuple[float, list[int], bool]]:
    """β, sections and direction for each way in which one of these can collapse."""
    ways = [
        (sections, reverse, mechanism.margin)
        for sections in mechanisms
        for reverse in (False, True)
        if (mechanism := frame.mechanism(sections, reverse=reverse))
    ]
    if not ways:
        return []
    betas, _ = linear_indices(np.array([margin for _, _, margin in ways]), frame.joint)
    if np.isnan(betas).any():
        raise AnalysisError("FORM did not converge on the margin of a collapse mechanism")
    rated = zip(betas.tolist(), ways, strict=True)
    return [(beta, sections, reverse) for beta, (sections, reverse, _) in rated]


@task(version=1, prepare=Frame)
def bound_mechanisms(frame: Frame, *, ways: list[tuple[list[int], bool]], described: int) -> dict[str, Any]:
    """The series system of these mechanisms, and the rotations and margins of the first few."""
    mechanisms = [
        found for sections, reverse in ways if (found := frame.mechanism(sections, reverse=reverse))
    ]
    betas, alphas = linear_indices(np.array([mechanism.margin for mechanism in mechanisms]), frame.joint)
    return {
        "system": asdict(series_system(betas, alphas)),
        "mechanisms": [(each.rotations.tolist(), each.margin.tolist()) for each in mechanisms[:described]],
    }
