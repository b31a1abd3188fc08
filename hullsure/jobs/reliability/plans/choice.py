"""Look at a problem, and sample it by the estimator that suits it."""

import math
from collections.abc import Iterator

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.methods import DEFAULT_TARGET_COV
from hullsure.jobs.reliability.plans.adaptive import (
    LEAST_ALLOWANCE,
    Adaptive,
    around_design_points,
    explore_plan,
)
from hullsure.jobs.reliability.plans.design_points import Located, design_points, nearest_beta
from hullsure.jobs.reliability.plans.monte_carlo import (
    NO_FAILURE_SEEN,
    count_plan,
    counted_answer,
    counted_modes,
    monte_carlo_plan,
    unseen_modes,
)
from hullsure.jobs.reliability.plans.sampling import Stop, sampled_answer, sampling_plan
from hullsure.jobs.reliability.plans.subset import subset_plan
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.result import TITLES
from hullsure.jobs.reliability.solution import Solved
from hullsure.notes import code_of
from hullsure.planning.steps import Failure, Plan, is_out_of_time
from hullsure.reliability.monte_carlo import Tally
from hullsure.reliability.scores import FEW_FAILURES

# The crude samples of the first look.
_PILOT_SAMPLES, _PILOT_SAMPLES_WITH_MODELS = 4096, 200
# The crude samples that cost about as much as exploring does.
_PLAIN_SAMPLES, _PLAIN_SAMPLES_WITH_MODELS = 200_000, 20_000
# Above this Pf it is survival that is rare, and whose digits β needs.
_MOSTLY_FAILING = 0.99
# Counting needs no assumption, so it is preferred unless it is this much slower.
_COUNTING_PREFERENCE = 1.5
# Subset simulation's samples times its COV², over the square of the number of its levels.
_SUBSET_COST = 40.0
# Where no mixture fits, chains mix poorly too, so counting for this long is the better bet.
_BEARABLE_SECONDS = 10.0
_FRUITLESS_SECONDS, _FRUITLESS_SAMPLES = 1.0, 3000
_DISAGREEMENT = math.log(3)
# Below this β, a small budget does better by counting than by sampling around design points.
_RARE_BETA = 2.0
_UNREACHED = (
    "Exploring met points that the samples were too few to reach, so part of the probability may be missing. "
    "A lower target_cov shows whether pf still changes."
)


class Choice:
    """The choice of an estimator. With `weighted`, it is importance sampling wherever that has a guide."""

    def __init__(self, work: Work, located: Located, stop: Stop, *, weighted: bool = False) -> None:
        self._work, self._located, self._stop, self._weighted = work, located, stop, weighted
        self._target_cov = stop.target_cov or DEFAULT_TARGET_COV
        self._explanation: list[str] = []
        self._estimator = "monte_carlo"
        self._pilot: Tally | None = None

    def plan(self) -> Plan[Solved]:
        """The answer of the chosen estimator, with an explanation of the choice."""
        work = self._work
        if work.samples_left is not None and work.samples_left < 4 * LEAST_ALLOWANCE:
            answer = yield from self._without_exploring()
        else:
            answer = yield from self._after_a_first_look()
        result = answer.result
        cov = result["cov"]
        spread = f", to a COV of {cov:.2%}" if cov and cov < math.inf else ""
        self._explanation.append(
            f"{TITLES[self._estimator]} then drew {result['samples']:,} samples{spread}."
        )
        if work.problem.system is not None and "modes" not in result and self._pilot:
            answer = yield from self._with_modes(answer, self._pilot)
        result |= {
            "estimator": self._estimator,
            "explanation": self._explanation,
            "evaluations": work.evaluations,
        }
        return answer

    def _after_a_first_look(self) -> Plan[Solved]:
        work, with_models = self._work, bool(self._work.problem.models)
        samples = _PILOT_SAMPLES_WITH_MODELS if with_models else _PILOT_SAMPLES
        pilot, _ = yield from count_plan(work, samples, None, until=0.02)
        self._pilot = pilot
        survival = pilot.failures > _MOSTLY_FAILING * pilot.samples
        self._explanation.append(
            f"A first look found {pilot.failures:,} failures in {pilot.samples:,} plain samples."
        )
        try:
            plenty = pilot.failures >= FEW_FAILURES and not survival and not self._weighted
            needed = self._plain_samples(pilot.failures / pilot.samples)
            if plenty and needed <= (_PLAIN_SAMPLES_WITH_MODELS if with_models else _PLAIN_SAMPLES):
                return (yield from self._count(needed))
            return (yield from self._explore(survival=survival))
        except AnalysisError as error:
            if not is_out_of_time(error):
                raise
            self._estimator = "monte_carlo"
            return counted_answer(work, pilot, None, "seconds")

    def _plain_samples(self, probability: float) -> float:
        """The crude samples that would estimate this probability to the target."""
        return (1 - probability) / max(probability, 1e-280) / self._target_cov**2

    def _count(self, foreseen: float = math.inf) -> Plan[Solved]:
        self._estimator = "monte_carlo"
        # Never so few that a likely failure's β is vague.
        first = max(1.2 * foreseen, 2 / self._target_cov**2)
        return monte_carlo_plan(
            self._work, self._stop.most(self._work.sample_seconds), self._stop.target_cov, first=first
        )

    def _without_exploring(self) -> Plan[Solved]:
        work, located = self._work, self._located
        self._explanation.append("The sample budget is too small for exploring.")
        guided = not work.problem.system and not any(isinstance(mode, Failure) for mode in located.values())
        if not guided or nearest_beta(located) < _RARE_BETA or (work.samples_left or 0) < 2 * FEW_FAILURES:
            return (yield from self._count())
        self._estimator = "importance_sampling"
        sampled = yield from sampling_plan(work, around_design_points(work, located), self._stop)
        answer = sampled_answer(work, sampled, self._stop.target_cov)
        warning = (
            "The samples were drawn around FORM's design points. Another region of failure would be "
            f"missed, and the interval would not show it; a budget of {4 * LEAST_ALLOWANCE:,} samples "
            "allows a search for one."
        )
        return answer._replace(warnings=[warning, *answer.warnings])

    def _explore(self, *, survival: bool) -> Plan[Solved]:
        work, event = self._work, "survival" if survival else "failure"
        points = design_points(work.problem, self._located)
        if not (findings := (yield from explore_plan(work, points, [], [], survival=survival))):
            return (yield from self._count_the_unseen(survival=survival))
        adaptive = Adaptive(work, survival, findings)
        self._explanation.append(
            f"Design points, subset chains and widely scattered samples mapped the regions of {event}, "
            f"with a probability near {_shown(adaptive.findings['log_probability'])}."
        )
        rivals = {} if self._weighted else self._rival_seconds(adaptive)
        sampled = yield from adaptive.sample(self._stop, most_seconds=min(rivals.values(), default=math.inf))
        if adaptive.explorations > 1:
            self._explanation.append(
                "A sample of great weight showed that they were not all, so the search went on."
            )
        if sampled is None:
            if min(rivals, key=rivals.__getitem__) == "monte_carlo":
                return (yield from self._count())
            if answer := (yield from self._subset(adaptive)):
                return answer
            sampled = yield from adaptive.sample(self._stop, most_seconds=math.inf)
        assert sampled is not None
        self._estimator = "importance_sampling"
        answer = sampled_answer(work, sampled, self._stop.target_cov)
        warnings = self._against_subsets(
            sampled.log_probability, adaptive.findings["subset_log_probabilities"]
        )
        unreached = [_UNREACHED] if adaptive.findings["worst_weight"] > sampled.batch.scores.count else []
        return answer._replace(warnings=[*warnings, *unreached, *answer.warnings])

    def _rival_seconds(self, adaptive: Adaptive) -> dict[str, float]:
        """What the other estimators are thought to take."""
        log_probability = adaptive.findings["log_probability"]
        subsets = adaptive.findings["subset_log_probabilities"]
        seconds = {}
        if not adaptive.survival:
            plain = self._plain_samples(math.exp(min(log_probability, 0)))
            seconds["monte_carlo"] = plain * self._work.sample_seconds / _COUNTING_PREFERENCE
        # Subset runs that came out far lower have missed a region.
        found_all = len(subsets) == 2 and min(subsets) > log_probability - _DISAGREEMENT
        if found_all and seconds.get("monte_carlo", math.inf) > _BEARABLE_SECONDS:
            samples = _SUBSET_COST * (1 - min(subsets) / math.log(10)) ** 2 / self._target_cov**2
            seconds["subset"] = samples * self._work.transformed_seconds
        return seconds

    def _subset(self, adaptive: Adaptive) -> Plan[Solved | None]:
        """The answer by subset simulation, or None if that fails or finds far less than exploring did."""
        try:
            answer = yield from subset_plan(
                self._work, self._stop, samples_per_level=2000, survival=adaptive.survival
            )
        except AnalysisError as error:
            if is_out_of_time(error):
                raise
            return None
        probability = 1 - answer.result["pf"] if adaptive.survival else answer.result["pf"]
        if not answer.spent and probability < math.exp(adaptive.findings["log_probability"] - _DISAGREEMENT):
            return None
        self._estimator = "subset"
        self._explanation.append(
            "No mixture of Gaussians fitted them well, so importance sampling was passed over."
        )
        return answer

    def _count_the_unseen(self, *, survival: bool) -> Plan[Solved]:
        """Count plain samples, after exploring has met no failure, or no survival."""
        work, event = self._work, "survival" if survival else "failure"
        samples = max(int(_FRUITLESS_SECONDS / work.sample_seconds), _FRUITLESS_SAMPLES)
        tally, spent = yield from count_plan(work, min(samples, self._stop.samples or samples), None)
        seen = tally.samples - tally.failures if survival else tally.failures
        if seen:
            self._explanation.append(
                f"Exploring found no {event}, but plain samples did, so they were counted."
            )
            return counted_answer(work, tally, None, spent) if spent else (yield from self._count())
        self._explanation.append(
            f"No {event} was found by design points, by subset chains, or among samples scattered ten "
            "times as widely."
        )
        answer = counted_answer(work, tally, None, spent)
        if survival:
            warning = (
                f"All {tally.samples:,} samples failed, and no search found a safe point. Failure may be "
                "certain."
            )
            return answer._replace(warnings=[warning, *answer.warnings])
        warning = (
            f"No failure was seen in {tally.samples:,} samples, so pf is an upper limit and beta a "
            "lower limit. No search found a failing point either, so failure may be impossible."
        )
        # It takes the place of the count's own warning, whose advice is to use this very method.
        others = [text for text in answer.warnings if code_of(text) != NO_FAILURE_SEEN]
        return answer._replace(warnings=[warning, *others])

    def _with_modes(self, answer: Solved, tally: Tally) -> Plan[Solved]:
        """Add the modes' estimates from plain samples, since a mode may fail where the system does not."""
        work = self._work
        if not work.problem.models and not answer.spent and work.samples_left is None:
            try:
                more, spent = yield from count_plan(work, _PLAIN_SAMPLES, None)
            except AnalysisError as error:
                if not is_out_of_time(error):
                    raise
                more, spent = tally, "seconds"
            tally, answer = more, answer._replace(spent=spent)
        answer.result["modes"] = modes = counted_modes(work, tally)
        self._explanation.append(
            f"The modes' own probabilities were counted in {tally.samples:,} plain samples."
        )
        return answer._replace(warnings=[*answer.warnings, *unseen_modes(modes)])

    def _against_subsets(self, log_probability: float, subsets: list[float]) -> Iterator[str]:
        # A single run scatters more with every level.
        slack = _DISAGREEMENT * max(1, math.sqrt(-log_probability / 8))
        rough = " and ".join(map(_shown, subsets))
        if len(subsets) == 2 and min(subsets) > log_probability + slack:
            yield (
                f"Two rough subset runs gave {rough}, far more than importance sampling, which may have "
                "missed a region."
            )
        elif len(subsets) == 2 and max(subsets) < log_probability - slack:
            self._explanation.append(
                f"Subset simulation alone might have missed most of it: rough runs gave {rough}."
            )


def _shown(log_probability: float) -> str:
    return (
        f"{math.exp(log_probability):.1e}"
        if log_probability > -700
        else f"1e{log_probability / math.log(10):.0f}"
    )
