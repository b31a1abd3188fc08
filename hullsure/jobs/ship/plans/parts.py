"""Run the jobs that give a ship's loads and strengths. The cases of a sweep share those they have alike."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from hullsure.errors import AnalysisError
from hullsure.jobs._common.job import Budget
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.jobs.fatigue.plan import fatigue_plan
from hullsure.jobs.frame.plan import frame_plan
from hullsure.jobs.long_term.plan import OF_RULE_MOMENTS, long_term_plan
from hullsure.jobs.route.plan import route_plan
from hullsure.jobs.sea_state.plan import sea_state_plan
from hullsure.jobs.section.plan import section_plan
from hullsure.jobs.ship.parts import Detail
from hullsure.jobs.ship.plans import details
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.stress import Fibre, fibre_at
from hullsure.jobs.ship.subjobs import ONLY_ROUTE
from hullsure.notes import Notes, code_of, reworded
from hullsure.planning.encoding import digest
from hullsure.planning.steps import UNFINISHED, Answer, Failure, Plan, Round, Shared, Spent

Result = dict[str, Any]
# Nearer to the neutral axis than this share of the depth, vertical bending is no measure of a stress.
_NEUTRAL_ZONE = 0.1


@dataclass
class Parts:
    """The results, by the keys of the ship's own."""

    route: Result | None = None
    storm: dict[str, Result] = field(default_factory=dict)
    long_term: dict[str, Result] = field(default_factory=dict)
    sections: dict[float | None, Result] = field(default_factory=dict)
    fatigue: dict[str, Result] = field(default_factory=dict)
    frame: Result | None = None
    storm_height_m: float | None = None
    spent: Spent | None = None
    # By the part's title, which sorts them, since they end in no fixed order.
    answers: dict[str, Answer] = field(default_factory=dict)

    def notes(self) -> Notes:
        """A remark that several parts make is made once."""
        notes, answers = Notes(), sorted(self.answers.items())
        # A ship's assessment does not use the rules' moments.
        assumed = {
            title: [text for text in each.result["assumptions"] if code_of(text) != OF_RULE_MOMENTS]
            for title, each in answers
        }
        for add, remarks in ((notes.assume, assumed), (notes.warn, {t: a.warnings for t, a in answers})):
            makers = Counter(text for texts in remarks.values() for text in set(texts))
            for title, texts in remarks.items():
                for text in texts:
                    kinds = (other.partition(",")[0] for other, own in remarks.items() if text in own)
                    add(reworded(text, f"{title if makers[text] == 1 else _listed(kinds)}: {text}"))
        return notes


def _listed(titles: Iterator[str]) -> str:
    return ", ".join(dict.fromkeys(title.lower() for title in titles)).capitalize()


def parts_plan(ship: PreparedShip, span: tuple[float, float]) -> Plan[Parts]:
    parts = Parts()
    branches = [_frame(ship, parts), _storms(ship, parts), _lives(ship, parts), _structure(ship, parts)]
    for outcome in (yield Round(branches, span, tolerant=True)):
        if isinstance(outcome, Failure):
            raise AnalysisError(outcome.reason)
    parts.spent = max((each.spent for each in parts.answers.values() if each.spent), default=None)
    return parts


def _run(
    parts: Parts, plan: Callable[[Any], Plan[Answer]], jobs: Mapping[str, PreparedJob]
) -> Plan[list[Result]]:
    """`jobs` are by title."""
    steps = [Shared(digest(prepared.job.model_dump_json()), plan(prepared)) for prepared in jobs.values()]
    answers = (yield Round(steps, tolerant=True)) if steps else []
    for title, answer in zip(jobs, answers, strict=True):
        if isinstance(answer, Failure):
            raise AnalysisError(answer.reason if answer == UNFINISHED else f"{title}: {answer.reason}")
        parts.answers[title] = answer
    return [answer.result for answer in answers]


def _frame(ship: PreparedShip, parts: Parts) -> Plan[None]:
    if ship.frame:
        samples = ship.job.budget and ship.job.budget.samples
        budget = Budget(samples=max(samples // 2, 1)) if samples else None
        frame = replace(
            ship.frame, job=ship.frame.job.model_copy(update={"seed": ship.job.seed, "budget": budget})
        )
        [parts.frame] = yield from _run(parts, frame_plan, {"Frame": frame})


def _storms(ship: PreparedShip, parts: Parts) -> Plan[None]:
    if not ship.route:
        return
    [route] = yield from _run(parts, route_plan, {"Route": ship.route})
    height_m = ship.storm_height_m or route["routes"][ONLY_ROUTE]["design_wave_height_m"]
    if not 0.1 <= height_m <= 40:
        raise AnalysisError(
            f"the design storm's waves would be {height_m:.3g} m high; give storm.wave_height_m"
        )
    jobs: dict[str, PreparedJob] = {f"Storm, {name}": ship.storm(name, height_m) for name in ship.conditions}
    parts.route, parts.storm_height_m = route, height_m
    parts.storm = dict(zip(ship.conditions, (yield from _run(parts, sea_state_plan, jobs)), strict=True))


def _lives(ship: PreparedShip, parts: Parts) -> Plan[None]:
    lives = ship.long_terms
    found = yield from _run(
        parts, long_term_plan, {f"Lifetime loads, {k}": each for k, each in lives.items()}
    )
    parts.long_term = dict(zip(lives, found, strict=True))


def _structure(ship: PreparedShip, parts: Parts) -> Plan[None]:
    """Fatigue needs the section's modulus."""
    by_name = ship.job.fatigue or {}
    jobs: dict[str, PreparedJob] = {
        "Section" if age is None else f"Section, at {age:g} years": each
        for age, each in ship.sections.items()
    }
    parts.sections = dict(zip(ship.sections, (yield from _run(parts, section_plan, jobs)), strict=True))
    fibres = {
        name: _fibre(ship, parts, detail, name) for name, detail in by_name.items() if detail.z_m is not None
    }
    jobs = {
        f"Fatigue, {name}": ship.fatigue(
            name, fibres[name].modulus_m3 if name in fibres else detail.section_modulus_m3
        )
        for name, detail in by_name.items()
    }
    parts.fatigue = dict(zip(by_name, (yield from _run(parts, fatigue_plan, jobs)), strict=True))
    # These only check the loads that the job gives, so their remarks are no part of the ship's.
    replaced = yield from _run(Parts(), long_term_plan, dict(ship.replaced_long_terms))
    for name, detail in by_name.items():
        answer = parts.answers[f"Fatigue, {name}"]
        warnings = _detail_warnings(ship, parts, detail, fibres.get(name), replaced, answer.result)
        parts.answers[f"Fatigue, {name}"] = Answer(answer.result, [*answer.warnings, *warnings], answer.spent)


def _fibre(ship: PreparedShip, parts: Parts, detail: Detail, name: str) -> Fibre:
    """The member that a detail is in, at the age that is assessed."""
    age = ship.age_years
    section, elastic = ship.sections[age].section, parts.sections[age]
    assert detail.z_m is not None
    if (lever_m := abs(detail.z_m - elastic["neutral_axis_m"])) < _NEUTRAL_ZONE * section.hull.depth_m:
        raise AnalysisError(
            f"the detail {name} is only {lever_m:.2f} m from the neutral axis, where its stress "
            "does not come from vertical bending; give its own ranges"
        )
    return fibre_at(section, elastic, detail.z_m, detail.youngs_modulus_mpa)


def _detail_warnings(
    ship: PreparedShip,
    parts: Parts,
    detail: Detail,
    fibre: Fibre | None,
    replaced: list[Result],
    fatigue: Result,
) -> Iterator[str]:
    """`replaced` are the lifetime loads that those in the job take the place of, if it gives any."""
    age = ship.age_years
    if fibre:
        yield from details.warnings_of_material(detail, fibre)
        yield from details.warnings_of_thickness(detail, fibre, fatigue)
        if ship.job.strengths and ship.job.strengths.modulus_m3:
            new = None if age is None else 0.0
            section, elastic = ship.sections[new].section, parts.sections[new]
            yield from details.warnings_of_given_moduli(
                detail, ship.job.strengths.modulus_m3, section, elastic, fatigue
            )
    if detail.section_modulus_m3 and age:
        yield from details.warnings_of_corrosion(parts.sections[0.0], parts.sections[age], fatigue)
    if replaced and not detail.ranges and ship.job.wave_moments and ship.job.wave_moments.lifetime_knm:
        yield from details.warnings_of_given_loads(ship.job.wave_moments.lifetime_knm, replaced, fatigue)
