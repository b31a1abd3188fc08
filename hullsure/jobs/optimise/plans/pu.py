"""Pu's algorithm (thesis, section 6.4): size the frame by its components, and then check its system."""

from functools import partial

from hullsure.design.sqp import Settings
from hullsure.jobs._common.measures import Smoothness, least
from hullsure.jobs.frame.measures import dominant_sites
from hullsure.jobs.frame.plans.work import part_of
from hullsure.jobs.optimise.parts import Pu
from hullsure.jobs.optimise.plans.candidates import Candidate, Span
from hullsure.jobs.optimise.plans.descent import PRECISIONS, descent_plan, own_margins
from hullsure.jobs.optimise.plans.trail import Trail
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.planning.steps import Plan

_SETTINGS = Settings(*PRECISIONS[Smoothness.CORNERED], iterations=60)
# A component this near to its target is active, and a system this near above its own is done.
_ACTIVE, _NEAR_ENOUGH = 0.02, 0.05


def pu_plan(trail: Trail, method: Pu, span: Span) -> Plan[None]:
    evaluator = trail.evaluator
    goal, point = evaluator.problem.system_target, evaluator.problem.space.start
    assert goal is not None
    goal += evaluator.allowance.on_system
    # `None` stands for every site that has no target of its own.
    targets: dict[str | None, float] = {None: method.start}
    rung, direction = method.rung, 0
    seen: list[dict[str | None, float]] = []
    for cycle in range(method.cycles):
        share = part_of(span, 1 - 0.7**cycle, 1 - 0.7 ** (cycle + 1))
        margins = partial(_margins, evaluator.problem, targets)
        point, sized, _, _ = yield from descent_plan(
            evaluator, point, _SETTINGS, margins, part_of(share, 0, 0.3), whole=False
        )
        [checked] = yield from evaluator.evaluate([sized.design], part_of(share, 0.3, 1), keep_answers=True)
        if checked.error or not checked.answer:
            trail.notes.warn(f"Pu's algorithm stopped at a design whose analysis failed: {checked.error}.")
            return
        betas = _components(sized)
        trail.note_step(checked, evaluator.analyses)
        trail.targets.setdefault(id(checked), {site: targets.get(site, targets[None]) for site in betas})
        if 0 <= (excess := least(checked.measures["beta"]) - goal) <= _NEAR_ENOUGH:
            return
        # After an overshoot, the ladder is made finer.
        turned = 1 if excess < 0 else -1
        if direction == -turned:
            rung = max(rung / 2, method.rung / 8)
        direction, seen = turned, [*seen, targets]
        move = rung * max(round(abs(excess - _NEAR_ENOUGH / 2) / rung), 1)
        if excess > 0:
            targets = {site: max(target - move, method.lowest) for site, target in targets.items()}
        else:
            targets = _raised(targets, betas, dominant_sites(checked.answer.result), move, method.highest)
        if targets in seen:
            if excess < 0 and not any(each.whole and each.feasible for each in evaluator.candidates):
                trail.notes.warn(
                    f"The components' targets cannot pass {method.highest:g}; method.highest raises that."
                )
            return
    trail.notes.warn(
        f"Pu's algorithm did not settle in {method.cycles} cycles. This is the best design that it met."
    )


def _components(candidate: Candidate) -> dict[str, float]:
    betas = candidate.measures["component_beta"]
    assert isinstance(betas, dict)
    return betas


def _margins(
    problem: PreparedOptimise, targets: dict[str | None, float], candidate: Candidate
) -> dict[object, float]:
    """On about the scale of the job's own margins, which are shares of their limits."""
    own: dict[object, float] = {
        site: (beta - targets.get(site, targets[None])) / 3 for site, beta in _components(candidate).items()
    }
    return {**own_margins(problem, candidate), **own}


def _raised(
    targets: dict[str | None, float], betas: dict[str, float], dominant: set[str], move: float, highest: float
) -> dict[str | None, float]:
    """Those that are both active and dominant; or if none of those can rise, the other dominant ones."""
    now = {site: targets.get(site, targets[None]) for site in betas if site in dominant}
    rising = {site: betas[site] for site in now if max(betas[site], now[site]) < highest - _ACTIVE}
    active = {site: now[site] for site, beta in rising.items() if beta < now[site] + _ACTIVE}
    return {**targets, **{site: min(start + move, highest) for site, start in (active or rising).items()}}
