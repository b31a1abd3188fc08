"""From a `section` job to its mesh."""

from dataclasses import dataclass

from hullsure.errors import below
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.section.mesh import MeshedSection, mesh_section
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.section.schema import SectionJob, scatter_problem


@dataclass(frozen=True)
class PreparedSection:
    """A `section` job with its mesh, and with the problem that is sampled if the section has `vary`."""

    job: SectionJob
    section: MeshedSection
    problem: Problem | None


def prepare_section(job: SectionJob, files: DataFiles) -> PreparedSection:
    """Read the section's tables, and mesh it."""
    with below("section"):
        section = mesh_section(job.section, files)
    return PreparedSection(job, section, scatter_problem(job, section) if job.section.vary else None)
