"""Slices of a sweep over sea states, headings and speeds. A name of None stands for the combination."""

from typing import Any

import numpy as np

from hullsure.planning.task import task
from hullsure.sea.short_term import Conditions, Findings, ShortTerm

# These may be greatest in another condition than the one with the worst wave load.
_GREATEST_OF = ("whipping_hog", "whipping_sag", "total_hog", "total_sag", "slams_per_hour")


def _findings(study: ShortTerm, name: str | None, at: Conditions) -> Findings:
    return study.combination(at) if name is None else study.response(name, at)


@task("sea_states.survey", version=2, prepare=ShortTerm)
def survey(study: ShortTerm, *, name: str | None, start: int, stop: int, keep: int) -> dict[str, Any]:
    """The worst conditions, the greatest design extreme at each heading, and how many are in doubt."""
    at = study.conditions(np.arange(start, stop))
    found = _findings(study, name, at)
    governing = found.governing
    candidates = np.flatnonzero(
        governing >= np.partition(governing, -min(keep, stop - start))[-min(keep, stop - start)]
    )
    worst = candidates[np.argsort(-governing[candidates], kind="stable")[:keep]]
    by_heading = np.zeros(at.heading_numbers.max() + 1)
    np.maximum.at(by_heading, at.heading_numbers, governing)
    return {
        "worst": list(zip((start + worst).tolist(), governing[worst].tolist(), strict=True)),
        "headings": by_heading.tolist(),
        "greatest": {
            key: [start + int(column.argmax()), float(column.max())]
            for key in _GREATEST_OF
            if (column := found.columns.get(key)) is not None
        },
        "doubts": {cause: int(flags.sum()) for cause, flags in found.doubts.items()},
    }


@task("sea_states.describe", version=2, prepare=ShortTerm)
def describe(study: ShortTerm, *, name: str | None, numbers: list[int]) -> dict[str, list[float]]:
    at = study.conditions(np.array(numbers))
    return {
        key: column.tolist()
        for key, column in (study.labels(at) | _findings(study, name, at).columns).items()
    }


@task("sea_states.equivalent_wave", version=1, prepare=ShortTerm)
def equivalent_wave(study: ShortTerm, *, name: str, number: int) -> dict[str, Any] | None:
    return study.equivalent_wave(name, number)
