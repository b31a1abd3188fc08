"""The scatter of a random section's moment at each curvature (Chao and Ayyub's third example)."""

from typing import Any

import numpy as np

from hullsure.errors import AnalysisError
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs.reliability.plans.work import BATCH_SECONDS, Work
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.section.schema import SectionJob
from hullsure.jobs.section.tasks import sample_collapses
from hullsure.notes import Notes
from hullsure.planning.steps import UNFINISHED, OutOfTime, Plan, Round, Spent, Task
from hullsure.sections.girder import SENSES
from hullsure.sections.scatter import Tally

_SAMPLES, _CURVATURES, _BATCHES_A_ROUND = 10_000, 20, 16


def scatter_plan(
    job: SectionJob,
    section: MeshedSection,
    problem: Problem,
    nominal: dict[str, dict[str, Any]],
    notes: Notes,
) -> Plan[tuple[dict[str, Any], Spent | None]]:
    """Hogging and sagging have the same samples."""
    wanted, budget = job.samples or _SAMPLES, job.budget and job.budget.samples
    samples = min(wanted, budget or wanted)
    model, seconds = Work(problem, seed=job.seed, budget=None).model, 2 * section.girder.seconds
    size = int(float(f"{max(BATCH_SECONDS / seconds, 1):.0e}"))
    grids = {sense: _grid(nominal[sense]) for sense in ("hog", "sag")}
    tallies: dict[str, Tally] = {}
    drawn, reason = 0, None
    for first in range(0, samples, size * _BATCHES_A_ROUND):
        starts = range(first, min(first + size * _BATCHES_A_ROUND, samples), size)
        tasks = [
            Task(
                sample_collapses,
                {
                    "seed": job.seed,
                    "batch": start // size,
                    "count": min(size, samples - start),
                    "angle_deg": SENSES[sense],
                }
                | grid,
                size * seconds,
                model,
            )
            for start in starts
            for sense, grid in grids.items()
        ]
        span = first / samples, min(starts[-1] + size, samples) / samples
        replies = yield Round(
            tasks, (0.05 + 0.95 * span[0], 0.05 + 0.95 * span[1]), out_of_time=OutOfTime.CUT
        )
        for start, pair in zip(starts, zip(replies[::2], replies[1::2], strict=False), strict=False):
            drawn = min(start + size, samples)
            for sense, reply in zip(grids, pair, strict=True):
                tally, reason = Tally.from_plain(reply["tally"]), reason or reply["reason"]
                tallies[sense] = tallies[sense].plus(tally) if sense in tallies else tally
        if len(replies) < len(tasks):
            break
    if not drawn:
        raise AnalysisError(UNFINISHED.reason)
    found = {sense: _statistics(tallies[sense], grid, nominal[sense], drawn) for sense, grid in grids.items()}
    if unsolved := max(
        row["unsolved"] for each in found.values() for row in (each["ultimate"], *each["curve"])
    ):
        notes.warn(
            f"Up to {unsolved:,} of the {drawn:,} samples have no moment, and the statistics are of "
            "the others; "
            f"see `unsolved`.{f' In the first, {reason}.' * bool(reason)}"
        )
    return found, "seconds" if drawn < samples else "samples" if samples < wanted else None


def _grid(nominal: dict[str, Any]) -> dict[str, list[float]]:
    """The curvatures, and the moment that each one's classes are scaled by."""
    solved = [
        (row["curvature_per_m"], row["moment_knm"])
        for row in nominal["curve"]
        if (row["moment_knm"] or 0) > 0
    ]
    curvatures, moments = np.transpose([(0, 0), *solved])
    chosen = np.linspace(0, curvatures[-1], _CURVATURES + 1)[1:]
    scales = np.maximum(
        np.interp(chosen, curvatures, moments),
        np.maximum.accumulate(np.interp(chosen, curvatures, moments)) / 2,
    )
    return {"curvatures": chosen.tolist(), "scales": [nominal["moment_knm"], *scales.tolist()]}


def _statistics(
    tally: Tally, grid: dict[str, list[float]], nominal: dict[str, Any], samples: int
) -> dict[str, Any]:
    known = np.array([(row["curvature_per_m"], row["moment_knm"]) for row in nominal["curve"]], float).T
    nominals = [nominal["moment_knm"], *np.interp(grid["curvatures"], *known).tolist()]
    ultimate, *curve = (
        {"curvature_per_m": curvature, "nominal_knm": moment} | tally.describe(row, scale, samples)
        for row, (curvature, moment, scale) in enumerate(
            zip([None, *grid["curvatures"]], nominals, grid["scales"], strict=True)
        )
    )
    return {"samples": samples, "ultimate": ultimate, "curve": curve}
