"""FORM from one start on a limit state given as an expression, for many cases at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from hullsure.arrays import Flags, Floats, Indices
from hullsure.errors import describe_point, with_advice
from hullsure.probability.expression import Expression
from hullsure.probability.joint import Joint, JointCases
from hullsure.reliability.form import DesignPoints, Ending, column_dot, find_design_points

_ENDINGS = {
    Ending.UNDEFINED: "the limit state or its slope is undefined (NaN or infinite)",
    Ending.FLAT: "the limit state does not change with any random variable",
    Ending.STALLED: "no step brought the search nearer to the limit state's zero; it stopped",
    Ending.OUT_OF_ITERATIONS: "the search used all its iterations and stopped",
    Ending.FAR_SIDE: "the search crossed a nearer part of the limit state and stopped",
}
# Other ways to fail are looked for this far beyond the design point.
_PROBED_BEYOND = 1.0
_PROBE_BLOCK = 2**17


def diagnosis(points: DesignPoints, case: int, values: Mapping[str, float]) -> str:
    """Why a search did not converge."""
    ending, place = Ending(points.ending[case]), describe_point(values)
    if ending == Ending.UNDEFINED:
        return f"{_ENDINGS[ending]} at {place}"
    return with_advice(
        f"{_ENDINGS[ending]} at {place}, where the limit state is {points.value[case]:.3g}",
        ". Failure may be impossible or certain, or the limit state may have a corner or a jump; "
        "method: auto copes with these",
    )


@dataclass(frozen=True)
class Linearisation:
    """The design point of each case, with the values `x` of the variables there."""

    points: DesignPoints
    x: Floats
    # Each variable's share of the variance, γ². It is α² when the variables are independent.
    importance: Floats
    # Whether the limit state changes sign, or is undefined, far from its tangent plane too.
    doubtful: Flags


def linearise(
    expression: Expression,
    names: Sequence[str],
    joints: JointCases,
    *,
    cases: int,
    tolerance: float,
    max_iterations: int,
) -> Linearisation:
    """Search for the design point of each case from the origin."""

    def evaluate(x: Floats) -> tuple[Floats, Floats]:
        value, partials = expression.with_gradient(dict(zip(names, x, strict=True)))
        gradient = np.empty_like(x)
        for row, name in zip(gradient, names, strict=True):
            row[:] = partials.get(name, 0.0)
        return value, gradient

    def margin(u: Floats, chosen: Indices) -> tuple[Floats, Floats]:
        joint = joints.take(chosen)
        x, slopes = joint.from_normal(u)
        value, gradient = evaluate(x)
        # The slope on a constant is of no interest, and may be undefined.
        return value, joint.normal_gradient(np.where(slopes == 0, 0.0, gradient), slopes)

    points = find_design_points(
        margin, variables=len(names), cases=cases, tolerance=tolerance, max_iterations=max_iterations
    )
    with np.errstate(all="ignore"):
        joint = joints.take(np.arange(cases))
        x, slopes = joint.from_normal(points.u)
        effects = np.where(slopes == 0, 0.0, evaluate(x)[1] * slopes)
        effects /= np.abs(effects).max(axis=0)
        doubtful = _fails_elsewhere(expression, names, joint, points, effects)
        return Linearisation(points, x, effects**2 / column_dot(effects, effects), doubtful)


def _fails_elsewhere(
    expression: Expression, names: Sequence[str], joint: Joint, points: DesignPoints, effects: Floats
) -> Flags:
    """Probe each variable alone in both directions, and the design point's mirror images."""
    used = [row for row, name in enumerate(names) if name in expression.names]
    count, distance, effects = len(used), np.abs(points.beta), effects[used]
    reach = distance + _PROBED_BEYOND
    at_design = joint.correlate(points.u)[used]
    beyond = at_design * reach / distance
    # Five values of each normal variable serve all the probes, and `picks` says which.
    levels = np.stack(np.broadcast_arrays(0.0, reach, -reach, beyond, -beyond), axis=1)
    alone = np.eye(count, dtype=np.int8)
    picks = np.hstack([alone, 2 * alone, 3 + alone, np.full((count, 1), 4, dtype=np.int8)])
    x = [joint.laws[row].from_normal(level) for row, level in zip(used, levels, strict=True)]
    # Each variable's share of the way from the origin to the tangent plane.
    shares = levels * (effects / column_dot(effects, at_design))[:, None]

    doubtful = np.zeros(len(distance), dtype=bool)
    size = max(_PROBE_BLOCK // len(distance) // count, 1) + count // 8
    for start in range(0, picks.shape[1], size):
        block = picks[:, start : start + size]
        margins = expression({names[row]: x[place][block[place]] for place, row in enumerate(used)})
        probe, case = np.nonzero(~(margins * points.beta >= 0))
        way = reduce(np.add, (shares[row, block[row, probe], case] for row in range(count)))
        doubtful[case[way < 0.5]] = True
    return doubtful
