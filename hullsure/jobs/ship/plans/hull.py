"""Solve the hull's limit states, and join them into series systems."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.methods import Method
from hullsure.jobs.reliability.plan import reliability_plan
from hullsure.jobs.reliability.plans.form import APPROXIMATION_UNCHECKED
from hullsure.jobs.reliability.prepare import PreparedReliability
from hullsure.jobs.reliability.solution import Solution
from hullsure.jobs.reliability.tasks.systems import unite_modes
from hullsure.jobs.ship.plans.readings import solved_limit_state
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.subjobs import reliability_job
from hullsure.notes import code_of
from hullsure.planning.steps import Answer, Failure, Plan, call, is_out_of_time, replies
from hullsure.planning.together import together
from hullsure.ship.combining import (
    BendingReliability,
    FailureEstimate,
    SolvedLimitState,
    bending_over_conditions,
    over_conditions,
    series_estimate,
    system_alphas,
)
from hullsure.ship.hull import HullReliability
from hullsure.ship.limit_states import HullLimitState, hull_limit_state
from hullsure.ship.loads import ConditionLoads
from hullsure.ship.strengths import HullStrengths
from hullsure.ship.terms import HULL_MODES, Exposure, HullMode, Sense
from hullsure.ship.uncertainties import UncertaintySet

# Beyond this β a mode's probability is nothing, however poorly a paraboloid fits it.
_REMOTE_BETA = 8.0
# Below this β, a further load could add under 3% to the probability.
_CERTAIN_BETA = -2.0
_COLLAPSE: tuple[HullMode, ...] = ("hull_collapse",)


class HullCase(NamedTuple):
    """The hull at one age, which is None without corrosion, under the waves of its life or of the storm."""

    exposure: Exposure
    age_years: float | None


@dataclass(frozen=True, kw_only=True)
class SolvedHull:
    """The reliability of the hull in one case.

    Attributes:
        solutions: The result of each limit state, by mode and sense and then by loading condition.
        warnings: Those of the limit states, each with its name.
    """

    reliability: HullReliability
    solutions: Mapping[tuple[HullMode, Sense], Mapping[str, Solution]]
    warnings: list[str]


class _Outcome(NamedTuple):
    """One limit state of a case, and the answer of its `reliability` job."""

    condition: str
    solved: SolvedLimitState
    answer: Answer[Solution]


class _System(NamedTuple):
    """The series system of some modes of a case, in both senses and in one loading condition."""

    case: HullCase
    modes: tuple[HullMode, ...]
    condition: str


def hulls_plan(
    ship: PreparedShip,
    cases: Mapping[HullCase, HullStrengths],
    loads: Mapping[str, ConditionLoads],
    uncertainties: UncertaintySet,
) -> Plan[dict[HullCase, SolvedHull]]:
    """The hull's reliability in each case. Only at the age that is assessed are all the modes joined."""
    outcomes = yield from _limit_states_plan(ship.job.method, cases, loads, uncertainties)
    joined = {
        case: [_COLLAPSE, HULL_MODES] if case.age_years == ship.age_years else [_COLLAPSE] for case in cases
    }
    systems = [_System(case, modes, name) for case in cases for modes in joined[case] for name in loads]
    estimates = yield from _systems_plan(systems, outcomes)

    hulls = {}
    for case in cases:
        # The storm meets the ship in its worst condition.
        shares = [condition.share for condition in loads.values()] if case.exposure == "lifetime" else None
        series = {
            modes: over_conditions([estimates[_System(case, modes, name)] for name in loads], shares)
            for modes in joined[case]
        }
        hulls[case] = _solved_hull(outcomes[case], shares, series[_COLLAPSE], series.get(HULL_MODES))
    return hulls


def _limit_states_plan(
    method: Method,
    cases: Mapping[HullCase, HullStrengths],
    loads: Mapping[str, ConditionLoads],
    uncertainties: UncertaintySet,
) -> Plan[dict[HullCase, list[_Outcome]]]:
    """Solve every mode and sense of every case, in each loading condition."""
    problems = []
    for case, strengths in cases.items():
        for (mode, sense), strength in strengths.items():
            for name, condition in loads.items():
                limit_state = hull_limit_state(
                    mode,
                    sense,
                    strength,
                    still_water_knm=condition.still_water_knm,
                    wave_knm=condition.wave_knm[case.exposure][sense],
                    uncertainties=uncertainties,
                )
                problems.append((case, name, limit_state))
    answers: list[Answer[Solution] | Failure] = yield from together(
        [_limit_state_plan(limit_state, method) for _, _, limit_state in problems]
    )
    outcomes: dict[HullCase, list[_Outcome]] = {case: [] for case in cases}
    for (case, name, limit_state), answer in zip(problems, answers, strict=True):
        if isinstance(answer, Failure):
            title = _title(limit_state, name)
            raise AnalysisError(answer.reason if is_out_of_time(answer) else f"{title}: {answer.reason}")
        outcomes[case].append(_Outcome(name, solved_limit_state(limit_state, answer.result), answer))
    return outcomes


def _limit_state_plan(limit_state: HullLimitState, method: Method) -> Plan[Answer[Solution]]:
    """Solve one limit state, without slamming if it is so sure to fail that it cannot be solved with it."""
    try:
        return (yield from reliability_plan(_job_of(limit_state, method)))
    except AnalysisError as error:
        if "slamming" not in limit_state.variables or is_out_of_time(error):
            raise
        # Slamming's distribution has a corner at zero, where such a mode has its design point.
        answer = yield from reliability_plan(_job_of(limit_state.without_slamming(), method))
        if answer.result["beta"] > _CERTAIN_BETA:
            raise
        return answer._replace(warnings=["It fails even without slamming, which its β leaves out."])


def _job_of(limit_state: HullLimitState, method: Method) -> PreparedReliability:
    return reliability_job(
        variables=limit_state.variables, limit_state=limit_state.expression, method=method, sensitivities=True
    )


def _systems_plan(
    systems: Sequence[_System], outcomes: Mapping[HullCase, list[_Outcome]]
) -> Plan[dict[_System, FailureEstimate]]:
    """Join each system's limit states by their correlations."""
    tasks, betas = [], {}
    for system in systems:
        modes = [
            outcome.solved
            for outcome in outcomes[system.case]
            if outcome.condition == system.condition and outcome.solved.limit_state.mode in system.modes
        ]
        betas[system] = [mode.beta for mode in modes]
        tasks.append(
            call(unite_modes, 1e-3 * len(modes) ** 2, betas=betas[system], alphas=system_alphas(modes))
        )
    unions = yield from replies(tasks, (0.8, 1))
    return {
        system: series_estimate(pf, lower, upper, mode_betas=betas[system])
        for system, (pf, lower, upper) in zip(systems, unions, strict=True)
    }


def _solved_hull(
    outcomes: Sequence[_Outcome],
    shares: Sequence[float] | None,
    collapse: FailureEstimate,
    any_failure: FailureEstimate | None,
) -> SolvedHull:
    by_bending: dict[tuple[HullMode, Sense], list[_Outcome]] = {}
    for outcome in outcomes:
        limit_state = outcome.solved.limit_state
        by_bending.setdefault((limit_state.mode, limit_state.sense), []).append(outcome)

    modes: dict[HullMode, dict[Sense, BendingReliability]] = {}
    solutions = {}
    for (mode, sense), conditions in by_bending.items():
        bending = bending_over_conditions([outcome.solved for outcome in conditions], shares)
        modes.setdefault(mode, {})[sense] = bending
        solutions[mode, sense] = {outcome.condition: outcome.answer.result for outcome in conditions}
    return SolvedHull(
        reliability=HullReliability(modes=modes, collapse=collapse, any_failure=any_failure),
        solutions=solutions,
        warnings=[warning for outcome in outcomes for warning in _warnings(outcome)],
    )


def _warnings(outcome: _Outcome) -> list[str]:
    """Those of a limit state that matters. The ship says for itself whether its method was checked."""
    if outcome.solved.beta >= _REMOTE_BETA:
        return []
    title = _title(outcome.solved.limit_state, outcome.condition).capitalize()
    return [
        f"{title}: {text}" for text in outcome.answer.warnings if code_of(text) != APPROXIMATION_UNCHECKED
    ]


def _title(limit_state: HullLimitState, condition: str) -> str:
    return f"{limit_state.mode.replace('_', ' ')} in {limit_state.sense}ging, {condition}"
