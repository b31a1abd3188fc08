"""SSC-398's limit states of the hull girder, with its combination of loads (Tables 5.3.1-2).

Each mode, in each sense, fails when

    strength − still_water − wave_factor·(wave + slamming_factor·slamming) < 0
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from hullsure.ship.strengths import NominalStrength
from hullsure.ship.terms import HullMode, Sense
from hullsure.ship.uncertainties import RandomVariable, UncertaintySet, variable_about

# Every limit state of a loading condition has the same draw of these.
_COMMON_TO_ALL_MODES = ("still_water", "wave_factor", "slamming_factor")


@dataclass(frozen=True, kw_only=True)
class HullLimitState:
    """The limit state of one mode in one sense and loading condition.

    Attributes:
        variables: By name, in the report's order, on which SORM by point fitting depends.
        template: The expression, with each variable's name in braces.
    """

    mode: HullMode
    sense: Sense
    variables: Mapping[str, RandomVariable | float]
    template: str

    @property
    def expression(self) -> str:
        """The safety margin in kN·m, in the names of `variables`."""
        return self.template.format_map({name: name for name in self.variables})

    def name_in_system(self, variable: str) -> str:
        """A variable's name among those of all the modes. Modes that share a name share the variable."""
        if variable in _COMMON_TO_ALL_MODES:
            return variable
        if variable == "strength":
            return f"strength_{self.mode}_{self.sense}"
        return f"{variable}_{self.sense}"

    def in_system(self) -> Self:
        """The same limit state, with its variables named as in a system of modes."""
        names = {name: self.name_in_system(name) for name in self.variables}
        return replace(
            self,
            variables={names[name]: variable for name, variable in self.variables.items()},
            template=self.template.format_map({old: "{" + new + "}" for old, new in names.items()}),
        )

    def without_slamming(self) -> Self:
        """The same limit state, with a slamming moment of zero."""
        return replace(self, variables={**self.variables, "slamming": 0})


def hull_limit_state(
    mode: HullMode,
    sense: Sense,
    strength: NominalStrength,
    *,
    still_water_knm: float,
    wave_knm: float,
    uncertainties: UncertaintySet,
) -> HullLimitState:
    """The limit state of a mode under nominal loads.

    Args:
        mode, sense, strength: What fails, in which sense of bending, and its nominal strength.
        still_water_knm: The still-water moment, positive in hogging. One of the other sense helps.
        wave_knm: The size of the extreme wave moment in this sense.
        uncertainties: The scatter of each quantity about its nominal value.
    """
    variables = {"strength": variable_about(strength.stress_mpa or strength.moment_knm, uncertainties[mode])}

    def add_variable(name: str, nominal: float) -> None:
        variables[name] = variable_about(nominal, uncertainties[name])

    resistance = "{strength}"
    if strength.modulus_m3:
        add_variable("section_modulus", strength.modulus_m3)
        resistance = "1000*{strength}*{section_modulus}"

    add_variable("still_water", abs(still_water_knm))
    still_water_sense = "hog" if still_water_knm > 0 else "sag"
    still_water = "- {still_water}" if still_water_sense == sense else "+ {still_water}"

    add_variable("wave", wave_knm)
    if sense == "sag" and uncertainties["slamming"].bias and uncertainties["slamming_factor"].bias:
        add_variable("slamming", uncertainties["wave"].bias * wave_knm)
        add_variable("wave_factor", 1)
        add_variable("slamming_factor", 1)
        waves = "{wave_factor}*({wave} + {slamming_factor}*{slamming})"
    else:
        add_variable("wave_factor", 1)
        waves = "{wave_factor}*{wave}"
    template = f"{resistance} {still_water} - {waves}"
    return HullLimitState(mode=mode, sense=sense, variables=variables, template=template)
