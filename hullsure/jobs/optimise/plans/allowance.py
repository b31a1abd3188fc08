"""How much safer than its constraints a search must aim, so that a fresh sample can confirm its choice."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Self

from scipy import special

from hullsure.jobs._common.measures import Measures

# A safety index, by the name of its measure, and by that of its part if the measure has several.
_Index = tuple[str, str | None]


@dataclass(frozen=True)
class Allowance:
    """What is taken from each sampled safety index before a design is held to the constraints."""

    deductions: dict[_Index, float] = field(default_factory=dict)

    @classmethod
    def after(
        cls, names: Collection[str], *, searched: Measures, fresh: Measures, fresh_at_worst: Measures
    ) -> Self:
        """The allowance on the indices of these names, from the measures of a design that was not confirmed.

        It covers the search's luck, the fresh interval, and that interval again for the next sample's luck.
        """
        in_search, estimate = _indices(searched, names), _indices(fresh, names)
        needed = {
            index: in_search[index] - worst + (estimate[index] - worst)
            for index, worst in _indices(fresh_at_worst, names).items()
            if index in in_search
        }
        return cls({index: deduction for index, deduction in needed.items() if deduction > 0})

    @property
    def on_system(self) -> float:
        """What is taken from `beta`."""
        return self.deductions.get(("beta", None), 0.0)

    def deducted_from(self, measures: Measures) -> Measures:
        """The measures, with their indices lowered and `pf` raised to match."""
        lowered = dict(measures)
        for name in measures.keys() & {name for name, _ in self.deductions}:
            if isinstance(value := measures[name], dict):
                lowered[name] = {
                    part: beta - self.deductions.get((name, part), 0.0) for part, beta in value.items()
                }
            else:
                lowered[name] = value - self.deductions.get((name, None), 0.0)
        if self.on_system and isinstance(beta := lowered.get("beta"), float):
            lowered["pf"] = float(special.ndtr(-beta))
        return lowered


def _indices(measures: Measures, names: Collection[str]) -> dict[_Index, float]:
    indices: dict[_Index, float] = {}
    for name in (name for name in names if name in measures):
        if isinstance(value := measures[name], dict):
            indices |= {(name, part): beta for part, beta in value.items()}
        else:
            indices[name, None] = value
    return indices
