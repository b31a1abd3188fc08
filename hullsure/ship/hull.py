"""The reliability of a hull girder in all its modes, and what SSC-398 reads from it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from hullsure.ship.combining import BendingReliability, FailureEstimate, weighted_importance
from hullsure.ship.terms import SENSES, HullMode, Sense


@dataclass(frozen=True, kw_only=True)
class HullReliability:
    """The reliability of a hull girder of one age, for one exposure to the waves.

    Attributes:
        modes: Each mode and sense that has a strength. Collapse has one in both senses.
        collapse: The series system of collapse in hogging and in sagging.
        any_failure: The series system of all the modes, if it was asked for.
    """

    modes: Mapping[HullMode, Mapping[Sense, BendingReliability]]
    collapse: FailureEstimate
    any_failure: FailureEstimate | None

    def critical_sense(self, mode: HullMode) -> Sense:
        """The sense in which a mode has the lower β, or hogging if the two are equal."""
        bendings = self.modes[mode]
        return min((sense for sense in SENSES if sense in bendings), key=lambda sense: bendings[sense].beta)

    def betas(self, sense: Sense | None = None) -> dict[HullMode, float]:
        """The β of each mode that is assessed in this sense; with no sense, that in its critical one."""
        if sense is None:
            return {mode: bendings[self.critical_sense(mode)].beta for mode, bendings in self.modes.items()}
        return {mode: bendings[sense].beta for mode, bendings in self.modes.items() if sense in bendings}

    def failure_chain_holds(self, sense: Sense | None = None) -> bool | None:
        """Whether plates fail before panels, and panels before the hull, so that collapse gives warning.

        It goes by `betas(sense)`, and is None if the plates or the panels are not assessed.
        """
        betas = self.betas(sense)
        if "plate" not in betas or "panel" not in betas:
            return None
        return betas["plate"] < betas["panel"] < betas["hull_collapse"]

    def factor_of_danger(self) -> float | None:
        """The β of collapse over that of first yield, or None unless the latter is known and above zero."""
        betas = self.betas()
        first_yield = betas.get("first_yield", 0)
        return betas["hull_collapse"] / first_yield if first_yield > 0 else None

    def importance_in_collapse(self, frame: FailureEstimate | None = None) -> dict[str, float]:
        """Each variable's share in collapse, with the senses weighted by their probabilities.

        A frame whose collapse counts too is taken as one more variable, named `frame`.
        """
        bendings = [self.modes["hull_collapse"][sense] for sense in SENSES]
        betas = [bending.beta for bending in bendings]
        importances = [bending.importance for bending in bendings]
        if frame:
            betas.append(frame.beta)
            importances.append({"frame": 1.0})
        shares_of_pf = special.softmax(special.log_ndtr(-np.array(betas)))
        return weighted_importance(importances, shares_of_pf.tolist())
