"""The properties and the collapse of a section, and batches of random ones."""

from typing import Any

import numpy as np

from hullsure.planning.task import task
from hullsure.probability.sampler import Sampler
from hullsure.reliability.problem import CompiledProblem
from hullsure.sections.girder import Girder
from hullsure.sections.scatter import Tally


@task("sections.describe_section", version=3, prepare=Girder.from_plain)
def describe_section(girder: Girder, *, modulus_mpa: float) -> dict[str, Any]:
    from hullsure.sections.flanges import first_failures
    from hullsure.sections.progress import elements_of
    from hullsure.sections.properties import properties

    elastic = properties(girder.mesh, modulus_mpa, free=girder.free)
    return elastic | {
        "flanges": first_failures(girder, elastic, modulus_mpa),
        "elements": elements_of(girder),
    }


@task("sections.measure_area", version=2, prepare=Girder.from_plain)
def measure_area(girder: Girder) -> float:
    from hullsure.sections.properties import rectangles_of

    return float(rectangles_of(girder.mesh).areas.sum())


@task("sections.follow_collapse", version=2, prepare=Girder.from_plain)
def follow_collapse(girder: Girder, *, angle_deg: float, steps: int) -> dict[str, Any]:
    from hullsure.sections.progress import progress

    return progress(girder, angle_deg, steps)


@task("sections.find_ultimate", version=2, prepare=Girder.from_plain)
def find_ultimate(girder: Girder, *, angle_deg: float) -> dict[str, Any]:
    found = girder.collapse(angle_deg, {})
    return {"reason": found.reason} if found.reason else {"moment_knm": float(found.moments[0])}


@task("sections.sample_collapses", version=2, prepare=CompiledProblem)
def sample_collapses(
    problem: CompiledProblem,
    *,
    seed: int,
    batch: int,
    count: int,
    angle_deg: float,
    curvatures: list[float],
    scales: list[float],
) -> dict[str, Any]:
    """The first of the `scales` is for the ultimate moment."""
    u = Sampler(seed, batch).rng.standard_normal((len(problem.random), count))
    [call] = problem.calls.values()
    with np.errstate(all="ignore"):
        values = problem.named(problem.x(problem.correlate(u)))
        inputs = {key: expression(values) + np.zeros(count) for key, expression in call.inputs.items()}
    found = problem.girder.collapse(angle_deg, inputs, curvatures)
    tally = Tally.of(np.column_stack([found.moments, found.curves]) / scales)
    return {"tally": tally.plain(), "reason": found.reason}
