"""What a frame's model has in it, and what it leaves out that the job gives enough to see."""

import math
from collections.abc import Iterator, Sequence

from scipy import special

from hullsure.frames.contacts import ContactRow
from hullsure.frames.failure_modes import pf_ratio
from hullsure.frames.load_factors import LoadFactors
from hullsure.frames.member_strength import buckles_in_bending, strength_at_length
from hullsure.frames.shapes import buckling_strength
from hullsure.frames.spread_loads import pin_ended_moments
from hullsure.jobs.frame.answer import FrameAnswer
from hullsure.jobs.frame.layout import Layout
from hullsure.jobs.frame.plans.modelling import Modelled, sections_without_squash
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.frame.sections import cross_section_of, properties_of
from hullsure.jobs.frame.wording import listed

# The shares of the collapse load that are worth a warning: one that is computed, and one that is a guess.
_NOTABLE, _NOTABLE_GUESS = 0.02, 0.1
# The factors on Pf that are worth a warning, likewise.
_NOTABLE_RATIO, _NOTABLE_GUESSED_RATIO = 1.5, 10
# Within this many times its collapse load, buckling softens a frame (EN 1993-1-1, 5.2.1).
_SECOND_ORDER = 10
_CONTACTS = {
    "on_member": (
        "Node {} lies on member {}",
        "but is not joined to it, so no force passes between them. To join them, divide the member there.",
    ),
    "coincident": (
        "Nodes {} and {} are at one point",
        "but are not joined. To join them, use one name for both.",
    ),
    "crossing": ("Members {} and {} cross", "but are not joined. To join them, divide both at a node there."),
    "doubled": ("Members {} and {} overlap between the same nodes", "and the strength of both is counted."),
}


def contact_warnings(layout: Layout, contacts: Sequence[ContactRow]) -> Iterator[str]:
    """Warnings on parts that touch in the drawing but are not joined, one for each kind of contact."""
    members = [model.name for model in layout.members]
    for kind, (subject, consequence) in _CONTACTS.items():
        firsts = layout.nodes if kind in ("on_member", "coincident") else members
        seconds = layout.nodes if kind == "coincident" else members
        pairs = [(firsts[first], seconds[second]) for its_kind, first, second in contacts if its_kind == kind]
        if pairs:
            others = listed([f"{first} and {second}" for first, second in pairs[1:]])
            likewise = f" The same holds for {others}." if others else ""
            yield f"{subject.format(*pairs[0])} {consequence}{likewise}"


def mode_assumptions(job: FrameJob, modelled: Modelled) -> Iterator[str]:
    """The ways of failing that the model has, and those that it has not."""
    layout, complete = modelled.work.layout, modelled.chosen["complete"]
    pairs = list(zip(layout.members, layout.traits, strict=True))
    beams = [traits for model, traits in pairs if not model.bar]
    if beams and complete:
        yield "Beams yield under bending with axial force, and buckling lowers their strength in compression."
        if not all(traits["stated"] for traits in beams):
            yield "Buckling lengths that are not given come from the elastic buckling modes of the frame."
    elif beams:
        how = "under bending with axial force" if job.hinges == "bending_axial" else "in bending alone"
        yield f"Beams yield {how}, and do not buckle."
    if not all(traits["squash"] for traits in beams):
        yield f"The beams of {sections_without_squash(modelled.work)} have no squash load."
    if any(traits["web"] for traits in beams):
        yield "Webs yield in shear, which " + (
            "lowers the plastic moment." if job.shear_interaction else "does not lower the plastic moment."
        )
    if not all(traits["web"] for traits in beams):
        yield "Shear is not checked in a section that has neither scantlings nor a shear_area."
    bars = [traits for model, traits in pairs if model.bar and not model.section.compressive_strength]
    if any(not (complete and (traits["rigidity"] or traits["stated"])) for traits in bars):
        yield (
            "A bar without a compressive_strength is as strong in compression as in tension"
            + (", unless its section gives enough for buckling." if complete else ": it does not buckle.")
        )


def mode_warnings(job: FrameJob, modelled: Modelled) -> Iterator[str]:
    """Warnings on ways of failing that matter and are left out, or that are counted unasked."""
    yield from _axial_warnings(job, modelled)
    if _matters(modelled, "thrust"):
        yield (
            "Axial force is large in beams that have no squash load: a usual one would take "
            f"{_effect(modelled, 'thrust')}. Give a yield_stress to {sections_without_squash(modelled.work)}."
        )
    if _matters(modelled, "shear_interaction"):
        yield (
            "Shear and bending are both high at some hinges. Their interaction would take "
            f"{_effect(modelled, 'shear_interaction')}; set shear_interaction: true to count it."
        )
    yield from _slender_webs(job, modelled)
    yield from _failing_braces(modelled)
    yield from _short_lengths(modelled)
    yield from _bent_bars(modelled.work.layout)


def _matters(modelled: Modelled, mode: str) -> bool:
    """Whether a way of failing changes the collapse load, or Pf, by enough to be told."""
    loss, betas = modelled.chosen["losses"].get(mode, 0.0), modelled.chosen["betas"].get(mode)
    share, ratio = (
        (_NOTABLE_GUESS, _NOTABLE_GUESSED_RATIO) if mode == "thrust" else (_NOTABLE, _NOTABLE_RATIO)
    )
    return loss > share or (betas is not None and pf_ratio(*betas) > ratio)


def _effect(modelled: Modelled, mode: str) -> str:
    """What a way of failing takes, as the object of that verb."""
    effect = f"{_share(modelled.chosen['losses'].get(mode, 0.0))} off the collapse load"
    if (betas := modelled.chosen["betas"].get(mode)) and betas[1] < betas[0] - 0.01:
        without, with_it = (f"{beta:.2f} (Pf {special.ndtr(-beta):.1e})" for beta in betas)
        failure = "mechanism" if modelled.work.ductile else "failure"
        return f"{effect}, and the β of the likeliest {failure} from {without} to {with_it}"
    return effect


def _axial_warnings(job: FrameJob, modelled: Modelled) -> Iterator[str]:
    """A warning on what the job's `hinges` leave out of axial force and buckling."""
    counted = modelled.chosen["complete"]
    if not _matters(modelled, "axial") or (counted and not job.hinges):
        return
    left_out = (
        "buckling, which takes" if job.hinges == "bending_axial" else "axial force and buckling, which take"
    )
    advice = (
        "That is too much to leave out, so the result is that of hinges: bending_axial_buckling."
        if counted
        else "To count that, set hinges: bending_axial_buckling, which needs each yield_stress."
    )
    yield f"hinges: {job.hinges or 'bending'} leaves out {left_out} {_effect(modelled, 'axial')}. {advice}"


def _failing_braces(modelled: Modelled) -> Iterator[str]:
    """Warnings on braces without which the frame buckles sooner."""
    names, members = [model.name for model in modelled.work.layout.members], modelled.work.data["members"]
    if vital := [name for name, member in zip(names, members, strict=True) if member.get("vital")]:
        yield (
            "A brace that has failed has no stiffness, and without one of these the frame buckles: "
            f"{listed(vital)}. Its failure is counted as a collapse."
        )
    if yielded := [names[row] for row in modelled.chosen["yielded_braces"]]:
        yield (
            f"These braces fail before the frame does, and then lend it no stiffness: {listed(yielded)}. "
            "Its buckling lengths are those without them, which is on the safe side."
        )


def _share(loss: float) -> str:
    return f"{loss:.0%}" if loss < 0.995 else "nearly all"


def _slender_webs(job: FrameJob, modelled: Modelled) -> Iterator[str]:
    """Warnings on unstiffened webs that buckle before they yield."""
    layout, in_shear, in_bending = modelled.work.layout, {}, {}
    for model, traits in zip(layout.members, layout.traits, strict=True):
        web, scantlings = traits["web"], model.section.scantlings
        plate = cross_section_of(scantlings).web_plate() if scantlings else None
        if web and plate and not web["stiffened"] and web["buckling"] < 1:
            name, ratio = model.member.section, plate.height / plate.thickness
            in_shear[name] = f"{name} (height/thickness {ratio:.0f}, at {web['buckling']:.0%} of yield)"
            if buckles_in_bending(
                plate, modulus=model.section.modulus, yield_stress=model.mean_yield_stress()
            ):
                in_bending[name] = f"{name} (height/thickness {ratio:.0f})"
    if _matters(modelled, "web_buckling"):
        yield (
            "These webs are slender and have no stiffener_spacing, so they buckle in shear before they "
            f"yield: {listed(list(in_shear.values()))}. That is counted, and takes "
            f"{_effect(modelled, 'web_buckling')}. If they are stiffened, give their stiffener_spacing, or "
            "set web_buckling: false."
        )
    if in_bending and job.web_buckling is not False:
        yield (
            "These webs are so slender that they may also buckle in bending: "
            f"{listed(list(in_bending.values()))}. Only their buckling in shear is counted. Thicken them, or "
            "give their stiffener_spacing."
        )


def _short_lengths(modelled: Modelled) -> Iterator[str]:
    """A warning on stated buckling lengths that are shorter than the frame's stiffness gives."""
    layout, short = modelled.work.layout, []
    for model, traits, length in zip(
        layout.members, layout.traits, modelled.chosen["buckling_lengths"], strict=True
    ):
        stated, critical = model.member.buckling_length, traits["stated_critical"]
        if stated and critical and length and not model.section.buckling_stress:
            squash = traits["squash"] or math.inf
            in_frame = strength_at_length(
                critical=critical, length=stated, other_length=length, squash=squash
            )
            if in_frame < (1 - _NOTABLE_GUESS) * buckling_strength(critical=critical, squash=squash):
                short.append(f"{model.name} ({length:.3g} for {stated:.3g})")
    if short and modelled.chosen["complete"]:
        yield (
            f"The frame's own stiffness gives a longer buckling length than the job does: {listed(short)}. "
            "The job's is used, which is right only if something outside the model holds the member."
        )


def damage_warning(damaged: Modelled, intact: Modelled) -> str | None:
    """What a damaged frame's model leaves out that matters more than it did in the intact frame."""
    chosen, before = damaged.chosen, intact.chosen["losses"]
    left_out = {"thrust": "a usual squash load", "shear_interaction": "the interaction of shear and bending"}
    if not chosen["complete"]:
        left_out["axial"] = "axial force and buckling"
    warnings = [
        f"{left_out[mode]} would take {_effect(damaged, mode)}"
        for mode, loss in chosen["losses"].items()
        if mode in left_out
        and loss > before.get(mode, 0.0) + (_NOTABLE_GUESS if mode == "thrust" else _NOTABLE)
    ]
    return "; ".join(warnings) or None


def stability_warnings(
    modelled: Modelled, factors: Sequence[LoadFactors], result: FrameAnswer, broken_buckling: float
) -> Iterator[str]:
    """Warnings on a frame that is so near to elastic buckling that its collapse load may be overstated.

    `factors` are by load case, and `broken_buckling` is the buckling load factor without brittle braces.
    """
    at_first = f"at a load factor of {result['first_hinge_load_factor']:.3g}"
    if "levels" in result:
        at_first += f", with a probability of {result['levels'][0]['pf']:.2g}"
    ratios = [
        critical / case["collapse"]
        for critical, case in zip(modelled.chosen["buckling_factors"], factors, strict=True)
        if case["first_hinge"] < (1 - _NOTABLE) * case["collapse"] < math.inf
    ]
    if modelled.chosen["complete"] and (ratio := min(ratios, default=math.inf)) < _SECOND_ORDER:
        yield (
            f"The frame buckles elastically at only {ratio:.2g} times its collapse load. That is counted, "
            "but hinges that form early soften it further, which can take up to a quarter more off. Its "
            f"first failure is a safe limit, and comes {at_first}."
        )
    intact = min(modelled.chosen["buckling_factors"])
    if broken_buckling < min(intact / 2, _SECOND_ORDER * result["collapse_load_factor"]):
        yield (
            f"Without its brittle members the frame buckles at a load factor of {broken_buckling:.3g}, but "
            "its failure sequences keep the buckling lengths that they give it. It may collapse at its "
            f"first failure, {at_first}. Give the buckling_length of each column without them."
        )


def _bent_bars(layout: Layout) -> Iterator[str]:
    """A warning on bars whose spread load would bend them notably."""
    data, bent = layout.data, dict[str, str]()
    for case in data["cases"]:
        for row, moment in pin_ended_moments(data, case).items():
            model, squash = layout.members[row], layout.traits[row]["squash"]
            sizes = properties_of(model.section)
            if model.bar and squash and "plastic_modulus" in sizes:
                share = moment / (squash / sizes["area"] * sizes["plastic_modulus"])
                if share > _NOTABLE_GUESS:
                    bent[model.name] = f"{model.name} ({share:.0%})"
    if bent:
        yield (
            "A bar passes its spread load to its nodes, but these would bend under theirs, by this share of "
            f"the plastic moment: {listed(list(bent.values()))}. Make them beams with release: both."
        )
