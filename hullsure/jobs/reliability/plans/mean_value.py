"""The mean-value first-order second-moment index."""

import math

from hullsure.errors import AnalysisError
from hullsure.jobs._common.variables import numbered_pairs
from hullsure.jobs.reliability.plans.design_points import Located
from hullsure.jobs.reliability.plans.form import combined, is_exact, probability
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.tasks.design_points import linearise_at_origin
from hullsure.planning.steps import Answer, Model, Plan, Round
from hullsure.probability.joint import law_data
from hullsure.probability.laws import Constant, Law, Normal
from hullsure.probability.nataf import moments
from hullsure.probability.parameters import stated_moments
from hullsure.probability.truncation import Truncated


def mean_value_plan(work: Work) -> Plan[Answer]:
    """It is FORM's first step, were the variables normal."""
    problem = work.problem
    laws = [law_data(_normal_twin(name, law)) for name, law in problem.laws.items()]
    twin = Model.of(work.data() | {"laws": laws, "pairs": numbered_pairs(problem.correlations, problem.laws)})
    steps = [
        work.step(linearise_at_origin, {"mode": index}, 1e-3, twin) for index in range(len(problem.modes))
    ]
    located: Located = {}
    modes = {}
    for mode, reply in zip(problem.modes, (yield Round(steps, (0.0, 0.5))), strict=True):
        located[mode] = solution = work.noted(reply)
        [point] = solution["points"]
        modes[mode] = {
            "pf": probability(point["beta"]),
            "beta": point["beta"],
            "margin_mean": solution["mean"],
            "margin_std": solution["std"],
            "importance": dict(zip(problem.laws, point["importance"], strict=True)),
            "evaluations": solution["evaluations"],
        }
    warning = (
        "The mean-value index ignores the shapes of the distributions, and changes with how the limit "
        "state is written. Its pf is only nominal, and may be wrong by orders of magnitude."
    )
    warnings = [] if is_exact(problem) else [warning]
    return Answer((yield from combined(work, located, modes, at=0.5)), warnings)


def _normal_twin(name: str, law: Law) -> Law:
    if isinstance(law, Constant):
        return law
    mean, std = moments(law) if isinstance(law, Truncated) else stated_moments(law)
    if not math.isfinite(std):
        raise AnalysisError(f"the mean-value index needs a variance, and {name} has none")
    return Normal(mean, std)
