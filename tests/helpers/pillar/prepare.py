"""From a `pillar` job to its loads."""

from dataclasses import dataclass

from hullsure.jobs.pillar.schema import PillarJob

from hullsure.formats.data_files import DataFiles


@dataclass(frozen=True)
class PreparedPillar:
    job: PillarJob
    loads_kn: list[float]


def prepare_pillar(job: PillarJob, files: DataFiles) -> PreparedPillar:
    if isinstance(job.loads_kn, str):
        return PreparedPillar(job, [float(line) for line in files.text(job.loads_kn, "loads_kn").split()])
    return PreparedPillar(job, job.loads_kn)
