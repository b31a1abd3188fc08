"""The intact frame, the branches of β-unzipping, and the mechanisms and paths that they reach."""

import itertools
import math
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np
import scipy.linalg  # noqa: F401  Its BLAS must be loaded before the threads are limited.
from scipy import special

from hullsure.frames import describing
from hullsure.frames.contacts import Contact, contacts
from hullsure.frames.data import MemberTraits
from hullsure.frames.exploring import Rated, descend, horizon, rated
from hullsure.frames.failure_modes import ChosenModel, Settings, choose_model
from hullsure.frames.first_hinges import allowable_load_factor, first_hinge_load_factor, first_hinges
from hullsure.frames.frame import Frame, Planes
from hullsure.frames.limit_analysis import LimitAnalysis, plastic_load_factor
from hullsure.frames.mechanisms import Mechanism, margins_of
from hullsure.frames.paths import Path, path_system
from hullsure.frames.sequences import sequence_load_factor
from hullsure.frames.unzipping import Branch, Expansion, Window, expand
from hullsure.planning.encoding import decode, encode
from hullsure.planning.task import task
from hullsure.reliability.series import added_probabilities, series_system

# A Mechanism, as it arrives.
Sent = list[Any]

_MOST_IN_SERIES = 1000
_FEW_IN_SERIES = 60


@lru_cache(maxsize=2)
def frame_from(text: str) -> Frame:
    """The search and the checks have different models, which share the frame."""
    return Frame(decode(text))


def prepare_frame(data: Any) -> Frame:
    return frame_from(encode(data))


@task("frames.model_failure_modes", version=2, prepare=prepare_frame)
def model_failure_modes(frame: Frame, *, traits: list[MemberTraits], settings: Settings) -> ChosenModel:
    return choose_model(frame, traits, settings)


@task("frames.find_contacts", version=1, prepare=prepare_frame)
def find_contacts(frame: Frame, *, most: int) -> list[Contact]:
    return list(itertools.islice(contacts(frame.data), most))


@task("frames.load_factors", version=2, prepare=prepare_frame)
def load_factors(
    frame: Frame, *, case: int, yield_loads: list[list[float]] | None = None
) -> dict[str, float]:
    """Multiples of the nominal loads. `yield_loads` has each member's force and moment at first yield."""
    if not frame.stands(case):
        return {"first_hinge": 0.0, "collapse": 0.0}
    factors = {"first_hinge": (first := first_hinge_load_factor(frame, case))}
    if frame.ductile:
        factors["collapse"] = plastic_load_factor(frame, case)
    else:
        factors["collapse"] = sequence_load_factor(frame, case, first_hinge=first)
    if yield_loads:
        squash, moments = np.array(yield_loads).T
        factors["allowable"] = allowable_load_factor(frame, case, squash_loads=squash, yield_moments=moments)
    return factors


@task("frames.first_failures", version=2, prepare=prepare_frame)
def first_failures(frame: Frame) -> dict[str, Any] | None:
    """The series system of the first hinges of all load cases; None if none can form."""
    planes = Planes(
        *map(
            np.concatenate,
            zip(*(first_hinges(frame, case).planes for case in range(frame.cases)), strict=True),
        )
    )
    if (least := float(planes.betas.min(initial=math.inf))) == math.inf:
        return None
    order = np.argsort(planes.betas.round(9), kind="stable")
    held = order[: min(max(np.count_nonzero(planes.betas < horizon(least)), 1), _MOST_IN_SERIES)]
    left_out = float(special.ndtr(-planes.betas[order[held.size :]]).sum())
    system = _series(planes.betas[held], planes.alphas[held])
    return {
        "beta": least,
        "system": system,
        "left_out": left_out,
        "count": held.size,
        "rough": bool(planes.rough.any()),
    }


@task("frames.rate_sites", version=2, prepare=prepare_frame)
def rate_sites(frame: Frame) -> list[tuple[int, float]]:
    """Each site that can yield, with the β of a first hinge there in the worst load case."""
    least = np.full(3 * frame.members, math.inf)
    for case in range(frame.cases):
        hinges = first_hinges(frame, case)
        np.minimum.at(least, frame.facets.site[hinges.facets], hinges.planes.betas)
    return [(site, float(least[site])) for site in np.unique(frame.facets.site).tolist()]


@task("frames.expand_branches", version=3, prepare=prepare_frame)
def expand_branches(frame: Frame, *, case: int, branches: list[list[Any]], window: list[Any]) -> Expansion:
    return expand(frame, case, [Branch(*branch) for branch in branches], Window(*window))


@task("frames.rate_mechanisms", version=3, prepare=prepare_frame)
def rate_mechanisms(frame: Frame, *, mechanisms: list[Sent]) -> list[Rated]:
    return rated(frame, _mechanisms(mechanisms))[0]


@task("frames.follow_leads", version=2, prepare=prepare_frame)
def follow_leads(frame: Frame, *, case: int, points: list[list[float]], beta: float) -> list[Rated]:
    """The exact mechanisms near these points, for hinges that also stretch or lie in spans."""
    return descend(LimitAnalysis(frame, case), frame, np.array(points).T.copy(), beta=beta, steps=2)


@task("frames.screen_mechanisms", version=3, prepare=prepare_frame)
def screen_mechanisms(frame: Frame, *, held: list[Sent], others: list[Sent]) -> list[float]:
    """The most that each of the others can add to the probability of those held."""
    (held_betas, held_alphas, _), (betas, alphas, _) = _planes(frame, held), _planes(frame, others)
    return list(added_probabilities(betas, alphas, held_betas=held_betas, held_alphas=held_alphas).tolist())


@task("frames.bound_mechanisms", version=4, prepare=prepare_frame)
def bound_mechanisms(frame: Frame, *, mechanisms: list[Sent]) -> dict[str, Any]:
    betas, alphas, rough = _planes(frame, mechanisms)
    return {"system": _series(betas, alphas), "rough": bool(rough.any())}


@task("frames.bound_paths", version=2, prepare=prepare_frame)
def bound_paths(
    frame: Frame, *, paths: list[Path], betas: list[float], means: list[list[float]], groups: list[int]
) -> dict[str, Any]:
    """The series system of these paths, and the probability of each group of them."""
    singles = special.ndtr(-np.array(betas))
    system, merged = path_system(
        frame, paths, singles=singles, means=np.array(means), groups=np.array(groups)
    )
    return {"system": asdict(system), "merged": merged.tolist()}


@task("frames.describe_paths", version=2, prepare=prepare_frame)
def describe_paths(frame: Frame, *, paths: list[Path], partway: int) -> list[dict[str, Any]]:
    return [describing.describe_path(frame, case, hinges, partway=partway) for case, hinges in paths]


@task("frames.describe_mechanisms", version=2, prepare=prepare_frame)
def describe_mechanisms(
    frame: Frame, *, mechanisms: list[Sent], most: int
) -> list[tuple[int, dict[str, Any]]]:
    """Those that are worth listing, each with its place."""
    given = _mechanisms(mechanisms)
    rows = describing.varied(frame, given, most)
    return list(zip(rows, describing.describe_mechanisms(frame, [given[row] for row in rows]), strict=True))


def _mechanisms(sent: list[Sent]) -> list[Mechanism]:
    return [Mechanism(*each) for each in sent]


def _planes(frame: Frame, sent: list[Sent]) -> Planes:
    return frame.planes(margins_of(frame, _mechanisms(sent)))


def _series(betas: Any, alphas: Any) -> dict[str, Any]:
    return asdict(series_system(betas, alphas, tolerance=2e-4 if len(betas) <= _FEW_IN_SERIES else 5e-3))
