"""What the result of an `optimise` job must say about its search and its choice."""

from collections import Counter
from collections.abc import Iterator

from hullsure.jobs._common.measures import WEIGHTS
from hullsure.jobs._common.results import some_of
from hullsure.jobs.optimise.goals import Standing
from hullsure.jobs.optimise.plans.confirming import Confirmation
from hullsure.jobs.optimise.plans.evaluator import Evaluator
from hullsure.jobs.optimise.plans.measuring import STEEL_DENSITY
from hullsure.jobs.optimise.plans.standings import may_be_feasible
from hullsure.jobs.optimise.plans.trial import Trial
from hullsure.jobs.optimise.prepare import PreparedOptimise

_WEIGHED = {*WEIGHTS, "cost"}
# So many designs are enough to see what a variable does.
_COMPARED = 500
# The Young's moduli of steels lie within this ratio of one another.
_ONE_METAL = 1.2


def assumptions(problem: PreparedOptimise) -> Iterator[str]:
    """What was filled in for the job, and what differs during its search."""
    job = problem.job
    if not job.method:
        yield f"The method is {problem.method.name}, which suits these variables and objectives."
    if not job.density and set(WEIGHTS) & set(problem.offered.quick):
        yield (
            f"The density is {STEEL_DENSITY}: steel in tonnes, if lengths are in metres. A section's weight "
            "is for one metre."
        )
    if job.during_search:
        yield f"During the search, and only then, the job has other values of {', '.join(job.during_search)}."


def warnings(evaluator: Evaluator, first: Confirmation, last: Confirmation) -> Iterator[str]:
    """The warnings on a search, given its first confirmation and the last, which is reported."""
    yield from _on_confirmation(evaluator, first, last)
    if last.fresh.feasible:
        yield from evaluator.problem.space.measures.check_warnings(last.fresh.measures)
    if errors := Counter(trial.error for trial in evaluator.trials if trial.error):
        yield (
            f"The analysis of {errors.total():,} of the {len(evaluator.trials):,} designs failed, and "
            f"they count as infeasible. The commonest cause: {errors.most_common(1)[0][0]}."
        )
    yield from _on_variables(evaluator)
    yield from _on_the_model(evaluator.problem)


def _on_confirmation(evaluator: Evaluator, first: Confirmation, last: Confirmation) -> Iterator[str]:
    best, fresh = last.selection.best, last.fresh
    if not best.feasible:
        yield f"No design that was tried meets the constraints. In the nearest, {_broken(best.standings)}."
        if any(may_be_feasible(evaluator.problem, trial) for trial in evaluator.whole_trials):
            yield "Sampling error may hide a design that meets them. Give the job more samples."
    elif fresh.error:
        yield f"The chosen design is not confirmed, since its fresh analysis failed: {fresh.error}."
    elif not fresh.feasible:
        advice = "Give the job more samples" if best.interval_ends else "Ask for a little more"
        yield (
            "The chosen design meets its constraints in the search, but not in a fresh analysis: "
            f"{_broken(fresh.standings)}. {advice}."
        )
    elif last.in_doubt:
        yield (
            "The chosen design is not confirmed, since the sampling error is too great to tell: at the end "
            f"of the fresh analysis's 95% interval, {_broken(last.in_doubt)}. Give the job more samples."
        )
    elif first.selection.best is not best and (
        changes := _changed_objectives(evaluator, first.selection.best, best)
    ):
        yield (
            f"The search's first choice could not be confirmed: within the fresh analysis's 95% interval, "
            f"{_broken(first.in_doubt)}. This design allows for the sampling error, which takes {changes}. "
            "More samples would lessen that."
        )


def _broken(standings: list[Standing]) -> str:
    """The constraints that are not met, the worst first."""
    worst = sorted(
        (standing for standing in standings if not standing.met), key=lambda standing: standing.margin
    )
    return some_of([f"{standing.title} is at {standing.value:.5g}" for standing in worst])


def _changed_objectives(evaluator: Evaluator, first: Trial, safer: Trial) -> str:
    """How the objectives differ between two designs, where that is by more than 1%."""
    changes = zip(evaluator.problem.objectives, first.objectives, safer.objectives, strict=True)
    return ", and ".join(
        f"{objective.text} from {before:.5g} to {after:.5g}"
        for objective, before, after in changes
        if abs(after - before) > 0.01 * abs(before)
    )


def _on_variables(evaluator: Evaluator) -> Iterator[str]:
    """Tell of design variables that change nothing, or that add strength at no weight."""
    problem = evaluator.problem
    aimed_at = problem.needs(name for objective in problem.objectives for name in objective.expression.names)
    trials = [trial for trial in evaluator.trials if not trial.error][:_COMPARED]
    for name in problem.space.variables:
        pairs = list(_differing_only_in(name, trials))
        if not pairs or any(one.objectives != other.objectives for one, other in pairs):
            continue
        if all(one.measures == other.measures and one.standings == other.standings for one, other in pairs):
            yield (
                f"The design variable {name} changed no objective and no constraint in the designs that were "
                "compared, so its value is arbitrary. Check its `field`."
            )
        elif aimed_at & _WEIGHED:
            yield (
                f"The design variable {name} changes the structure but no objective, so the search takes it "
                "for free. If it has a price, as closer frames do, add that to the objective."
            )


def _differing_only_in(name: str, trials: list[Trial]) -> Iterator[tuple[Trial, Trial]]:
    """Pairs of trials whose designs are the same in every other variable."""
    firsts: dict[str, Trial] = {}
    for trial in trials:
        others = repr((trial.whole, [value for key, value in trial.design.items() if key != name]))
        if (first := firsts.setdefault(others, trial)) is not trial:
            yield first, trial


def _on_the_model(problem: PreparedOptimise) -> Iterator[str]:
    """Tell of what stays fixed in the job, though in the ship it would follow the design."""
    space = problem.space
    moduli = space.measures.youngs_moduli() if problem.used & _WEIGHED else ()
    if moduli and (ratio := max(moduli) / min(moduli)) > _ONE_METAL:
        yield (
            f"The structure's Young's moduli differ by a factor of {ratio:.2g}, but all of it is weighed at "
            "one density. Give the weight of its materials in `define`."
        )
    yield from space.measures.design_warnings(space.designed_fields)
