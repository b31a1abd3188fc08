"""Keys of a frame job that are accepted, but that nothing in this frame can use."""

from collections import defaultdict
from collections.abc import Iterator

from hullsure.frames.data import loaded_spans
from hullsure.jobs._common.variables import law_of
from hullsure.jobs.frame.layout import Layout
from hullsure.jobs.frame.parts import Search
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.frame.sections import STRENGTHS, Section
from hullsure.probability.laws import Constant

_MOST_LISTED = 10


def idle_key_warnings(job: FrameJob, layout: Layout) -> Iterator[str]:
    """One warning that lists the keys which have no effect, if there are any."""
    members = defaultdict(list)
    for row, model in enumerate(layout.members):
        members[model.member.section].append(row)
    idle = list(_of_job(job, layout))
    for name, section in job.sections.items():
        # A sweep or a design may choose among sections, so one that no member has is no mistake.
        if members[name]:
            idle += _of_section(job, layout, name, section, members[name])
    idle += _of_members(layout)
    if idle:
        yield f"These have no effect: {'; '.join(idle[:_MOST_LISTED])}."


def _of_job(job: FrameJob, layout: Layout) -> Iterator[str]:
    if not any(traits["web"] for traits in layout.traits):
        keys = {"shear_interaction": job.shear_interaction, "web_buckling": job.web_buckling is not None}
        yield from (f"{key}, since no beam has scantlings or a shear_area" for key in keys if keys[key])
    if job.divisions != FrameJob.model_fields["divisions"].default and not loaded_spans(layout.data):
        yield "divisions, since no beam has a spread load across it"
    if not layout.random:
        keys = {"search": job.search != Search(), "check": bool(job.check)}
        yield from (f"{key}, since nothing is random" for key in keys if keys[key])


def _of_section(job: FrameJob, layout: Layout, name: str, section: Section, rows: list[int]) -> Iterator[str]:
    """The idle keys of one section. `rows` are the members that have it."""
    beams = [layout.members[row] for row in rows if not layout.members[row].bar]
    if section.interaction != "linear" and not any(layout.data["members"][row]["levers"] for row in rows):
        yield f"the interaction of {name}, since none of its hinges feels axial force"
    if section.section_modulus and not (job.redundancy and job.redundancy.design_load == "allowable_stress"):
        yield f"the section_modulus of {name}, which is for design_load: allowable_stress"
    if not beams:
        keys = [key for key in ("plastic_moment", "plastic_modulus", "shear_area") if getattr(section, key)]
        keys += ["stiffener_spacing"] if section.scantlings and section.scantlings.stiffener_spacing else []
        yield from (f"the {key} of {name}, whose members are all bars" for key in keys)
    drawn = {draw.source or draw.name for row in rows for draw in layout.members[row].draws}
    for key in STRENGTHS:
        strength = getattr(section, key)
        if strength is None or (key == "plastic_moment" and not beams):
            continue
        source, variable = (
            (strength, job.variables.get(strength)) if isinstance(strength, str) else ((name, key), strength)
        )
        if variable and not isinstance(law_of(variable), Constant) and source not in drawn:
            yield f"the scatter of the {key} of {name}, whose other strength sets that of its members"


def _of_members(layout: Layout) -> Iterator[str]:
    for model, traits in zip(layout.members, layout.traits, strict=True):
        overruled = model.section.buckling_stress or model.section.compressive_strength
        if model.member.buckling_length and (overruled or not traits["rigidity"]):
            why = "gives its strength in compression" if overruled else "has no inertia"
            yield f"the buckling_length of {model.name}, whose section {why}"
