"""`method: auto`: explore, choose an estimator, sample, and compare the answer with FORM's."""

from typing import Any

from hullsure.errors import AnalysisError, cause_of
from hullsure.jobs.reliability.plans.choice import Choice
from hullsure.jobs.reliability.plans.design_points import Located
from hullsure.jobs.reliability.plans.form import first_order_plan
from hullsure.jobs.reliability.plans.sampling import Stop
from hullsure.jobs.reliability.plans.work import Work, is_out_of_time
from hullsure.planning.steps import Answer, Plan

# The factors on Pf within which FORM agrees, and beyond which it misleads.
_FORM_AGREES, _FORM_MISLEADS = 1.1, 2.0


def auto_plan(work: Work, located: Located, stop: Stop) -> Plan[Answer]:
    form: dict[str, Any] | None = None
    try:
        form = {
            "method": "form",
            **(yield from first_order_plan(work, located, rough=True, at=0.0)).result,
        }
    except AnalysisError as error:
        if is_out_of_time(error):
            raise
        verdict = f"There is nothing to compare it with: {cause_of(error.problem)}."

    answer = yield from Choice(work, located, stop).plan()
    result, warnings = answer.result, list(answer.warnings)
    if form:
        verdict, misleads = _against_form(result, form)
        if misleads:
            warnings.append(f"{verdict} Rely on the sampled pf, and read FORM's design point with care.")
        result |= {"form": form} | {key: form[key] for key in ("design_point", "importance") if key in form}
    result["explanation"].append(verdict)
    return Answer(result, warnings, answer.spent)


def _against_form(result: dict[str, Any], form: dict[str, Any]) -> tuple[str, bool]:
    """How FORM compares, and whether it would have misled."""
    gives = f"FORM gives {form['pf']:.3g} (β = {form['beta']:.3f})"
    low, high = result["interval"]
    if result["pf_is_upper_limit"] or not 0 < result["pf"] < 1 or not form["pf"]:
        apart = not low / _FORM_MISLEADS <= form["pf"] <= high * _FORM_MISLEADS
        return (
            f"{gives}, {'which is far outside' if apart else 'which does not conflict with'} the interval.",
            apart,
        )
    ratio = form["pf"] / result["pf"]
    if low <= form["pf"] <= high or 1 / _FORM_AGREES < ratio < _FORM_AGREES:
        verdict = f"{gives}, which agrees with the sampled value to {abs(ratio - 1):.0%}."
    else:
        verdict = (
            f"{gives}, which disagrees: it is {max(ratio, 1 / ratio):.3g} times too "
            f"{'high' if ratio > 1 else 'low'}."
        )
    if "pf_of_all_points" in form:
        verdict += (
            f" Its {len(form['design_points'])} design points together give {form['pf_of_all_points']:.3g}."
        )
    if (bounds := form.get("bounds")) and (bounds["lower"] > high or bounds["upper"] < low):
        verdict += (
            f" Its bounds, {bounds['lower']:.3g} to {bounds['upper']:.3g}, enclose only the linearised "
            "system, and not the true one."
        )
    return verdict, not low / _FORM_MISLEADS <= form["pf"] <= high * _FORM_MISLEADS
