"""Give a frame the ways of failing that its job shows it to have, before anything else is computed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hullsure.errors import AnalysisError
from hullsure.frames.data import loaded_spans, with_model
from hullsure.frames.failure_modes import NEGLIGIBLE, ChosenModel, Settings
from hullsure.jobs.frame.plans.work import Work
from hullsure.jobs.frame.prepare import PreparedFrame
from hullsure.jobs.frame.tasks.frames import model_failure_modes
from hullsure.jobs.frame.wording import listed
from hullsure.planning.spans import Span
from hullsure.planning.steps import OutOfTime, Plan, replies
from hullsure.probability.laws import Constant

# The share of the collapse load that axial force and buckling may take before they are counted, by `hinges`.
# A job that names simpler hinges keeps them, with a warning, as long as they are a fair approximation.
_TOLERANCES = {None: NEGLIGIBLE, "bending": 0.1, "bending_axial": 0.1, "bending_axial_buckling": None}
# A frame is refused if a usual squash load, where the job gives none, would take this share.
MOST_UNKNOWN_THRUST = 0.5


class Modelled(NamedTuple):
    """A frame with the ways of failing that were chosen for it."""

    work: Work
    chosen: ChosenModel
    # The frame before its model was chosen, and the settings that chose it.
    described: Work
    settings: Settings


def intact_model_plan(prepared: PreparedFrame) -> Plan[Modelled]:
    """Choose the model of the intact frame, and refuse a frame that it cannot describe."""
    job, layout = prepared.job, prepared.layout
    # Without a squash load or a word on buckling, a frame describes hinges in bending alone.
    described = any(traits["squash"] or traits["stated"] for traits in layout.traits)
    settings = Settings(
        tolerance=_TOLERANCES[job.hinges or (None if described else "bending")],
        shear_interaction=job.shear_interaction,
        web_buckling=job.web_buckling,
        with_betas=layout.random,
    )
    modelled = yield from _model_plan(Work.of(layout, job.seed), settings, (0.0, 0.0))
    chosen = modelled.chosen
    if chosen["unstable"]:
        raise AnalysisError(
            "the frame is too near to being a mechanism to carry its loads; add a support, or check the "
            "units of modulus and inertia"
        )
    if (loss := chosen["losses"].get("thrust", 0.0)) > MOST_UNKNOWN_THRUST:
        raise AnalysisError(
            "the loads are carried largely by axial forces alone, which beams without a squash load cannot "
            f"limit: a usual one would take {loss:.0%} off the collapse load. Give a yield_stress to "
            f"{sections_without_squash(modelled.work)}"
        )
    return modelled


def damaged_model_plan(
    intact: Modelled,
    members: Sequence[int],
    remaining: float,
    span: Span,
    out_of_time: OutOfTime = OutOfTime.FAIL,
) -> Plan[Modelled]:
    """Choose the model of a frame whose `members` have only the share `remaining` of their strength.

    It has buckling lengths of its own, and every way of failing that the intact frame has.
    """
    settings = intact.settings | {"tolerance": None} if intact.chosen["complete"] else intact.settings
    return _model_plan(intact.described.after_damage(members, remaining), settings, span, out_of_time)


def broken_buckling_plan(intact: Modelled) -> Plan[float]:
    """The elastic buckling load factor once the brittle braces have broken; infinite if that is no concern.

    A failure sequence keeps the buckling lengths of the intact frame, which these members may have set.
    """
    data = intact.work.data
    members = data["members"]
    vital = loaded_spans(data) | {row for row, member in enumerate(members) if member.get("vital")}
    brittle = [row for row, member in enumerate(members) if not member["residual"] and row not in vital]
    braces = [row for row in brittle if members[row]["bar"]] or brittle
    if not braces or set(braces) <= set(intact.chosen["yielded_braces"]):
        return math.inf
    if all(member["bar"] or row in braces for row, member in enumerate(members)):
        return math.inf
    broken = yield from damaged_model_plan(intact, braces, 0.0, (0.0, 0.0))
    # A frame that is then a mechanism is seen to collapse without the help of buckling.
    return min((factor for factor in broken.chosen["buckling_factors"] if factor), default=math.inf)


def _model_plan(
    described: Work, settings: Settings, span: Span, out_of_time: OutOfTime = OutOfTime.FAIL
) -> Plan[Modelled]:
    layout = described.layout
    seconds = len(described.cases) * (0.02 + 40 * described.analysis_seconds)
    task = described.task(model_failure_modes, seconds, traits=layout.traits, settings=settings)
    [chosen] = yield from replies([task], span, out_of_time=out_of_time)
    data = with_model(described.data, chosen["members"], chosen["sways"])
    laws = layout.laws | ({"fixed strengths": Constant(1.0)} if "sways" in data else {})
    layout = replace(layout, data=data, laws=laws, facets=chosen["facets"] or layout.facets)
    return Modelled(Work.of(layout, described.seed), chosen, described, settings)


def sections_without_squash(work: Work) -> str:
    """Words that name the sections which give too little for a squash load."""
    pairs = zip(work.layout.members, work.layout.traits, strict=True)
    names = list(dict.fromkeys(model.member.section for model, traits in pairs if not traits["squash"]))
    return f"{'sections' if len(names) > 1 else 'section'} {listed(names)}"


def computed_buckling_lengths(modelled: Modelled) -> dict[str, float]:
    """By member: the buckling lengths that the model takes from the frame's elastic modes."""
    chosen, layout = modelled.chosen, modelled.work.layout
    if not chosen["complete"]:
        return {}
    parts = zip(layout.members, layout.traits, chosen["buckling_lengths"], strict=True)
    return {model.name: length for model, traits, length in parts if length and not traits["stated"]}
