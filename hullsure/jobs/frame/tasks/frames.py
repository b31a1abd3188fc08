"""The intact frame, the branches of β-unzipping, and the mechanisms and paths that they reach."""

import itertools
from collections.abc import Sequence
from functools import lru_cache
from typing import TypedDict

import numpy as np
import scipy.linalg  # noqa: F401  Its BLAS must be loaded before the threads are limited.
from scipy import special

from hullsure.frames import describing
from hullsure.frames.branches import (
    Branch,
    BranchRow,
    ChildBranchRow,
    EndingRow,
    PrunedData,
    Window,
    WindowRow,
)
from hullsure.frames.contacts import ContactRow, contacts
from hullsure.frames.data import FrameData, MemberTraits
from hullsure.frames.describing import MechanismShape, PathIntegral
from hullsure.frames.exploring import RatedRow, descend, rated
from hullsure.frames.failure_modes import ChosenModel, Settings, choose_model
from hullsure.frames.first_hinges import site_betas
from hullsure.frames.frame import Frame, Planes
from hullsure.frames.limit_analysis import LimitAnalysis
from hullsure.frames.load_factors import LoadFactors, YieldLoads, load_factors_of
from hullsure.frames.mechanisms import Mechanism, MechanismRow, margins_of
from hullsure.frames.paths import Path, path_system
from hullsure.frames.systems import FirstFailures, SeriesData, first_failure_system, in_series, series_data
from hullsure.frames.unzipping import expand
from hullsure.planning.encoding import decode, encode
from hullsure.planning.task import task
from hullsure.reliability.series import added_probabilities


class ExpandedBranches(TypedDict):
    """The fields of `Expansion`, as plain data. `offshoots` are its `children`."""

    points: list[list[float]]
    offshoots: Sequence[ChildBranchRow]
    endings: Sequence[EndingRow]
    mechanisms: Sequence[MechanismRow]
    leads: list[tuple[list[int], list[float]]]
    pruned: dict[str, PrunedData]


class MechanismSystem(TypedDict):
    """Mechanisms in series."""

    system: SeriesData
    # Whether FORM failed on some margin.
    rough: bool


class PathSystem(TypedDict):
    """Failure paths in series."""

    system: SeriesData
    # The probability of each group of paths.
    merged: list[float]


@lru_cache(maxsize=2)
def frame_from_text(text: str) -> Frame:
    """The frame of an encoded `FrameData`. It is kept, since the models of the search and checks share it."""
    return Frame(decode(text))


def frame_from_data(data: FrameData) -> Frame:
    """The frame that a task's model describes."""
    return frame_from_text(encode(data))


def mechanisms_from(rows: Sequence[MechanismRow]) -> list[Mechanism]:
    """Mechanisms that have travelled as plain data, with the names of their fields again."""
    return [Mechanism(*row) for row in rows]


@task("frames.model_failure_modes", version=2, prepare=frame_from_data)
def model_failure_modes(frame: Frame, *, traits: list[MemberTraits], settings: Settings) -> ChosenModel:
    """Choose whether axial force, shear and buckling enter the model, and measure what is left out."""
    return choose_model(frame, traits, settings)


@task("frames.find_contacts", version=1, prepare=frame_from_data)
def find_contacts(frame: Frame, *, most: int) -> list[ContactRow]:
    """The first places where parts touch in the drawing but are not joined."""
    return list(itertools.islice(contacts(frame.data), most))


@task("frames.load_factors", version=2, prepare=frame_from_data)
def load_factors(frame: Frame, *, case: int, yield_loads: Sequence[YieldLoads] | None = None) -> LoadFactors:
    """The multiples of the nominal loads that bring first yield and collapse, in one load case."""
    return load_factors_of(frame, case, yield_loads)


@task("frames.first_failures", version=2, prepare=frame_from_data)
def first_failures(frame: Frame) -> FirstFailures | None:
    """The series system of the first hinges of all load cases; None if none can form."""
    return first_failure_system(frame)


@task("frames.rate_sites", version=2, prepare=frame_from_data)
def rate_sites(frame: Frame) -> list[tuple[int, float]]:
    """Each site that can yield, with the β of a first hinge there in the worst load case."""
    return site_betas(frame)


@task("frames.expand_branches", version=3, prepare=frame_from_data)
def expand_branches(
    frame: Frame, *, case: int, branches: Sequence[BranchRow], window: WindowRow
) -> ExpandedBranches:
    """Take a bundle of branches one level further."""
    expansion = expand(frame, case, [Branch(*branch) for branch in branches], Window(*window))
    return ExpandedBranches(
        points=expansion.points,
        offshoots=expansion.children,
        endings=expansion.endings,
        mechanisms=expansion.mechanisms,
        leads=expansion.leads,
        pruned={cause: pruned.data() for cause, pruned in expansion.pruned.items()},
    )


@task("frames.rate_mechanisms", version=3, prepare=frame_from_data)
def rate_mechanisms(frame: Frame, *, mechanisms: Sequence[MechanismRow]) -> Sequence[RatedRow]:
    """The β of each mechanism that the loads can bring about."""
    return rated(frame, mechanisms_from(mechanisms))[0]


@task("frames.follow_leads", version=2, prepare=frame_from_data)
def follow_leads(
    frame: Frame, *, case: int, points: Sequence[list[float]], beta: float
) -> Sequence[RatedRow]:
    """The exact mechanisms near these points, for hinges that also stretch or lie in spans."""
    return descend(LimitAnalysis(frame, case), frame, np.array(points).T.copy(), beta=beta, steps=2)


@task("frames.screen_mechanisms", version=3, prepare=frame_from_data)
def screen_mechanisms(
    frame: Frame, *, held: Sequence[MechanismRow], others: Sequence[MechanismRow]
) -> list[float]:
    """The most that each of the others can add to the probability of those held."""
    (held_betas, held_alphas, _), (betas, alphas, _) = _planes(frame, held), _planes(frame, others)
    return list(added_probabilities(betas, alphas, held_betas=held_betas, held_alphas=held_alphas).tolist())


@task("frames.bound_mechanisms", version=4, prepare=frame_from_data)
def bound_mechanisms(frame: Frame, *, mechanisms: Sequence[MechanismRow]) -> MechanismSystem:
    """The series system of these mechanisms."""
    betas, alphas, rough = _planes(frame, mechanisms)
    return MechanismSystem(system=in_series(betas, alphas), rough=bool(rough.any()))


@task("frames.bound_paths", version=2, prepare=frame_from_data)
def bound_paths(
    frame: Frame, *, paths: list[Path], betas: list[float], means: list[list[float]], groups: list[int]
) -> PathSystem:
    """The series system of these paths, and the probability of each group of them."""
    singles = special.ndtr(-np.array(betas))
    system, merged = path_system(
        frame, paths, singles=singles, means=np.array(means), groups=np.array(groups)
    )
    return PathSystem(system=series_data(system), merged=merged.tolist())


@task("frames.describe_paths", version=2, prepare=frame_from_data)
def describe_paths(frame: Frame, *, paths: Sequence[Path], partway: int) -> list[PathIntegral]:
    """The integral of each path, and those of its first `partway` steps."""
    return [describing.describe_path(frame, case, hinges, partway=partway) for case, hinges in paths]


@task("frames.describe_mechanisms", version=2, prepare=frame_from_data)
def describe_mechanisms(
    frame: Frame, *, mechanisms: Sequence[MechanismRow], most: int
) -> list[tuple[int, MechanismShape]]:
    """The shapes of the mechanisms that are worth listing, each with its place in `mechanisms`."""
    candidates = mechanisms_from(mechanisms)
    rows = describing.varied(frame, candidates, most)
    shapes = describing.describe_mechanisms(frame, [candidates[row] for row in rows])
    return list(zip(rows, shapes, strict=True))


def _planes(frame: Frame, mechanisms: Sequence[MechanismRow]) -> Planes:
    return frame.planes(margins_of(frame, mechanisms_from(mechanisms)))
