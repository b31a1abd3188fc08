"""One response of a `sea_state` job: where it comes from, and what is done with it."""

from typing import Annotated, Any, Literal

from pydantic import Field

from hullsure.formats.schema import Name, Number, Positive, Schema, one_given, refuse_given, require_given
from hullsure.jobs._common.sea.rao import Length, Modulus, Raos
from hullsure.jobs._common.sea.seaway import Nonlinear
from hullsure.sea.derived import SwathLoad
from hullsure.sea.transfer import MOTIONS

ORIGINS = ("rao", "std", "acceleration", "relative_motion", "swath")
_Offset = Annotated[Number, Field(ge=-1000, le=1000)]
_Load = Annotated[Positive, Field(ge=1e-30, le=1e30)]
_Inertia = Annotated[Number, Field(ge=-1e15, le=1e15)]


class Motions(Schema):
    """The keys of one file that holds all six may stand in their place."""

    surge: Raos | None = None
    sway: Raos | None = None
    heave: Raos | None = None
    roll: Raos | None = None
    pitch: Raos | None = None
    yaw: Raos | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        value = {"file": value} if isinstance(value, str) else value
        if not isinstance(value, dict):
            return value

        def named(given: Any, motion: str) -> Any:
            if isinstance(given, list):
                return [named(each, motion) for each in given]
            given = {"file": given} if isinstance(given, str) else given
            return {"quantity": motion} | given if isinstance(given, dict) else given

        each = dict.fromkeys(MOTIONS, value) if "file" in value else value
        return {motion: named(given, motion) for motion, given in each.items()}


class Spot(Schema):
    """Forward of, and to port of, the point whose motions are given."""

    x_m: _Offset = 0
    y_m: _Offset = 0


class Acceleration(Spot):
    direction: Literal["vertical", "lateral"] = "vertical"
    z_m: _Offset = 0
    # Whether a lateral acceleration has the part of gravity that roll brings in, as one felt on board has.
    gravity: bool | None = None

    def model_post_init(self, context: object) -> None:
        if self.direction == "vertical":
            refuse_given(self, "is for a lateral acceleration", "gravity")


class Swath(Schema):
    """A load on the centreline cut, from the fluid force on each hull and the inertia of one."""

    load: SwathLoad
    port: Raos
    starboard: Raos
    mass_t: _Load | None = None
    offset_m: Length | None = None
    roll_pitch_t_m2: _Inertia = 0
    pitch_yaw_t_m2: _Inertia = 0

    def model_post_init(self, context: object) -> None:
        if self.load not in ("side_force", "pitch_torsion"):
            require_given(self, "for this load", "mass_t", "offset_m")


class Slamming(Schema):
    """A draught of 0 is for the flare."""

    draught_m: Annotated[Number, Field(ge=0, le=100)]
    threshold_m_s: Annotated[Number, Field(ge=0, le=100)] | None = None


class Whipping(Schema):
    """By its `initial` amplitude and its phase, by its own `extreme`, or as a `share` of the sagging load."""

    initial: _Load | None = None
    period_s: Annotated[Positive, Field(ge=1e-3, le=10)] | None = None
    log_decrement: Annotated[Number, Field(ge=0, le=100)] | None = None
    phase_deg: Annotated[Number, Field(ge=0, le=180)] | None = None
    extreme: _Load | None = None
    share: Annotated[Positive, Field(le=10)] | None = None
    factor: Annotated[Positive, Field(le=1)] | None = None

    def model_post_init(self, context: object) -> None:
        given = one_given(self, "initial", "extreme", "share")
        for key, others in (("initial", ("period_s", "log_decrement", "phase_deg")), ("share", ("factor",))):
            if given == key:
                require_given(self, f"with {key}", *others)
            else:
                refuse_given(self, f"goes with {key}", *others)


class EquivalentWave(Schema):
    load: _Load | None = None
    spread_over_m: Length | None = None


class Response(Schema):
    rao: Raos | None = None
    acceleration: Acceleration | None = None
    relative_motion: Spot | None = None
    swath: Swath | None = None
    std: _Load | None = None
    upcrossings_per_s: Annotated[Positive, Field(ge=1e-6, le=1000)] | None = None
    unit: Name | None = None
    section_modulus_m3: Modulus | None = None
    nonlinear: Nonlinear | None = None
    factor_at: Literal["each_extreme", "most_probable"] | None = None
    still_water: Annotated[Number, Field(ge=-1e30, le=1e30)] | None = None
    slamming: Slamming | None = None
    whipping: Whipping | None = None
    equivalent_wave: EquivalentWave | None = None


def check_response(response: Response) -> None:
    if one_given(response, *ORIGINS) == "std":
        require_given(response, "with std", "upcrossings_per_s")
        refuse_given(response, "needs a transfer function", "equivalent_wave")
    else:
        refuse_given(response, "goes with std", "upcrossings_per_s", "unit")
    if not response.nonlinear:
        refuse_given(response, "goes with nonlinear", "factor_at")
