"""The properties and the collapse of a section, and batches of random ones.

The tasks import the kernels late, so that a process which only plans them does not load the compiler.
"""

from typing import TypedDict

import numpy as np

from hullsure.planning.task import task
from hullsure.probability.sampler import Sampler
from hullsure.reliability.problem import CompiledProblem
from hullsure.sections.girder import Girder
from hullsure.sections.records import Description, NoEquilibrium, Peak, Progress
from hullsure.sections.scatter import PlainTally, Tally


class SampledBatch(TypedDict):
    """The moments of a batch of random sections, and why the first that has none has none."""

    tally: PlainTally
    reason: str | None


@task("sections.describe_section", version=3, prepare=Girder.from_plain)
def describe_section(girder: Girder, *, modulus_mpa: float) -> Description:
    """The properties of a section for one Young's modulus, its first failures and its elements."""
    from hullsure.sections.flanges import first_failures
    from hullsure.sections.progress import elements_of
    from hullsure.sections.properties import properties

    elastic = properties(girder.mesh, modulus_mpa, free=girder.free)
    return {
        **elastic,
        "flanges": first_failures(girder, elastic, modulus_mpa),
        "elements": elements_of(girder),
    }


@task("sections.measure_area", version=2, prepare=Girder.from_plain)
def measure_area(girder: Girder) -> float:
    """The area of a section, in m²."""
    from hullsure.sections.properties import rectangles_of

    return float(rectangles_of(girder.mesh).areas.sum())


@task("sections.follow_collapse", version=2, prepare=Girder.from_plain)
def follow_collapse(girder: Girder, *, angle_deg: float, steps: int) -> Progress | NoEquilibrium:
    """The moment-curvature curve in one direction, and the order in which the elements fail."""
    from hullsure.sections.progress import progress

    return progress(girder, angle_deg, steps)


@task("sections.find_ultimate", version=2, prepare=Girder.from_plain)
def find_ultimate(girder: Girder, *, angle_deg: float) -> Peak | NoEquilibrium:
    """The ultimate moment in one direction."""
    return girder.peak(angle_deg)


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
) -> SampledBatch:
    """Tally the moments of `count` random sections over the `scales`: at the peak and at each curvature."""
    u = Sampler(seed, batch).rng.standard_normal((len(problem.random), count))
    [call] = problem.calls.values()
    with np.errstate(all="ignore"):
        values = problem.named(problem.x(problem.correlate(u)))
        inputs = {key: expression(values) + np.zeros(count) for key, expression in call.inputs.items()}
    collapses = problem.girder.collapse(angle_deg, inputs, curvatures)
    tally = Tally.of(np.column_stack([collapses.moments, collapses.curves]) / scales)
    return {"tally": tally.plain(), "reason": collapses.reason}
