"""The check of a frame with brittle members: find where it collapses, and follow samples drawn there."""

import math

from hullsure.frames.tally import Batch
from hullsure.jobs.frame.plans.paths import IntegratedPath
from hullsure.jobs.frame.plans.sampling import CheckGoal, CheckOutcome, sampling_plan
from hullsure.jobs.frame.plans.work import Work
from hullsure.jobs.frame.tasks.frame_checks import SequenceModel, aim_sequences, sample_sequences
from hullsure.planning.spans import Span, part_of
from hullsure.planning.steps import Model, OutOfTime, Plan, Task, call, replies

_ADAPTATIONS = 8
_FIRST_SAMPLES = 4000


def sequence_check_plan(
    work: Work, cases: list[int], goal: CheckGoal, span: Span, *, paths: list[IntegratedPath]
) -> Plan[CheckOutcome]:
    """Check a frame that is not ductile, starting from the `paths` that unzipping found."""
    check, streams, seconds = CheckOutcome(), goal.streams(), work.sequence_seconds * len(cases)
    count = int(min(max(1.0 / seconds, 500), _FIRST_SAMPLES, (goal.allowed or math.inf) / (2 * _ADAPTATIONS)))
    task = work.task(
        aim_sequences,
        _ADAPTATIONS * count * seconds,
        cases=cases,
        starts=[path.integral["mean"] for path in paths],
        beta=min((path.integral["beta"] for path in paths), default=math.inf),
        seed=work.seed,
        batch=next(streams),
        count=count,
        steps=_ADAPTATIONS if count > 1 else 0,
    )
    densities = yield from replies([task], part_of(span, 0, 0.2), out_of_time=OutOfTime.CUT)
    check.spent = None if densities else "seconds"
    if not (densities and (density := densities[0])):
        return check

    check.samples = _ADAPTATIONS * count
    check.analyses = check.samples * len(cases)
    check.log_unit = density["log_unit"]
    model = Model.of(
        SequenceModel(
            mixture=density["mixture"],
            log_unit=density["log_unit"],
            frame=work.model.text,
            paths=[(path.ending.case, path.ending.hinges) for path in paths],
        )
    )

    def make_batch(count: int) -> Task[Batch]:
        return call(
            sample_sequences,
            count * seconds,
            model,
            cases=cases,
            log_unit=check.log_unit,
            seed=work.seed,
            batch=next(streams),
            count=count,
        )

    yield from sampling_plan(
        check, goal, make_batch, first=_FIRST_SAMPLES, seconds_each=seconds, span=part_of(span, 0.2, 1)
    )
    return check
