"""Run the jobs that a ship's is made of, and keep their remarks under their titles."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict, TypeVar

from hullsure.errors import AnalysisError
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.jobs.long_term.plans.rule_moments import OF_RULE_MOMENTS
from hullsure.notes import Notes, code_of, reworded
from hullsure.planning.encoding import digest
from hullsure.planning.steps import Answer, Failure, Plan, Round, Shared, Spent, is_out_of_time


class _WithAssumptions(TypedDict):
    assumptions: list[str]


_Key = TypeVar("_Key")
_Prepared = TypeVar("_Prepared", bound=PreparedJob)
_Result = TypeVar("_Result", bound=_WithAssumptions)


class Title(NamedTuple):
    """The name of a part in a remark: its sort, and which one it is if the ship has several."""

    sort: str
    which: str | None = None

    def __str__(self) -> str:
        return self.sort if self.which is None else f"{self.sort}, {self.which}"


@dataclass
class Ledger:
    """The remarks of the parts that have ended, and the budgets that ran out in them."""

    _assumptions: dict[Title, list[str]] = field(default_factory=dict)
    _warnings: dict[Title, list[str]] = field(default_factory=dict)
    _spent: set[Spent] = field(default_factory=set)

    def run(
        self,
        plan: Callable[[_Prepared], Plan[Answer[_Result]]],
        jobs: Mapping[_Key, _Prepared],
        title_of: Callable[[_Key], Title],
    ) -> Plan[dict[_Key, _Result]]:
        """The results of some jobs of one kind. The cases of a sweep share those that they have alike."""
        if not jobs:
            return {}
        steps = [Shared(digest(prepared.job.model_dump_json()), plan(prepared)) for prepared in jobs.values()]
        answers: list[Answer[_Result] | Failure] = yield Round(steps, tolerant=True)
        results = {}
        for key, answer in zip(jobs, answers, strict=True):
            title = title_of(key)
            if isinstance(answer, Failure):
                raise AnalysisError(answer.reason if is_out_of_time(answer) else f"{title}: {answer.reason}")
            results[key] = answer.result
            # A ship's assessment does not use the rules' moments.
            assumptions = [text for text in answer.result["assumptions"] if code_of(text) != OF_RULE_MOMENTS]
            self._assumptions.setdefault(title, []).extend(assumptions)
            self.warn(title, answer.warnings)
            if answer.spent:
                self._spent.add(answer.spent)
        return results

    def run_one(
        self, plan: Callable[[_Prepared], Plan[Answer[_Result]]], job: _Prepared, title: Title
    ) -> Plan[_Result]:
        """As `run`, for a part of which the ship has only one."""
        results = yield from self.run(plan, {None: job}, lambda _: title)
        return results[None]

    def warn(self, title: Title, warnings: Iterable[str]) -> None:
        """Add to the warnings of a part."""
        self._warnings.setdefault(title, []).extend(warnings)

    def spent(self) -> Spent | None:
        """The budget that ran out in any part; that of time, if both did."""
        return "seconds" if "seconds" in self._spent else next(iter(self._spent), None)

    def notes(self) -> Notes:
        """All the remarks, each after the title of its part. One that several parts make is made once."""
        return Notes().add(Notes(list(_titled(self._assumptions)), list(_titled(self._warnings))))


def _titled(remarks: Mapping[Title, Sequence[str]]) -> Iterator[str]:
    # Sorted, since the parts end in no fixed order.
    titles = sorted(remarks, key=str)
    for title in titles:
        for text in remarks[title]:
            makers = [maker for maker in titles if text in remarks[maker]]
            sorts = ", ".join(dict.fromkeys(maker.sort for maker in makers)).capitalize()
            yield reworded(text, f"{title if len(makers) == 1 else sorts}: {text}")
