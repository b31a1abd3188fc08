"""The library's transfer function: from arrays, from a file, or from Jensen's formula."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hullsure.arguments import faults_of_arguments
from hullsure.arrays import Floats
from hullsure.errors import InvalidJobError, quoted
from hullsure.notes import Notes
from hullsure.sea import _bounds
from hullsure.sea._amplitude_axes import remark_on_axes
from hullsure.sea.jensen import JENSEN_ASSUMPTION
from hullsure.sea.response_units import remark_on_wave_unit, standard_unit
from hullsure.sea.safeguards import (
    SAME_SPEED,
    default_speed_m_s,
    remark_on_froude_number,
    require_ship_proportions,
)
from hullsure.sea.sources import Source, Term, as_stress
from hullsure.sea.transfer_grid import on_a_grid, with_both_sides
from hullsure.sea.waves import KNOT

_NAME = "The transfer function"


class Rao:
    """A transfer function: the amplitude of a response in regular waves of 1 m amplitude.

    Build one from arrays, with `Rao.jensen`, or with `hullsure.read_rao`. One that has headings on only one
    side of the ship is mirrored for the other.

    Args:
        frequencies_rad_s: Wave frequencies in rad/s, and not encounter ones, of shape (frequencies,).
        headings_deg: Headings in degrees, of shape (headings,), or one number. 180 is head seas, 0 following
            seas, and 90 has the waves on the starboard beam.
        amplitudes: The response per metre of wave amplitude, of shape (headings, frequencies); or of shape
            (frequencies,) for one heading. They are read by position. There is a warning if pandas labels
            give another order, or if the array is square and no labels show which way round it is.
        unit: That of the response, such as "kN·m" or "MPa". Moments are converted to kN·m, forces to kN,
            stresses to MPa and angles to degrees. A unit that is not known is kept as a label.
        speed_knots: The ship's speed in knots. If it is not given, the ship is taken to be at rest.
        depth_m: The depth of water in m, if it is not deep.

    Raises:
        InvalidJobError: The shapes do not fit, or a value is negative, NaN or in another unit.

    >>> Rao(frequencies_rad_s=[0.2, 2], headings_deg=180, amplitudes=[40, 10], unit="MN m", speed_knots=6)
    <Rao in kN·m per m, at 6 knots>
    """

    __slots__ = ("_notes", "_source")

    def __init__(
        self,
        *,
        frequencies_rad_s: ArrayLike,
        headings_deg: ArrayLike,
        amplitudes: ArrayLike,
        unit: str,
        speed_knots: float | None = None,
        depth_m: float | None = None,
    ) -> None:
        frequencies = _bounds.NOT_NEGATIVE.array("frequencies_rad_s", frequencies_rad_s)
        headings = np.atleast_1d(_bounds.HEADING_DEG.array("headings_deg", headings_deg))
        sizes = np.atleast_2d(_bounds.NOT_NEGATIVE.array("amplitudes", amplitudes))
        if frequencies.ndim != 1 or sizes.shape != (*headings.shape, *frequencies.shape) or sizes.ndim != 2:
            problem = (
                "needs a row for each heading and a column for each frequency, but has the shape "
                f"{sizes.shape}, with headings of shape {headings.shape} and frequencies of shape "
                f"{frequencies.shape}"
            )
            raise InvalidJobError(problem, field="amplitudes")
        if not (isinstance(unit, str) and unit.strip()):
            raise InvalidJobError(f"must be text such as 'kN·m', not {quoted(unit)}", field="unit")
        converted, factor = standard_unit(unit)
        function = on_a_grid(
            _NAME,
            frequencies,
            headings[:, None],
            factor * sizes.astype(complex),
            unit=converted,
            phased=False,
            speed_m_s=KNOT * (_bounds.SPEED_KNOTS.optional("speed_knots", speed_knots) or 0),
            depth_m=_bounds.DEPTH_M.optional("depth_m", depth_m),
        )
        functions, mirroring = with_both_sides(_NAME, [function])
        self._source = Source.of_term(Term(functions))
        self._notes = Notes(mirroring, remark_on_wave_unit(_NAME, unit))
        remark_on_axes(amplitudes, headings, frequencies, self._notes)
        if speed_knots is None:
            self._notes.assume(f"{_NAME} gives no speed, and is taken to be for a ship at rest.")

    @staticmethod
    def jensen(*, length_m: float, breadth_m: float, draught_m: float, block_coefficient: float) -> "Rao":
        """The midship bending moment by the closed form of Jensen, Mansour and Olsen (2004).

        It is an estimate for early design, which follows the speed that it is used with. It is meant for
        deep water, and says little near beam seas; `short_term_response` warns of both.

        Args:
            length_m: The ship's length in m.
            breadth_m: Its breadth in m.
            draught_m: Its draught in m.
            block_coefficient: Its block coefficient. The formula takes no less than 0.6.

        Returns:
            The transfer function, in kN·m per metre.
        """
        sizes = {"length_m": length_m, "breadth_m": breadth_m, "draught_m": draught_m}
        sizes = {name: _bounds.LENGTH_M.number(name, size) for name, size in sizes.items()}
        with faults_of_arguments():
            require_ship_proportions(**sizes)
        block = _bounds.COEFFICIENT.number("block_coefficient", block_coefficient)
        return rao_of(Source.of_jensen(**sizes, block=block), Notes([JENSEN_ASSUMPTION]))

    @property
    def unit(self) -> str:
        """The unit of the response."""
        return self._source.unit

    @property
    def speeds_knots(self) -> list[float]:
        """The speeds in knots that it is given for. Jensen's formula has none, since it serves any."""
        return sorted(round((function.speed_m_s or 0) / KNOT, 10) for function in self._source.functions)

    @property
    def assumptions(self) -> list[str]:
        """What was assumed about it, such as that it is mirrored."""
        return list(self._notes.assumptions)

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt it, such as a heading of its file that gives another unit."""
        return list(self._notes.warnings)

    def stress(self, *, section_modulus_m3: float) -> "Rao":
        """The stress that this bending moment gives.

        Args:
            section_modulus_m3: The section modulus in m³.

        Returns:
            The transfer function of the stress, in MPa per metre.

        Raises:
            InvalidJobError: The response is not a moment.
        """
        modulus_m3 = _bounds.MODULUS_M3.number("section_modulus_m3", section_modulus_m3)
        with faults_of_arguments():
            return rao_of(as_stress(self._source, modulus_m3), self._notes)

    def arrays(self, *, speed_knots: float | None = None) -> tuple[Floats, Floats, Floats]:
        """Its values at one speed, as for a plot. Jensen's formula gives those in deep water.

        Args:
            speed_knots: One of its `speeds_knots`, which is needed if it has several. For Jensen's formula
                it is any speed up to a Froude number of 0.3, and by default 0.

        Returns:
            The wave frequencies in rad/s, of shape (frequencies,); the headings in degrees from 0 up to 360,
            of shape (headings,); and the amplitudes in `unit` per metre, of shape (headings, frequencies).

        Raises:
            InvalidJobError: It has no values for that speed.
        """
        speed_m_s, notes = speed_of(self._source, speed_knots, Notes()), Notes()
        function = self._source.at(speed_m_s, math.inf)
        if self._source.dimensions:
            remark_on_froude_number(speed_m_s, self._source.dimensions["length_m"], notes)
        elif abs((function.speed_m_s or 0) - speed_m_s) > SAME_SPEED:
            notes.warn(f"{_NAME} is for {self._speeds_in_words()}.")
        if notes.warnings:
            raise InvalidJobError(f"is {speed_knots:g}. {notes.warnings[0]}", field="speed_knots")
        return function.frequencies.copy(), function.headings.copy(), np.abs(function.values)

    def _speeds_in_words(self) -> str:
        return f"{', '.join(f'{knots:.4g}' for knots in self.speeds_knots)} knots"

    def __repr__(self) -> str:
        origin = "by Jensen's formula" if self._source.dimensions else f"at {self._speeds_in_words()}"
        warnings = "".join(f"\n Warning: {text}" for text in self._notes.warnings)
        return f"<Rao in {self.unit} per m, {origin}{warnings}>"


def rao_of(source: Source, notes: Notes) -> Rao:
    """The library's object for a source, with what was assumed and doubted in making that."""
    rao = Rao.__new__(Rao)
    rao._source, rao._notes = source, Notes().add(notes)
    return rao


def source_of(raos: object, notes: Notes) -> Source:
    """The source of one Rao, or of a list that has one for each speed. Their notes are added to `notes`."""
    listed = list(raos) if isinstance(raos, Sequence) else [raos]
    checked = [rao for rao in listed if isinstance(rao, Rao)]
    if not checked or len(checked) < len(listed):
        problem = f"must be a Rao, as `hullsure.read_rao` gives, or a list of them, and not {quoted(raos)}"
        raise InvalidJobError(problem, field="rao")
    for rao in checked:
        notes.add(rao)
    sources = [rao._source for rao in checked]
    if len(sources) == 1:
        return sources[0]
    if any(source.dimensions for source in sources):
        raise InvalidJobError("Jensen's formula can only stand alone, as a bending moment", field="rao")
    # Each at its own speeds, so that a stress keeps its own section modulus.
    functions = [
        source.at(function.speed_m_s or 0, math.inf) for source in sources for function in source.functions
    ]
    with faults_of_arguments():
        return Source.of_term(Term.of_speeds(functions, "rao"))


def speed_of(source: Source, speed_knots: float | None, notes: Notes) -> float:
    """The argument `speed_knots` in m/s, or else the source's own speed."""
    if speed_knots is not None:
        return _bounds.SPEED_KNOTS.number("speed_knots", speed_knots) * KNOT
    with faults_of_arguments():
        return default_speed_m_s([source], notes)
