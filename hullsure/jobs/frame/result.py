"""The result of a `frame` job."""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

from pydantic import Field

from hullsure.jobs._common.results import (
    Bounds,
    Record,
    Result,
    Table,
    bounds_summary,
    index_text,
    range_text,
    record_table,
)
from hullsure.jobs.frame.findings import (
    CheckRecord,
    FailurePath,
    Level,
    LoadCase,
    Mechanism,
    MemberShare,
    RedundancyRecord,
    SearchRecord,
    Site,
    TreeNode,
)
from hullsure.jobs.frame.wording import listed

_NAMED_HINGES = 12
# The columns of the short table of damage cases.
_RANKED = ("name", "residual_strength_index", "survives", "pf", "beta")


class FrameResult(Result):
    """How likely a frame is to collapse, and how. A frame with nothing random has load factors alone."""

    method: Literal["beta_unzipping", "load_factors"]
    pf: float | None = None
    beta: float | None = None
    interval: tuple[float, float] | None = None
    evaluations: int | None = None
    bounds: Bounds | None = None
    simple_bounds: Bounds | None = None
    explained: float | None = None
    check: CheckRecord | None = None
    level: Literal[1, 2, 3, "mechanism"] = "mechanism"
    levels: list[Level] = Field(default_factory=list)
    first_hinge_beta: float | None = None
    first_hinge_load_factor: float | None = None
    collapse_load_factor: float | None = None
    elastic_buckling_load_factor: float | None = None
    buckling_lengths: dict[str, float] = Field(default_factory=dict)
    load_cases: dict[str, LoadCase] | None = None
    mechanisms: list[Mechanism] = Field(default_factory=list)
    members: list[MemberShare] = Field(default_factory=list)
    paths: list[FailurePath] = Field(default_factory=list)
    failure_tree: list[TreeNode] = Field(default_factory=list)
    search: SearchRecord | None = None
    redundancy: RedundancyRecord | None = None
    assumptions: list[str]

    def figures(self) -> dict[str, Any]:
        figures: dict[str, Any] = {"pf": self.pf, "beta": self.beta}
        figures |= vars(self.bounds) if self.bounds else {}
        figures |= {"low": self.interval[0], "high": self.interval[1]} if self.interval else {}
        return figures | {"explained": self.explained, "collapse_load_factor": self.collapse_load_factor}

    def missed_checks(self) -> list[str]:
        if not (redundancy := self.redundancy):
            return []
        reserve = redundancy.reserve_strength_index
        return [
            *(["design load"] if reserve is not None and reserve < 1 else []),
            *(f"survival of damage to {case.name}" for case in redundancy.damage if not case.survives),
            *(
                f"containment in {name}"
                for name, panel in redundancy.containment.items()
                if not panel.contained
            ),
        ]

    def tables(self) -> Iterator[Table]:
        damage = self.redundancy.damage if self.redundancy else []
        tables = {
            "ranking": [
                {key: value for key, value in _row(case).items() if key in _RANKED} for case in damage
            ],
            "damage": [_row(case, "members") for case in damage],
            "mechanisms": [
                {
                    "mechanism": number,
                    **_row(mechanism, "hinges", "margin", "constant"),
                    "hinges": _sites_text(mechanism.hinges),
                }
                for number, mechanism in enumerate(self.mechanisms, 1)
            ],
            "paths": [
                {"path": number, **_row(path, "steps", "alpha"), "steps": _sites_text(path.steps)}
                for number, path in enumerate(self.paths, 1)
            ],
            "hinges": [
                {"mechanism": number, **_row(hinge)}
                for number, mechanism in enumerate(self.mechanisms, 1)
                for hinge in mechanism.hinges
            ],
            "members": list(map(_row, self.members)),
            "failure_tree": [
                {"entry": number, **_row(node)} for number, node in enumerate(self.failure_tree)
            ],
            "load_cases": [
                {"load_case": name, **_row(case)} for name, case in (self.load_cases or {}).items()
            ],
        }
        return (record_table(name, rows) for name, rows in tables.items() if rows)

    def summary(self) -> list[tuple[str, str]]:
        lines = [*self._probability_lines(), ("Collapse load factor", _factor(self.collapse_load_factor))]
        for name, case in (self.load_cases or {}).items():
            pf_text = "" if case.pf is None else f"Pf {case.pf:.4e}, "
            lines.append((f"Load case {name}", f"{pf_text}load factor {_factor(case.collapse_load_factor)}"))
        if self.members:
            lines.append(("Members that matter most", ", ".join(share.member for share in self.members[:5])))
        return [*lines, *self._redundancy_lines(), *self._method_lines()]

    def _probability_lines(self) -> Iterator[tuple[str, str]]:
        if self.pf is None or not (self.search and self.bounds and self.simple_bounds):
            return
        above, below = ("at least ", "at most ") if self.search.truncated and not self.check else ("", "")
        level = "" if self.level == "mechanism" else f" at level {self.level}"
        yield f"Pf{level}", f"{above}{self.pf:.4e}"
        yield f"β{level}", below + index_text(self.beta)
        if self.interval:
            yield "95% interval", range_text(*self.interval)
            yield (
                "Unzipping's bounds",
                f"{range_text(self.bounds.lower, self.bounds.upper)}; it explains {self.explained:.1%} of Pf",
            )
        else:
            yield from bounds_summary(self.bounds, self.simple_bounds)
        if self.paths:
            yield "β of the likeliest path", index_text(self.paths[0].beta)
        yield "β of the first hinge", index_text(self.first_hinge_beta)
        for system in self.levels:
            if system.level != self.level:
                yield f"β at level {system.level}", index_text(system.beta)

    def _redundancy_lines(self) -> Iterator[tuple[str, str]]:
        if not (redundancy := self.redundancy):
            return
        indices = {
            "Reserve strength index": redundancy.reserve_strength_index,
            "Redundancy index": redundancy.redundancy_index,
            "Least residual strength index": redundancy.residual_strength_index,
            "Survival after a first failure": redundancy.survival_after_first_failure,
        }
        yield from ((label, _factor(value)) for label, value in indices.items() if value is not None)
        for name, panel in redundancy.containment.items():
            yield f"Damage in {name}", "is contained" if panel.contained else "spreads"

    def _method_lines(self) -> Iterator[tuple[str, str]]:
        if search := self.search:
            extent = f"{search.mechanisms:,} mechanisms from {search.branches:,} branches"
            yield "Method", f"β-unzipping, {extent} on {search.levels} levels"
            if check := self.check:
                how = "limit analyses" if check.method == "limit_analysis" else "failure sequences"
                yield "Check", f"{check.samples:,} samples, {check.analyses:,} {how}, COV {check.cov:.2%}"
            else:
                yield "Check", "none"


def _factor(value: float | None) -> str:
    return "not finite" if value is None else f"{value:.5g}"


def _row(record: Record, *left_out: str) -> dict[str, Any]:
    """The fields of a record that have a value, as a row of a table."""
    row = {key: value for key, value in vars(record).items() if value is not None and key not in left_out}
    if "interval" in row:
        row["low"], row["high"] = row.pop("interval")
    return {key: str(value).lower() if isinstance(value, bool) else value for key, value in row.items()}


def _sites_text(sites: Sequence[Site]) -> str:
    return listed(list(dict.fromkeys(map(_site_text, sites))), _NAMED_HINGES)


def _site_text(site: Site) -> str:
    if site.node is not None:
        place = f"at {site.node}"
    elif site.position is not None:
        place = f"at {site.position:.0%}"
    else:
        place = f"in {site.axial}"
    return f"{site.member} {place} ({site.mode})" if site.mode else f"{site.member} {place}"
