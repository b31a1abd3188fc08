"""A frame whose scantlings a search for the best design may change."""

from collections.abc import Iterable
from typing import Any

from hullsure.errors import FieldPath


def with_shear_interaction(job: dict[str, Any], designed: Iterable[FieldPath]) -> dict[str, Any]:
    """The job as written, with the interaction of shear and bending counted unless it says otherwise.

    A search would otherwise thin a web until only a warning held it. `job` is a frame, or a ship with one,
    and `designed` are the fields that the design sets. Any other job comes back as it is.
    """
    places = {path[0] for path in designed if {"scantlings", "section"} & set(path[1:])}
    counted = {"shear_interaction": True}

    def has_webs(frame: dict[str, Any]) -> bool:
        sections = frame.get("sections")
        return frame.get("structure") != "truss" and any(
            isinstance(section, dict) and section.get("scantlings")
            for section in (sections.values() if isinstance(sections, dict) else ())
        )

    if job.get("kind") == "frame" and places and has_webs(job):
        return counted | job
    if "frame" in places and isinstance(frame := job.get("frame"), dict) and has_webs(frame):
        return job | {"frame": counted | frame}
    return job
