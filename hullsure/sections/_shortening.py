"""The load-shortening curves of the IACS incremental-iterative method, and their sums over a section.

`c` has the constants of the elements, `i` is an element, and `e` is its shortening over its yield strain. A
force is in MN, and positive in compression. The rule's curves have no branches that the compiler cannot turn
into selections, so it works on several elements at once.
"""

import math

import numpy as np

from hullsure._compiled import compiled, compiled_sum, inlined
from hullsure.arrays import Floats, Indices
from hullsure.sections import _elements as row
from hullsure.sections.layout import Curves

MODES = ("beam_column", "tripping", "web")
# An element lets go over this share of its rupture strain, so that an equilibrium always exists.
_TEARING = 0.01


@inlined
def _least(a: float, b: float) -> float:
    return a if a < b else b


@inlined
def _clipped(e: float) -> float:
    return _least(e if e > -1.0 else -1.0, 1.0)


@inlined
def _effective(stockiness: float) -> float:
    """The share of a plate that carries load, at a slenderness of 1/`stockiness`."""
    limited = _least(stockiness, 0.8)
    return limited * (2.25 - 1.25 * limited)


@inlined
def _plastic(yield_over_elastic: float, inverse: float) -> float:
    """Johnson and Ostenfeld's correction."""
    return inverse if yield_over_elastic >= 2 else 1 - yield_over_elastic / 4


@inlined
def _stiffener_limits(c: Floats, i: int, e: float) -> tuple[float, float, float]:
    """A stiffener element's limit in each of the MODES. Below yield strain, the force is e times that."""
    shrink = 1 / math.sqrt(e)
    inverse, stockiness = shrink * shrink, shrink * c[row.SLENDERNESS_OVER, i]
    bar, centre, half = c[row.BAR_AREA, i], c[row.BAR_CENTRE, i], c[row.HALF_THICKNESS, i]
    carrying = c[row.PLATE_AREA, i] * _effective(stockiness)
    stiffening = c[row.PLATE_AREA, i] * _least(stockiness, 1.0)
    plating, bar_yield = carrying * c[row.PLATE_YIELD, i], c[row.BAR_YIELD, i]

    axis = bar * centre / (bar + stiffening)
    euler = c[row.EULER, i] * (c[row.BAR_INERTIA, i] + stiffening * half * half / 3 - bar * centre * axis)
    below, above = stiffening * (axis + half), bar * (c[row.BAR_TOP, i] - axis)
    # A sniped bar stiffens the column, and carries none of its load.
    loaded = c[row.LOADED_AREA, i]
    weighted = (below * c[row.PLATE_YIELD, i] + above * bar_yield) * (loaded + carrying)
    per_euler = 1 / ((below + above) * euler)
    squash, ratio = weighted * per_euler * euler, weighted * per_euler * e
    column = euler * inverse if ratio >= 2 else squash * (1 - ratio / 4)

    tripping = _plastic(e * c[row.TRIPPING, i], inverse * c[row.TRIPPING_OVER, i])
    web = 1 - c[row.WEB_SHARE, i] * (1 - _effective(shrink * c[row.WEB_SLENDERNESS_OVER, i]))
    web *= _plastic(e * c[row.OUTSTAND, i], inverse * c[row.OUTSTAND_OVER, i])
    return column, plating + loaded * bar_yield * tripping, plating + loaded * bar_yield * web


@inlined
def _stiffener_limit(c: Floats, i: int, e: float) -> float:
    column, tripping, web = _stiffener_limits(c, i, e)
    return _least(column, _least(tripping, web))


@inlined
def _plate_limit(c: Floats, i: int, e: float) -> float:
    """The rule's plate, and the rule's column curve on that if its joint can bow between frames."""
    shrink = 1 / math.sqrt(e)
    stockiness, aspect = _least(c[row.SLENDERNESS_OVER, i] * shrink, 1e6), c[row.ASPECT, i]
    share = _least(
        aspect * _effective(stockiness) + 0.1 * (1 - aspect) * (1 + stockiness * stockiness) ** 2, 1.0
    )
    ratio = share * e * c[row.COLUMN_OVER, i]
    return float(
        c[row.SQUASH, i] * (c[row.COLUMN, i] * shrink * shrink if ratio >= 2 else share * (1 - ratio / 4))
    )


@compiled
def force(c: Floats, ends: Indices, curves: Curves, i: int, e: float) -> float:
    """The force in one element, without rupture."""
    if e <= 0 or ends[1] <= i < ends[2]:
        return float(c[row.SQUASH, i] * _clipped(e))
    if i >= ends[2]:
        first, last = curves.spans[i - ends[2]]
        while first < last - 1 and curves.strains[first + 1] < e:
            first += 1
        if first == last - 1:
            return float(c[row.SQUASH, i] * curves.stresses[first])
        share = (e - curves.strains[first]) / (curves.strains[first + 1] - curves.strains[first])
        return float(
            c[row.SQUASH, i] * ((1 - share) * curves.stresses[first] + share * curves.stresses[first + 1])
        )
    return _clipped(e) * (_stiffener_limit(c, i, e) if i < ends[0] else _plate_limit(c, i, e))


@compiled
def stiffener_forces(c: Floats, i: int, e: float) -> tuple[float, float, float]:
    """The force in a stiffener element, in each of the MODES."""
    column, tripping, web = _stiffener_limits(c, i, e)
    return _clipped(e) * column, _clipped(e) * tripping, _clipped(e) * web


@inlined
def _shortening(c: Floats, i: int, plane: tuple[float, float, float]) -> float:
    return float((plane[0] + plane[1] * c[row.Y, i] + plane[2] * c[row.Z, i]) * c[row.YIELD_STRAIN_OVER, i])


@inlined
def _shortened(c: Floats, first: int, last: int, plane: tuple[float, float, float]) -> tuple[int, int]:
    """Trim a range of elements of those in tension at its ends, which in vertical bending is all of them."""
    while first < last and _shortening(c, first, plane) <= 0:
        first += 1
    while first < last and _shortening(c, last - 1, plane) <= 0:
        last -= 1
    return np.uint64(first), np.uint64(last)  # type: ignore[return-value]


@compiled_sum
def _by_the_rule(c: Floats, ends: Indices, plane: tuple[float, float, float]) -> tuple[float, float, float]:
    """The resultants by the rule's curves: as if all elements only yielded, less what buckling takes."""
    total, by_y, by_z = 0.0, 0.0, 0.0
    for i in range(c.shape[1]):
        load = c[row.SQUASH, i] * _clipped(_shortening(c, i, plane))
        total, by_y, by_z = total + load, by_y + load * c[row.Y, i], by_z + load * c[row.Z, i]
    first, last = _shortened(c, 0, ends[0], plane)
    for i in range(first, last):
        e = -_least(-_shortening(c, i, plane), -1e-30)
        load = _least(e, 1.0) * (_stiffener_limit(c, i, e) - c[row.SQUASH, i])
        total, by_y, by_z = total + load, by_y + load * c[row.Y, i], by_z + load * c[row.Z, i]
    first, last = _shortened(c, ends[0], ends[1], plane)
    for i in range(first, last):
        e = -_least(-_shortening(c, i, plane), -1e-30)
        load = _least(e, 1.0) * (_plate_limit(c, i, e) - c[row.SQUASH, i])
        total, by_y, by_z = total + load, by_y + load * c[row.Y, i], by_z + load * c[row.Z, i]
    return total, by_y, by_z


@compiled
def resultants(
    c: Floats, ends: Indices, curves: Curves, plane: tuple[float, float, float]
) -> tuple[float, float, float]:
    """The force, and its products with y and z, when the shortening is plane · (1, y, z)."""
    total, by_y, by_z = _by_the_rule(c, ends, plane)
    for i in range(ends[2], c.shape[1]):
        e = _shortening(c, i, plane)
        load = force(c, ends, curves, i, e) - c[row.SQUASH, i] * _clipped(e)
        total, by_y, by_z = total + load, by_y + load * c[row.Y, i], by_z + load * c[row.Z, i]
    for number, i in enumerate(curves.brittle):
        e = _shortening(c, i, plane)
        beyond = -e / c[row.YIELD_STRAIN_OVER, i] / curves.rupture_strains[number] - 1
        load = -c[row.SQUASH, i] * _clipped(e) * min(max(beyond / _TEARING, 0.0), 1.0)
        total, by_y, by_z = total + load, by_y + load * c[row.Y, i], by_z + load * c[row.Z, i]
    return total, by_y, by_z


@compiled
def peaks(c: Floats, ends: Indices, curves: Curves) -> tuple[Floats, Indices]:
    """The e at which each element first comes within 0.1% of its greatest load, and a stiffener's mode."""
    strains, modes = np.ones(c.shape[1]), np.zeros(c.shape[1], np.intp)
    tried = np.arange(1, 801) / 200
    for i in range(c.shape[1]):
        forces = np.array([force(c, ends, curves, i, e) for e in tried])
        strains[i] = tried[np.argmax(forces >= 0.999 * forces.max())]
        if i < ends[0]:
            modes[i] = np.argmin(np.array(stiffener_forces(c, i, strains[i])))
    return strains, modes
