"""`method: auto`: explore, choose an estimator, sample, and compare the answer with FORM's."""

from hullsure.errors import AnalysisError, cause_of
from hullsure.jobs.reliability.plans.choice import Choice
from hullsure.jobs.reliability.plans.design_points import Located
from hullsure.jobs.reliability.plans.form import first_order_plan
from hullsure.jobs.reliability.plans.sampling import Stop
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.solution import Solution, Solved
from hullsure.planning.steps import Answer, Plan, is_out_of_time

# The factors on Pf within which FORM agrees, and beyond which it misleads.
_FORM_AGREES, _FORM_MISLEADS = 1.1, 2.0


def auto_plan(work: Work, located: Located, stop: Stop) -> Plan[Solved]:
    """The sampled answer, with FORM's beside it and a sentence on how the two compare."""
    form: Solution | None = None
    try:
        form = {
            "method": "form",
            **(yield from first_order_plan(work.problem, located, rough=True, at=0.0)).result,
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
        result["form"] = form
        if "design_point" in form:
            result |= {"design_point": form["design_point"], "importance": form["importance"]}
    result["explanation"].append(verdict)
    return Answer(result, warnings, answer.spent)


def _against_form(result: Solution, form: Solution) -> tuple[str, bool]:
    """How FORM compares, and whether it would have misled."""
    gives = f"FORM gives {form['pf']:.3g} (β = {form['beta']:.3f})"
    low, high = result["interval"]
    misleads = not low / _FORM_MISLEADS <= form["pf"] <= high * _FORM_MISLEADS
    if result["pf_is_upper_limit"] or not 0 < result["pf"] < 1 or not form["pf"]:
        relation = "is far outside" if misleads else "does not conflict with"
        return f"{gives}, which {relation} the interval.", misleads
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
    return verdict, misleads
