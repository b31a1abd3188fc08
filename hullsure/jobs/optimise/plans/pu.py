"""Pu's algorithm (thesis, section 6.4): size the frame by its components, and then check its system."""

from functools import partial
from typing import NamedTuple

from hullsure.design.sqp import SqpSettings
from hullsure.jobs._common.measures import Smoothness, least
from hullsure.jobs.frame.measures import dominant_sites
from hullsure.jobs.optimise.parts import Pu
from hullsure.jobs.optimise.plans.descent import PRECISIONS, Descent, Margins, constraint_margins
from hullsure.jobs.optimise.plans.search_log import SearchLog
from hullsure.jobs.optimise.plans.trial import Trial
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.planning.spans import Span, part_of
from hullsure.planning.steps import Plan

_SETTINGS = SqpSettings(*PRECISIONS[Smoothness.CORNERED], iterations=60)
# A component this near to its target is active, and a system this near above its own is done.
_ACTIVE, _NEAR_ENOUGH = 0.02, 0.05
# The job's own margins are shares of their limits, so a component's is a share of this usual index.
_USUAL_INDEX = 3


class _Targets(NamedTuple):
    """The safety index that each site of a frame must have against its first hinge."""

    common: float
    # The sites whose targets have been raised apart from the others.
    by_site: dict[str, float]

    def of(self, site: str) -> float:
        return self.by_site.get(site, self.common)

    def lowered(self, move: float, lowest: float) -> "_Targets":
        by_site = {site: max(target - move, lowest) for site, target in self.by_site.items()}
        return _Targets(max(self.common - move, lowest), by_site)

    def raised(self, betas: dict[str, float], dominant: set[str], move: float, highest: float) -> "_Targets":
        """Raise those that are both active and dominant; or if none of those can rise, the other dominant."""
        can_rise = {
            site: beta
            for site, beta in betas.items()
            if site in dominant and max(beta, self.of(site)) < highest - _ACTIVE
        }
        active = {site: self.of(site) for site, beta in can_rise.items() if beta < self.of(site) + _ACTIVE}
        raised = {site: min(start + move, highest) for site, start in (active or can_rise).items()}
        return _Targets(self.common, self.by_site | raised)


def pu_plan(log: SearchLog, method: Pu, span: Span) -> Plan[None]:
    """Move the components' targets up and down a ladder, until the system just meets its own."""
    evaluator, problem = log.evaluator, log.evaluator.problem
    assert problem.system_target is not None
    system_target = problem.system_target + evaluator.allowance.on_system
    point, targets = problem.space.start, _Targets(method.start, {})
    rung, last_direction = method.rung, 0
    tried: list[_Targets] = []
    for cycle in range(method.cycles):
        share = part_of(span, 1 - 0.7**cycle, 1 - 0.7 ** (cycle + 1))
        margins_of = partial(_margins, problem, targets)
        sizing = Descent(evaluator, _SETTINGS, margins_of, part_of(share, 0, 0.3), whole=False)
        point, sized, _, _ = yield from sizing.plan(point)
        [checked] = yield from evaluator.evaluate([sized.design], part_of(share, 0.3, 1), keep_answers=True)
        if checked.error or not checked.answer:
            log.notes.warn(f"Pu's algorithm stopped at a design whose analysis failed: {checked.error}.")
            return
        betas = _component_betas(sized)
        log.note_step(checked, evaluator.analyses)
        log.component_targets.setdefault(checked, {site: targets.of(site) for site in betas})
        excess = least(checked.measures["beta"]) - system_target
        if 0 <= excess <= _NEAR_ENOUGH:
            return

        direction = 1 if excess < 0 else -1
        if direction == -last_direction:
            # After an overshoot, the ladder is made finer.
            rung = max(rung / 2, method.rung / 8)
        last_direction = direction
        tried.append(targets)
        move = rung * max(round(abs(excess - _NEAR_ENOUGH / 2) / rung), 1)
        if excess > 0:
            targets = targets.lowered(move, method.lowest)
        else:
            targets = targets.raised(betas, dominant_sites(checked.answer.result), move, method.highest)
        if targets in tried:
            if excess < 0 and not any(trial.feasible for trial in evaluator.whole_trials):
                log.notes.warn(
                    f"The components' targets cannot pass {method.highest:g}; method.highest raises that."
                )
            return
    log.notes.warn(
        f"Pu's algorithm did not settle in {method.cycles} cycles. This is the best design that it met."
    )


def _component_betas(trial: Trial) -> dict[str, float]:
    betas = trial.measures["component_beta"]
    assert isinstance(betas, dict)
    return betas


def _margins(problem: PreparedOptimise, targets: _Targets, trial: Trial) -> Margins:
    """The margins of the constraints that need no analysis, and of each component over its target."""
    margins = constraint_margins(problem, trial)
    for site, beta in _component_betas(trial).items():
        margins[site] = (beta - targets.of(site)) / _USUAL_INDEX
    return margins
