"""What jobs and the library alike assume, warn of and refuse when a transfer function meets a sea."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, FieldPath
from hullsure.notes import Notes
from hullsure.sea.jensen import froude_number
from hullsure.sea.jensen_limits import grounding, is_between_tabulated_headings
from hullsure.sea.moments import Sea
from hullsure.sea.sources import Source
from hullsure.sea.transfer import TransferFunction
from hullsure.sea.waves import KNOT, steepness

LONG_CRESTED = "The waves are long-crested."
FULLY_DEVELOPED = "The sea is fully developed, with Tz = 11.12·√(Hs/g)."
NOT_INTERPOLATED = "`interpolation` has no effect: no transfer function is interpolated in these seas."
# In m/s. A transfer function serves speeds this near its own.
SAME_SPEED = 0.25


def require_ship_proportions(*, length_m: float, breadth_m: float, draught_m: float | None) -> None:
    """Refuse main dimensions that must have been swapped."""
    if not (length_m > breadth_m and length_m > (draught_m or 0)):
        raise FieldError("must be greater than the breadth and the draught", "length_m")


def remark_on_steep_sea(heights_m: Floats, periods_s: Floats, tz_s: Floats, notes: Notes) -> None:
    """Warn if the highest sea would break at the shortest period. `periods_s` are those that were given."""
    if steepness(heights_m.max(), tz_s.min()) > 1 / 7:
        notes.warn(
            f"A sea of {heights_m.max():g} m with a period of {periods_s.min():g} s is steeper than "
            "waves can be."
        )


def water_depth_m(stated_m: float | None, sources: Iterable[Source], notes: Notes) -> float:
    """The depth that is stated, or else that of the transfer functions, or else infinity."""
    functions = [function for source in sources for function in source.functions]
    depths = sorted({function.depth_m for function in functions if function.depth_m})
    depth_m = stated_m or (depths[0] if depths else math.inf)
    if not stated_m:
        reason = ", as its transfer function is" if depths else ""
        notes.assume(f"The ship is in {_water(depth_m)}{reason}.")
    for other in depths:
        if not math.isclose(min(other, 1000), min(depth_m, 1000), rel_tol=0.05):
            notes.warn(
                f"A transfer function is for {_water(other)}, and the job for {_water(depth_m)}. "
                "Only the encounter frequency follows the job."
            )
    return depth_m


def _water(depth_m: float) -> str:
    return "deep water" if math.isinf(depth_m) else f"water {depth_m:g} m deep"


def default_speed_m_s(sources: Iterable[Source], notes: Notes) -> float:
    """The one speed of the transfer functions, or zero for Jensen's formula."""
    functions = [function for source in sources for function in source.functions]
    speeds = sorted({round(function.speed_m_s or 0, 9) for function in functions})
    if speeds and speeds[-1] - speeds[0] > 0.05:
        listed = ", ".join(f"{speed / KNOT:.4g}" for speed in speeds)
        raise FieldError(f"is needed, since the transfer functions are for {listed} knots", "speed_knots")
    speed = speeds[0] if speeds else 0.0
    reason = ", that of the transfer function" if speeds else ""
    notes.assume(f"The speed is {speed / KNOT:.4g} knots{reason}.")
    return speed


def check_source(
    source: Source, sea: Sea, speeds_m_s: Sequence[float], headings: Floats, notes: Notes, path: FieldPath
) -> None:
    """Refuse a source that cannot answer for these speeds and mean headings, and warn if it barely can."""
    if source.dimensions:
        remark_on_froude_number(max(speeds_m_s), source.dimensions["length_m"], notes)
        if problem := grounding(source, sea.depth_m):
            notes.warn(f"The ship is aground, and Jensen's formula does not hold: `depth_m` {problem}.")
        return
    for term in source.terms:
        used = {id(function): function for function in map(term.nearest, speeds_m_s)}
        gaps = {speed: abs(speed - (term.nearest(speed).speed_m_s or 0)) for speed in speeds_m_s}
        speed, gap = max(gaps.items(), key=lambda pair: pair[1])
        if gap > SAME_SPEED:
            notes.warn(
                f"At {speed / KNOT:.4g} knots, the transfer function for "
                f"{(term.nearest(speed).speed_m_s or 0) / KNOT:.4g} "
                "knots is used, and only the encounter frequency follows the speed. Give `rao` a file for "
                "each speed."
            )
        for function in used.values():
            _check_grid(function, sea, headings, notes, path)


def is_interpolated(source: Source, sea: Sea, headings: Floats) -> bool:
    """Whether the choice of interpolation can change a response at these mean headings."""
    return is_between_tabulated_headings(sea, headings) if source.dimensions else bool(source.terms)


def remark_on_froude_number(speed_m_s: float, length_m: float, notes: Notes) -> None:
    """Warn of a speed beyond the range of Jensen's formula."""
    if (froude := froude_number(speed_m_s, length_m)) > 0.3:
        notes.warn(f"The Froude number reaches {froude:.2f}, and Jensen's formula is meant for up to 0.3.")


def _check_grid(
    function: TransferFunction, sea: Sea, headings: Floats, notes: Notes, path: FieldPath
) -> None:
    if not function.covers(headings, sea.spreading):
        held = ", ".join(f"{heading:g}°" for heading in function.headings[:12])
        raise FieldError(
            f"has only the headings {held}, and the seas of this job come from others too. "
            "Keep the job to those headings, with spreading: none",
            *path,
        )
    if (gap := function.widest_gap(headings, sea.spreading)) > 45.001:
        notes.warn(f"A transfer function is interpolated between headings {gap:g}° apart.")
    frequencies = function.frequencies
    in_the_sea = (frequencies[1:] > 0.35) & (frequencies[:-1] < 1.5)
    if (step := np.diff(np.log(frequencies))[in_the_sea].max(initial=0)) > 0.35:
        notes.warn(
            "Neighbouring frequencies of a transfer function differ by a factor of up to "
            f"{math.exp(step):.1f}, so a peak between them would be missed."
        )


def spike_text(source: Source, depth_m: float) -> str | None:
    """The greatest spike at zero encounter frequency, in words."""
    spikes = []
    for function in source.functions:
        if (sizes := np.abs(function.values) * function.spikes(depth_m)).any():
            row, column = np.unravel_index(sizes.argmax(), sizes.shape)
            spikes.append((sizes.max(), function.unit, function.frequencies[column], function.headings[row]))
    if not spikes:
        return None
    size, unit, frequency, heading = max(spikes)
    return (
        f"A transfer function has a spike of {size:.4g} {unit} per metre at {frequency:.3g} rad/s and a "
        f"heading of {heading:g}°, where the encounter frequency is near zero and linear theory fails."
    )
