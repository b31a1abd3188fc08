"""The sampled checks of unzipping."""

from typing import Any

import numpy as np

from hullsure.frames.check import Aim, Sampling
from hullsure.frames.exploring import FARTHEST, collapse_points, directions, explore, explore_locally, horizon
from hullsure.frames.frame import Frame
from hullsure.frames.mechanisms import Mechanism
from hullsure.frames.sequence_check import SequenceAim, adapted_mixture
from hullsure.jobs.frame.tasks.frames import frame_from, prepare_frame
from hullsure.planning.task import task
from hullsure.probability.sampler import Sampler
from hullsure.reliability.mixture import Mixture


@task("frame_checks.explore_directions", version=2, prepare=prepare_frame)
def explore_directions(
    frame: Frame, *, case: int, beta: float, most: int, part: int, parts: int
) -> dict[str, Any]:
    """One part of the first `most` directions. `beta` is the least that is known."""
    rays = directions(frame, case, within=horizon(beta))
    found, solves = explore(frame, case, rays[part:most:parts], beta=beta)
    return {"found": found, "solves": solves, "skipped": max(len(rays) - most, 0)}


@task("frame_checks.explore_strands", version=2, prepare=prepare_frame)
def explore_strands(frame: Frame, *, case: int, beta: float, part: int, parts: int) -> dict[str, Any]:
    found, solves = explore_locally(frame, case, slice(part, None, parts), beta=beta)
    return {"found": found, "solves": solves}


def _aim(data: dict[str, Any]) -> Aim:
    return Aim(frame_from(data["frame"]), [Mechanism(*each) for each in data["mechanisms"]], data["unzipped"])


@task("frame_checks.sample_limits", version=2, prepare=_aim)
def sample_limits(
    aim: Aim,
    *,
    cases: list[int],
    gaps: list[float],
    log_unit: float,
    seed: int,
    batch: int,
    count: int,
    analysed: float,
    revealed: int,
) -> dict[str, Any]:
    """`analysed` is the share of the samples that get a limit analysis."""
    sampling = Sampling(aim, cases, gaps=gaps, log_unit=log_unit)
    return sampling.run(Sampler(seed, batch).rng, count=count, solves=analysed * count, revealed=revealed)


@task("frame_checks.aim_sequences", version=2, prepare=prepare_frame)
def aim_sequences(
    frame: Frame,
    *,
    cases: list[int],
    starts: list[list[float]],
    beta: float,
    seed: int,
    batch: int,
    count: int,
    steps: int,
) -> dict[str, Any] | None:
    """Where to sample, from these points and those that a search finds. None if nothing collapses."""
    found = [collapse_points(frame, case, directions(frame, case, within=horizon(beta))) for case in cases]
    points = np.hstack([*found, np.array(starts).reshape(-1, frame.variables).T])
    points = points[:, np.linalg.norm(points, axis=0) <= FARTHEST]
    if not points.size:
        return None
    rng = Sampler(seed, batch).rng
    mixture, log_unit = adapted_mixture(frame, cases, rng, points=points, count=count, steps=steps)
    return {"mixture": mixture.data(), "log_unit": log_unit}


def _sequence_aim(data: dict[str, Any]) -> SequenceAim:
    return SequenceAim(frame_from(data["frame"]), Mixture.from_data(data["mixture"]), data["paths"])


@task("frame_checks.sample_sequences", version=2, prepare=_sequence_aim)
def sample_sequences(
    aim: SequenceAim, *, cases: list[int], log_unit: float, seed: int, batch: int, count: int
) -> dict[str, Any]:
    return {"tally": aim.sample(Sampler(seed, batch).rng, cases, count=count, log_unit=log_unit).data()}
