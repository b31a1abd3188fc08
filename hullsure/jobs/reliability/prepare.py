"""From a `reliability` job to the problems that are solved."""

from dataclasses import dataclass

from hullsure.errors import below
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.section.mesh import MeshedSection, mesh_section
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.schema import ReliabilityJob, checked_problems


@dataclass(frozen=True, slots=True)
class PreparedReliability:
    """A `reliability` job with its meshed section, if any, and a problem for each loading condition."""

    job: ReliabilityJob
    section: MeshedSection | None
    problems: list[Problem]


def prepare_reliability(job: ReliabilityJob, files: DataFiles) -> PreparedReliability:
    """Mesh the job's section, and build its problems."""
    section = None
    if job.section:
        with below("section"):
            section = mesh_section(job.section, files)
    return PreparedReliability(job, section, checked_problems(job, section))
