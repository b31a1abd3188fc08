"""The task of a `pillar` job."""

import math

from hullsure.planning.task import task


@task("pillar.utilisation", version=1)
def utilisation(*, load_kn: float, length_m: float, stiffness_knm2: float) -> float:
    """The load as a share of Euler's."""
    return load_kn * length_m**2 / (math.pi**2 * stiffness_knm2)
