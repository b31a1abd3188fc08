"""From an `optimise` job to the problem that is searched: its designs, objectives and constraints."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from hullsure.design.arrays import columns_of, fewest_runs
from hullsure.errors import FieldError, below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import refuse_given
from hullsure.jobs._common.measures import WEIGHTS, Offered
from hullsure.jobs._common.sources import Sources, with_inner_job
from hullsure.jobs._common.variables import check_spelling
from hullsure.jobs.optimise import parts
from hullsure.jobs.optimise.design_space import DesignSpace, wrapped_kind
from hullsure.jobs.optimise.goals import (
    Constraint,
    Objective,
    expression_in,
    parse_constraint,
)
from hullsure.jobs.optimise.schema import OptimiseJob
from hullsure.limits import Limit
from hullsure.probability.expression import Expression
from hullsure.probability.parser import NAME, parse_expression

# Up to this many combinations of catalogues are all tried by default.
_FEW_COMBINATIONS = 500


class Experiment(NamedTuple):
    """The size of an orthogonal array."""

    levels: int
    runs: int


@dataclass(frozen=True, kw_only=True)
class PreparedOptimise:
    """An `optimise` job as the problem that is searched.

    Attributes:
        space: The job that is optimised, and the fields of it that a design sets.
        offered: The measures of that job.
        defined: The job's own names, each with its expression.
        robust: The expression whose signal-to-noise ratio is measured, if any.
    """

    job: OptimiseJob
    space: DesignSpace
    offered: Offered
    defined: dict[str, Expression]
    robust: Expression | None
    objectives: list[Objective]
    constraints: list[Constraint]

    @cached_property
    def used(self) -> set[str]:
        """The names that the objectives and the constraints rest on."""
        aimed_at = [name for objective in self.objectives for name in objective.expression.names]
        return self.needs(set(aimed_at).union(*(constraint.names for constraint in self.constraints)))

    @cached_property
    def method(self) -> parts.AnySearch:
        """The job's method of search, or else the one that suits its design variables."""
        return self.job.method or self._default_method()

    def needs(self, names: Iterable[str]) -> set[str]:
        """These names, and all that they rest on."""
        needed = set(names)
        if self.robust and "signal_to_noise" in needed:
            needed.update(self.robust.names)
        # A definition may use only those before it.
        for name, expression in reversed(self.defined.items()):
            if name in needed:
                needed.update(expression.names)
        return needed

    def needs_analysis(self, names: Iterable[str]) -> bool:
        """Whether any of these names rests on a measure that needs the job's whole analysis."""
        return not self.needs(names).isdisjoint(self.offered.analysed)

    @property
    def combinations(self) -> float:
        """The number of different designs, which is infinite if a variable has a range."""
        variables = self.space.variables.values()
        return math.prod(len(variable.values) if variable.values else math.inf for variable in variables)

    @property
    def experiment(self) -> Experiment:
        """The size of the job's method, which must be a designed experiment."""
        factors, method = len(self.space.variables), self.method
        if isinstance(method, parts.OrthogonalArray):
            return Experiment(method.levels, method.runs or fewest_runs(factors, method.levels))
        assert isinstance(method, parts.FractionalFactorial)
        return Experiment(2, method.runs or fewest_runs(2 * factors - 1, 2))

    def _default_method(self) -> parts.AnySearch:
        if len(self.objectives) == 1 and not self.space.catalogues:
            return parts.Sqp()
        return parts.Exhaustive() if self.combinations <= _FEW_COMBINATIONS else parts.Genetic()

    @property
    def system_target(self) -> float | None:
        """The greatest number in a constraint of the form `beta >= number`."""
        beta = parse_expression("beta")
        targets = [
            float(constraint.limit({}))
            for constraint in self.constraints
            if constraint.value == beta and constraint.sign > 0 and not constraint.limit.names
        ]
        return max(targets, default=None)


def with_tables(data: dict[str, Any], files: DataFiles) -> tuple[dict[str, Any], Sources]:
    """The job with the content of the job that it optimises, and where each part came from."""
    return with_inner_job(data, "job", files, lambda inner, _: wrapped_kind(inner).with_tables(inner, files))


def prepare_optimise(job: OptimiseJob, files: DataFiles) -> PreparedOptimise:
    """Prepare the first design, and check the objectives, the constraints and the method against it."""
    if isinstance(job.job, str):
        raise FieldError("cannot change which file the job comes from; make a job of each", "sweep")
    noise = job.robustness.noise if job.robustness else {}
    space = DesignSpace(job.job, job.design, during_search=job.during_search or {}, noise=noise, files=files)
    offered = _with_cost(space.measures.offered()) if job.prices else space.measures.offered()
    if set(WEIGHTS).isdisjoint(offered.quick):
        refuse_given(job, "has no use, since this job has no weight of its own", "density", "prices")
    names = _names(job, offered)
    defined = _definitions(job, names)
    names += defined
    robust = None
    if job.robustness:
        with below("robustness", "of"):
            robust = expression_in(job.robustness.of, names)
        names.append("signal_to_noise")
    objectives, constraints = [], []
    for key, sign in (("minimise", 1), ("maximise", -1)):
        for number, text in enumerate(getattr(job, key) or ()):
            with below(key, number):
                objectives.append(Objective(text, sign, expression_in(text, names)))
    for number, text in enumerate(job.constraints or ()):
        with below("constraints", number):
            constraints.append(parse_constraint(text, names))
    problem = PreparedOptimise(
        job=job,
        space=space,
        offered=offered,
        defined=defined,
        robust=robust,
        objectives=objectives,
        constraints=constraints,
    )
    with below("method"):
        _check_method(problem)
    return problem


def _with_cost(offered: Offered) -> Offered:
    """The measures with `cost` after `weight`, if that is among them."""
    quick = list(offered.quick)
    if "weight" in quick:
        quick.insert(quick.index("weight") + 1, "cost")
    return Offered(quick, offered.analysed)


def _names(job: OptimiseJob, offered: Offered) -> list[str]:
    """The measures and the design variables that an expression may name."""
    measures = [*offered.quick, *offered.analysed]
    for name in job.design:
        if name in (*measures, "signal_to_noise"):
            raise FieldError("is the name of a measure; choose another", "design", name)
    numeric = [
        name for name, variable in job.design.items() if all(map(parts.is_number, variable.values or ()))
    ]
    return [*measures, *filter(NAME.fullmatch, numeric)]


def _definitions(job: OptimiseJob, names: list[str]) -> dict[str, Expression]:
    """The expressions of `define`. Each may use `names`, and the definitions before it."""
    defined: dict[str, Expression] = {}
    for name, text in (job.define or {}).items():
        with below("define"):
            check_spelling((name,))
        with below("define", name):
            if name in names:
                raise FieldError("is a measure or a design variable already")
            defined[name] = expression_in(text, [*names, *defined])
    return defined


def _check_method(problem: PreparedOptimise) -> None:
    """Refuse a method that does not suit the variables and the objectives, or that is too large."""
    method, listed = problem.method, list(problem.space.catalogues)
    if isinstance(method, parts.Sqp | parts.Pu):
        if listed or len(problem.objectives) > 1:
            cause = f"{listed[0]} is a catalogue or a count" if listed else "there are several objectives"
            raise FieldError(f"{method.name} needs ranges and one objective, but {cause}; use genetic")
        if isinstance(method, parts.Pu):
            _check_for_pu(problem)
    elif isinstance(method, parts.Exhaustive):
        if len(listed) < len(problem.space.variables):
            raise FieldError("exhaustive needs a catalogue of values for every design variable")
        Limit.CANDIDATES.check(int(problem.combinations))
    elif isinstance(method, parts.Genetic):
        Limit.CANDIDATES.check(method.population * method.generations, "generations")
    else:
        (levels, runs), factors = problem.experiment, len(problem.space.variables)
        Limit.CANDIDATES.check(runs, "runs")
        if levels ** round(math.log(runs, levels)) != runs or columns_of(runs, levels) < factors:
            raise FieldError(
                f"must be a power of {levels}, and at least {fewest_runs(factors, levels)}", "runs"
            )


def _check_for_pu(problem: PreparedOptimise) -> None:
    if problem.space.kind.name != "frame":
        raise FieldError("pu is for a frame; use sqp")
    if problem.system_target is None:
        raise FieldError("pu needs a constraint on the system, as beta >= 4.5")
    analysed = [constraint for constraint in problem.constraints if problem.needs_analysis(constraint.names)]
    if len(analysed) > 1 or problem.needs_analysis(problem.objectives[0].expression.names) or problem.robust:
        raise FieldError("pu can have only that one use of the system's analysis, and no robustness; use sqp")
