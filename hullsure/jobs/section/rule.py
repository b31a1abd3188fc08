"""The Common Structural Rules' check of the ultimate moment (Part 1, Chapter 5, Section 2)."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from hullsure.errors import FieldError
from hullsure.formats.schema import Number, Schema, one_given, refuse_given
from hullsure.jobs._common.sea.rao import Ship
from hullsure.notes import Notes
from hullsure.sea.rule_moments import ur_s11

_Moment = Annotated[Number, Field(ge=0, le=1e12)]
_Factor = Annotated[Number, Field(ge=0.1, le=10)]
_AT_SEA, _FULL_LOAD = "scenario A at sea", "scenario B"
_IN_HARBOUR, _FLOODED = "scenario A in harbour", "scenario A flooded"
_FULL_LOAD_WAVE_FACTOR = 1.3
# Of the wave moment at sea: f_ps of Chapter 4, Section 3. These conditions have no heading factor.
_HARBOUR_WAVE_SHARE, _FLOODED_WAVE_SHARE = 0.4, 0.8


class Moments(Schema):
    """Magnitudes. One that serves both may stand alone."""

    hog: _Moment
    sag: _Moment

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"hog": value, "sag": value} if isinstance(value, int | float) else value


class RuleCheck(Schema):
    """The Common Structural Rules' criterion for the ultimate moment, in each condition that is given."""

    ship_type: Literal["tanker", "bulk_carrier"] | None = None
    still_water_knm: Moments
    full_load_sag_knm: _Moment | None = None
    harbour_still_water_knm: Moments | None = None
    flooded_still_water_knm: Moments | None = None
    wave_knm: Moments | None = None
    ship: Ship | None = None
    wave_factor: _Factor = 1.2
    heading_factor: _Factor = 1.05
    material_factor: _Factor = 1.1
    double_bottom_factor: _Factor

    def model_post_init(self, context: object) -> None:
        one_given(self, "wave_knm", "ship")
        if self.ship_type == "bulk_carrier":
            refuse_given(self, "is for scenario B, which only tankers have", "full_load_sag_knm")
        _wave_moments(self)


def _wave_moments(rule: RuleCheck) -> Moments:
    """Those that the job gives, or else those of UR S11."""
    if not (ship := rule.ship):
        assert rule.wave_knm
        return rule.wave_knm
    if moments := ur_s11(length_m=ship.length_m, breadth_m=ship.breadth_m, block=ship.block_coefficient):
        return Moments(hog=moments[0], sag=moments[1])
    raise FieldError("is outside the 90 to 500 m of UR S11; give wave_knm", "ship", "length_m")


class _Demand(NamedTuple):
    condition: str
    sense: str
    moment_knm: float


def check_by_the_rule(rule: RuleCheck, ultimate_knm: dict[str, Any], notes: Notes) -> dict[str, Any]:
    """The `csr`, `csr_conditions` and `csr_unchecked` of a section's result."""
    notes.assume("The CSR check takes the section as it is; the rules ask for net thicknesses.")
    if rule.ship:
        notes.assume("The CSR check takes the wave moments of UR S11.")
    for still_water, where, share in (
        (rule.harbour_still_water_knm, "in harbour", _HARBOUR_WAVE_SHARE),
        (rule.flooded_still_water_knm, "when flooded", _FLOODED_WAVE_SHARE),
    ):
        if still_water:
            notes.assume(
                f"The CSR check {where} takes {share:g} of the wave moment at sea, times "
                f"{rule.wave_factor:g}. That partial factor was not checked against the rules' own table."
            )
    capacities = {
        "hog": ultimate_knm["hog"] / rule.material_factor / rule.double_bottom_factor,
        "sag": ultimate_knm["sag"] / rule.material_factor,
    }
    verdicts: list[dict[str, Any]] = [
        {
            "condition": condition,
            "sense": sense,
            "demand_knm": demand,
            "capacity_knm": capacities[sense],
            "utilisation": demand / capacities[sense],
            "passes": demand <= capacities[sense],
        }
        for condition, sense, demand in _demands(rule)
    ]
    governing = {
        sense: max((row for row in verdicts if row["sense"] == sense), key=lambda row: row["utilisation"])
        for sense in capacities
    }
    if _lacks_scenario_b(rule) and governing["sag"]["passes"]:
        allowed_knm = capacities["sag"] - _full_load_waves_knm(rule)
        if allowed_knm < rule.still_water_knm.sag:
            outcome = f"above {allowed_knm:,.0f} kN·m" if allowed_knm > 0 else "of any size"
            notes.warn(
                "The CSR's scenario B was not checked, and a tanker would fail it with a full-load sagging "
                f"moment {outcome}. Give csr.full_load_sag_knm, or csr.ship_type if this is a bulk carrier."
            )
    return {"csr": governing, "csr_conditions": verdicts, "csr_unchecked": list(_unchecked(rule))}


def _demands(rule: RuleCheck) -> Iterator[_Demand]:
    for condition, still_water, share in (
        (_AT_SEA, rule.still_water_knm, rule.heading_factor),
        (_IN_HARBOUR, rule.harbour_still_water_knm, _HARBOUR_WAVE_SHARE),
        (_FLOODED, rule.flooded_still_water_knm, _FLOODED_WAVE_SHARE),
    ):
        for sense in ("hog", "sag") if still_water else ():
            waves = share * rule.wave_factor * getattr(_wave_moments(rule), sense)
            yield _Demand(condition, sense, getattr(still_water, sense) + waves)
    if rule.full_load_sag_knm is not None:
        yield _Demand(_FULL_LOAD, "sag", rule.full_load_sag_knm + _full_load_waves_knm(rule))


def _full_load_waves_knm(rule: RuleCheck) -> float:
    return _FULL_LOAD_WAVE_FACTOR * rule.heading_factor * _wave_moments(rule).sag


def _lacks_scenario_b(rule: RuleCheck) -> bool:
    return rule.full_load_sag_knm is None and rule.ship_type != "bulk_carrier"


def _unchecked(rule: RuleCheck) -> Iterator[str]:
    """The conditions that the rules ask of such a ship and whose moments are not given, with their keys."""
    if _lacks_scenario_b(rule):
        yield f"{_FULL_LOAD}, for tankers (full_load_sag_knm)"
    if not rule.harbour_still_water_knm:
        yield f"{_IN_HARBOUR} (harbour_still_water_knm)"
    is_tanker = rule.ship_type == "tanker" or rule.full_load_sag_knm is not None
    if not rule.flooded_still_water_knm and not is_tanker:
        yield f"{_FLOODED}, for bulk carriers (flooded_still_water_knm)"
