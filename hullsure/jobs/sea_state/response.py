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
    """The transfer functions of the ship's six motions. One file that holds all may stand in their place."""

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

        by_motion = dict.fromkeys(MOTIONS, value) if "file" in value else value
        return {motion: _with_quantity(rao, motion) for motion, rao in by_motion.items()}


def _with_quantity(rao: object, motion: str) -> object:
    """The keys of a transfer function, or a list of them, with the motion as their default `quantity`."""
    if isinstance(rao, list):
        return [_with_quantity(at_speed, motion) for at_speed in rao]
    keys = {"file": rao} if isinstance(rao, str) else rao
    return {"quantity": motion} | keys if isinstance(keys, dict) else keys


class Spot(Schema):
    """A point on the ship: forward of, and to port of, the point whose motions are given."""

    x_m: _Offset = 0
    y_m: _Offset = 0


class Acceleration(Spot):
    """The acceleration of a point on the ship, placed from the point whose motions are given."""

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
    """The section that may slam. A draught of 0 is for the flare."""

    draught_m: Annotated[Number, Field(ge=0, le=100)]
    threshold_m_s: Annotated[Number, Field(ge=0, le=100)] | None = None


class Whipping(Schema):
    """Whipping: by its `initial` amplitude and phase, its `extreme`, or its `share` of the sagging load."""

    initial: _Load | None = None
    period_s: Annotated[Positive, Field(ge=1e-3, le=10)] | None = None
    log_decrement: Annotated[Number, Field(ge=0, le=100)] | None = None
    phase_deg: Annotated[Number, Field(ge=0, le=180)] | None = None
    extreme: _Load | None = None
    share: Annotated[Positive, Field(le=10)] | None = None
    factor: Annotated[Positive, Field(le=1)] | None = None

    def model_post_init(self, context: object) -> None:
        stated = one_given(self, "initial", "extreme", "share")
        for key, others in (("initial", ("period_s", "log_decrement", "phase_deg")), ("share", ("factor",))):
            if stated == key:
                require_given(self, f"with {key}", *others)
            else:
                refuse_given(self, f"goes with {key}", *others)


class EquivalentWave(Schema):
    """The load that the equivalent regular wave gives, and the length of hull to spread it over."""

    load: _Load | None = None
    spread_over_m: Length | None = None


class Response(Schema):
    """A load or a motion: where it comes from, and what is added to its extremes."""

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
    """Raise FieldError if the keys of a response do not go together."""
    if one_given(response, *ORIGINS) == "std":
        require_given(response, "with std", "upcrossings_per_s")
        refuse_given(response, "needs a transfer function", "equivalent_wave")
    else:
        refuse_given(response, "goes with std", "upcrossings_per_s", "unit")
    if not response.nonlinear:
        refuse_given(response, "goes with nonlinear", "factor_at")
