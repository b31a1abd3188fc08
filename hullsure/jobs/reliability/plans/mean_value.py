"""The mean-value first-order second-moment index."""

from hullsure.jobs._common.variables import numbered_pairs
from hullsure.jobs.reliability.plans.form import is_exact, system_plan
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.solution import Solution, Solved
from hullsure.jobs.reliability.tasks.design_points import linearise_at_origin
from hullsure.planning.steps import Answer, Model, Plan, call
from hullsure.probability.joint import law_data
from hullsure.reliability.form import first_order_probability
from hullsure.reliability.mean_value import normal_twin

_ONLY_NOMINAL = (
    "The mean-value index ignores the shapes of the distributions, and changes with how the limit "
    "state is written. Its pf is only nominal, and may be wrong by orders of magnitude."
)


def mean_value_plan(work: Work) -> Plan[Solved]:
    """Linearise each mode at the means. That is FORM's first step, were the variables normal."""
    problem = work.problem
    laws = [law_data(normal_twin(name, law)) for name, law in problem.laws.items()]
    twin = Model.of(work.data() | {"laws": laws, "pairs": numbered_pairs(problem.correlations, problem.laws)})
    tasks = [call(linearise_at_origin, 1e-3, twin, mode=index) for index in range(len(problem.modes))]
    modes: dict[str, Solution] = {}
    alphas = {}
    for mode, margin in zip(problem.modes, (yield from work.analyse(tasks, (0.0, 0.5))), strict=True):
        [plane] = margin["points"]
        alphas[mode] = plane["alpha"]
        modes[mode] = {
            "pf": first_order_probability(plane["beta"]),
            "beta": plane["beta"],
            "margin_mean": margin["mean"],
            "margin_std": margin["std"],
            "importance": dict(zip(problem.laws, plane["importance"], strict=True)),
            "evaluations": margin["evaluations"],
        }
    warnings = [] if is_exact(problem) else [_ONLY_NOMINAL]
    return Answer((yield from system_plan(problem, modes, alphas, at=0.5)), warnings)
