"""The result of a `section` job."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal

from pydantic import Field

from hullsure.jobs._common.results import Record, Result, Table, WorstEnd, amount_text, record_table
from hullsure.sections.accuracy import TEST_BIAS_SUMMARY


class Moduli(Record):
    deck: float
    top: float
    keel: float
    side: float


class BySense(Record):
    """`port` and `starboard` name the side in tension, and are None if there was no equilibrium."""

    hog: float
    sag: float
    port: float | None
    starboard: float | None


class CurvePoint(Record):
    curvature_per_m: float
    moment_knm: float | None
    neutral_axis_m: float | None
    tilt_deg: float | None


class CombinedMoment(Record):
    angle_deg: float
    moment_knm: float | None
    vertical_knm: float | None
    horizontal_knm: float | None


class MeshElement(Record):
    element: int
    kind: Literal["stiffener", "plate", "corner", "own_curve"]
    member: str
    y_m: float
    z_m: float
    area_m2: float
    lines: list[tuple[float, float, float, float]]


class ElementFailure(Record):
    element: int
    mode: Literal["beam_column", "tripping", "web", "plate", "yield", "own_curve", "tension"]
    curvature_per_m: float
    moment_knm: float
    before_collapse: bool


class Weakest(Record):
    """It collapses at this stress, which the moment over this modulus brings about."""

    element: int
    member: str
    stress_mpa: float
    modulus_m3: float
    moment_knm: float


class Flanges(Record):
    """A section with no panel, or no plate that can buckle, on its compressed side has None."""

    tension_yield_knm: float
    panel: Weakest | None
    plate: Weakest | None


class Residual(Record):
    """SSC-354's indices. The last two need a design moment."""

    intact_knm: float
    residual_index: float
    damaged_strength_ratio: float
    reserve_index: float | None
    margin_knm: float | None


class RuleVerdict(Record):
    condition: str = "scenario A at sea"
    sense: Literal["hog", "sag"] | None = None
    demand_knm: float
    capacity_knm: float
    utilisation: float
    passes: bool


class Scatter(Record):
    curvature_per_m: float | None
    nominal_knm: float | None
    mean_knm: float | None
    cov: float | None
    skewness: float | None
    # At 0.1%, 5%, 50%, 95% and 99.9%.
    quantiles_knm: list[float]
    # The lower edge of each class and its count.
    histogram: list[tuple[float, int]]
    unsolved: int


class Statistics(Record):
    samples: int
    ultimate: Scatter
    curve: list[Scatter]


class SectionResult(Result):
    area_m2: float
    neutral_axis_m: float
    centre_y_m: float
    inertia_m4: float
    horizontal_inertia_m4: float
    product_of_inertia_m4: float
    modulus_m3: Moduli
    first_yield_moment_knm: float
    plastic_moment_knm: float
    horizontal_first_yield_moment_knm: float
    horizontal_plastic_moment_knm: float
    ultimate_moment_knm: BySense
    ultimate_curvature_per_m: BySense
    flanges: dict[str, Flanges]
    curves: dict[str, list[CurvePoint]]
    combined: list[CombinedMoment]
    elements: list[MeshElement]
    failures: dict[str, list[ElementFailure]]
    residual: dict[str, Residual] | None
    # By sense, the verdict of the condition that governs.
    csr: dict[str, RuleVerdict] | None
    csr_conditions: list[RuleVerdict] = Field(default_factory=list)
    csr_unchecked: list[str] = Field(default_factory=list)
    statistics: dict[str, Statistics] | None
    assumptions: list[str]

    _LEADING_FIGURES: ClassVar[dict[str, WorstEnd]] = {"hog_knm": "least", "sag_knm": "least"}

    def figures(self) -> dict[str, Any]:
        figures = {f"{sense}_knm": getattr(self.ultimate_moment_knm, sense) for sense in ("hog", "sag")}
        figures |= {f"{sense}_residual": row.residual_index for sense, row in (self.residual or {}).items()}
        figures |= {f"{sense}_utilisation": row.utilisation for sense, row in (self.csr or {}).items()}
        return figures | {"area_m2": self.area_m2}

    def missed_checks(self) -> list[str]:
        return [check for check, (passes, _) in self._checks().items() if not passes]

    def _shortfall(self) -> float:
        return max((utilisation for _, utilisation in self._checks().values()), default=0.0)

    def _checks(self) -> dict[str, tuple[bool, float]]:
        """Whether each check passes, and its utilisation."""
        checks = {
            f"CSR {verdict.sense}ging, {verdict.condition}": (verdict.passes, verdict.utilisation)
            for verdict in self._verdicts()
        }
        for sense, residual in (self.residual or {}).items():
            if (margin := residual.margin_knm) is not None:
                utilisation = 1 - margin / getattr(self.ultimate_moment_knm, sense)
                checks[f"design moment in {sense}ging"] = margin >= 0, utilisation
        return checks

    def _verdicts(self) -> list[RuleVerdict]:
        """The verdict of every condition. A report of version 0.1.0 has only `csr`, without the senses."""
        return self.csr_conditions or [
            verdict.model_copy(update={"sense": sense}) for sense, verdict in (self.csr or {}).items()
        ]

    def tables(self) -> Iterator[Table]:
        failures: list[dict[str, Any]] = [
            {"sense": sense, "order": order, "member": self.elements[row.element - 1].member} | vars(row)
            for sense, rows in self.failures.items()
            for order, row in enumerate(rows, 1)
        ]
        brief = ("sense", "order", "member", "mode", "moment_knm")
        first = [row for row in failures if row["order"] <= 6 and row["sense"] in ("hog", "sag")]
        yield record_table("first_failures", [{key: row[key] for key in brief} for row in first])
        yield record_table("failures", failures)
        yield record_table(
            "curves", [{"sense": sense, **vars(row)} for sense, curve in self.curves.items() for row in curve]
        )
        yield record_table("elements", [row.model_dump(exclude={"lines"}) for row in self.elements])
        if self.combined:
            yield record_table("combined", [vars(row) for row in self.combined])
        if self.residual:
            yield record_table(
                "residual", [{"sense": sense, **vars(row)} for sense, row in self.residual.items()]
            )
        if self.csr:
            yield record_table("csr", [{"sense": row.sense} | vars(row) for row in self._verdicts()])
        if self.statistics:
            rows = [
                {"sense": sense} | row.model_dump(exclude={"quantiles_knm", "histogram"})
                for sense, sampled in self.statistics.items()
                for row in (sampled.ultimate, *sampled.curve)
            ]
            yield record_table("statistics", rows)

    def summary(self) -> list[tuple[str, str]]:
        lines = []
        for sense, label in (("hog", "Ultimate, hogging"), ("sag", "Ultimate, sagging")):
            text = amount_text(getattr(self.ultimate_moment_knm, sense), "kN·m")
            if self.residual:
                text += f", {self.residual[sense].residual_index:.1%} of the intact section's"
            if self.csr:
                verdict = self.csr[sense]
                outcome = "passes" if verdict.passes else "FAILS"
                text += f"; {outcome} the CSR check at {verdict.utilisation:.1%} ({verdict.condition})"
            if self.statistics and (scatter := self.statistics[sense].ultimate).mean_knm:
                text += f"; sampled mean {amount_text(scatter.mean_knm)}, COV {scatter.cov:.1%}"
            lines.append((label, text))
        if self.csr_unchecked:
            lines.append(("CSR, not checked", "; ".join(self.csr_unchecked)))
        return [
            *lines,
            ("Bias", TEST_BIAS_SUMMARY),
            ("First yield", amount_text(self.first_yield_moment_knm, "kN·m")),
            ("Fully plastic", amount_text(self.plastic_moment_knm, "kN·m")),
            ("Area", f"{self.area_m2:.5g} m², in {len(self.elements):,} elements"),
            ("Neutral axis", f"z = {self.neutral_axis_m:.5g} m, with an inertia of {self.inertia_m4:.5g} m⁴"),
            (
                "Section modulus",
                f"{self.modulus_m3.deck:.5g} m³ at the deck, {self.modulus_m3.keel:.5g} m³ at the keel",
            ),
        ]
