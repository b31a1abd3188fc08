"""What a fresh analysis shows of the design that a search chose."""

from typing import NamedTuple

from hullsure.jobs.optimise.goals import Standing
from hullsure.jobs.optimise.plans.candidates import Candidate, Evaluator
from hullsure.jobs.optimise.plans.choosing import Chosen
from hullsure.planning.steps import UNFINISHED


class Outcome(NamedTuple):
    chosen: Chosen
    fresh: Candidate
    # That of the fresh analysis.
    seed: int
    # The constraints that are broken somewhere in the fresh analysis's 95% intervals.
    in_doubt: list[Standing]
    # None if the time ran out.
    confirmed: bool | None
    # Whether sampling error may be why the search passed a design that is not confirmed.
    may_be_chance: bool


def judged(evaluator: Evaluator, chosen: Chosen, fresh: Candidate) -> Outcome:
    """A design is confirmed only if its constraints hold throughout the fresh analysis's intervals."""
    if fresh.error:
        confirmed = None if fresh.error == UNFINISHED.reason else False
        return Outcome(chosen, fresh, evaluator.fresh_seed, [], confirmed, may_be_chance=False)
    in_doubt = [standing for standing in evaluator.at_worst(fresh) if not standing.met]
    sampled = bool(fresh.interval_ends or chosen.best.interval_ends)
    may_be_chance = bool(in_doubt) and sampled and chosen.best.feasible
    return Outcome(chosen, fresh, evaluator.fresh_seed, in_doubt, not in_doubt, may_be_chance)
