"""What the result of a `ship` job must say about its own method."""

import math
from collections.abc import Iterator

from hullsure.jobs.ship.models import HULL_MODES
from hullsure.jobs.ship.plans.nominal import SENSES
from hullsure.jobs.ship.plans.parts import Result
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.schema import ShipJob
from hullsure.planning.steps import Answer, Failure

# The factor on Pf by which the approximation may lie outside the sampled interval unremarked.
_AGREEMENT = 1.25
# No ship's hull is this much stronger or weaker than its waves, so a unit must be wrong.
_PLAUSIBLE = 0.5, 50


def assumptions(ship: PreparedShip, result: Result) -> Iterator[str]:
    job, models = ship.job, result["uncertainty"]
    given = ", ".join(name for name, model in models.items() if model["given"])
    yield f"The uncertainties are SSC-398's for a {job.service} ship{f', except for {given}' * bool(given)}."
    yield (
        f"The mean still-water moment is {models['still_water']['bias']:g} times the one given, and the mean "
        f"ultimate moment {models['hull_collapse']['bias']:g} times the nominal one."
    )
    if slamming := models["slamming"]["bias"]:
        yield f"Slamming adds to sagging only, and its mean is {slamming:g} times the wave moment's."
    if result["parts"]["long_term"] and not all(
        job.nonlinear or c.nonlinear for c in ship.conditions.values()
    ):
        yield "Without `nonlinear`, the wave moment is as large in hogging as in sagging."
    if len(result["loads"]) > 1:
        yield (
            "A lifetime Pf is the mean of the loading conditions', by their shares; the storm meets the "
            "worst."
        )
        if abs((whole := sum(each.share for each in ship.conditions.values())) - 1) > 0.01:
            yield f"The shares of the loading conditions add up to {whole:g}, and are scaled to 1."
    if result["age_years"] is not None:
        yield "At each age, the scantlings of that age meet the extreme loads of the whole life."
        if job.strengths:
            yield "The strengths that are given fall with age in step with the section's."
    assessed = {(each["mode"], each["sense"]) for each in result["strengths"]}
    if absent := [f"{m} in {s}ging" for m in HULL_MODES for s in SENSES if (m, s) not in assessed]:
        yield f"No strength is known, and so nothing is assessed, for {', '.join(absent)}."
    if job.frame:
        yield "The frame's loads are its own job's, and are lifetime extremes. It does not corrode."
        if getattr(job.targets, "frame", None) is None:
            yield "SSC-398 has no target for a frame, so it takes that of the hull's collapse."
    if job.frame or job.fatigue:
        yield "The frame and fatigue details fail independently of the hull. The bounds do not rest on that."
    for name, detail in (job.fatigue or {}).items():
        if detail.category is None and detail.target_beta is None:
            yield f"A crack in {name} is of category 2: no immediate danger, but costly to repair."


def warnings(job: ShipJob, result: Result, sampled: Answer | Failure | None) -> Iterator[str]:
    method = job.method.name.upper()
    if not isinstance(sampled, Answer):
        cause = f"Sampling failed: {sampled.reason}" if sampled else "`check` is off"
        yield f"The error of {method} is not known. {cause}."
    else:
        (low, high), approximated = result["check"]["interval"], result["check"]["approximated_pf"]
        if not low / _AGREEMENT <= approximated <= high * _AGREEMENT:
            yield (
                f"{method} gives {approximated:.3g} for the hull's collapse, but sampling gives {low:.3g} to "
                f"{high:.3g}. The other modes may be as far off."
            )
    yield from _on_the_failure_chain(result["lifetime"])
    yield from _on_a_frame_before_the_chain(result)
    for mode in HULL_MODES:
        keys = [
            key for key in ("targets", "uncertainty") if getattr(getattr(job, key), mode, None) is not None
        ]
        if keys and mode not in result["lifetime"]["modes"]:
            unused = " and ".join(f"{key}.{mode}" for key in keys)
            yield f"No strength is known for {mode.replace('_', ' ')}, so nothing is held to {unused}."
    ultimate = min(each["moment_knm"] for each in result["strengths"] if each["mode"] == "hull_collapse")
    waves = max(each[f"lifetime_{sense}_knm"] for each in result["loads"].values() for sense in SENSES)
    if not _PLAUSIBLE[0] < ultimate / waves < _PLAUSIBLE[1]:
        yield (
            f"The ultimate moment is {ultimate / waves:.3g} times the lifetime wave moment. Check the units."
        )
    still_water = max(abs(each["still_water_knm"]) for each in result["loads"].values())
    if still_water and not 0.02 < still_water / waves < 20:
        yield (
            f"The still-water moment is {still_water / waves:.2g} times the wave moment. Check that it is "
            "in kN·m."
        )


def _on_the_failure_chain(lifetime: Result) -> Iterator[str]:
    """A plate that buckles in sagging gives no warning of a collapse in hogging."""
    sense = lifetime["modes"]["hull_collapse"]["critical"]
    if lifetime["failure_chain"] and not lifetime["failure_chain_by_sense"][sense]:
        indices = ", ".join(
            f"{name.replace('_', ' ')} {mode[sense]['beta']:.2f}"
            for name, mode in lifetime["modes"].items()
            if name != "first_yield" and sense in mode
        )
        yield (
            "The failure chain holds only if hogging and sagging are taken together. It does not in "
            f"{sense}ging, in which the hull is likeliest to collapse: there β is {indices}."
        )


def _on_a_frame_before_the_chain(result: Result) -> Iterator[str]:
    """The chain is the hull girder's alone, and gives no warning of a frame that collapses sooner."""
    betas = {verdict["mode"]: verdict["beta"] for verdict in result["targets"]}
    if result["lifetime"]["failure_chain"] and betas.get("frame", math.inf) < betas["panel"]:
        yield (
            "The failure chain holds for the hull girder alone. The frame is likelier to collapse than a "
            f"panel is to fail: its β is {betas['frame']:.2f}, against {betas['panel']:.2f}."
        )
