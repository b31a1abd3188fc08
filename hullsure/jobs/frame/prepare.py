"""From a `frame` job to its layout."""

from dataclasses import dataclass

from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.preparing import once_per_part
from hullsure.jobs.frame.layout import Layout, Parts
from hullsure.jobs.frame.schema import FrameJob, checked_layout, parts_of
from hullsure.jobs.frame.tables import with_tables

__all__ = ["PreparedFrame", "prepare_frame", "with_tables"]


@dataclass(frozen=True)
class PreparedFrame:
    """A `frame` job with its nodes, members and loads, by their names and by numbers."""

    job: FrameJob
    parts: Parts
    layout: Layout


def prepare_frame(job: FrameJob, files: DataFiles) -> PreparedFrame:
    """Lay out a frame whose tables `with_tables` has put in the job."""
    if (parts := parts_of(job)) is None:
        raise FieldError("cannot change which file a table comes from; make a job of each", "sweep")
    # The cases of a ship's sweep may share their frame.
    return PreparedFrame(job, parts, once_per_part(job, files, lambda: checked_layout(job, parts)))
