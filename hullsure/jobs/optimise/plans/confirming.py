"""What a fresh analysis shows of the design that a search chose."""

from typing import NamedTuple

from hullsure.jobs.optimise.goals import Standing
from hullsure.jobs.optimise.plans.choosing import Selection
from hullsure.jobs.optimise.plans.evaluator import Evaluator
from hullsure.jobs.optimise.plans.standings import standings_at_worst
from hullsure.jobs.optimise.plans.trial import Trial
from hullsure.planning.steps import is_out_of_time


class Confirmation(NamedTuple):
    """The verdict of a fresh analysis on a selected design.

    Attributes:
        fresh: The trial of the design on fresh random numbers.
        seed: The seed of that trial.
        in_doubt: The constraints that are broken somewhere in its 95% intervals.
        confirmed: Whether the design passed, or None if the time ran out.
        may_be_chance: Whether sampling error may be why the search passed a design that is not confirmed.
    """

    selection: Selection
    fresh: Trial
    seed: int
    in_doubt: list[Standing]
    confirmed: bool | None
    may_be_chance: bool


def confirmation_of(evaluator: Evaluator, selection: Selection, fresh: Trial) -> Confirmation:
    """Confirm a design only if its constraints hold throughout the fresh analysis's intervals."""
    if fresh.error:
        confirmed = None if is_out_of_time(fresh.error) else False
        return Confirmation(selection, fresh, evaluator.fresh_seed, [], confirmed, may_be_chance=False)
    in_doubt = [standing for standing in standings_at_worst(evaluator.problem, fresh) if not standing.met]
    sampled = bool(fresh.interval_ends or selection.best.interval_ends)
    may_be_chance = bool(in_doubt) and sampled and selection.best.feasible
    return Confirmation(selection, fresh, evaluator.fresh_seed, in_doubt, not in_doubt, may_be_chance)
