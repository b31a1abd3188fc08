"""The `sea_state` job: responses in each combination of sea state, heading and speed."""

import itertools
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from hullsure.errors import FieldError, below
from hullsure.formats.rao_keys import Bearing, Speed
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
from hullsure.jobs._common.sea.climate import Climate, WaveHeight, WavePeriod
from hullsure.jobs._common.sea.seaway import SeaKeys
from hullsure.jobs._common.sea.steepness import Steepness
from hullsure.jobs._common.variables import Correlation
from hullsure.jobs.sea_state.response import Motions, Response, check_response
from hullsure.sea.combination import Method
from hullsure.sea.spectra import Period

PERIOD_KEYS: dict[str, Period] = {"tz_s": "tz", "tp_s": "tp", "t01_s": "t01", "t0m1_s": "t0m1"}
_HEIGHTS = ("wave_height_m", "wind_speed_knots", "sea_states")
COMPASS_KEYS = ("waves_from_deg", "waves_towards_deg")


def _values(value: object) -> object:
    """A list of values, from a list, one value or a range."""
    if isinstance(value, dict):
        return validate(Range, value).spaced()
    return value if isinstance(value, list) else [value]


_VALUES = BeforeValidator(_values)
Periods = Annotated[list[WavePeriod], _VALUES, NOT_EMPTY]
Headings = Annotated[list[Bearing], _VALUES, NOT_EMPTY]
Speeds = Annotated[list[Speed], _VALUES, NOT_EMPTY]


class Combine(Schema):
    """The sum of two or three responses. Their names may stand alone."""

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
        """The matrix of the stated correlations, if there are any. Raises FieldError if it is unsound."""
        if self.correlations is None:
            return None
        pairs = {frozenset((first, second)): rho for first, second, rho in self.correlations}
        needed = set(map(frozenset, itertools.combinations(self.loads, 2)))
        if len(pairs) < len(self.correlations) or pairs.keys() != needed:
            raise FieldError("must have each pair of the loads once", "correlations")
        matrix = [[pairs.get(frozenset((a, b)), 1.0) for b in self.loads] for a in self.loads]
        if np.abs(matrix).max() > 1 or np.linalg.eigvalsh(matrix)[0] < -1e-9:
            raise FieldError("cannot all hold: their matrix is not positive semi-definite", "correlations")
        return matrix


class SeaStateJob(SeaKeys, Response, Job):
    """The extremes of responses in given sea states. The keys of a single one may stand in the job itself."""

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

    def model_post_init(self, context: object) -> None:
        if self.responses:
            refuse_given(self, "belongs in one of the responses", *Response.model_fields)
        responses = responses_of(self)
        for name, response in responses.items():
            with below(*response_path(self, name)):
                check_response(response)
        for name in self.combine.loads if self.combine else ():
            require_known("response", name, self.responses or (), "combine")
        if all(response.std for response in responses.values()):
            self._check_without_transfer_functions()
        else:
            self._check_conditions()

    def _check_without_transfer_functions(self) -> None:
        conditions = (*PERIOD_KEYS, *COMPASS_KEYS, *_HEIGHTS[1:], "heading_deg", "course_deg", "speed_knots")
        unused = (*conditions, "motions", "spectrum", "spreading", "depth_m")
        refuse_given(self, "has no use without a transfer function", *unused)
        for response in responses_of(self).values():
            if response.nonlinear and response.nonlinear.grows_with_wave_height:
                require_given(self, "to scale the skewness and the kurtosis", "wave_height_m")

    def _check_conditions(self) -> None:
        if one_given(self, *_HEIGHTS) != "wave_height_m":
            refuse_given(self, "goes with wave_height_m", *PERIOD_KEYS)
        elif given_keys(self, *PERIOD_KEYS):
            one_given(self, *PERIOD_KEYS)
        if one_given(self, "heading_deg", "course_deg") == "heading_deg":
            refuse_given(self, "goes with course_deg", *COMPASS_KEYS)
        elif given_keys(self, *COMPASS_KEYS) or not self.sea_states:
            one_given(self, *COMPASS_KEYS)


def responses_of(job: SeaStateJob) -> dict[str, Response]:
    """A job's responses by name. One whose keys stand in the job itself is called `response`."""
    return job.responses or {"response": job}


def response_path(job: SeaStateJob, name: str) -> tuple[str, ...]:
    """Where in the job the keys of a response stand."""
    return ("responses", name) if job.responses else ()
