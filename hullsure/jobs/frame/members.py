"""From a member and its section to stiffnesses and random strengths."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hullsure.errors import FieldError
from hullsure.formats.schema import require_known
from hullsure.frames.data import Capacity, MemberData, MemberTraits, Web
from hullsure.frames.member_strength import (
    compression_of,
    euler_force,
    low_strength_share,
    mean_of,
    slenderness,
    web_of_areas,
    web_of_scantlings,
)
from hullsure.jobs._common.variables import Variable, law_of
from hullsure.jobs.frame.parts import Member
from hullsure.jobs.frame.sections import Section, Strength, cross_section_of, properties_of
from hullsure.probability.laws import Constant, Law

# What the variable of each strength is called in a result.
_SYMBOLS = {
    "plastic_moment": "Mp",
    "axial_strength": "Np",
    "compressive_strength": "Nc",
    "yield_stress": "fy",
}


class Draw(NamedTuple):
    """One random strength, and the factor that makes a capacity of it."""

    name: str
    distribution: Law
    scale: float
    # The section and key that it comes from, unless it is one of the job's variables.
    source: tuple[str, str] | None

    @property
    def mean_capacity(self) -> float:
        """The mean force or moment that it stands for."""
        return self.scale * mean_of(self.distribution)


def is_reversed(member: Member) -> bool:
    """Whether the job gives a member's ends the other way round from the order of their names."""
    return member.to < member.from_


class MemberModel:
    """A member with its section: which of the job's numbers and variables are its strengths.

    It raises FieldError where the section gives too little for the job's `hinges`.

    Attributes:
        draws: A bar's strengths in tension and compression, or a beam's plastic moments at its `from` end,
            in its span and at its `to` end.
    """

    def __init__(
        self,
        name: str,
        member: Member,
        section: Section,
        *,
        variables: Mapping[str, Variable],
        bar: bool,
        hinges: str | None,
        length: float,
    ) -> None:
        self.name, self.member, self.section, self.bar = name, member, section, bar
        self._variables, self._properties = variables, properties_of(section)
        self._buckles, self._length = hinges == "bending_axial_buckling", member.buckling_length or length
        self._interacts = hinges in ("bending_axial", "bending_axial_buckling")
        for key in ("release", "end_moments"):
            if bar and getattr(member, key):
                raise FieldError("is for beams, and this member is a bar", "members", name, key)
        if section.compressive_strength and not bar:
            raise self._fault(
                "compressive_strength", f"is for bars, and {name} is a beam; give buckling_stress"
            )
        self.draws = list(self._bar_draws() if bar else self._beam_draws())
        if self._buckles and not section.compressive_strength:
            self._check_buckling()

    @property
    def pinned(self) -> list[bool]:
        """Whether its `from` end, and its `to` end, can carry no moment."""
        return [self.bar or self.member.release in (end, "both") for end in ("from", "to")]

    def bending_stiffness(self) -> float:
        """EI. A bar does not bend, so any number will do for it."""
        if self.bar:
            return 1.0
        why = f"{self.name} is a beam; a pin-ended member of a truss has type: bar"
        return self.section.modulus * self._property("inertia", why)

    def levers(self) -> tuple[float, float] | None:
        """Pu's w/A in tension and compression, from the mean strengths; None if the hinges only bend.

        The squash load then follows the plastic moment.
        """
        if self.bar or not self._interacts:
            return None
        why = "hinges that feel axial force need a squash load; give it or axial_strength"
        if self.section.axial_strength:
            squash = self._fixed("axial_strength")
        else:
            squash = self._properties["area"] * self._yield_stress(why)
        lever = self.draws[1].mean_capacity / squash
        return lever, lever

    def data(self, ends: Sequence[int], capacities: Sequence[Capacity]) -> MemberData:
        """The member as tasks take it, running from the node whose name comes first.

        `ends` are the numbers of its nodes, and `capacities` its numbered strengths, both in that direction.
        """
        behaviour = self.member if self.member.behaviour else self.section
        # The order of the keys is part of every journal key.
        return MemberData(
            axial=self.section.modulus * self._properties["area"],
            bending=self.bending_stiffness(),
            pinned=self.pinned[::-1] if is_reversed(self.member) else self.pinned,
            bar=self.bar,
            levers=self.levers(),
            interaction=self.section.interaction,
            residual=behaviour.residual or (0.0 if behaviour.behaviour == "brittle" else 1.0),
            remaining=1.0,
            ends=ends,
            capacities=capacities,
        )

    def yield_loads(self) -> tuple[float, float]:
        """The axial force and the moment that bring first yield."""
        why = "the design load is by allowable stress"
        stress = self._yield_stress(why)
        moment = math.inf if self.bar else stress * self._property("section_modulus", why)
        return stress * self._properties["area"], moment

    def traits(self, shear_draws: Sequence[tuple[int, Draw]]) -> MemberTraits:
        """All that the job says of the member's strength, whether or not its hinges use it.

        `shear_draws` are the numbered strengths that its shear strength follows, at each of its places.
        """
        section, main = self.section, self.draws[1]
        squash, moment = self._squash(), None if self.bar else main.mean_capacity
        inertia = self._properties.get("inertia")
        rigidity = section.modulus * inertia if inertia else None
        levers, critical = compression_of(
            squash=squash,
            plastic_moment=moment,
            buckling_force=section.buckling_stress and section.buckling_stress * self._properties["area"],
            by_levers=bool(section.plastic_moment),
        )
        by_section = bool(section.buckling_stress or section.compressive_strength)
        if self.member.buckling_length and rigidity and not by_section:
            critical = euler_force(rigidity=rigidity, length=self.member.buckling_length)
        return MemberTraits(
            squash=squash,
            plastic_moment=moment,
            levers=levers,
            rigidity=rigidity,
            low_strength=low_strength_share(main.distribution),
            stated=by_section or bool(critical),
            stated_critical=critical,
            web=self._web(shear_draws),
        )

    @property
    def shears(self) -> bool:
        """Whether it is a beam whose section gives enough for a shear strength."""
        return not self.bar and bool(self.section.scantlings or self.section.shear_area)

    def mean_yield_stress(self) -> float:
        """The mean yield stress of a beam that `shears`, which scantlings and a plastic moment imply."""
        if self.section.yield_stress:
            return mean_of(self._draw("yield_stress", None).distribution)
        return mean_of(self.draws[1].distribution) / self._properties["plastic_modulus"]

    def _squash(self) -> float | None:
        """The mean axial strength, if the section gives enough for it."""
        if self.section.axial_strength:
            return mean_of(self._draw("axial_strength", None).distribution)
        known = self.section.yield_stress or self.section.scantlings
        return self._properties["area"] * self.mean_yield_stress() if known else None

    def _web(self, draws: Sequence[tuple[int, Draw]]) -> Web | None:
        if not self.shears:
            return None
        section, stress = self.section, self.mean_yield_stress()
        followed = [(number, mean_of(draw.distribution)) for number, draw in draws]
        if section.scantlings:
            shape = cross_section_of(section.scantlings)
            return web_of_scantlings(shape, modulus=section.modulus, yield_stress=stress, followed=followed)
        return web_of_areas(
            shear_area=section.shear_area or 0.0,
            area=self._properties["area"],
            yield_stress=stress,
            followed=followed,
        )

    def _bar_draws(self) -> Iterator[Draw]:
        if self.section.axial_strength:
            tension = self._draw("axial_strength", None)
        elif self.section.yield_stress:
            tension = self._draw("yield_stress", None, self._properties["area"])
        else:
            raise self._fault(
                "axial_strength", f"is missing, and {self.name} is a bar; give it or yield_stress"
            )
        yield tension
        if self.section.compressive_strength:
            yield self._draw("compressive_strength", None)
        else:
            yield tension

    def _beam_draws(self) -> Iterator[Draw]:
        section, member = self.section, self.member
        if section.plastic_moment:
            key, scale = "plastic_moment", 1.0
        elif section.yield_stress and "plastic_modulus" in self._properties:
            key, scale = "yield_stress", self._properties["plastic_modulus"]
        else:
            advice = (
                "give it, or yield_stress with plastic_modulus or scantlings; a member of a truss has "
                "type: bar"
            )
            raise self._fault("plastic_moment", f"is missing, and {self.name} is a beam; {advice}")
        for end, place in enumerate((f"at {member.from_}", "in its span", f"at {member.to}")):
            if member.end_moments and end != 1:
                yield self._named(
                    member.end_moments[end // 2], 1.0, "members", self.name, "end_moments", end // 2
                )
            else:
                yield self._draw(key, place, scale)

    def _draw(self, key: str, place: str | None, scale: float = 1.0) -> Draw:
        """The variable of one of the section's strengths, at one `place` on the member or for all of it."""
        strength: Strength | str = getattr(self.section, key)
        path = "sections", self.member.section, key
        if isinstance(strength, str):
            return self._named(strength, scale, *path)
        distribution = _positive(law_of(strength), *path)
        if isinstance(distribution, Constant) or strength.per == "section":
            owner = f"section {self.member.section}"
        elif strength.per == "hinge" and place:
            owner = f"hinge {self.name} {place}"
        else:
            owner = f"member {self.name}"
        return Draw(f"{_SYMBOLS[key]}({owner})", distribution, scale, path[1:])

    def _named(self, name: str, scale: float, *path: str | int) -> Draw:
        require_known("variable", name, self._variables, *path)
        return Draw(name, _positive(law_of(self._variables[name]), *path), scale, None)

    def _yield_stress(self, why: str) -> float:
        """The mean yield stress, or a fault that says `why` it is needed."""
        stated = self.section.axial_strength if self.bar else self.section.plastic_moment
        if self.section.yield_stress and not stated:
            return mean_of(self._draw("yield_stress", None).distribution)
        if self.section.yield_stress:
            return self._fixed("yield_stress")
        if self.section.axial_strength:
            return mean_of(self._draw("axial_strength", None).distribution) / self._properties["area"]
        raise self._fault("yield_stress", f"is missing: {why}")

    def _fixed(self, key: str) -> float:
        """A strength that may not scatter."""
        distribution = self._draw(key, None).distribution
        if not isinstance(distribution, Constant):
            raise self._fault(
                key, f"must be a number here, since another strength sets the scatter of {self.name}"
            )
        return float(distribution.value)

    def _check_buckling(self) -> None:
        self._yield_stress("buckling needs it")
        if self.section.buckling_stress:
            return
        inertia = self._property("inertia", "buckling needs it, or else buckling_stress")
        ratio = slenderness(length=self._length, area=self._properties["area"], inertia=inertia)
        if not 1e-6 < ratio < 1e6:
            raise self._fault("inertia", f"makes the slenderness of {self.name} {ratio:.3g}; check the units")

    def _property(self, key: str, why: str) -> float:
        if key not in self._properties:
            raise self._fault(key, f"is missing: {why}")
        return self._properties[key]

    def _fault(self, key: str, problem: str) -> FieldError:
        return FieldError(problem, "sections", self.member.section, key)


def _positive(distribution: Law, *path: str | int) -> Law:
    if not (distribution.from_normal(np.zeros(1))[0] > 0 and mean_of(distribution) > 0):
        raise FieldError("must be positive", *path)
    return distribution
