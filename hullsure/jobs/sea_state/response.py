"""One response of a `sea_state` job: where it comes from, and what is done with it."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field

from hullsure.errors import FieldError, FieldPath
from hullsure.formats.schema import Name, Number, Positive, Schema, one_given, refuse_given, require_given
from hullsure.jobs._common.sea.rao import Length, Modulus, Raos, Ship, as_stress, source_of, term_of
from hullsure.jobs._common.sea.seaway import Nonlinear
from hullsure.notes import Notes
from hullsure.sea.derived import SwathLoad, lateral_motion, swath_inertia, vertical_motion
from hullsure.sea.slamming import threshold_velocity_m_s
from hullsure.sea.sources import Source, Term
from hullsure.sea.transfer import MOTIONS
from hullsure.sea.waves import GRAVITY

ORIGINS = ("rao", "std", "acceleration", "relative_motion", "swath")
# Trim seldom puts a section deeper than this many times the ship's draught.
_DEEPEST_SECTION = 1.25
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


def source_for(response: Response, ship: Ship | None, motions: Motions | None, notes: Notes) -> Source:
    """One with a given `std` has only a unit and a factor."""
    if response.rao:
        source = source_of(response.rao, ship, notes, ("rao",))
    elif spot := response.acceleration:
        lateral = spot.direction == "lateral"
        factors = lateral_motion(spot.x_m, spot.z_m) if lateral else vertical_motion(spot.x_m, spot.y_m)
        terms = _terms(factors, motions, notes, acceleration=True)
        if spot.gravity:
            terms += _terms({"roll": GRAVITY}, motions, notes, acceleration=False)
        source = _sum("m/s²", terms, "acceleration")
    elif at := response.relative_motion:
        terms = _terms(vertical_motion(at.x_m, at.y_m), motions, notes, acceleration=False)
        source = _sum("m", terms, "relative_motion", less_wave_at_m=(at.x_m, at.y_m))
        notes.assume("Relative motion is that to the undisturbed wave.")
    elif response.swath:
        source = _swath(response.swath, motions, notes)
    else:
        source = Source(unit=_given_unit(response.unit))
    return as_stress(source, response.section_modulus_m3)


def _given_unit(unit: str | None) -> str:
    return "kN·m" if unit and unit.replace(".", "").replace(" ", "") == "kNm" else unit or ""


def _terms(
    factors: dict[str, float], motions: Motions | None, notes: Notes, *, acceleration: bool
) -> list[Term]:
    terms = []
    for motion, factor in factors.items():
        if not factor:
            continue
        if (raos := getattr(motions, motion, None)) is None:
            raise FieldError(f"needs the {motion} in `motions`")
        term, unit = term_of(raos, notes), "m" if motion in MOTIONS[:3] else "deg"
        if term.functions[0].unit != unit:
            raise FieldError(f"needs the {motion} in {unit}, and it is in {term.functions[0].unit}")
        terms.append(Term(term.functions, math.radians(factor) if unit == "deg" else factor, acceleration))
    return terms


def _swath(swath: Swath, motions: Motions | None, notes: Notes) -> Source:
    inertia = swath_inertia(
        swath.load,
        mass_t=swath.mass_t or 0,
        offset_m=swath.offset_m or 0,
        roll_pitch_t_m2=swath.roll_pitch_t_m2,
        pitch_yaw_t_m2=swath.pitch_yaw_t_m2,
    )
    unit = "kN" if swath.load.endswith(("shear", "force")) else "kN·m"
    hulls = []
    for side, factor in (("port", -0.5), ("starboard", 0.5)):
        hulls.append(term_of(getattr(swath, side), notes, "swath", side)._replace(factor=factor))
        if hulls[-1].functions[0].unit != unit:
            raise FieldError(
                f"is in {hulls[-1].functions[0].unit}, and this load needs {unit}", "swath", side
            )
        # One hull alone is not symmetrical: its mirror image is the other hull.
        if any(rao._reading.is_mirrored for rao in getattr(swath, side)):
            raise FieldError("needs headings on both sides, since one hull cannot be mirrored", "swath", side)
    return _sum(unit, hulls + _terms(inertia, motions, notes, acceleration=True), "swath")


def _sum(unit: str, terms: list[Term], key: str, less_wave_at_m: tuple[float, float] | None = None) -> Source:
    source = Source(unit=unit, terms=terms, less_wave_at_m=less_wave_at_m)
    require_phases([source], (key,), "")
    origins = [each.origin_m for each in source.functions if each.quantity in MOTIONS]
    if any(math.dist(origin, origins[0]) > 0.01 for origin in origins):
        raise FieldError("needs motions that are all of one point", key)
    return source


def require_phases(sources: list[Source], path: FieldPath, otherwise: str) -> None:
    functions = [function for source in sources for function in source.functions]
    if not all(source.terms and source.phased for source in sources):
        raise FieldError(
            f"needs transfer functions with phases; for a table, set `phases` to lead or lag{otherwise}",
            *path,
        )
    if not all(function.shares_grid(functions[0]) for function in functions):
        raise FieldError(f"needs transfer functions with the same frequencies and headings{otherwise}", *path)


def plain_response(response: Response, source: Source, ship: Ship | None, notes: Notes) -> dict[str, Any]:
    slamming = None
    if response.slamming:
        if source.unit not in ("m", "") or source.quantity in MOTIONS:
            raise FieldError("needs the motion of the section relative to the waves, in m", "slamming")
        if (threshold_m_s := response.slamming.threshold_m_s) is None:
            if ship is None:
                raise FieldError(
                    "is needed, or else `ship`, whose length gives it", "slamming", "threshold_m_s"
                )
            threshold_m_s = threshold_velocity_m_s(ship.length_m)
            notes.assume(f"A slam needs a relative velocity of {threshold_m_s:.2f} m/s.")
        if ship and (draught_m := response.slamming.draught_m) > _DEEPEST_SECTION * ship.draught_m:
            notes.warn(
                f"`slamming.draught_m` is {draught_m:g} m, and the ship's draught {ship.draught_m:g} m. A "
                "section that is taken too deep hardly ever slams; give its draught in this condition."
            )
        slamming = {"draught_m": response.slamming.draught_m, "threshold_m_s": threshold_m_s}
    return {
        "source": None if response.std else source.plain(),
        "statistics": response.std and (response.std * source.factor, response.upcrossings_per_s),
        "nonlinearity": response.nonlinear and response.nonlinear.law(notes),
        "factor_at": response.factor_at,
        "still_water": response.still_water,
        "slamming": slamming,
        "whipping": response.whipping and response.whipping.model_dump(exclude_none=True),
        "equivalent_load": response.equivalent_wave and response.equivalent_wave.load,
    }
