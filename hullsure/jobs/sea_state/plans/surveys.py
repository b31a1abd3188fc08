"""Survey all the conditions of a `sea_state` job, in slices. A name of None stands for the combination."""

import heapq
import itertools
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from hullsure.jobs.sea_state.schema import SeaStateJob, responses_of
from hullsure.jobs.sea_state.tasks import SliceSurvey, survey
from hullsure.planning.steps import Model, Plan, call, replies

_CONDITIONS_A_TASK = 300_000


class Greatest(NamedTuple):
    """The greatest value of a figure, and the number of the condition that has it."""

    number: int
    value: float


@dataclass(frozen=True)
class Survey:
    """What stands out among all the conditions of one response."""

    slices: list[SliceSurvey]

    def worst(self, count: int) -> list[int]:
        """The numbers of the conditions with the greatest design extremes, the worst first."""
        ranked = ((-design, number) for part in self.slices for number, design in part["worst"])
        return [number for _, number in heapq.nsmallest(count, ranked)]

    @property
    def design(self) -> float:
        """The greatest design extreme, in hogging or sagging."""
        return float(max(design for part in self.slices for design in part["headings"]))

    @property
    def design_by_heading(self) -> list[float]:
        """The greatest design extreme at each of the study's headings."""
        by_slice = (part["headings"] for part in self.slices)
        return [max(designs) for designs in itertools.zip_longest(*by_slice, fillvalue=0.0)]

    @property
    def greatest(self) -> dict[str, Greatest]:
        """The greatest of each total, and of the slam rate."""
        return {
            key: Greatest(*max((part["greatest"][key] for part in self.slices), key=lambda pair: pair[1]))
            for key in sorted(self.slices[0]["greatest"])
        }

    @property
    def flagged(self) -> Counter[str]:
        """The number of conditions that deserve each warning, by its cause."""
        counts = Counter[str]()
        for part in self.slices:
            counts.update(part["doubts"])
        return counts


Surveys: TypeAlias = dict[str | None, Survey]


def survey_plan(
    job: SeaStateJob,
    model: Model,
    size: int,
    names: list[str | None],
    *,
    keep: int,
    span: tuple[float, float],
) -> Plan[Surveys]:
    """Survey the `size` conditions of each named response. Each slice keeps so many of its worst."""
    owners, tasks = [], []
    for name in names:
        cost = _relative_cost(job, name)
        step = _CONDITIONS_A_TASK // cost
        for start in range(0, size, step):
            stop = min(start + step, size)
            seconds = 0.005 + 1e-6 * cost * (stop - start)
            owners.append(name)
            tasks.append(call(survey, seconds, model, name=name, start=start, stop=stop, keep=keep))
    surveys = {name: Survey([]) for name in names}
    for name, surveyed in zip(owners, (yield from replies(tasks, span)), strict=True):
        surveys[name].slices.append(surveyed)
    return surveys


def _relative_cost(job: SeaStateJob, name: str | None) -> int:
    if name:
        return 1
    # A combination needs each of its loads and each pair, and a search if it is not linear.
    return 66 if any(response.nonlinear for response in responses_of(job).values()) else 6
