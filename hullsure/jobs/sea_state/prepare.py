"""From a `sea_state` job to its study."""

from collections.abc import Sequence
from dataclasses import dataclass

from hullsure.errors import FieldError, below
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.sea.climate_reading import read_climate
from hullsure.jobs._common.sea.rao_reading import read_raos
from hullsure.jobs.sea_state.idle_keys import idle_in_sea_states
from hullsure.jobs.sea_state.response import Response
from hullsure.jobs.sea_state.schema import SeaStateJob, response_path, responses_of
from hullsure.jobs.sea_state.sources import source_for
from hullsure.jobs.sea_state.study import Study, study_of
from hullsure.notes import Notes
from hullsure.sea.sources import Source


@dataclass(frozen=True)
class PreparedSeaState:
    """A `sea_state` job with its study.

    Attributes:
        with_gravity: For each lateral acceleration that does not say whether it has the part of gravity,
            its source with that part; or in words what the job lacks for it.
        idle_warnings: Those of the job's keys that have no effect.
    """

    job: SeaStateJob
    study: Study
    with_gravity: dict[str, Source | str]
    idle_warnings: Sequence[str]


def prepare_sea_state(job: SeaStateJob, files: DataFiles) -> PreparedSeaState:
    """Read the job's transfer functions and sea states, and check that they suit each other."""
    _read_transfer_functions(job, files)
    with below("sea_states"):
        climate = read_climate(job.sea_states, files) if job.sea_states else None
    study = study_of(job, climate, files)
    idle_warnings = list(idle_in_sea_states(job, responses_of(job), study))
    return PreparedSeaState(job, study, _with_gravity(job, files), idle_warnings)


def _read_transfer_functions(job: SeaStateJob, files: DataFiles) -> None:
    for name, response in responses_of(job).items():
        path = response_path(job, name)
        read_raos(response.rao, files, *path, "rao")
        if swath := response.swath:
            read_raos(swath.port, files, *path, "swath", "port")
            read_raos(swath.starboard, files, *path, "swath", "starboard")
    for motion, raos in job.motions or ():
        read_raos(raos, files, "motions", motion)


def _with_gravity(job: SeaStateJob, files: DataFiles) -> dict[str, Source | str]:
    sources: dict[str, Source | str] = {}
    for name, response in responses_of(job).items():
        if (spot := response.acceleration) and spot.direction == "lateral" and spot.gravity is None:
            on_board = Response(acceleration=spot.model_copy(update={"gravity": True}))
            try:
                sources[name] = source_for(on_board, job.ship, job.motions, files, Notes())
            except FieldError as error:
                sources[name] = error.problem
    return sources
