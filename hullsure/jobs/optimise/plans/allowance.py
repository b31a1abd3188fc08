"""How much safer than its constraints a search must aim, so that a fresh sample can confirm its choice."""

from dataclasses import dataclass, field

from scipy import special

from hullsure.jobs.optimise.goals import Measures

# The measures that are safety indices, or differ from one by a constant.
_INDICES = ("beta", "component_beta", "residual_beta", "target_margin")
# A measure's name, and that of its part if it has several.
_Index = tuple[str, str | None]


@dataclass(frozen=True)
class Allowance:
    """What is taken from each sampled safety index before a design is held to the constraints."""

    deductions: dict[_Index, float] = field(default_factory=dict)

    @classmethod
    def after(cls, *, searched: Measures, fresh: Measures, fresh_at_worst: Measures) -> "Allowance":
        """From the search's and the fresh analysis's measures of a design that was not confirmed.

        It covers the search's luck, the fresh interval, and that interval again for the next sample's luck.
        """
        in_search, estimate = _indices(searched), _indices(fresh)
        needed = {
            index: in_search[index] - worst + (estimate[index] - worst)
            for index, worst in _indices(fresh_at_worst).items()
            if index in in_search
        }
        return cls({index: deduction for index, deduction in needed.items() if deduction > 0})

    @property
    def on_system(self) -> float:
        return self.deductions.get(("beta", None), 0.0)

    def deducted_from(self, measures: Measures) -> Measures:
        """The measures, with their indices lowered and `pf` raised to match."""
        lowered = dict(measures)
        for name in (name for name in _INDICES if name in measures):
            if isinstance(value := measures[name], dict):
                lowered[name] = {
                    part: beta - self.deductions.get((name, part), 0.0) for part, beta in value.items()
                }
            else:
                lowered[name] = value - self.deductions.get((name, None), 0.0)
        if self.on_system and isinstance(beta := lowered.get("beta"), float):
            lowered["pf"] = float(special.ndtr(-beta))
        return lowered


def _indices(measures: Measures) -> dict[_Index, float]:
    indices: dict[_Index, float] = {}
    for name in (name for name in _INDICES if name in measures):
        if isinstance(value := measures[name], dict):
            indices |= {(name, part): beta for part, beta in value.items()}
        else:
            indices[name, None] = value
    return indices
