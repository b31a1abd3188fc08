"""The keys of a `pillar` job."""

from typing import Literal

from hullsure.formats.schema import Positive
from hullsure.jobs._common.job import Job


class PillarJob(Job):
    """A pillar under several loads, which may be in a file with one on each line."""

    kind: Literal["pillar"] = "pillar"
    length_m: Positive
    stiffness_knm2: Positive
    loads_kn: list[Positive] | str
