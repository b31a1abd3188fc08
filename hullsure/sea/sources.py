"""Where a transfer function comes from at each speed: files, sums of them, or Jensen's formula."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self, TypedDict

import numpy as np

from hullsure.errors import FieldError
from hullsure.sea.jensen import midship_bending
from hullsure.sea.transfer import PlainTransferFunction, TransferFunction
from hullsure.sea.waves import encounter_frequency, wave_number


class Term(NamedTuple):
    """A term in the sum that gives a response: a quantity at one speed or several, or its acceleration."""

    functions: Sequence[TransferFunction]
    factor: float = 1.0
    acceleration: bool = False

    @classmethod
    def of_speeds(cls, functions: Sequence[TransferFunction], *path: str | int) -> Self:
        """The term of one response, with a function for each speed. `path` is their field, for errors."""
        kinds = {f"{function.quantity or 'a response'} in {function.unit}" for function in functions}
        if len(kinds) > 1:
            raise FieldError(
                f"a list is of one response at several speeds, and not {' and '.join(sorted(kinds))}", *path
            )
        if len({round(function.speed_m_s or 0, 2) for function in functions}) < len(functions):
            raise FieldError("has two files for one speed; give each its speed_knots", *path)
        return cls(functions)

    def nearest(self, speed_m_s: float) -> TransferFunction:
        """The function whose speed is nearest to this one."""
        return min(self.functions, key=lambda function: abs((function.speed_m_s or 0) - speed_m_s))


class PlainSource(TypedDict):
    """The fields of a `Source` as plain data."""

    unit: str
    quantity: str | None
    terms: list[tuple[list[PlainTransferFunction], float, bool]]
    dimensions: dict[str, float] | None
    less_wave_at_m: tuple[float, float] | None
    still_to_rad_s: float
    factor: float


@dataclass(frozen=True, kw_only=True)
class Source:
    """A response at any speed: a sum of terms that share a grid; or, with `dimensions`, Jensen's formula."""

    unit: str
    quantity: str | None = None
    terms: Sequence[Term] = ()
    dimensions: dict[str, float] | None = None
    # The point, from the first term's origin, whose wave elevation is subtracted.
    less_wave_at_m: tuple[float, float] | None = None
    # Beyond the terms' frequencies and up to this one, the ship is taken to lie still under that wave.
    still_to_rad_s: float = 0.0
    factor: float = 1.0

    @classmethod
    def of_term(cls, term: Term) -> Self:
        """A response that is given directly, at one speed or several."""
        return cls(unit=term.functions[0].unit, quantity=term.functions[0].quantity, terms=[term])

    @classmethod
    def of_jensen(cls, *, length_m: float, breadth_m: float, draught_m: float, block: float) -> Self:
        """The midship bending moment by Jensen's formula."""
        dimensions = {"length_m": length_m, "breadth_m": breadth_m, "draught_m": draught_m, "block": block}
        return cls(unit="kN·m", quantity="vertical_bending", dimensions=dimensions)

    def plain(self) -> PlainSource:
        """The source as plain data, for a task's model."""
        return {
            "unit": self.unit,
            "quantity": self.quantity,
            "terms": [
                ([function.plain for function in term.functions], term.factor, term.acceleration)
                for term in self.terms
            ],
            "dimensions": self.dimensions,
            "less_wave_at_m": self.less_wave_at_m,
            "still_to_rad_s": self.still_to_rad_s,
            "factor": self.factor,
        }

    @classmethod
    def from_plain(cls, plain: PlainSource) -> Self:
        """The source that `plain` was made from."""
        return cls(
            unit=plain["unit"],
            quantity=plain["quantity"],
            terms=[
                Term(list(map(TransferFunction.from_plain, functions)), factor, acceleration)
                for functions, factor, acceleration in plain["terms"]
            ],
            dimensions=plain["dimensions"],
            less_wave_at_m=plain["less_wave_at_m"],
            still_to_rad_s=plain["still_to_rad_s"],
            factor=plain["factor"],
        )

    @property
    def functions(self) -> list[TransferFunction]:
        """The transfer functions of all its terms, at all their speeds."""
        return [function for term in self.terms for function in term.functions]

    @property
    def phased(self) -> bool:
        """Whether it has phases, which a sum of responses needs."""
        return not self.dimensions and all(function.phased for function in self.functions)

    def at(self, speed_m_s: float, depth_m: float) -> TransferFunction:
        """The transfer function at this speed and depth. Each term takes its function of nearest speed."""
        if self.dimensions:
            first = midship_bending(**self.dimensions, speed_m_s=speed_m_s, depth_m=depth_m)
            return replace(first, values=self.factor * first.values, unit=self.unit)
        first = self.terms[0].nearest(speed_m_s)
        encounter = encounter_frequency(
            first.frequencies, first.headings, speed_m_s=speed_m_s, depth_m=depth_m
        )
        values = np.zeros_like(first.values)
        for term in self.terms:
            derivative = -(encounter**2) if term.acceleration else 1
            values += term.factor * term.nearest(speed_m_s).values * derivative
        if self.less_wave_at_m:
            if (last := first.frequencies[-1]) < self.still_to_rad_s / 1.001:
                first = replace(
                    first, frequencies=np.append(first.frequencies, [1.001 * last, self.still_to_rad_s])
                )
                values = np.pad(values, ((0, 0), (0, 2)))
            x, y = np.add(first.origin_m, self.less_wave_at_m)
            angles = np.radians(first.headings)[:, None]
            down_wave = x * np.cos(angles) + y * np.sin(angles)
            values -= np.exp(-1j * wave_number(first.frequencies, depth_m) * down_wave)
        return replace(first, values=self.factor * values, unit=self.unit, quantity=self.quantity)


def as_stress(source: Source, modulus_m3: float | None, *path: str | int) -> Source:
    """The stress in MPa that a bending moment gives; or, with no section modulus, the source itself."""
    if modulus_m3 is None:
        return source
    if source.unit != "kN·m":
        raise FieldError(
            f"turns a moment into a stress, but the response is in {source.unit}", *path, "section_modulus_m3"
        )
    return replace(source, unit="MPa", factor=source.factor / (1000 * modulus_m3))
