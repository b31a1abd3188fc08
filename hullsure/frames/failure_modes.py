"""Choose the ways of failing that a frame's model must have, and measure those that it leaves out.

The measure of a way of failing is the share of the collapse load that it takes away, by limit analysis under
the nominal loads and under a few severe ones; and what it does to the β of the likeliest collapse.
"""

import math
from collections.abc import Sequence
from typing import Any, TypedDict, cast

import numpy as np
from scipy import special

from hullsure.frames._braces import failing_braces
from hullsure.frames._buckling import UNSTABLE, Buckling
from hullsure.frames._trials import RADII, Trial, lost_share
from hullsure.frames._weakening import struts_of, sways_of
from hullsure.frames.data import MemberData, MemberTraits, Shear, SwayMode, loaded_spans, with_model
from hullsure.frames.frame import Frame
from hullsure.frames.limit_analysis import LimitAnalysis

# A frame without yield stresses that collapses within this share of its buckling load is rigid-plastic.
_FAR_FROM_BUCKLING = 0.05
# Below this share of the collapse load, a way of failing is not worth measuring in β.
NEGLIGIBLE = 0.005
# Axial force and buckling are counted, whatever their share, if they multiply Pf by more than this.
_MOST_PF_RATIO = 3.0
# Beyond this β, a change in Pf decides nothing.
_REMOTE_BETA = 8.0
# A ductile brace whose failure is a collapse is followed as one that breaks, and keeps its strength.
_ALL_BUT_DUCTILE = 1 - 1e-9
# Np·r/Mp is at least 1 for any section, where r is its radius of gyration, and below this for most.
_USUAL_SQUASH = 1.5
# A steel section's r is at least this many times EI/Mp. A smaller one, unless it is over this share of the
# frame's size, comes from an area that was made huge to stop the member from stretching.
_LEAST_RADIUS, _DEEP = 9e-4, 0.02


class Settings(TypedDict):
    """What a job says about the ways of failing that its model is to have."""

    # Axial force and buckling are counted if they take more than this share of the collapse load.
    # None counts them whatever they take.
    tolerance: float | None
    shear_interaction: bool
    # Whether webs whose stiffeners are not given buckle. They do if it is None, and the loss is measured.
    web_buckling: bool | None
    # Whether losses are measured in β too.
    with_betas: bool


class ChosenModel(TypedDict):
    """The members and sway modes of the model that was chosen, and the measures that chose it."""

    members: list[MemberData]
    sways: list[SwayMode]
    # The number of its conditions of yield; 0 if it has none but those that the job asked for.
    facets: int
    # Whether axial force and buckling are in the model, wherever the sections give enough for them.
    complete: bool
    # The shares of the collapse load that are lost to `axial` force and buckling, to `web_buckling`, to
    # `shear_interaction`, and to `thrust` in beams that have no squash load, if they had a usual one.
    losses: dict[str, float]
    # For those that are not negligible: the β of the likeliest collapse without each, and with it.
    betas: dict[str, list[float]]
    # The braces that yield before collapse, and so are left out of the buckling modes.
    yielded_braces: list[int]
    # The load cases under which the frame is a mechanism, or as good as one.
    unstable: list[int]
    # By load case: the multiple of the nominal loads at which it buckles elastically.
    buckling_factors: list[float]
    buckling_lengths: list[float | None]


def pf_ratio(without: float, with_it: float) -> float:
    """The factor on Pf between these two β; 1 if both are too remote to matter."""
    if with_it > _REMOTE_BETA:
        return 1.0
    return math.exp(special.log_ndtr(-with_it) - special.log_ndtr(-without))


def choose_model(frame: Frame, traits: Sequence[MemberTraits], settings: Settings) -> ChosenModel:
    """Add to a frame the ways of failing that matter, and measure what each takes.

    `frame` has the hinges that its job asked for, with neither shear nor buckling.
    """
    cases = [case for case in range(frame.cases) if frame.stands(case)]
    chosen = ChosenModel(
        members=list(frame.data["members"]),
        sways=[],
        facets=0,
        complete=settings["tolerance"] is None,
        losses={},
        betas={},
        yielded_braces=[],
        unstable=[case for case in range(frame.cases) if case not in cases],
        buckling_factors=[math.inf] * frame.cases,
        buckling_lengths=[None] * frame.members,
    )
    if not cases:
        return chosen
    buckling = Buckling(frame, traits, cases)
    chosen["buckling_factors"] = [float(buckling.load_factors.get(case, 0)) for case in range(frame.cases)]
    if unstable := [case for case in cases if buckling.load_factors[case] < UNSTABLE]:
        chosen["unstable"] += unstable
        cases = [case for case in cases if case not in unstable]
        if not cases:
            return chosen
        buckling = Buckling(frame, traits, cases)
    _Chooser(frame, traits, settings, cases, chosen).choose(buckling)
    return chosen


class _Chooser:
    """Tries models of one frame against each other, and writes what it decides into `chosen`."""

    def __init__(
        self,
        frame: Frame,
        traits: Sequence[MemberTraits],
        settings: Settings,
        cases: list[int],
        chosen: ChosenModel,
    ) -> None:
        self._frame, self._traits, self._settings = frame, traits, settings
        self._cases, self._chosen = cases, chosen

    def choose(self, buckling: Buckling) -> None:
        chosen, settings = self._chosen, self._settings
        interacts, webs_buckle = settings["shear_interaction"], settings["web_buckling"] is not False
        chosen["members"] = self._with_shear(interacts=interacts, webs_buckle=webs_buckle)
        simple = self._trial(chosen["members"], [])
        trial = self._choose_buckling(simple, buckling)
        braces = failing_braces(trial)
        if braces.yielded:
            softened = Buckling(self._frame, self._traits, self._cases, braces.yielded)
            trial = self._choose_buckling(simple, softened)
            chosen["yielded_braces"] = braces.yielded if chosen["complete"] else []
        if "sways" in trial.frame.data or chosen["complete"]:
            chosen["facets"] = trial.frame.facets.count

        if other := self._variant(self._with_usual_squash_loads()):
            self._measure("thrust", trial, other)
        if other := self._variant(self._with_shear(interacts=True, webs_buckle=webs_buckle)):
            self._measure("shear_interaction", trial, other)
        stiffened = self._with_shear(interacts=interacts, webs_buckle=False)
        if settings["web_buckling"] is None and (other := self._variant(stiffened)):
            self._measure("web_buckling", other, trial)

        for brace, sense in braces.vital:
            member = chosen["members"][brace]
            senses, residual = [*member.get("vital", ()), sense], min(member["residual"], _ALL_BUT_DUCTILE)
            chosen["members"][brace] = _changed(member, vital=senses, residual=residual)

    def _choose_buckling(self, simple: Trial, buckling: Buckling) -> Trial:
        """The model with axial force and buckling, if they count; or else the simple one."""
        chosen, tolerance = self._chosen, self._settings["tolerance"]
        chosen["buckling_lengths"] = buckling.lengths()
        collapse_factor = max(
            float(simple.collapse_factors(case, simple.loads(case, RADII[0])).min()) for case in self._cases
        )
        known = any(traits["squash"] or traits["stated"] for traits in self._traits)
        if not known and buckling.nearness(collapse_factor) <= _FAR_FROM_BUCKLING:
            return simple
        members, sways = self._with_buckling(buckling, collapse_factor)
        fuller = self._trial(members, sways)
        if tolerance is not None and not chosen["complete"]:
            self._measure("axial", simple, fuller, betas_below=tolerance)
            betas = chosen["betas"].get("axial")
            likelier = betas is not None and pf_ratio(*betas) > _MOST_PF_RATIO
            chosen["complete"] = chosen["losses"]["axial"] > tolerance or likelier
        if not chosen["complete"]:
            return simple
        chosen["members"], chosen["sways"] = members, sways
        return fuller

    def _measure(self, name: str, simple: Trial, fuller: Trial, *, betas_below: float = 1.0) -> None:
        """Record the share of the collapse load that the `fuller` model takes, and perhaps its β."""
        self._chosen["losses"][name] = loss = lost_share(simple, fuller)
        self._chosen["betas"].pop(name, None)
        if self._settings["with_betas"] and NEGLIGIBLE < loss <= betas_below:
            self._chosen["betas"][name] = [simple.least_beta(), fuller.least_beta()]

    def _trial(self, members: list[MemberData], sways: list[SwayMode]) -> Trial:
        frame = Frame(with_model(self._frame.data, members, sways), self._frame.statics)
        return Trial(frame, {case: LimitAnalysis(frame, case) for case in self._cases})

    def _variant(self, members: list[MemberData]) -> Trial | None:
        """The chosen model with these members; None if they are its own."""
        return None if members == self._chosen["members"] else self._trial(members, self._chosen["sways"])

    def _with_shear(self, *, interacts: bool, webs_buckle: bool) -> list[MemberData]:
        """The members with their shear strengths, wherever shear could be reached before bending."""
        spans, members = loaded_spans(self._frame.data), []
        for row, (member, traits) in enumerate(zip(self._chosen["members"], self._traits, strict=True)):
            if not (web := traits["web"]):
                members.append(member)
                continue
            kept = web["buckling"] if webs_buckle or web["stiffened"] else 1.0
            shear = Shear(
                capacities=[(variable, kept * scale) for variable, scale in web["capacities"]],
                # The strength of a web that buckles goes with the square root of its yield stress.
                scatter=0.5 if kept < 1 else 1.0,
                web_share=web["share"] if interacts else 0.0,
            )
            # By Markov's inequality, a cubic within ±Mp has a slope of 18·Mp/L at most; a line has 2·Mp/L.
            greatest = (18 if row in spans else 2) * self._greatest(member["capacities"])
            needed = greatest / self._frame.statics.lengths[row] * (2 if interacts else 1)
            reachable = 1.5 * needed > self._greatest(shear["capacities"])
            members.append(_changed(member, shear=shear if reachable else None))
        return members

    def _greatest(self, capacities: Sequence[tuple[int, float]]) -> float:
        return max(scale * self._frame.data["means"][variable] for variable, scale in capacities)

    def _with_buckling(
        self, buckling: Buckling, collapse_factor: float
    ) -> tuple[list[MemberData], list[SwayMode]]:
        sways, modes = sways_of(buckling, collapse_factor)
        parts = zip(self._chosen["members"], self._traits, struts_of(buckling), sways, strict=True)
        members = [
            _changed(member, levers=traits["levers"], strut=strut, sway=sway)
            for member, traits, strut, sway in parts
        ]
        return members, modes

    def _with_usual_squash_loads(self) -> list[MemberData]:
        """The members with a usual squash load given to each beam that has none."""
        members, deep = [], _DEEP * float(np.ptp(self._frame.data["nodes"], axis=0).max())
        for member, traits in zip(self._chosen["members"], self._traits, strict=True):
            least = min(_LEAST_RADIUS * member["bending"] / (traits["plastic_moment"] or math.inf), deep)
            lever = max(math.sqrt(member["bending"] / member["axial"]), least) / _USUAL_SQUASH
            known = member["bar"] or traits["squash"]
            members.append(member if known else _changed(member, levers=(lever, lever), capped=True))
        return members


def _changed(member: MemberData, **changes: Any) -> MemberData:
    """A member with other values of some keys.

    A part that is None and was never there is left out, so that equal models compare equal.
    """
    made = {key: value for key, value in changes.items() if value is not None or key in member}
    return cast(MemberData, {**member, **made})
