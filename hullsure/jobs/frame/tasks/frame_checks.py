"""The sampled checks of unzipping."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

import numpy as np

from hullsure.frames.check import LimitAim, LimitBatch, LimitSampling
from hullsure.frames.exploring import RatedRow, directions, explore, explore_locally, horizon, starting_points
from hullsure.frames.frame import Frame
from hullsure.frames.mechanisms import MechanismRow
from hullsure.frames.paths import Path
from hullsure.frames.sequence_check import SequenceAim, adapted_mixture
from hullsure.frames.tally import Batch
from hullsure.jobs.frame.tasks.frames import frame_from_data, frame_from_text, mechanisms_from
from hullsure.planning.task import task
from hullsure.probability.sampler import Sampler
from hullsure.reliability.mixture import Mixture, MixtureData


class Explored(TypedDict):
    """The mechanisms that a search by limit analysis has met."""

    found: Sequence[RatedRow]
    # The limit analyses that it took.
    solves: int
    # The directions that were left out as too many, by all the parts of one load case together.
    skipped: NotRequired[int]


class LimitModel(TypedDict):
    """The model of the samples of a ductile frame."""

    # An encoded FrameData.
    frame: str
    # The known mechanisms, of which the first `unzipped` are unzipping's.
    mechanisms: Sequence[MechanismRow]
    unzipped: int


class SequenceDensity(TypedDict):
    """Where to sample a frame that is not ductile."""

    mixture: MixtureData
    # About the logarithm of Pf, which is the unit of the scores.
    log_unit: float


class SequenceModel(SequenceDensity):
    """The model of the samples of a frame that is not ductile."""

    # An encoded FrameData, and the failure paths that unzipping found.
    frame: str
    paths: list[Path]


@task("frame_checks.explore_directions", version=2, prepare=frame_from_data)
def explore_directions(frame: Frame, *, case: int, beta: float, most: int, part: int, parts: int) -> Explored:
    """Look for mechanisms along one part of the first `most` directions. `beta` is the least known."""
    rays = directions(frame, case, within=horizon(beta))
    mechanisms, solves = explore(frame, case, rays[part:most:parts], beta=beta)
    return Explored(found=mechanisms, solves=solves, skipped=max(len(rays) - most, 0))


@task("frame_checks.explore_strands", version=2, prepare=frame_from_data)
def explore_strands(frame: Frame, *, case: int, beta: float, part: int, parts: int) -> Explored:
    """Look for local mechanisms in one part of the runs of members from joint to joint."""
    mechanisms, solves = explore_locally(frame, case, slice(part, None, parts), beta=beta)
    return Explored(found=mechanisms, solves=solves)


def _limit_aim(model: LimitModel) -> LimitAim:
    return LimitAim(frame_from_text(model["frame"]), mechanisms_from(model["mechanisms"]), model["unzipped"])


@task("frame_checks.sample_limits", version=2, prepare=_limit_aim)
def sample_limits(
    aim: LimitAim,
    *,
    cases: list[int],
    gaps: list[float],
    log_unit: float,
    seed: int,
    batch: int,
    count: int,
    analysed: float,
    revealed: int,
) -> LimitBatch:
    """One batch of samples of a ductile frame, of which the share `analysed` gets a limit analysis."""
    sampling = LimitSampling(aim, cases, gaps=gaps, log_unit=log_unit)
    return sampling.run(Sampler(seed, batch).rng, count=count, solves=analysed * count, revealed=revealed)


@task("frame_checks.aim_sequences", version=2, prepare=frame_from_data)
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
) -> SequenceDensity | None:
    """Where to sample, from these points and those that a search finds. None if nothing collapses."""
    points = starting_points(frame, cases, np.array(starts).reshape(-1, frame.variables).T, beta=beta)
    if not points.size:
        return None
    rng = Sampler(seed, batch).rng
    mixture, log_unit = adapted_mixture(frame, cases, rng, points=points, count=count, steps=steps)
    return SequenceDensity(mixture=mixture.data(), log_unit=log_unit)


def _sequence_aim(model: SequenceModel) -> SequenceAim:
    return SequenceAim(frame_from_text(model["frame"]), Mixture.from_data(model["mixture"]), model["paths"])


@task("frame_checks.sample_sequences", version=2, prepare=_sequence_aim)
def sample_sequences(
    aim: SequenceAim, *, cases: list[int], log_unit: float, seed: int, batch: int, count: int
) -> Batch:
    """One batch of samples of a frame that is not ductile, each followed to collapse or to rest."""
    return Batch(tally=aim.sample(Sampler(seed, batch).rng, cases, count=count, log_unit=log_unit).data())
