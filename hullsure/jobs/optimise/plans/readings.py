"""Read a design's measures from the result of its analysis, with the sampling error of each."""

import math
from enum import Enum
from typing import Any

from hullsure.jobs.frame.plans.redundancy import TOO_SAFE
from hullsure.jobs.optimise.goals import Measures
from hullsure.probability.multinormal import safety_index

# An index beyond this is held at it, so that differences of indices are finite.
_FARTHEST = 38.0
# So that the logarithm of an interval's end is finite.
_LEAST_PF = 1e-300


class Reading(Enum):
    """Where in its 95% interval a sampled probability is read."""

    ESTIMATE = "estimate"
    WORST = "worst"
    BEST = "best"


def read_measures(kind: str, result: dict[str, Any], reading: Reading) -> Measures:
    """The measures in the result of a job of this kind. One that is not sampled has a single reading."""
    if kind == "section":
        return _of_section(result)
    return {"reliability": _of_reliability, "frame": _of_frame, "ship": _of_ship}[kind](result, reading)


def finite_index(beta: float | None) -> float:
    """The safety index, held within ±38. One that is not known counts as the worst."""
    return -_FARTHEST if beta is None or math.isnan(beta) else min(max(beta, -_FARTHEST), _FARTHEST)


def _pf(estimate: dict[str, Any], reading: Reading) -> float:
    if reading is Reading.ESTIMATE or not estimate.get("interval"):
        return float(estimate["pf"])
    low, high = estimate["interval"]
    return float(max(high, estimate["pf"]) if reading is Reading.WORST else max(low, _LEAST_PF))


def _beta(estimate: dict[str, Any], reading: Reading) -> float:
    if estimate.get("pf") is None:
        return finite_index(None)
    pf = _pf(estimate, reading)
    # Its own index keeps digits that a probability near 0 or 1 has lost.
    is_own = pf == estimate["pf"] and estimate.get("beta") is not None
    return finite_index(estimate["beta"] if is_own else safety_index(pf))


def _system(result: dict[str, Any], reading: Reading) -> Measures:
    return {} if result.get("pf") is None else {"beta": _beta(result, reading), "pf": _pf(result, reading)}


def _of_reliability(result: dict[str, Any], reading: Reading) -> Measures:
    parts = result.get("conditions") or {"": result}
    modes = {
        ", ".join(filter(None, (condition, mode))) or "limit state": _beta(estimate, reading)
        for condition, part in parts.items()
        for mode, estimate in (part.get("modes") or part.get("form", {}).get("modes") or {"": part}).items()
    }
    return _system(result, reading) | {"component_beta": modes}


def _of_frame(result: dict[str, Any], reading: Reading) -> Measures:
    measures = _system(result, reading) | {"collapse_load_factor": result["collapse_load_factor"]}
    if damage := (result.get("redundancy") or {}).get("damage"):
        measures["residual_index"] = {case["name"]: case["residual_strength_index"] or 0.0 for case in damage}
        if any(case.get("pf") is not None or case.get("note") == TOO_SAFE for case in damage):
            measures["residual_beta"] = {
                case["name"]: 20.0 if case.get("note") == TOO_SAFE else _beta(case, reading)
                for case in damage
            }
    return measures


def _of_section(result: dict[str, Any]) -> Measures:
    measures: Measures = {
        f"ultimate_{sense}": result["ultimate_moment_knm"][sense] for sense in ("hog", "sag")
    }
    measures |= {f"modulus_{flange}": result["modulus_m3"][flange] for flange in ("deck", "keel")}
    measures["first_yield"] = result["first_yield_moment_knm"]
    if result["residual"]:
        measures["residual_index"] = {
            sense: each["residual_index"] for sense, each in result["residual"].items()
        }
    if result["csr"]:
        measures["utilisation"] = max(each["utilisation"] for each in result["csr"].values())
    return measures


def _of_ship(result: dict[str, Any], reading: Reading) -> Measures:
    """Of a ship's modes, only its frame is sampled."""
    system, sampled = _system(result, Reading.ESTIMATE), {}
    if (frame := result["parts"]["frame"]) and (pf := _pf(frame, reading)) != frame["pf"]:
        either = min(max(result["pf"] + pf - frame["pf"], pf), 1.0)
        sampled = {"frame": _beta(frame, reading), "system": finite_index(safety_index(either))}
        system = {"beta": sampled["system"], "pf": either}
    indices, margins = {}, {}
    for verdict in result["targets"]:
        name = ", ".join(filter(None, (verdict["mode"], verdict.get("detail"))))
        indices[name] = sampled.get(name, finite_index(verdict["beta"]))
        margins[name] = indices[name] - verdict["target"]
    collapse = (strength for strength in result["strengths"] if strength["mode"] == "hull_collapse")
    return {
        **system,
        **{f"ultimate_{strength['sense']}": strength["moment_knm"] for strength in collapse},
        "component_beta": indices,
        "target_margin": margins,
    }
