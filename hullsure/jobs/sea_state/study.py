"""The conditions and the responses of a `sea_state` job, as the model that its tasks share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import (
    given_keys,
)
from hullsure.jobs._common.sea.climate import WaveClimate, require_periods
from hullsure.jobs._common.sea.life_building import (
    require_directions,
)
from hullsure.jobs._common.sea.seaway import sea_of
from hullsure.jobs._common.sea.steepness import remark_on_unused_limit
from hullsure.jobs.sea_state.schema import (
    COMPASS_KEYS,
    PERIOD_KEYS,
    Combine,
    SeaStateJob,
    response_path,
    responses_of,
)
from hullsure.jobs.sea_state.sources import plain_response, require_phases, source_for
from hullsure.limits import Limit
from hullsure.notes import Notes
from hullsure.sea.extremes import DURATION_HOURS, RISK
from hullsure.sea.moments import Sea
from hullsure.sea.safeguards import FULLY_DEVELOPED, check_source, default_speed_m_s, remark_on_steep_sea
from hullsure.sea.sources import Source
from hullsure.sea.spectra import Period
from hullsure.sea.steepness import DEFAULT_LIMIT, SteepnessLimit
from hullsure.sea.waves import KNOT, developed_height_m, developed_period_s, heading_of


@dataclass(frozen=True)
class Study:
    """What the workers need, and what the result must say."""

    model: dict[str, Any]
    sources: dict[str, Source]
    size: int
    notes: Notes
    # The same study with no limit on steepness, if its seas are modelled.
    unlimited: dict[str, Any] | None


def study_of(job: SeaStateJob, climate: WaveClimate | None, files: DataFiles) -> Study:
    """The study of a job whose `sea_states`, if it has any, are those of `climate`."""
    notes, sources, responses = Notes(), {}, {}
    for name, response in responses_of(job).items():
        with below(*response_path(job, name)):
            sources[name] = source_for(response, job.ship, job.motions, files, notes)
            responses[name] = plain_response(response, sources[name], job.ship, notes)
    waves = {name: source for name, source in sources.items() if responses[name]["source"]}
    sea = sea_of(job, job.sea_states, waves.values(), notes if waves else Notes(), power=None)
    speeds = [speed * KNOT for speed in job.speed_knots or ()] or [
        default_speed_m_s(waves.values(), notes) if waves else 0
    ]
    states = _sea_states(job, climate, sea, job.steepness_limit or DEFAULT_LIMIT, notes if waves else Notes())
    headings = _headings(job)
    means = np.arange(360.0) if states["waves_from"] else np.array(headings) % 360
    for name, source in waves.items():
        check_source(
            source,
            sea,
            speeds,
            means,
            notes,
            (*response_path(job, name), *given_keys(responses_of(job)[name], "rao")),
        )
    if job.duration_hours is None:
        notes.assume(f"A sea state lasts {DURATION_HOURS} hours.")
    if job.risk is None:
        notes.assume(f"The design extreme is exceeded with a probability of {RISK}.")
    model = states | {
        "sea": sea,
        "headings": headings,
        "speeds_m_s": speeds,
        "seconds": 3600 * (job.duration_hours or DURATION_HOURS),
        "risk": job.risk or RISK,
        "encounters": job.encounters,
        "responses": responses,
        "combine": job.combine and _combination(job.combine, sources, responses, notes),
    }
    size = size_of(model)
    Limit.CONDITIONS.check(size * len(responses))
    Limit.VALUES.check(min(size, job.listed) * len(responses), "listed")
    unlimited = None
    if climate and climate.statistics.modelled:
        unlimited = model | _sea_states(job, climate, sea, "none", Notes())
    else:
        remark_on_unused_limit(job.steepness_limit, notes)
    return Study(model, sources, size, notes, unlimited)


def size_of(model: dict[str, Any]) -> int:
    """The number of conditions in a study's model."""
    periods = 1 if model["paired"] else len(model["peak_periods_s"])
    return len(model["heights_m"]) * periods * len(model["headings"]) * len(model["speeds_m_s"])


def _sea_states(
    job: SeaStateJob, climate: WaveClimate | None, sea: Sea, limit: SteepnessLimit, notes: Notes
) -> dict[str, Any]:
    waves_from: Floats | None = None
    period: Period = "tz"
    paired = not (keys := given_keys(job, *PERIOD_KEYS))
    if climate:
        with below("sea_states"):
            require_periods(climate)
        notes.add(climate.notes)
        states = climate.statistics.sea_states(limit, sea.spectrum)
        met = np.ones(len(states.shares), dtype=bool)
        if job.course_deg and not given_keys(job, *COMPASS_KEYS):
            with below("course_deg"):
                require_directions(climate, notes)
            assert states.waves_from is not None
            met = np.isfinite(states.waves_from)
            waves_from = states.waves_from[met]
        heights, periods, period = states.heights_m[met], states.periods_s[met], states.period
    else:
        winds = job.wind_speed_knots and developed_height_m(KNOT * np.array(job.wind_speed_knots)).tolist()
        heights = np.array(winds or job.wave_height_m or [0.0])
        if keys:
            periods, period = np.array(getattr(job, keys[0])), PERIOD_KEYS[keys[0]]
        else:
            periods = developed_period_s(heights)
            notes.assume(FULLY_DEVELOPED)
    peaks = periods * sea.spectrum.to_peak(period)
    if keys:
        remark_on_steep_sea(heights, periods, peaks / sea.spectrum.to_peak("tz"), notes)
    return {
        "heights_m": heights.tolist(),
        "peak_periods_s": peaks.tolist(),
        "paired": paired,
        "waves_from": None if waves_from is None else waves_from.tolist(),
    }


def _headings(job: SeaStateJob) -> list[float]:
    """The courses, if each sea state has its own direction."""
    bearings = job.waves_from_deg or [bearing + 180 for bearing in job.waves_towards_deg or ()]
    if not bearings:
        return job.heading_deg or job.course_deg or [0.0]
    Limit.VALUES.check(len(bearings) * len(job.course_deg or ()), "course_deg")
    return (
        heading_of(course=np.array(job.course_deg)[:, None], waves_from=np.array(bearings)).ravel().tolist()
    )


def _combination(
    combine: Combine, sources: dict[str, Source], responses: dict[str, Any], notes: Notes
) -> dict[str, Any]:
    loads = [sources[name] for name in combine.loads]
    if len(units := {load.unit or "no stated unit" for load in loads}) > 1:
        advice = "turn each into a stress with section_modulus_m3 or factor"
        raise FieldError(f"adds loads in {' and '.join(sorted(units))}; {advice}", "combine")
    if combine.correlations is None:
        require_phases(loads, ("combine",), ". Or give their `correlations`")
        if sea_side_unknown := [
            n
            for n, load in zip(combine.loads, loads, strict=True)
            if any(not f.quantity for f in load.functions)
        ]:
            notes.assume(
                f"Where it is mirrored, {sea_side_unknown[0]} is the same in seas from either side; "
                "`quantity` says otherwise."
            )
    if any(responses[name]["nonlinearity"] for name in combine.loads):
        notes.assume(f"Non-linear loads are combined by the {combine.method} method.")
    return {"loads": combine.loads, "correlations": combine.matrix(), "method": combine.method}
