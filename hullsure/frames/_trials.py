"""Compare two models of one frame, by their collapse loads and by their likeliest collapses."""

import math
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.frames._severe_loads import severe_loads
from hullsure.frames.exploring import FARTHEST, directions, explore
from hullsure.frames.first_hinges import first_hinges
from hullsure.frames.frame import Frame
from hullsure.frames.limit_analysis import LimitAnalysis, LimitSolution

# Severe loads are taken at these radii of standard normal space in turn, until they come near to collapse.
RADII, _NEAR_COLLAPSE = (3.0, 6.0, 12.0), 1.3
_MOST_RAYS = 8


class Trial(NamedTuple):
    """One model of the frame, with its limit analysis in each load case that it can stand under."""

    frame: Frame
    analyses: dict[int, LimitAnalysis]

    def loads(self, case: int, radius: float) -> Floats:
        """Columns of the nominal loads, and then of severe ones."""
        nominal = self.frame.nominal[: self.frame.loading, None]
        return np.hstack([nominal, severe_loads(self.frame, case, radius)])

    def limit(self, case: int, loads: Floats) -> LimitSolution:
        """The limit analysis under one set of loads, at the nominal strengths."""
        return self.analyses[case].at(np.append(loads, self.frame.nominal[self.frame.loading :]))

    def collapse_factors(self, case: int, loads: Floats) -> Floats:
        """The multiple of each column of loads at which the frame collapses."""
        return _inverse(np.array([1 - self.limit(case, column).margin for column in loads.T]))

    def first_hinge_factors(self, case: int, loads: Floats) -> Floats:
        """The multiple of each column of loads at which the first hinge forms."""
        usage = self.frame.facets.rows[: self.frame.facets.count] @ (self.frame.under(case).response @ loads)
        return _inverse(usage.max(axis=0, initial=0))

    def least_beta(self) -> float:
        """The β of the likeliest mechanism that a short search finds, or of a brittle first failure."""
        frame, betas = self.frame, [FARTHEST]
        for case in self.analyses:
            if frame.ductile:
                rays = directions(frame, case, within=FARTHEST)[:_MOST_RAYS]
                betas += [beta for beta, _ in explore(frame, case, rays, beta=math.inf)[0]]
            else:
                betas += first_hinges(frame, case).planes.betas.tolist()
        return round(min(betas), 6)


def _inverse(usage: Floats) -> Floats:
    return np.where(usage > 1e-6, 1 / np.maximum(usage, 1e-6), math.inf)


def lost_share(simple: Trial, fuller: Trial) -> float:
    """The greatest share of a collapse load that the fuller model takes away."""
    # A frame that is not ductile may collapse at its first failure.
    measures = [Trial.collapse_factors] + ([] if simple.frame.ductile else [Trial.first_hinge_factors])
    kept = [1.0]
    for case in simple.analyses:
        for radius in RADII:
            loads = np.hstack([simple.loads(case, radius), severe_loads(fuller.frame, case, radius)])
            for measure in measures:
                before, after = measure(simple, case, loads), measure(fuller, case, loads)
                pairs = [(before.min(), after.min())]
                # Nominal loads that are far from collapse, as when they reverse, say little.
                pairs += [(before[0], after[0])] if after[0] < 3 * after.min() else []
                kept += [float(new / old) for old, new in pairs if new < math.inf]
            if loads.shape[1] == 1 or after.min() < _NEAR_COLLAPSE:
                break
    return round(1 - min(kept), 6)
