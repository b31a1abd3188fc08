"""The check of a frame with brittle members: find where it collapses, and follow samples drawn there."""

import math

from hullsure.frames.unzipping import Ending
from hullsure.jobs.frame.plans.sampling import Checked, Goal, sampling_plan
from hullsure.jobs.frame.plans.work import Reply, Span, Work, part_of
from hullsure.jobs.frame.tasks.frame_checks import aim_sequences, sample_sequences
from hullsure.planning.steps import Model, OutOfTime, Plan, Round, Task

_ADAPTATIONS = 8
_FIRST_SAMPLES = 4000


def sequence_check_plan(
    work: Work, cases: list[int], goal: Goal, span: Span, *, paths: list[tuple[Ending, Reply]]
) -> Plan[Checked]:
    """`paths` are unzipping's, with their integrals."""
    checked, streams, seconds = Checked(), goal.streams(), work.sequence_seconds * len(cases)
    count = int(min(max(1.0 / seconds, 500), _FIRST_SAMPLES, (goal.allowed or math.inf) / (2 * _ADAPTATIONS)))
    task = work.task(
        aim_sequences,
        _ADAPTATIONS * count * seconds,
        cases=cases,
        starts=[path["mean"] for _, path in paths],
        beta=min((path["beta"] for _, path in paths), default=math.inf),
        seed=work.seed,
        batch=next(streams),
        count=count,
        steps=_ADAPTATIONS if count > 1 else 0,
    )
    replies = yield Round([task], part_of(span, 0, 0.2), out_of_time=OutOfTime.CUT)
    checked.spent = None if replies else "seconds"
    if not (replies and (aim := replies[0])):
        return checked

    checked.samples = _ADAPTATIONS * count
    checked.analyses = checked.samples * len(cases)
    checked.log_unit = aim["log_unit"]
    model = Model.of(
        aim | {"frame": work.model.text, "paths": [(each.case, each.hinges) for each, _ in paths]}
    )

    def make(count: int) -> Task:
        arguments = {"cases": cases, "log_unit": checked.log_unit, "seed": work.seed, "batch": next(streams)}
        return Task(sample_sequences, arguments | {"count": count}, count * seconds, model)

    yield from sampling_plan(
        checked, goal, make, first=_FIRST_SAMPLES, seconds_each=seconds, span=part_of(span, 0.2, 1)
    )
    return checked
