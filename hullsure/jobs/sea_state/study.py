"""The conditions and the responses of a `sea_state` job, as the model that its tasks share."""

from dataclasses import dataclass

import numpy as np

from hullsure.errors import FieldError, below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import given_keys
from hullsure.jobs._common.sea.climate import PreparedClimate, require_periods
from hullsure.jobs._common.sea.life_building import require_directions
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
from hullsure.jobs.sea_state.sources import require_phases, response_model, source_for
from hullsure.limits import Limit
from hullsure.notes import Notes
from hullsure.sea.extremes import DURATION_HOURS, RISK
from hullsure.sea.moments import Sea
from hullsure.sea.safeguards import (
    FULLY_DEVELOPED,
    check_source,
    default_speed_m_s,
    is_interpolated,
    remark_on_steep_sea,
)
from hullsure.sea.short_term_model import (
    CombinationModel,
    ResponseModel,
    SeaStatesModel,
    ShortTermModel,
    condition_count,
)
from hullsure.sea.sources import Source
from hullsure.sea.steepness import DEFAULT_LIMIT, SteepnessLimit
from hullsure.sea.waves import KNOT, developed_height_m, developed_period_s, heading_of


@dataclass(frozen=True)
class Study:
    """What the workers need to know of a job, and what its result must say of that.

    Attributes:
        sources: That of each response, by its name.
        size: The number of conditions.
        unlimited: The same model with no limit on steepness, if its seas are modelled and not observed.
        is_interpolated: Whether the job's `interpolation` can change any response.
    """

    model: ShortTermModel
    sea: Sea
    sources: dict[str, Source]
    size: int
    notes: Notes
    unlimited: ShortTermModel | None
    is_interpolated: bool


def study_of(job: SeaStateJob, climate: PreparedClimate | None, files: DataFiles) -> Study:
    """The study of a job whose `sea_states`, if it has any, are those of `climate`."""
    notes, sources, responses = Notes(), {}, {}
    for name, response in responses_of(job).items():
        with below(*response_path(job, name)):
            sources[name] = source_for(response, job.ship, job.motions, files, notes)
            responses[name] = response_model(response, sources[name], job.ship, notes)
    spectral = {name: source for name, source in sources.items() if responses[name]["source"]}
    # What is assumed of the sea does not concern responses that are given by their standard deviation.
    sea_notes = notes if spectral else Notes()
    sea = sea_of(job, job.sea_states, spectral.values(), sea_notes, power=None)
    speeds_m_s = _speeds_m_s(job, list(spectral.values()), notes)
    states = _sea_states(job, climate, sea, job.steepness_limit or DEFAULT_LIMIT, sea_notes)
    headings = _headings(job)
    mean_headings = np.arange(360.0) if states["waves_from"] else np.array(headings) % 360
    for name, source in spectral.items():
        path = (*response_path(job, name), *given_keys(responses_of(job)[name], "rao"))
        check_source(source, sea, speeds_m_s, mean_headings, notes, path)
    if job.duration_hours is None:
        notes.assume(f"A sea state lasts {DURATION_HOURS} hours.")
    if job.risk is None:
        notes.assume(f"The design extreme is exceeded with a probability of {RISK}.")
    model: ShortTermModel = {
        **states,
        "sea": sea,
        "headings": headings,
        "speeds_m_s": speeds_m_s,
        "seconds": 3600 * (job.duration_hours or DURATION_HOURS),
        "risk": job.risk or RISK,
        "encounters": job.encounters,
        "responses": responses,
        "combine": _combination(job.combine, sources, responses, notes) if job.combine else None,
    }
    size = condition_count(model)
    Limit.CONDITIONS.check(size * len(responses))
    Limit.VALUES.check(min(size, job.listed) * len(responses), "listed")
    unlimited: ShortTermModel | None = None
    if climate and climate.statistics.modelled:
        unlimited = {**model, **_sea_states(job, climate, sea, "none", Notes())}
    else:
        remark_on_unused_limit(job.steepness_limit, notes)
    interpolated = any(is_interpolated(source, sea, mean_headings) for source in spectral.values())
    return Study(model, sea, sources, size, notes, unlimited, interpolated)


def _speeds_m_s(job: SeaStateJob, spectral: list[Source], notes: Notes) -> list[float]:
    if job.speed_knots:
        return [speed * KNOT for speed in job.speed_knots]
    return [default_speed_m_s(spectral, notes) if spectral else 0]


def _sea_states(
    job: SeaStateJob, climate: PreparedClimate | None, sea: Sea, limit: SteepnessLimit, notes: Notes
) -> SeaStatesModel:
    if climate:
        return _states_of_climate(job, climate, sea, limit, notes)
    return _stated_states(job, sea, notes)


def _states_of_climate(
    job: SeaStateJob, climate: PreparedClimate, sea: Sea, limit: SteepnessLimit, notes: Notes
) -> SeaStatesModel:
    """The sea states of a climate. If they must have their own directions, those with none are left out."""
    with below("sea_states"):
        require_periods(climate)
    notes.add(climate.notes)
    states = climate.statistics.sea_states(limit, sea.spectrum)
    kept, waves_from = np.ones(len(states.shares), dtype=bool), None
    if job.course_deg and not given_keys(job, *COMPASS_KEYS):
        with below("course_deg"):
            require_directions(climate, notes)
        assert states.waves_from is not None
        kept = np.isfinite(states.waves_from)
        waves_from = states.waves_from[kept].tolist()
    return {
        "heights_m": states.heights_m[kept].tolist(),
        "peak_periods_s": (states.periods_s[kept] * sea.spectrum.to_peak(states.period)).tolist(),
        "paired": True,
        "waves_from": waves_from,
    }


def _stated_states(job: SeaStateJob, sea: Sea, notes: Notes) -> SeaStatesModel:
    """Each of the job's heights with each of its periods, or else with that of a fully developed sea."""
    if job.wind_speed_knots:
        heights_m = developed_height_m(KNOT * np.array(job.wind_speed_knots))
    else:
        heights_m = np.array(job.wave_height_m or [0.0])
    if period_keys := given_keys(job, *PERIOD_KEYS):
        periods_s = np.array(getattr(job, period_keys[0]))
        peak_periods_s = periods_s * sea.spectrum.to_peak(PERIOD_KEYS[period_keys[0]])
        remark_on_steep_sea(heights_m, periods_s, peak_periods_s / sea.spectrum.to_peak("tz"), notes)
    else:
        peak_periods_s = developed_period_s(heights_m) * sea.spectrum.to_peak("tz")
        notes.assume(FULLY_DEVELOPED)
    return {
        "heights_m": heights_m.tolist(),
        "peak_periods_s": peak_periods_s.tolist(),
        "paired": not period_keys,
        "waves_from": None,
    }


def _headings(job: SeaStateJob) -> list[float]:
    """The headings to the waves; or the ship's courses, if each sea state has its own direction."""
    waves_from = job.waves_from_deg or [bearing + 180 for bearing in job.waves_towards_deg or ()]
    if not waves_from:
        return job.heading_deg or job.course_deg or [0.0]
    Limit.VALUES.check(len(waves_from) * len(job.course_deg or ()), "course_deg")
    headings = heading_of(course=np.array(job.course_deg)[:, None], waves_from=np.array(waves_from))
    return headings.ravel().tolist()


def _combination(
    combine: Combine, sources: dict[str, Source], responses: dict[str, ResponseModel], notes: Notes
) -> CombinationModel:
    """The job's `combine`, once its loads are known to have one unit, and phases or correlations."""
    loads = [sources[name] for name in combine.loads]
    if len(units := {load.unit or "no stated unit" for load in loads}) > 1:
        advice = "turn each into a stress with section_modulus_m3 or factor"
        raise FieldError(f"adds loads in {' and '.join(sorted(units))}; {advice}", "combine")
    if combine.correlations is None:
        require_phases(loads, ("combine",), ". Or give their `correlations`")
        sea_side_unknown = [
            name
            for name in combine.loads
            if not all(function.quantity for function in sources[name].functions)
        ]
        if sea_side_unknown:
            notes.assume(
                f"Where it is mirrored, {sea_side_unknown[0]} is the same in seas from either side; "
                "`quantity` says otherwise."
            )
    if any(responses[name]["nonlinearity"] for name in combine.loads):
        notes.assume(f"Non-linear loads are combined by the {combine.method} method.")
    return {"loads": combine.loads, "correlations": combine.matrix(), "method": combine.method}
