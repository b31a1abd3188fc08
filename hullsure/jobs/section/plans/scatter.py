"""The scatter of a random section's moment at each curvature (Chao and Ayyub's third example)."""

import numpy as np

from hullsure.errors import AnalysisError
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs.reliability.plans.work import BATCH_SECONDS, Work
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.section.answer import SampledMoments, ScatterRow
from hullsure.jobs.section.schema import SectionJob
from hullsure.jobs.section.tasks import sample_collapses
from hullsure.notes import Notes
from hullsure.planning.steps import UNFINISHED, OutOfTime, Plan, Spent, call, replies
from hullsure.sections.girder import SENSES, UPRIGHT
from hullsure.sections.records import Progress
from hullsure.sections.scatter import SamplingGrid, Tally, sampling_grid

_SAMPLES, _BATCHES_A_ROUND = 10_000, 16


def scatter_plan(
    job: SectionJob, section: MeshedSection, problem: Problem, nominal: dict[str, Progress], notes: Notes
) -> Plan[tuple[dict[str, SampledMoments], Spent | None]]:
    """Sample the moments about the `nominal` collapses, with the same samples in hogging and in sagging.

    It returns the statistics by sense, and the budget that cut the sampling short, if one did.
    """
    wanted, budget = job.samples or _SAMPLES, job.budget and job.budget.samples
    samples = min(wanted, budget or wanted)
    model, seconds = Work(problem, seed=job.seed, budget=None).model, 2 * section.girder.seconds
    batch_size = int(float(f"{max(BATCH_SECONDS / seconds, 1):.0e}"))
    grids = {sense: sampling_grid(nominal[sense]) for sense in UPRIGHT}
    tallies: dict[str, Tally] = {}
    drawn, reason = 0, None
    for first in range(0, samples, batch_size * _BATCHES_A_ROUND):
        starts = range(first, min(first + batch_size * _BATCHES_A_ROUND, samples), batch_size)
        tasks = [
            call(
                sample_collapses,
                batch_size * seconds,
                model,
                seed=job.seed,
                batch=start // batch_size,
                count=min(batch_size, samples - start),
                angle_deg=SENSES[sense],
                curvatures=grid.curvatures,
                scales=grid.scales,
            )
            for start in starts
            for sense, grid in grids.items()
        ]
        before, after = first / samples, min(starts[-1] + batch_size, samples) / samples
        batches = yield from replies(
            tasks, (0.05 + 0.95 * before, 0.05 + 0.95 * after), out_of_time=OutOfTime.CUT
        )
        # A batch counts only if it was finished in both senses.
        for start, hogging, sagging in zip(starts, batches[::2], batches[1::2], strict=False):
            drawn = min(start + batch_size, samples)
            for sense, batch in (("hog", hogging), ("sag", sagging)):
                tally, reason = Tally.from_plain(batch["tally"]), reason or batch["reason"]
                tallies[sense] = tallies[sense].plus(tally) if sense in tallies else tally
        if len(batches) < len(tasks):
            break
    if not drawn:
        raise AnalysisError(UNFINISHED.reason)
    statistics = {
        sense: _statistics(tallies[sense], grids[sense], nominal[sense], drawn) for sense in UPRIGHT
    }
    _warn_of_unsolved(statistics, drawn, reason, notes)
    if drawn < samples:
        return statistics, "seconds"
    return statistics, "samples" if samples < wanted else None


def _statistics(tally: Tally, grid: SamplingGrid, nominal: Progress, samples: int) -> SampledMoments:
    points = np.array([(row["curvature_per_m"], row["moment_knm"]) for row in nominal["curve"]], float).T
    nominal_knm = [nominal["moment_knm"], *np.interp(grid.curvatures, *points).tolist()]
    rows: list[ScatterRow] = [
        {"curvature_per_m": curvature, "nominal_knm": moment, **tally.describe(row, scale, samples)}
        for row, (curvature, moment, scale) in enumerate(
            zip([None, *grid.curvatures], nominal_knm, grid.scales, strict=True)
        )
    ]
    return SampledMoments(samples=samples, ultimate=rows[0], curve=rows[1:])


def _warn_of_unsolved(
    statistics: dict[str, SampledMoments], drawn: int, reason: str | None, notes: Notes
) -> None:
    rows = [row for moments in statistics.values() for row in (moments["ultimate"], *moments["curve"])]
    if unsolved := max(row["unsolved"] for row in rows):
        why = f" In the first, {reason}." if reason else ""
        notes.warn(
            f"Up to {unsolved:,} of the {drawn:,} samples have no moment, and the statistics are of "
            f"the others; see `unsolved`.{why}"
        )
