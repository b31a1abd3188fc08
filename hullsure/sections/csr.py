"""The Common Structural Rules' criterion for the ultimate moment (Part 1, Chapter 5, Section 2).

Moments are magnitudes in kN·m, by sense: "hog" and "sag".
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypedDict

AT_SEA, FULL_LOAD = "scenario A at sea", "scenario B"
IN_HARBOUR, FLOODED = "scenario A in harbour", "scenario A flooded"
# Of the wave moment at sea: f_ps of Chapter 4, Section 3. These conditions have no heading factor.
HARBOUR_WAVE_SHARE, FLOODED_WAVE_SHARE = 0.4, 0.8
_FULL_LOAD_WAVE_FACTOR = 1.3


class Verdict(TypedDict):
    """The outcome of the check of one condition in one sense."""

    condition: str
    sense: str
    demand_knm: float
    capacity_knm: float
    utilisation: float
    passes: bool


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """The loads and the partial factors of the check. A condition whose moment is None is not checked."""

    wave_knm: Mapping[str, float]
    still_water_knm: Mapping[str, float]
    harbour_still_water_knm: Mapping[str, float] | None
    flooded_still_water_knm: Mapping[str, float] | None
    full_load_sag_knm: float | None
    wave_factor: float
    heading_factor: float
    material_factor: float
    double_bottom_factor: float

    def verdicts(self, ultimate_knm: Mapping[str, float]) -> list[Verdict]:
        """The check of a section with these ultimate moments, in each condition that is given."""
        capacities = self._capacities_knm(ultimate_knm)
        return [
            Verdict(
                condition=condition,
                sense=sense,
                demand_knm=demand,
                capacity_knm=capacities[sense],
                utilisation=demand / capacities[sense],
                passes=demand <= capacities[sense],
            )
            for condition, sense, demand in self._demands_knm()
        ]

    def allowed_full_load_sag_knm(self, ultimate_knm: Mapping[str, float]) -> float:
        """The greatest still-water moment that passes scenario B. It is negative if none does."""
        return self._capacities_knm(ultimate_knm)["sag"] - self._full_load_waves_knm()

    def _capacities_knm(self, ultimate_knm: Mapping[str, float]) -> dict[str, float]:
        return {
            "hog": ultimate_knm["hog"] / self.material_factor / self.double_bottom_factor,
            "sag": ultimate_knm["sag"] / self.material_factor,
        }

    def _demands_knm(self) -> Iterator[tuple[str, str, float]]:
        """Each condition and sense, with its still-water moment plus its factored wave moment."""
        for condition, still_water, share in (
            (AT_SEA, self.still_water_knm, self.heading_factor),
            (IN_HARBOUR, self.harbour_still_water_knm, HARBOUR_WAVE_SHARE),
            (FLOODED, self.flooded_still_water_knm, FLOODED_WAVE_SHARE),
        ):
            if still_water:
                for sense in ("hog", "sag"):
                    waves = share * self.wave_factor * self.wave_knm[sense]
                    yield condition, sense, still_water[sense] + waves
        if self.full_load_sag_knm is not None:
            yield FULL_LOAD, "sag", self.full_load_sag_knm + self._full_load_waves_knm()

    def _full_load_waves_knm(self) -> float:
        return _FULL_LOAD_WAVE_FACTOR * self.heading_factor * self.wave_knm["sag"]
