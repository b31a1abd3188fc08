"""What corrosion takes from the thicknesses of a section."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, below, quoted
from hullsure.notes import Note
from hullsure.sections import layout as at
from hullsure.sections.hull import Hull

# Steel at sea corrodes faster than this, and a rate in metres a year is slower.
_SLOWEST_LIKELY_MM_PER_YEAR = 0.001


class WastedAway(Note):
    """The words that refuse an age at which a member has no thickness left. `loss` names the member."""

    loss: str

    def at_age(self, age_years: float) -> str:
        """The same words with the age in them, for an error that is not placed at the age's own key."""
        return f"at {age_years:g} years {self.loss}"


@dataclass(frozen=True, kw_only=True)
class Wastage:
    """Each thickness loses its group's rate, over both faces, for every year after the coating fails."""

    age_years: float
    coating_life_years: float
    # By group. A later group overrides an earlier one.
    rate_mm_per_year: Mapping[str, float]

    def losses_mm(self, hull: Hull) -> Floats:
        """What each member has lost. Raises FieldError, with a `WastedAway`, if one has nothing left."""
        rates = np.zeros(len(hull.members))
        for label, rate in self.rate_mm_per_year.items():
            with below("rate_mm_per_year", label):
                rates[hull.group(label)] = rate
        losses, thinnest = (
            rates * max(self.age_years - self.coating_life_years, 0),
            _thinnest_mm(hull.members),
        )
        if (gone := losses >= thinnest).any():
            member = int(gone.argmax())
            loss = f"{hull.names[member]} has lost {losses[member]:.3g} mm of its {thinnest[member]:.3g}"
            problem = WastedAway(f"at this age {loss}")
            problem.loss = loss
            raise FieldError(problem, "age_years")
        return losses

    def warnings(self, hull: Hull) -> list[str]:
        """Warnings of rates that look as if they were given in metres, or that no member takes."""
        return [*self._on_the_unit(), *self._on_overridden_rates(hull)]

    def _on_the_unit(self) -> Iterator[str]:
        fastest = max(self.rate_mm_per_year.values(), default=0)
        if 0 < fastest < _SLOWEST_LIKELY_MM_PER_YEAR:
            yield (
                f"The corrosion rate of {fastest:g} is taken as mm a year, which is next to none. If it is "
                f"in metres a year, give {1000 * fastest:g}."
            )

    def _on_overridden_rates(self, hull: Hull) -> Iterator[str]:
        groups = {label: hull.group(label) for label in self.rate_mm_per_year}
        used = {member: rate for label, rate in self.rate_mm_per_year.items() for member in groups[label]}
        for label, rate in self.rate_mm_per_year.items():
            if all(used[member] != rate for member in groups[label]):
                yield (
                    f"The corrosion rate of {rate:g} for {quoted(label)} has no effect, since later groups "
                    "cover all its members. Put the widest group first."
                )


def _thinnest_mm(members: Floats) -> Floats:
    """The least thickness of each member. A bulb has the flange of its equivalent angle."""
    bulbs = members[:, at.WEB] / 9.2 - 2
    flanges = np.where(members[:, at.SHAPE] == at.BULB, bulbs, members[:, at.FLANGE_THICKNESS])
    return np.where(flanges > 0, np.minimum(flanges, members[:, at.THICKNESS]), members[:, at.THICKNESS])
