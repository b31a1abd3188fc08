"""The nominal strengths of a hull girder in each mode and sense."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self, TypeAlias

from hullsure.ship.stress import ElasticSection
from hullsure.ship.terms import Flange, HullMode, Sense

# The modes whose strength is a stress in the compressed flange. That of the others is a moment.
STRESS_MODES: tuple[HullMode, ...] = ("panel", "plate")


@dataclass(frozen=True)
class NominalStrength:
    """The bending moment at which the hull fails in one mode and sense.

    Attributes:
        moment_knm: The size of that moment.
        stress_mpa, modulus_m3: For a panel or a plate, the stress at which it fails and its section modulus.
        member: The name of that panel or plate, if it is known.
    """

    moment_knm: float
    stress_mpa: float | None = None
    modulus_m3: float | None = None
    member: str | None = None

    @classmethod
    def of_stress(cls, stress_mpa: float, modulus_m3: float, member: str | None = None) -> Self:
        """The strength of a panel or a plate that fails at this stress."""
        return cls(1e3 * stress_mpa * modulus_m3, stress_mpa, modulus_m3, member)


# A mode and sense for which no strength is known is absent.
HullStrengths: TypeAlias = Mapping[tuple[HullMode, Sense], NominalStrength]


@dataclass(frozen=True, kw_only=True)
class AnalysedSection:
    """A midship section at one age, with its elastic properties and the strengths that were computed."""

    elastic: ElasticSection
    strengths: HullStrengths


@dataclass(frozen=True, kw_only=True)
class StatedStrengths:
    """Nominal strengths from another analysis, of the ship as it was built.

    Attributes:
        values: By mode and sense, a stress in MPa for a panel or a plate, and otherwise a moment in kN·m.
        modulus_m3: The section moduli that go with the stresses, if they are stated too.
    """

    values: Mapping[tuple[HullMode, Sense], float]
    modulus_m3: Mapping[Flange, float] | None = None
