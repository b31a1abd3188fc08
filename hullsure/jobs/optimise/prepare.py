"""From an `optimise` job to the problem that is searched: its designs, objectives and constraints."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from hullsure.design.arrays import columns_of, fewest_runs
from hullsure.errors import FieldError, below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import refuse_given
from hullsure.jobs._common.variables import check_spelling
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.optimise import parts
from hullsure.jobs.optimise.design_space import DesignSpace
from hullsure.jobs.optimise.goals import Objective, expression_in, measures_of, parse_constraint
from hullsure.limits import Limit
from hullsure.probability.expression import Expression
from hullsure.probability.parser import NAME, parse_expression

if TYPE_CHECKING:
    from hullsure.jobs.optimise.schema import OptimiseJob

# Up to this many combinations of catalogues are all tried by default.
_FEW_COMBINATIONS = 500


class DesignProblem:
    def __init__(self, job: OptimiseJob, files: DataFiles) -> None:
        if isinstance(job.job, str):
            raise FieldError("cannot change which file the job comes from; make a job of each", "sweep")
        noise = job.robustness.noise if job.robustness else {}
        self.space = DesignSpace(
            job.job, job.design, during_search=job.during_search or {}, noise=noise, files=files
        )
        self.offered = measures_of(self.space.first, priced=bool(job.prices))
        if "weight" not in self.offered.quick and "frame_weight" not in self.offered.quick:
            refuse_given(job, "has no use, since this job has no weight of its own", "density", "prices")
        names = self._names(job)
        self.defined: dict[str, Expression] = {}
        for name, text in (job.define or {}).items():
            with below("define"):
                check_spelling((name,))
            with below("define", name):
                if name in names:
                    raise FieldError("is a measure or a design variable already")
                self.defined[name] = expression_in(text, names)
            names.append(name)
        self.robust = None
        if job.robustness:
            with below("robustness", "of"):
                self.robust = expression_in(job.robustness.of, names)
            names.append("signal_to_noise")
        self.objectives, self.constraints = [], []
        for key, sign in (("minimise", 1), ("maximise", -1)):
            for number, text in enumerate(getattr(job, key) or ()):
                with below(key, number):
                    self.objectives.append(Objective(text, sign, expression_in(text, names)))
        for number, text in enumerate(job.constraints or ()):
            with below("constraints", number):
                self.constraints.append(parse_constraint(text, names))
        aimed_at = [name for each in self.objectives for name in each.expression.names]
        self.used = self.needs(set(aimed_at).union(*(each.names for each in self.constraints)))
        self.method = job.method or self._default_method()
        with below("method"):
            self._check_method()

    def _names(self, job: OptimiseJob) -> list[str]:
        measures = [*self.offered.quick, *self.offered.analysed]
        for name in job.design:
            if name in (*measures, "signal_to_noise"):
                raise FieldError("is the name of a measure; choose another", "design", name)
        numeric = (
            name
            for name, each in job.design.items()
            if all(type(v) in (int, float) for v in each.values or ())
        )
        return [*measures, *filter(NAME.fullmatch, numeric)]

    def needs(self, names: Iterable[str]) -> set[str]:
        """These names, and all that they rest on."""
        found = set(names)
        found |= set(self.robust.names) if self.robust and "signal_to_noise" in found else set()
        for name, expression in reversed(self.defined.items()):
            found |= set(expression.names) if name in found else set()
        return found

    def needs_analysis(self, names: Iterable[str]) -> bool:
        return not self.needs(names).isdisjoint(self.offered.analysed)

    @property
    def combinations(self) -> float:
        return math.prod(
            len(each.values) if each.values else math.inf for each in self.space.variables.values()
        )

    @property
    def array(self) -> tuple[int, int]:
        """The levels and the runs of an experiment."""
        factors, method = len(self.space.variables), self.method
        if isinstance(method, parts.OrthogonalArray):
            return method.levels, method.runs or fewest_runs(factors, method.levels)
        assert isinstance(method, parts.FractionalFactorial)
        return 2, method.runs or fewest_runs(2 * factors - 1, 2)

    def _default_method(self) -> parts.AnySearch:
        if len(self.objectives) == 1 and not any(each.values for each in self.space.variables.values()):
            return parts.Sqp()
        return parts.Exhaustive() if self.combinations <= _FEW_COMBINATIONS else parts.Genetic()

    def _check_method(self) -> None:
        method, listed = self.method, [name for name, each in self.space.variables.items() if each.values]
        if isinstance(method, parts.Sqp | parts.Pu):
            if listed or len(self.objectives) > 1:
                cause = f"{listed[0]} is a catalogue or a count" if listed else "there are several objectives"
                raise FieldError(f"{method.name} needs ranges and one objective, but {cause}; use genetic")
            if isinstance(method, parts.Pu):
                self._check_for_pu()
        elif isinstance(method, parts.Exhaustive):
            if len(listed) < len(self.space.variables):
                raise FieldError("exhaustive needs a catalogue of values for every design variable")
            Limit.CANDIDATES.check(int(self.combinations))
        elif isinstance(method, parts.Genetic):
            Limit.CANDIDATES.check(method.population * method.generations, "generations")
        else:
            (levels, runs), factors = self.array, len(self.space.variables)
            Limit.CANDIDATES.check(runs, "runs")
            if levels ** round(math.log(runs, levels)) != runs or columns_of(runs, levels) < factors:
                raise FieldError(
                    f"must be a power of {levels}, and at least {fewest_runs(factors, levels)}", "runs"
                )

    @property
    def system_target(self) -> float | None:
        """The greatest number in a constraint of the form `beta >= number`."""
        plain = (
            each for each in self.constraints if each.value == parse_expression("beta") and each.sign > 0
        )
        return max((float(each.limit({})) for each in plain if not each.limit.names), default=None)

    def _check_for_pu(self) -> None:
        if not isinstance(self.space.first, FrameJob):
            raise FieldError("pu is for a frame; use sqp")
        if self.system_target is None:
            raise FieldError("pu needs a constraint on the system, as beta >= 4.5")
        analysed = [each for each in self.constraints if self.needs_analysis(each.names)]
        if len(analysed) > 1 or self.needs_analysis(self.objectives[0].expression.names) or self.robust:
            raise FieldError(
                "pu can have only that one use of the system's analysis, and no robustness; use sqp"
            )
