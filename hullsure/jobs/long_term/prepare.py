"""From a `long_term` job to the life that is sailed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.sea.idle_keys import idle, idle_in_life
from hullsure.jobs._common.sea.life_building import Life, life_of
from hullsure.jobs._common.sea.zones import times_of
from hullsure.jobs.long_term.schema import LongTermJob


@dataclass(frozen=True)
class PreparedLongTerm:
    """A `long_term` job with its life, and the warnings of its keys that have no effect."""

    job: LongTermJob
    life: Life
    idle_warnings: Sequence[str]


def prepare_long_term(job: LongTermJob, files: DataFiles) -> PreparedLongTerm:
    """Read the job's climates, route and transfer functions, and check that they suit each other."""
    life = life_of(job, files, job.nonlinear, job.still_water)
    return PreparedLongTerm(job, life, list(_idle_keys(job, life)))


def _idle_keys(job: LongTermJob, life: Life) -> Iterator[str]:
    yield from idle_in_life(job, life.waters.climate, job.conditions, life.conditions.values())
    years_are_given = not job.route or job.route.zones or times_of(job, job.route).years_at_sea
    if job.life_years and years_are_given:
        yield idle("life_years", "the extremes and the return periods are of the years at sea")
    if job.voyages and job.voyages.rule == "weighted" and len(life.conditions) == 1:
        yield idle("voyages.rule", "there is only one loading condition")
    if job.ship and job.ship.bow_flare is not None and not job.ship.waterplane_coefficient:
        yield idle("ship.bow_flare", "it is for UR S11A, which also needs the waterplane_coefficient")
