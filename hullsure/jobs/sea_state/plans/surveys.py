"""Survey all the conditions of a `sea_state` job, in slices. A name of None stands for the combination."""

from typing import Any, TypeAlias

from hullsure.jobs.sea_state.schema import SeaStateJob, responses_of
from hullsure.jobs.sea_state.tasks import survey
from hullsure.planning.steps import Model, Plan, Round, Task

# Those of one response, one for each slice.
Surveys: TypeAlias = list[dict[str, Any]]

_CONDITIONS_A_TASK = 300_000


def surveys_of(
    job: SeaStateJob,
    model: Model,
    size: int,
    names: list[str | None],
    *,
    keep: int,
    span: tuple[float, float],
) -> Plan[dict[str | None, Surveys]]:
    """Each slice keeps so many of its worst conditions."""
    # A combination needs each of its loads and each pair, and a search if it is not linear.
    costs = {
        name: 1 if name else 6 + 60 * any(response.nonlinear for response in responses_of(job).values())
        for name in names
    }
    slices = [
        (name, start, min(start + step, size))
        for name in names
        for step in [_CONDITIONS_A_TASK // costs[name]]
        for start in range(0, size, step)
    ]
    tasks = [
        Task(
            survey,
            {"name": name, "start": start, "stop": stop, "keep": keep},
            0.005 + 1e-6 * costs[name] * (stop - start),
            model,
        )
        for name, start, stop in slices
    ]
    surveys: dict[str | None, Surveys] = {name: [] for name in names}
    for (name, _, _), surveyed in zip(slices, (yield Round(tasks, span)), strict=True):
        surveys[name].append(surveyed)
    return surveys


def greatest_design(surveys: Surveys) -> float:
    """The greatest design extreme, in hogging or sagging."""
    return float(max(design for surveyed in surveys for design in surveyed["headings"]))


def greatest_conditions(surveys: Surveys) -> dict[str, tuple[int, float]]:
    """For each total and the slam rate, the number of the condition where it is greatest, and its value."""
    return {
        key: max((surveyed["greatest"][key] for surveyed in surveys), key=lambda pair: pair[1])
        for key in sorted(surveys[0]["greatest"])
    }
