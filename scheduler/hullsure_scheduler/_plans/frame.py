"""The plan of a `frame` job: unzip the frame, then bound the series system of the mechanisms found."""

import math
from collections.abc import Iterator
from typing import Any

from scipy import special

from hullsure._errors import AnalysisError
from hullsure.jobs._frame import FrameJob, Layout, layout_of
from hullsure.jobs._variables import law_assumptions, unused_warnings
from hullsure.probability._laws import Constant, all_normal
from hullsure_scheduler._plans.screening import screening_plan, ways
from hullsure_scheduler._plans.series import series_result, series_seconds
from hullsure_scheduler._plans.unzipping import Collapse, Findings, unzipping_plan
from hullsure_scheduler._steps import UNFINISHED, Answer, Model, OutOfTime, Plan, Round, Task
from hullsure_workers._tasks.frames import bound_mechanisms

_SEARCH_SHARE = 0.95
_LISTED = 50


def frame_plan(job: FrameJob) -> Plan[Answer]:
    layout = layout_of(job)
    model = Model.of(layout.data)
    findings = yield from unzipping_plan(layout, job.search, model, share=_SEARCH_SHARE)
    collapses = [collapse for collapse in findings.collapses if collapse.beta < math.inf]
    if not collapses and findings.out_of_time:
        raise AnalysisError(UNFINISHED.reason)
    if not collapses:
        raise AnalysisError(
            "unzipping found no mechanism that the loads can bring about (β below 20). They may be too "
            "small, or be carried by supports or axial forces alone, which bending hinges do not check"
        )

    major, remainder, unscreened = yield from screening_plan(collapses, model, at=_SEARCH_SHARE)
    if unscreened:
        findings.truncated = findings.out_of_time = True
    arguments = {"ways": ways(major), "described": _LISTED}
    task = Task(bound_mechanisms, arguments, series_seconds(len(major)), model)
    [bounded] = yield Round(
        [task], (_SEARCH_SHARE, 1.0), out_of_time=OutOfTime.FINISH, estimate=findings.so_far
    )
    result = {
        "method": "beta_unzipping",
        **series_result(bounded["system"], left_out=remainder),
        "first_hinge_beta": findings.first_hinge_beta,
        "mechanisms": [
            _mechanism(layout, collapse, *shape)
            for collapse, shape in zip(major, bounded["mechanisms"], strict=False)
        ],
        "search": {
            "levels": findings.levels,
            "branches": findings.branches,
            "mechanisms": len(collapses),
            "truncated": findings.truncated,
        },
        "assumptions": list(_assumptions(job, layout)),
    }
    warnings = [*_warnings(layout, findings), *unused_warnings(job.variables, layout.used)]
    return Answer(result, warnings, "seconds" if findings.out_of_time else None)


def _mechanism(
    layout: Layout, collapse: Collapse, rotations: list[float], margin: list[float]
) -> dict[str, Any]:
    terms = [
        (name, law, factor) for (name, law), factor in zip(layout.laws.items(), margin, strict=True) if factor
    ]
    return {
        "pf": float(special.ndtr(-collapse.beta)),
        "beta": collapse.beta,
        "hinges": [
            {"member": layout.sections[section][0], "node": layout.sections[section][1], "rotation": rotation}
            for section, rotation in zip(collapse.sections, rotations, strict=True)
        ],
        "margin": {name: factor for name, law, factor in terms if not isinstance(law, Constant)},
        "constant": math.fsum(factor * law.value for _, law, factor in terms if isinstance(law, Constant)),
    }


def _assumptions(job: FrameJob, layout: Layout) -> Iterator[str]:
    yield "Joints are rigid, displacements are small, and hinges are ductile and form only at nodes."
    yield "Hinges yield in bending alone: axial force, shear and buckling are not checked."
    yield from law_assumptions(layout.laws, correlated=bool(layout.data["pairs"]))
    for name, section in job.sections.items():
        moment = section.plastic_moment
        if not isinstance(moment, str) and moment.dist != "constant" and moment.per is None:
            yield f"Each member of section {name} has its own plastic moment (per: member)."


def _warnings(layout: Layout, findings: Findings) -> Iterator[str]:
    if findings.out_of_time:
        yield "Mechanisms may be missing. Take pf as a lower limit: the truth may lie far above the bounds."
    elif findings.truncated:
        yield (
            "The search was cut short by its budget, so mechanisms that matter may be missing. Take pf as a "
            "lower limit: the true value may lie far above the upper bound. A larger "
            "search.branches_per_level shows whether it still grows."
        )
    else:
        yield "The bounds cover the mechanisms found. One that Δβ pruned would add to Pf."
    if not all_normal(layout.laws.values()):
        yield (
            "Some variables are not normal, so each mechanism's probability is FORM's approximation. "
            "The bounds do not cover its error."
        )
