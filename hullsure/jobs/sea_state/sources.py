"""From a response of a `sea_state` job to the transfer functions that it is the sum of."""

import math
from typing import Any

from hullsure.errors import FieldError, FieldPath
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.sea.rao import Ship
from hullsure.jobs._common.sea.rao_reading import reading_of, source_of, term_of
from hullsure.jobs.sea_state.response import Motions, Response, Swath
from hullsure.notes import Notes
from hullsure.sea.derived import lateral_motion, swath_inertia, vertical_motion
from hullsure.sea.slamming import threshold_velocity_m_s
from hullsure.sea.sources import Source, Term, as_stress
from hullsure.sea.transfer import MOTIONS
from hullsure.sea.waves import GRAVITY

# Trim seldom puts a section deeper than this many times the ship's draught.
_DEEPEST_SECTION = 1.25


def source_for(
    response: Response, ship: Ship | None, motions: Motions | None, files: DataFiles, notes: Notes
) -> Source:
    """One with a given `std` has only a unit and a factor."""
    if response.rao:
        source = source_of(response.rao, ship, files, notes, ("rao",))
    elif spot := response.acceleration:
        lateral = spot.direction == "lateral"
        factors = lateral_motion(spot.x_m, spot.z_m) if lateral else vertical_motion(spot.x_m, spot.y_m)
        terms = _terms(factors, motions, files, notes, acceleration=True)
        if spot.gravity:
            terms += _terms({"roll": GRAVITY}, motions, files, notes, acceleration=False)
        source = _sum("m/s²", terms, "acceleration")
    elif at := response.relative_motion:
        terms = _terms(vertical_motion(at.x_m, at.y_m), motions, files, notes, acceleration=False)
        source = _sum("m", terms, "relative_motion", less_wave_at_m=(at.x_m, at.y_m))
        notes.assume("Relative motion is that to the undisturbed wave.")
    elif response.swath:
        source = _swath(response.swath, motions, files, notes)
    else:
        source = Source(unit=_given_unit(response.unit))
    return as_stress(source, response.section_modulus_m3)


def _given_unit(unit: str | None) -> str:
    return "kN·m" if unit and unit.replace(".", "").replace(" ", "") == "kNm" else unit or ""


def _terms(
    factors: dict[str, float], motions: Motions | None, files: DataFiles, notes: Notes, *, acceleration: bool
) -> list[Term]:
    terms = []
    for motion, factor in factors.items():
        if not factor:
            continue
        if (raos := getattr(motions, motion, None)) is None:
            raise FieldError(f"needs the {motion} in `motions`")
        term, unit = term_of(raos, files, notes), "m" if motion in MOTIONS[:3] else "deg"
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
    unit = "kN" if swath.load.endswith(("shear", "force")) else "kN·m"
    hulls = []
    for side, factor in (("port", -0.5), ("starboard", 0.5)):
        hulls.append(term_of(getattr(swath, side), files, notes, "swath", side)._replace(factor=factor))
        if hulls[-1].functions[0].unit != unit:
            raise FieldError(
                f"is in {hulls[-1].functions[0].unit}, and this load needs {unit}", "swath", side
            )
        # One hull alone is not symmetrical: its mirror image is the other hull.
        if any(reading_of(rao, files).is_mirrored for rao in getattr(swath, side)):
            raise FieldError("needs headings on both sides, since one hull cannot be mirrored", "swath", side)
    return _sum(unit, hulls + _terms(inertia, motions, files, notes, acceleration=True), "swath")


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
