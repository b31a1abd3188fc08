"""How often the 95% intervals of `method: auto` hold the truth, over fifty seeds of each problem."""

import common
from hullsure_scheduler import run
from problems import PUBLIC, hard

SEEDS = 50


def _figures(label, problems):
    covered, errors = {}, {}
    for number, (name, problem) in enumerate(problems.items()):
        # No two problems share a seed, so that every trial is independent.
        seeds = list(range(number * SEEDS, (number + 1) * SEEDS))
        results = [case.result for case in run(problem.job(sweep={"seed": seeds})).result.cases]
        covered[name] = sum(each.interval[0] <= problem.pf <= each.interval[1] for each in results)
        errors[name] = max(abs(each.pf / problem.pf - 1) for each in results)
        print(f"  {name}: {covered[name]} of {SEEDS} cover; the worst is {errors[name]:.1%} off", flush=True)
    share, least, worst = (
        sum(covered.values()) / (SEEDS * len(problems)),
        min(covered, key=covered.get),
        max(errors, key=errors.get),
    )
    yield common.Figure(
        f"Intervals that cover, {label}, %",
        100 * share,
        93,
        f"The fewest are {covered[least]} of {SEEDS}, on {least}",
    )
    yield common.Figure(f"Largest error, {label}, %", 100 * errors[worst], 10, f"On {worst}", at_most=True)


def measure():
    yield from _figures(f"{len(PUBLIC)} public problems", PUBLIC)
    yield from _figures(f"{len(hard())} hard problems", hard())
