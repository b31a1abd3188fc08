"""`method: auto`: explore, choose an estimator, sample, and compare the answer with FORM's."""

import math
from collections.abc import Iterator
from typing import Any

from hullsure._errors import AnalysisError
from hullsure.jobs._reliability_result import TITLES
from hullsure.reliability._monte_carlo import Tally
from hullsure_scheduler._plans.reliability.adaptive import LEAST_ALLOWANCE, Adaptive
from hullsure_scheduler._plans.reliability.design_points import Located, design_points
from hullsure_scheduler._plans.reliability.form import first_order_plan
from hullsure_scheduler._plans.reliability.monte_carlo import (
    FEW_FAILURES,
    count_plan,
    counted_answer,
    counted_modes,
    monte_carlo_plan,
)
from hullsure_scheduler._plans.reliability.sampling import Stop, sampled_answer
from hullsure_scheduler._plans.reliability.subset import subset_plan
from hullsure_scheduler._plans.reliability.work import Work, is_out_of_time
from hullsure_scheduler._steps import Answer, Plan

# The first look, and the crude samples that cost about as much as exploring does: without models, and with.
_PILOT_SAMPLES, _PLAIN_SAMPLES = (8192, 200), (300_000, 20_000)
# Above this Pf it is survival that is rare, and whose digits β needs.
_MOSTLY_FAILING = 0.99
# Counting needs no assumption, so it is preferred unless it is this much slower; and likewise weighting.
_COUNTING_PREFERENCE, _WEIGHTING_PREFERENCE = 1.5, 3.0
# Subset simulation's samples times its COV², over the square of the number of its levels.
_SUBSET_COST = 40.0
_FRUITLESS_SECONDS = 1.0
_DISAGREEMENT, _FORM_AGREES, _FORM_MISLEADS = 3.0, 1.1, 2.0


class Choice:
    """Samples by the estimator that suits the problem, or by importance sampling if `weighted`."""

    def __init__(self, work: Work, located: Located, stop: Stop, *, weighted: bool = False) -> None:
        self._work, self._stop, self._weighted = work, stop, weighted
        self._points = design_points(work, located)
        self._target_cov = stop.target_cov or 0.02
        self.explanation: list[str] = []
        self.estimator = "monte_carlo"

    def plan(self) -> Plan[Answer]:
        work, with_models = self._work, bool(self._work.problem.models)
        # Too little to explore with, so all of it goes on counting.
        if work.samples_left is not None and work.samples_left < 4 * LEAST_ALLOWANCE:
            self.explanation.append(
                "The sample budget is too small for exploring, so the failures were counted."
            )
            return (yield from self._count())
        pilot, _ = yield from count_plan(work, _PILOT_SAMPLES[with_models], None, until=0.02)
        survival = pilot.failures > _MOSTLY_FAILING * pilot.samples
        self.explanation.append(
            f"A first look found {pilot.failures:,} failures in {pilot.samples:,} plain samples."
        )
        try:
            plenty = pilot.failures >= FEW_FAILURES and not survival and not self._weighted
            if plenty and self._plain_samples(pilot.failures / pilot.samples) <= _PLAIN_SAMPLES[with_models]:
                return (yield from self._count())
            return (yield from self._explore(pilot, survival=survival))
        except AnalysisError as error:
            if not is_out_of_time(error):
                raise
            self.estimator = "monte_carlo"
            return counted_answer(work, pilot, None, "seconds")

    def _plain_samples(self, probability: float) -> float:
        return (1 - probability) / max(probability, 1e-280) / self._target_cov**2

    def _count(self) -> Plan[Answer]:
        return monte_carlo_plan(self._work, self._stop.most(self._work.sample_seconds), self._stop.target_cov)

    def _explore(self, pilot: Tally, *, survival: bool) -> Plan[Answer]:
        work, event = self._work, "survival" if survival else "failure"
        adaptive = Adaptive(work, self._points, survival)
        if not (yield from adaptive.explore([])):
            return (yield from self._count_the_unseen(event, survival=survival))
        findings = adaptive.findings
        self.explanation.append(
            f"Design points, subset chains and widely scattered samples mapped the regions of {event}, "
            f"with a probability near {_shown(findings['log_probability'])}."
        )
        self.estimator = "importance_sampling" if self._weighted else self._quickest(adaptive)
        if self.estimator == "monte_carlo":
            return (yield from self._count())
        if self.estimator == "subset":
            self.explanation.append(
                "No mixture of Gaussians fitted them well, so importance sampling was passed over."
            )
            answer = yield from subset_plan(work, self._stop, samples_per_level=2000, survival=survival)
        else:
            sampled = yield from adaptive.sample(self._stop)
            answer = sampled_answer(work, sampled, self._stop.target_cov)
            if adaptive.explorations > 1:
                self.explanation.append(
                    "A sample of great weight showed that they were not all, so the search went on."
                )
            subsets = adaptive.findings["subset_log_probabilities"]
            answer = answer._replace(
                warnings=[*self._against_subsets(sampled.log_probability, subsets), *answer.warnings]
            )
        if work.problem.system is not None and "modes" not in answer.result:
            answer.result["modes"] = counted_modes(work, pilot)
            self.explanation.append("The modes' own probabilities are those of the first look.")
        return answer

    def _quickest(self, adaptive: Adaptive) -> str:
        findings, work = adaptive.findings, self._work
        weighting = adaptive.estimator(self._target_cov)
        seconds = {"importance_sampling": weighting.first * weighting.seconds}
        if not adaptive.survival:
            plain = self._plain_samples(math.exp(min(findings["log_probability"], 0)))
            seconds["monte_carlo"] = plain * work.sample_seconds / _COUNTING_PREFERENCE
        subsets = findings["subset_log_probabilities"]
        # Subset runs that came out far lower have missed a region.
        if len(subsets) == 2 and min(subsets) > findings["log_probability"] - math.log(_DISAGREEMENT):
            samples = _SUBSET_COST * (1 - min(subsets) / math.log(10)) ** 2 / self._target_cov**2
            seconds["subset"] = samples * work.transformed_seconds * _WEIGHTING_PREFERENCE
        return min(seconds, key=seconds.__getitem__)

    def _count_the_unseen(self, event: str, *, survival: bool) -> Plan[Answer]:
        work = self._work
        samples = min(max(int(_FRUITLESS_SECONDS / work.sample_seconds), 3000), self._stop.samples or 10**9)
        tally, spent = yield from count_plan(work, samples, None)
        if tally.samples - tally.failures if survival else tally.failures:
            self.explanation.append(
                f"Exploring found no {event}, but plain samples did, so they were counted."
            )
            return counted_answer(work, tally, None, spent) if spent else (yield from self._count())
        self.explanation.append(
            f"No {event} was found by design points, by subset chains, or among samples scattered ten "
            "times as widely."
        )
        answer = counted_answer(work, tally, None, spent)
        warning = (
            (
                f"Every one of {tally.samples:,} samples failed, and no search found a safe point. Failure "
                "may be certain."
            )
            if survival
            else (
                f"No failure was seen in {tally.samples:,} samples, so pf is an upper limit and beta a "
                "lower limit. No search found a failing point either, so failure may be impossible."
            )
        )
        return answer._replace(
            warnings=[warning, *(w for w in answer.warnings if not w.startswith("No failure was seen in"))]
        )

    def _against_subsets(self, log_probability: float, subsets: list[float]) -> Iterator[str]:
        # A single run scatters more with every level.
        slack = math.log(_DISAGREEMENT) * max(1, math.sqrt(-log_probability / 15))
        rough = " and ".join(map(_shown, subsets))
        if len(subsets) == 2 and min(subsets) > log_probability + slack:
            yield (
                f"Two rough subset runs gave {rough}, far more than importance sampling, which may have "
                "missed a region."
            )
        elif subsets and max(subsets) < log_probability - slack:
            self.explanation.append(
                f"Subset simulation alone would have missed most of it: rough runs gave {rough}."
            )


def auto_plan(work: Work, located: Located, stop: Stop) -> Plan[Answer]:
    form: dict[str, Any] | None = None
    try:
        form = {
            "method": "form",
            **(yield from first_order_plan(work, located, tolerance=2e-3, at=0.0)).result,
        }
    except AnalysisError as error:
        if is_out_of_time(error):
            raise
        verdict = (
            f"There is nothing to compare it with: {str(error).partition('. ')[0].partition('; method')[0]}."
        )

    choice = Choice(work, located, stop)
    answer = yield from choice.plan()
    result, warnings = answer.result, list(answer.warnings)
    if form:
        verdict, misleads = _against_form(result, form)
        if misleads:
            warnings.append(f"{verdict} Rely on the sampled pf, and read FORM's design point with care.")
        result |= {"form": form} | {key: form[key] for key in ("design_point", "importance") if key in form}
    spread = f", to a COV of {result['cov']:.2%}" if 0 < result["cov"] < math.inf else ""
    sampled = f"{TITLES[choice.estimator]} then drew {result['samples']:,} samples{spread}."
    result |= {
        "estimator": choice.estimator,
        "explanation": [*choice.explanation, sampled, verdict],
        "evaluations": work.evaluations,
    }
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


def _shown(log_probability: float) -> str:
    return (
        f"{math.exp(log_probability):.1e}"
        if log_probability > -700
        else f"1e{log_probability / math.log(10):.0f}"
    )
