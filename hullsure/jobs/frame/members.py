"""From a member and its section to stiffnesses and random strengths."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hullsure.errors import FieldError
from hullsure.formats.schema import require_known
from hullsure.frames.data import MemberTraits, Web
from hullsure.frames.shapes import critical_force, shear_buckling_share
from hullsure.jobs._common.variables import Variable, law_of
from hullsure.jobs.frame.parts import Member
from hullsure.jobs.frame.sections import Section, Strength, properties_of
from hullsure.probability.laws import Constant, Law
from hullsure.probability.nataf import moments

_SYMBOLS = {
    "plastic_moment": "Mp",
    "axial_strength": "Np",
    "compressive_strength": "Nc",
    "yield_stress": "fy",
}
# Buckling strength is made linear in the yield stress between its mean and this point of normal space.
_LOW = -2.5


class Draw(NamedTuple):
    """One random strength, and the factor that makes a capacity of it."""

    name: str
    law: Law
    scale: float
    # The section and key that it comes from, unless it is one of the job's variables.
    source: tuple[str, str] | None


@lru_cache(maxsize=4096)
def mean_of(law: Law) -> float:
    """The median stands in for a mean that cannot be computed."""
    if isinstance(law, Constant):
        return float(law.value)
    with np.errstate(all="ignore"):
        mean, std = moments(law)
    # Twelve digits, so that a stated mean comes back as it was stated.
    rounded = float(f"{mean:.12g}") if abs(mean) > 1e-12 * std else 0.0
    return rounded if math.isfinite(mean) and math.isfinite(std) else float(law.from_normal(np.zeros(1))[0])


class MemberModel:
    """`hinges` is the job's, and `length` the member's."""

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
        for key in ("release", "end_moments") if bar else ():
            if getattr(member, key):
                raise FieldError("is for beams, and this member is a bar", "members", name, key)
        if section.compressive_strength and not bar:
            raise self._fault(
                "compressive_strength", f"is for bars, and {name} is a beam; give buckling_stress"
            )
        self.draws = list(self._bar_draws() if bar else self._beam_draws())
        if self._buckles and not section.compressive_strength:
            self._check_buckling()

    def data(self) -> dict[str, Any]:
        """The keys of MemberData that need no numbering."""
        section, member = self.section, self.member
        chosen = member if member.behaviour else section
        why = f"{self.name} is a beam; a pin-ended member of a truss has type: bar"
        return {
            "axial": section.modulus * self._properties["area"],
            "bending": 1.0 if self.bar else section.modulus * self._property("inertia", why),
            "pinned": [self.bar or member.release in (end, "both") for end in ("from", "to")],
            "bar": self.bar,
            "levers": self._levers() if self._interacts and not self.bar else None,
            "interaction": section.interaction,
            "residual": chosen.residual or (0.0 if chosen.behaviour == "brittle" else 1.0),
            "remaining": 1.0,
        }

    def yield_loads(self) -> tuple[float, float]:
        """The axial force and the moment that bring first yield."""
        why = "the design load is by allowable stress"
        stress = self._yield_stress(why)
        return stress * self._properties["area"], math.inf if self.bar else stress * self._property(
            "section_modulus", why
        )

    def traits(self, shear_draws: Sequence[tuple[int, Draw]]) -> MemberTraits:
        """`shear_draws` are the numbered strengths that its shear strength follows, at each of its places."""
        section, main = self.section, self.draws[1]
        squash, moment = self._squash(), None if self.bar else main.scale * mean_of(main.law)
        inertia = self._properties.get("inertia")
        rigidity = section.modulus * inertia if inertia else None
        levers = [moment / squash] * 2 if moment and squash else None
        critical = None
        if section.buckling_stress:
            strength = section.buckling_stress * self._properties["area"]
            if levers and squash and section.plastic_moment:
                # Pu's model, in which the one random strength of a beam scales its whole yield curve.
                levers[1] /= min(strength / squash, 1.0)
            elif strength < (squash or math.inf):
                critical = critical_force(strength=strength, squash=squash or math.inf)
        elif self.member.buckling_length and rigidity and not section.compressive_strength:
            critical = math.pi**2 * rigidity / self.member.buckling_length**2
        low = float(main.law.from_normal(np.array([_LOW]))[0]) / mean_of(main.law)
        return MemberTraits(
            squash=squash,
            plastic_moment=moment,
            levers=levers,
            rigidity=rigidity,
            low_strength=min(max(low, 0.3), 1.0),
            stated=bool(section.buckling_stress or section.compressive_strength or critical),
            stated_critical=critical,
            web=self._web(shear_draws),
        )

    @property
    def shears(self) -> bool:
        return not self.bar and bool(self.section.scantlings or self.section.shear_area)

    def mean_yield_stress(self) -> float:
        """Of a beam that `shears`. Scantlings and a plastic moment imply it."""
        if self.section.yield_stress:
            return mean_of(self._draw("yield_stress", None).law)
        return mean_of(self.draws[1].law) / self._properties["plastic_modulus"]

    def _squash(self) -> float | None:
        """The mean axial strength, if the section gives enough for it."""
        if self.section.axial_strength:
            return mean_of(self._draw("axial_strength", None).law)
        known = self.section.yield_stress or self.section.scantlings
        return self._properties["area"] * self.mean_yield_stress() if known else None

    def _web(self, draws: Sequence[tuple[int, Draw]]) -> Web | None:
        if not self.shears:
            return None
        scantlings, stress = self.section.scantlings, self.mean_yield_stress()
        area = scantlings.shear_area() if scantlings else self.section.shear_area or 0.0
        spacing, buckling = scantlings.stiffener_spacing if scantlings else None, 1.0
        if scantlings and (plate := scantlings.web_plate()):
            buckling = shear_buckling_share(
                height=plate[0],
                thickness=plate[1],
                spacing=spacing,
                modulus=self.section.modulus,
                yield_stress=stress,
            )
        strength = area * stress / math.sqrt(3)
        return Web(
            capacities=[(number, strength / mean_of(draw.law)) for number, draw in draws],
            buckling=buckling,
            stiffened=spacing is not None,
            # Without scantlings, the web's share of the area is the most that its share of Mp can be.
            share=scantlings.web_share() if scantlings else min(area / self._properties["area"], 1.0),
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
        given: Strength | str = getattr(self.section, key)
        path = "sections", self.member.section, key
        if isinstance(given, str):
            return self._named(given, scale, *path)
        law = _positive(law_of(given), *path)
        per = "section" if isinstance(law, Constant) else given.per or "member"
        owner = f"hinge {self.name} {place}" if per == "hinge" and place else f"member {self.name}"
        owner = f"section {self.member.section}" if per == "section" else owner
        return Draw(f"{_SYMBOLS[key]}({owner})", law, scale, path[1:])

    def _named(self, name: str, scale: float, *path: str | int) -> Draw:
        require_known("variable", name, self._variables, *path)
        return Draw(name, _positive(law_of(self._variables[name]), *path), scale, None)

    def _levers(self) -> tuple[float, float]:
        """Pu's w/A, from the mean strengths. The squash load then follows the plastic moment."""
        why = "hinges that feel axial force need a squash load; give it or axial_strength"
        if self.section.axial_strength:
            squash = self._fixed("axial_strength")
        else:
            squash = self._properties["area"] * self._yield_stress(why)
        lever = self.draws[1].scale * mean_of(self.draws[1].law) / squash
        return lever, lever

    def _yield_stress(self, why: str) -> float:
        stated = self.section.axial_strength if self.bar else self.section.plastic_moment
        if self.section.yield_stress and not stated:
            return mean_of(self._draw("yield_stress", None).law)
        if self.section.yield_stress:
            return self._fixed("yield_stress")
        if self.section.axial_strength:
            return mean_of(self._draw("axial_strength", None).law) / self._properties["area"]
        raise self._fault("yield_stress", f"is missing: {why}")

    def _fixed(self, key: str) -> float:
        law = self._draw(key, None).law
        if not isinstance(law, Constant):
            raise self._fault(
                key, f"must be a number here, since another strength sets the scatter of {self.name}"
            )
        return float(law.value)

    def _check_buckling(self) -> None:
        self._yield_stress("buckling needs it")
        if self.section.buckling_stress:
            return
        inertia = self._property("inertia", "buckling needs it, or else buckling_stress")
        slenderness = self._length * math.sqrt(self._properties["area"] / inertia)
        if not 1e-6 < slenderness < 1e6:
            raise self._fault(
                "inertia", f"makes the slenderness of {self.name} {slenderness:.3g}; check the units"
            )

    def _property(self, key: str, why: str) -> float:
        if key not in self._properties:
            raise self._fault(key, f"is missing: {why}")
        return self._properties[key]

    def _fault(self, key: str, problem: str) -> FieldError:
        return FieldError(problem, "sections", self.member.section, key)


def _positive(law: Law, *path: str | int) -> Law:
    if not (law.from_normal(np.zeros(1))[0] > 0 and mean_of(law) > 0):
        raise FieldError("must be positive", *path)
    return law
