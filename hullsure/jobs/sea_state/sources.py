"""From a response of a `sea_state` job to the transfer functions that it is the sum of."""

import math

from hullsure.errors import FieldError, FieldPath
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.sea.rao import Ship
from hullsure.jobs._common.sea.rao_reading import reading_of, source_of, term_of
from hullsure.jobs.sea_state.response import Motions, Response, Slamming, Swath
from hullsure.notes import Notes
from hullsure.sea.derived import lateral_motion, swath_inertia, swath_load_unit, vertical_motion
from hullsure.sea.short_term_model import ResponseModel, SlamThresholds
from hullsure.sea.slamming import threshold_velocity_m_s
from hullsure.sea.sources import Source, Term, as_stress
from hullsure.sea.transfer import MOTIONS
from hullsure.sea.waves import GRAVITY

# Trim seldom puts a section deeper than this many times the ship's draught.
_DEEPEST_SECTION = 1.25


def source_for(
    response: Response, ship: Ship | None, motions: Motions | None, files: DataFiles, notes: Notes
) -> Source:
    """The source of a response. That of one with a given `std` has only a unit and a factor."""
    if response.rao:
        source = source_of(response.rao, ship, files, notes, ("rao",))
    elif spot := response.acceleration:
        lateral = spot.direction == "lateral"
        factors = lateral_motion(spot.x_m, spot.z_m) if lateral else vertical_motion(spot.x_m, spot.y_m)
        terms = _motion_terms(factors, motions, files, notes, acceleration=True)
        if spot.gravity:
            terms += _motion_terms({"roll": GRAVITY}, motions, files, notes, acceleration=False)
        source = _sum("m/s²", terms, "acceleration")
    elif at := response.relative_motion:
        terms = _motion_terms(vertical_motion(at.x_m, at.y_m), motions, files, notes, acceleration=False)
        source = _sum("m", terms, "relative_motion", less_wave_at_m=(at.x_m, at.y_m))
        notes.assume("Relative motion is that to the undisturbed wave.")
    elif response.swath:
        source = _swath(response.swath, motions, files, notes)
    else:
        source = Source(unit=_stated_unit(response.unit))
    return as_stress(source, response.section_modulus_m3)


def _stated_unit(unit: str | None) -> str:
    return "kN·m" if unit and unit.replace(".", "").replace(" ", "") == "kNm" else unit or ""


def _motion_terms(
    factors: dict[str, float], motions: Motions | None, files: DataFiles, notes: Notes, *, acceleration: bool
) -> list[Term]:
    """The terms of a sum of the ship's motions, or of their accelerations. `factors` take radians."""
    terms = []
    for motion, factor in factors.items():
        if not factor:
            continue
        if (raos := getattr(motions, motion, None)) is None:
            raise FieldError(f"needs the {motion} in `motions`")
        term = term_of(raos, files, notes)
        unit = "m" if motion in MOTIONS[:3] else "deg"
        if term.functions[0].unit != unit:
            raise FieldError(f"needs the {motion} in {unit}, and it is in {term.functions[0].unit}")
        terms.append(Term(term.functions, math.radians(factor) if unit == "deg" else factor, acceleration))
    return terms


def _swath(swath: Swath, motions: Motions | None, files: DataFiles, notes: Notes) -> Source:
    inertia = swath_inertia(
        swath.load,
        mass_t=swath.mass_t or 0,
        offset_m=swath.offset_m or 0,
        roll_pitch_t_m2=swath.roll_pitch_t_m2,
        pitch_yaw_t_m2=swath.pitch_yaw_t_m2,
    )
    unit = swath_load_unit(swath.load)
    hulls = []
    for side, raos, factor in (("port", swath.port, -0.5), ("starboard", swath.starboard, 0.5)):
        hull = term_of(raos, files, notes, "swath", side)._replace(factor=factor)
        if hull.functions[0].unit != unit:
            raise FieldError(f"is in {hull.functions[0].unit}, and this load needs {unit}", "swath", side)
        # One hull alone is not symmetrical: its mirror image is the other hull.
        if any(reading_of(rao, files).is_mirrored for rao in raos):
            raise FieldError("needs headings on both sides, since one hull cannot be mirrored", "swath", side)
        hulls.append(hull)
    return _sum(unit, hulls + _motion_terms(inertia, motions, files, notes, acceleration=True), "swath")


def _sum(unit: str, terms: list[Term], key: str, less_wave_at_m: tuple[float, float] | None = None) -> Source:
    """The sum of terms, once they are known to have phases, one grid and one origin."""
    source = Source(unit=unit, terms=terms, less_wave_at_m=less_wave_at_m)
    require_phases([source], (key,), "")
    origins = [function.origin_m for function in source.functions if function.quantity in MOTIONS]
    if any(math.dist(origin, origins[0]) > 0.01 for origin in origins):
        raise FieldError("needs motions that are all of one point", key)
    return source


def require_phases(sources: list[Source], path: FieldPath, otherwise: str) -> None:
    """Refuse sources that cannot be added wave by wave. `otherwise` ends the message with other advice."""
    functions = [function for source in sources for function in source.functions]
    if not all(source.terms and source.phased for source in sources):
        raise FieldError(
            f"needs transfer functions with phases; for a table, set `phases` to lead or lag{otherwise}",
            *path,
        )
    if not all(function.shares_grid(functions[0]) for function in functions):
        raise FieldError(f"needs transfer functions with the same frequencies and headings{otherwise}", *path)


def response_model(response: Response, source: Source, ship: Ship | None, notes: Notes) -> ResponseModel:
    """A response as the workers take it."""
    slamming = _slam_thresholds(response.slamming, source, ship, notes) if response.slamming else None
    statistics = None
    if response.std and response.upcrossings_per_s:
        statistics = response.std * source.factor, response.upcrossings_per_s
    return {
        "source": None if statistics else source.plain(),
        "statistics": statistics,
        "nonlinearity": response.nonlinear.nonlinearity(notes) if response.nonlinear else None,
        "factor_at": response.factor_at,
        "still_water": response.still_water,
        "slamming": slamming,
        "whipping": response.whipping.model_dump(exclude_none=True) if response.whipping else None,
        "equivalent_load": response.equivalent_wave.load if response.equivalent_wave else None,
    }


def _slam_thresholds(slamming: Slamming, source: Source, ship: Ship | None, notes: Notes) -> SlamThresholds:
    if source.unit not in ("m", "") or source.quantity in MOTIONS:
        raise FieldError("needs the motion of the section relative to the waves, in m", "slamming")
    draught_m, threshold_m_s = slamming.draught_m, slamming.threshold_m_s
    if threshold_m_s is None:
        if ship is None:
            raise FieldError("is needed, or else `ship`, whose length gives it", "slamming", "threshold_m_s")
        threshold_m_s = threshold_velocity_m_s(ship.length_m)
        notes.assume(f"A slam needs a relative velocity of {threshold_m_s:.2f} m/s.")
    if ship and draught_m > _DEEPEST_SECTION * ship.draught_m:
        notes.warn(
            f"`slamming.draught_m` is {draught_m:g} m, and the ship's draught {ship.draught_m:g} m. A "
            "section that is taken too deep hardly ever slams; give its draught in this condition."
        )
    return {"draught_m": draught_m, "threshold_m_s": threshold_m_s}
