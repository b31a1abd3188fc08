"""The result of a `ship` job."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field

from hullsure.jobs._common.results import Bounds, Interim, Record, Result, Table, range_text, record_table
from hullsure.jobs.fatigue.result import FatigueResult
from hullsure.jobs.frame.result import FrameResult
from hullsure.jobs.long_term.result import LongTermResult
from hullsure.jobs.reliability.estimate import Sensitivity
from hullsure.jobs.route.result import RouteResult
from hullsure.jobs.sea_state.result import SeaStateResult
from hullsure.jobs.section.result import SectionResult


class InCondition(Record):
    """One mode in one sense and loading condition."""

    pf: float
    beta: float
    design_point: dict[str, float]
    sensitivities: dict[str, Sensitivity]


class Bending(Record):
    """One mode in one sense, over all the loading conditions."""

    pf: float
    beta: float
    importance: dict[str, float]
    conditions: dict[str, InCondition]


class ModeInBothSenses(Record):
    """One of the hull's modes of failure. `beta` is the lower of the two senses'."""

    beta: float
    critical: Literal["hog", "sag"]
    hog: Bending | None = None
    sag: Bending | None = None


class SeriesOfModes(Record):
    """A system that fails if any of its modes does."""

    pf: float
    beta: float
    bounds: Bounds


class Assessment(Record):
    """The modes of failure and their systems, under the waves of the life or of the design storm."""

    modes: dict[str, ModeInBothSenses]
    collapse: SeriesOfModes
    any_failure: SeriesOfModes
    failure_chain: bool | None
    failure_chain_by_sense: dict[Literal["hog", "sag"], bool | None] = Field(default_factory=dict)
    factor_of_danger: float | None


class InStorm(Assessment):
    """The hull in the design storm. Every probability is conditional on meeting it."""

    wave_height_m: float | None
    encounter_probability: float | None


class Verdict(Record):
    """A lifetime β against its target."""

    mode: str
    detail: str | None = None
    beta: float
    target: float
    met: bool

    @property
    def title(self) -> str:
        """The mode in words, with the name of a fatigue detail."""
        mode = self.mode.replace("_", " ")
        return f"{mode}, {self.detail}" if self.detail else mode


class AtAge(Record):
    """The ship with the scantlings of one age. `pf` and `beta` are those of collapse."""

    age_years: float
    pf: float
    beta: float
    modes: dict[str, float]
    fatigue: dict[str, float]


class Strength(Record):
    """The nominal strength of one mode in one sense."""

    mode: str
    sense: Literal["hog", "sag"]
    moment_knm: float
    stress_mpa: float | None
    modulus_m3: float | None
    member: str | None


class Loads(Record):
    """The nominal loads in one loading condition."""

    share: float
    still_water_knm: float
    lifetime_hog_knm: float
    lifetime_sag_knm: float
    storm_hog_knm: float | None = None
    storm_sag_knm: float | None = None


class UsedModel(Record):
    """The uncertainty that a quantity had. It is `given` if the job changed SSC-398's."""

    dist: str
    bias: float
    cov: float
    given: bool


class SampledCheck(Record):
    """The hull girder's collapse in the life, sampled. `approximated_pf` is what it checks."""

    pf: float
    beta: float | None
    interval: tuple[float, float]
    approximated_pf: float
    convergence: dict[str, list[Interim]]


class Parts(Record):
    """The results of the jobs that the ship's is made of."""

    route: RouteResult | None
    storm: dict[str, SeaStateResult]
    long_term: dict[str, LongTermResult]
    section: SectionResult | None
    fatigue: dict[str, FatigueResult]
    frame: FrameResult | None


class ShipResult(Result):
    """A ship's assessment. `pf`, `beta` and `bounds` are of collapse in its life, of hull or frame."""

    pf: float
    beta: float
    bounds: Bounds
    life_years: float | None
    age_years: float | None
    meets_targets: bool
    targets: list[Verdict]
    lifetime: Assessment
    storm: InStorm | None
    importance: dict[str, float]
    by_age: list[AtAge]
    strengths: list[Strength]
    loads: dict[str, Loads]
    uncertainty: dict[str, UsedModel]
    check: SampledCheck | None
    parts: Parts
    assumptions: list[str]

    def figures(self) -> dict[str, Any]:
        modes = {f"{name}_beta": mode.beta for name, mode in self.lifetime.modes.items()}
        missed = sum(not verdict.met for verdict in self.targets)
        return {"pf": self.pf, "beta": self.beta, **modes, "targets_missed": missed}

    def missed_checks(self) -> list[str]:
        return [f"target for {verdict.title}" for verdict in self.targets if not verdict.met]

    def _shortfall(self) -> float:
        return max(verdict.target - verdict.beta for verdict in self.targets)

    def tables(self) -> Iterator[Table]:
        rows = [
            (verdict.title, verdict.beta, verdict.target, "met" if verdict.met else "MISSED")
            for verdict in self.targets
        ]
        yield Table("targets", ("mode", "lifetime_beta", "target", "verdict"), rows)
        for name, assessed in (("lifetime", self.lifetime), ("given_the_storm", self.storm)):
            if assessed:
                yield record_table(name, list(_mode_rows(assessed)))
        yield Table("importance", ("variable", "importance"), list(self.importance.items()))
        if self.by_age:
            yield record_table("by_age", [_age_row(age) for age in self.by_age])
        yield record_table("strengths", [vars(strength) for strength in self.strengths])
        yield record_table(
            "loads", [{"condition": name, **vars(loads)} for name, loads in self.loads.items()]
        )
        models = [
            (name, model.dist, model.bias, model.cov, "the job" if model.given else "SSC-398")
            for name, model in self.uncertainty.items()
        ]
        yield Table("uncertainty", ("variable", "dist", "bias", "cov", "source"), models)

    def summary(self) -> list[tuple[str, str]]:
        life = f"in {self.life_years:g} years" if self.life_years else "in the life"
        state = "" if self.age_years is None else f", with the scantlings at {self.age_years:g} years"
        missed = "; ".join(verdict.title for verdict in self.targets if not verdict.met)
        lines = [
            (f"Collapse {life}", f"Pf {self.pf:.3e}, β {self.beta:.2f}{state}"),
            ("System bounds", range_text(self.bounds.lower, self.bounds.upper)),
            ("Any failure", f"Pf {self.lifetime.any_failure.pf:.3e}, β {self.lifetime.any_failure.beta:.2f}"),
            ("Targets", f"MISSED: {missed}" if missed else "all are met"),
        ]
        if self.lifetime.failure_chain is not None:
            lines.append(("Failure chain", _failure_chain_text(self.lifetime)))
        shares = [f"{name.replace('_', ' ')} {share:.0%}" for name, share in self.importance.items()]
        lines.append(("Matters most", ", ".join(shares[:3])))
        if storm := self.storm:
            height = f" of {storm.wave_height_m:.1f} m" if storm.wave_height_m else ""
            text = f"Pf {storm.collapse.pf:.3e}, β {storm.collapse.beta:.2f} for the hull's collapse"
            lines.append(("If it meets the storm", f"{text} in the design storm{height}"))
        return lines


def _failure_chain_text(assessed: Assessment) -> str:
    betas = {name: assessed.modes[name].beta for name in ("plate", "panel", "hull_collapse")}
    order = ", ".join(sorted(betas, key=betas.__getitem__)).replace("_", " ")
    verdict = "holds" if assessed.failure_chain else "does not hold"
    for sense, holds in assessed.failure_chain_by_sense.items():
        if holds is not None and holds != assessed.failure_chain:
            verdict += f", but {'does' if holds else 'not'} in {sense}ging alone"
    return f"{verdict}; the order is {order}"


def _mode_rows(assessed: Assessment) -> Iterator[dict[str, Any]]:
    for name, mode in assessed.modes.items():
        for sense, bending in (("hog", mode.hog), ("sag", mode.sag)):
            if bending:
                row = {"mode": name, "sense": sense, "pf": bending.pf, "beta": bending.beta}
                conditions = bending.conditions if len(bending.conditions) > 1 else {}
                yield row | {f"beta, {condition}": solved.beta for condition, solved in conditions.items()}
    for name, system in (("collapse", assessed.collapse), ("any_failure", assessed.any_failure)):
        yield {"mode": name, "sense": "system", "pf": system.pf, "beta": system.beta, **vars(system.bounds)}


def _age_row(age: AtAge) -> dict[str, Any]:
    fatigue = {f"fatigue, {name}": beta for name, beta in age.fatigue.items()}
    return {"age_years": age.age_years, "pf": age.pf, "beta": age.beta, **age.modes, **fatigue}
