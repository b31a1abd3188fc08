"""SSC-398's limit states of the hull (Tables 5.3.1-2), as `reliability` jobs."""

from typing import Any, NamedTuple

from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.job import Budget
from hullsure.jobs._registry import KINDS
from hullsure.jobs.reliability.prepare import PreparedReliability
from hullsure.jobs.ship.models import ScatterModel
from hullsure.jobs.ship.plans.nominal import SENSES, Capacities, Strength
from hullsure.jobs.ship.schema import ShipJob

# Every limit state of a loading condition has the same draw of these.
_COMMON = ("still_water", "wave_factor", "slamming_factor")


class Margin(NamedTuple):
    mode: str
    sense: str
    variables: dict[str, Any]
    # With each variable's name in braces.
    text: str

    def job(self, ship: ShipJob) -> PreparedReliability:
        limit_state = self.text.format_map({name: name for name in self.variables})
        data = {"variables": self.variables, "limit_state": limit_state, "method": ship.method}
        return _prepared(data | {"sensitivities": True})

    def in_system(self, name: str) -> str:
        """A variable's name among those of all the modes."""
        if name in _COMMON:
            return name
        return f"{name}_{self.mode}_{self.sense}" if name == "strength" else f"{name}_{self.sense}"


def margin_of(
    mode: str,
    sense: str,
    strength: Strength,
    loads: dict[str, Any],
    term: str,
    models: dict[str, ScatterModel],
) -> Margin:
    """`term` is `lifetime` or `storm`. The variables are in the report's order, which point fitting feels."""
    wave_knm, still_water_knm = loads[f"{term}_{sense}_knm"], loads["still_water_knm"]
    variables = {"strength": models[mode].variable(strength.stress_mpa or strength.moment_knm)}
    text = "{strength}"
    if strength.modulus_m3:
        variables["section_modulus"] = models["section_modulus"].variable(strength.modulus_m3)
        text = "1000*{strength}*{section_modulus}"
    variables["still_water"] = models["still_water"].variable(abs(still_water_knm))
    variables["wave"] = models["wave"].variable(wave_knm)
    text += " - {still_water}" if (still_water_knm > 0) == (sense == "hog") else " + {still_water}"
    slams = sense == "sag" and models["slamming"].bias and models["slamming_factor"].bias
    if slams:
        variables["slamming"] = models["slamming"].variable(models["wave"].bias * wave_knm)
    variables["wave_factor"] = models["wave_factor"].variable(1)
    if slams:
        variables["slamming_factor"] = models["slamming_factor"].variable(1)
    text += " - {wave_factor}*" + ("({wave} + {slamming_factor}*{slamming})" if slams else "{wave}")
    return Margin(mode, sense, variables, text)


def collapse_job(
    ship: ShipJob, strengths: Capacities, loads: dict[str, dict[str, Any]], models: dict[str, ScatterModel]
) -> PreparedReliability:
    """The hull's collapse either way in its life, to be sampled."""
    conditions: dict[str, Any] = {}
    for name, own in loads.items():
        conditions[name] = {"share": own["share"], "variables": {}, "limit_states": {}}
        for sense in SENSES:
            margin = margin_of(
                "hull_collapse", sense, strengths["hull_collapse", sense], own, "lifetime", models
            )
            names = {each: margin.in_system(each) for each in margin.variables}
            conditions[name]["variables"] |= {names[each]: law for each, law in margin.variables.items()}
            conditions[name]["limit_states"][sense] = margin.text.format_map(names)
    samples = ship.budget and ship.budget.samples
    data = {
        "variables": next(iter(conditions.values()))["variables"],
        "conditions": conditions,
        "seed": ship.seed,
        "budget": Budget(samples=max(samples // 2, 1)) if samples else None,
    }
    return _prepared(data)


def _prepared(data: dict[str, Any]) -> PreparedReliability:
    prepared: PreparedReliability = KINDS["reliability"].validate_and_prepare(data, DataFiles({}))
    return prepared
