"""The `sea_state` job: responses in each combination of sea state, heading and speed."""

import itertools
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr

from hullsure.arrays import Floats
from hullsure.errors import FieldError, below
from hullsure.formats.schema import (
    NOT_EMPTY,
    Count,
    Name,
    Number,
    Positive,
    Schema,
    given_keys,
    one_given,
    refuse_given,
    require_given,
    require_known,
)
from hullsure.formats.validation import validate
from hullsure.jobs._common.job import Job, Range
from hullsure.jobs._common.sea.climate import Climate, WaveHeight, WavePeriod, require_periods
from hullsure.jobs._common.sea.life import require_directions
from hullsure.jobs._common.sea.rao import Bearing, Speed
from hullsure.jobs._common.sea.seaway import SeaKeys, check_source, default_speed_m_s, sea_of
from hullsure.jobs._common.sea.steepness import Steepness, remark_on_unused_limit
from hullsure.jobs._common.variables import Correlation
from hullsure.jobs.sea_state.idle_keys import idle_in_sea_states
from hullsure.jobs.sea_state.response import (
    Motions,
    Response,
    check_response,
    plain_response,
    require_phases,
    source_for,
)
from hullsure.limits import Limit
from hullsure.notes import Notes
from hullsure.sea.combination import Method
from hullsure.sea.moments import Sea
from hullsure.sea.sources import Source
from hullsure.sea.spectra import Period
from hullsure.sea.steepness import DEFAULT_LIMIT, SteepnessLimit
from hullsure.sea.waves import KNOT, developed_height_m, developed_period_s, heading_of, steepness

_PERIODS: dict[str, Period] = {"tz_s": "tz", "tp_s": "tp", "t01_s": "t01", "t0m1_s": "t0m1"}
_HEIGHTS = ("wave_height_m", "wind_speed_knots", "sea_states")
_COMPASS = ("waves_from_deg", "waves_towards_deg")


def _values(value: object) -> object:
    if isinstance(value, dict):
        return validate(Range, value).spaced()
    return value if isinstance(value, list) else [value]


_VALUES = BeforeValidator(_values)
Periods = Annotated[list[WavePeriod], _VALUES, NOT_EMPTY]
Headings = Annotated[list[Bearing], _VALUES, NOT_EMPTY]
Speeds = Annotated[list[Speed], _VALUES, NOT_EMPTY]


class Combine(Schema):
    """The names of two or three responses may stand alone."""

    loads: Annotated[list[Name], Field(min_length=2, max_length=3)]
    correlations: list[Correlation] | None = None
    method: Method = "design_point"

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"loads": value} if isinstance(value, list) else value

    def model_post_init(self, context: object) -> None:
        if len(set(self.loads)) < len(self.loads):
            raise FieldError("names a load twice", "loads")
        self.matrix()

    def matrix(self) -> list[list[float]] | None:
        if self.correlations is None:
            return None
        pairs = {frozenset(each[:2]): each[2] for each in self.correlations}
        if len(pairs) < len(self.correlations) or pairs.keys() != set(
            map(frozenset, itertools.combinations(self.loads, 2))
        ):
            raise FieldError("must have each pair of the loads once", "correlations")
        matrix = [[pairs.get(frozenset((a, b)), 1.0) for b in self.loads] for a in self.loads]
        if np.abs(matrix).max() > 1 or np.linalg.eigvalsh(matrix)[0] < -1e-9:
            raise FieldError("cannot all hold: their matrix is not positive semi-definite", "correlations")
        return matrix


@dataclass(frozen=True)
class Study:
    """What the workers need, and what the result must say."""

    model: dict[str, Any]
    sources: dict[str, Source]
    size: int
    notes: Notes
    # The same study with no limit on steepness, if its seas are modelled.
    unlimited: dict[str, Any] | None


class SeaStateJob(SeaKeys, Response, Job):
    """The keys of a single response may stand in the job itself."""

    kind: Literal["sea_state"] = "sea_state"
    responses: Annotated[dict[Name, Response], NOT_EMPTY] | None = None
    motions: Motions | None = None
    combine: Combine | None = None
    wave_height_m: Annotated[list[WaveHeight], _VALUES, NOT_EMPTY] | None = None
    wind_speed_knots: Annotated[list[Annotated[Number, Field(ge=1, le=80)]], _VALUES, NOT_EMPTY] | None = None
    tz_s: Periods | None = None
    tp_s: Periods | None = None
    t01_s: Periods | None = None
    t0m1_s: Periods | None = None
    sea_states: Climate | None = None
    steepness_limit: Steepness | None = None
    heading_deg: Headings | None = None
    course_deg: Headings | None = None
    waves_from_deg: Headings | None = None
    waves_towards_deg: Headings | None = None
    speed_knots: Speeds | None = None
    duration_hours: Annotated[Positive, Field(ge=1e-3, le=1e7)] | None = None
    risk: Annotated[Number, Field(ge=1e-12, lt=1)] | None = None
    encounters: Annotated[Number, Field(ge=1, le=1e9)] = 1
    listed: Annotated[Count, Field(le=1_000_000)] = 1000

    _study: Study = PrivateAttr()
    _idle: list[str] = PrivateAttr()

    def model_post_init(self, context: object) -> None:
        if self.responses:
            refuse_given(self, "belongs in one of the responses", *Response.model_fields)
        responses = responses_of(self)
        for name, response in responses.items():
            with below(*self._path(name)):
                check_response(response)
        for name in self.combine.loads if self.combine else ():
            require_known("response", name, self.responses or (), "combine")
        if all(response.std for response in responses.values()):
            unused = (
                *_PERIODS,
                *_COMPASS,
                *_HEIGHTS[1:],
                "heading_deg",
                "course_deg",
                "speed_knots",
                "motions",
            )
            refuse_given(
                self, "has no use without a transfer function", *unused, "spectrum", "spreading", "depth_m"
            )
            if any(each.nonlinear and each.nonlinear.law(Notes()).at_height_m for each in responses.values()):
                require_given(self, "to scale the skewness and the kurtosis", "wave_height_m")
        else:
            self._check_conditions()
        if context:
            self._study = _study_of(self)
            self._idle = list(idle_in_sea_states(self, responses, self._study.sources))

    def _path(self, name: str) -> tuple[str, ...]:
        return ("responses", name) if self.responses else ()

    def _check_conditions(self) -> None:
        if one_given(self, *_HEIGHTS) != "wave_height_m":
            refuse_given(self, "goes with wave_height_m", *_PERIODS)
        elif given_keys(self, *_PERIODS):
            one_given(self, *_PERIODS)
        if one_given(self, "heading_deg", "course_deg") == "heading_deg":
            refuse_given(self, "goes with course_deg", *_COMPASS)
        elif given_keys(self, *_COMPASS) or not self.sea_states:
            one_given(self, *_COMPASS)


def responses_of(job: SeaStateJob) -> dict[str, Response]:
    return job.responses or {"response": job}


def _study_of(job: SeaStateJob) -> Study:
    notes, sources, responses = Notes(), {}, {}
    for name, response in responses_of(job).items():
        with below(*job._path(name)):
            sources[name] = source_for(response, job.ship, job.motions, notes)
            responses[name] = plain_response(response, sources[name], job.ship, notes)
    waves = {name: source for name, source in sources.items() if responses[name]["source"]}
    sea = sea_of(job, job.sea_states, waves.values(), notes if waves else Notes(), power=None)
    speeds = [speed * KNOT for speed in job.speed_knots or ()] or [
        default_speed_m_s(waves.values(), notes) if waves else 0
    ]
    states = _sea_states(job, sea, job.steepness_limit or DEFAULT_LIMIT, notes if waves else Notes())
    headings = _headings(job)
    means = np.arange(360.0) if states["waves_from"] else np.array(headings) % 360
    for name, source in waves.items():
        check_source(
            source, sea, speeds, means, notes, (*job._path(name), *given_keys(responses_of(job)[name], "rao"))
        )
    if job.duration_hours is None:
        notes.assume("A sea state lasts 3 hours.")
    if job.risk is None:
        notes.assume("The design extreme is exceeded with a probability of 0.01.")
    model = states | {
        "sea": sea,
        "headings": headings,
        "speeds_m_s": speeds,
        "seconds": 3600 * (job.duration_hours or 3),
        "risk": job.risk or 0.01,
        "encounters": job.encounters,
        "responses": responses,
        "combine": job.combine and _combination(job.combine, sources, responses, notes),
    }
    size = size_of(model)
    Limit.CONDITIONS.check(size * len(responses))
    Limit.VALUES.check(min(size, job.listed) * len(responses), "listed")
    unlimited = None
    if job.sea_states and job.sea_states._climate.modelled:
        unlimited = model | _sea_states(job, sea, "none", Notes())
    else:
        remark_on_unused_limit(job.steepness_limit, notes)
    return Study(model, sources, size, notes, unlimited)


def size_of(model: dict[str, Any]) -> int:
    """The number of conditions in a study's model."""
    periods = 1 if model["paired"] else len(model["peak_periods_s"])
    return len(model["heights_m"]) * periods * len(model["headings"]) * len(model["speeds_m_s"])


def _sea_states(job: SeaStateJob, sea: Sea, limit: SteepnessLimit, notes: Notes) -> dict[str, Any]:
    waves_from: Floats | None = None
    period: Period = "tz"
    paired = not (keys := given_keys(job, *_PERIODS))
    if job.sea_states:
        with below("sea_states"):
            require_periods(job.sea_states)
        notes.add(job.sea_states._notes)
        states = job.sea_states._climate.sea_states(limit, sea.spectrum)
        met = np.ones(len(states.shares), dtype=bool)
        if job.course_deg and not given_keys(job, *_COMPASS):
            with below("course_deg"):
                require_directions(job.sea_states, notes)
            assert states.waves_from is not None
            met = np.isfinite(states.waves_from)
            waves_from = states.waves_from[met]
        heights, periods, period = states.heights_m[met], states.periods_s[met], states.period
    else:
        winds = job.wind_speed_knots and developed_height_m(KNOT * np.array(job.wind_speed_knots)).tolist()
        heights = np.array(winds or job.wave_height_m or [0.0])
        if keys:
            periods, period = np.array(getattr(job, keys[0])), _PERIODS[keys[0]]
        else:
            periods = developed_period_s(heights)
            notes.assume("The sea is fully developed, with Tz = 11.12·√(Hs/g).")
    peaks = periods * sea.spectrum.to_peak(period)
    if keys and steepness(heights.max(), peaks.min() / sea.spectrum.to_peak("tz")) > 1 / 7:
        notes.warn(
            f"A sea of {heights.max():g} m with a period of {periods.min():g} s is steeper than waves can be."
        )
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
