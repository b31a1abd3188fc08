"""The result of a `frame` job."""

from collections.abc import Iterator
from typing import Any, Literal

from hullsure.jobs._results import Bounds, Record, Result, Table, bounds_summary, index_text, record_table


class Hinge(Record):
    """`rotation` is a share of the mechanism's largest, positive if the end moment is anticlockwise."""

    member: str
    node: str
    rotation: float


class Mechanism(Record):
    """The frame collapses this way when `constant` + Σ margin[name]·name is below zero."""

    pf: float
    beta: float | None
    hinges: list[Hinge]
    margin: dict[str, float]
    constant: float


class SearchRecord(Record):
    levels: int
    branches: int
    mechanisms: int
    # Whether the budget, and not only Δβ, cut branches off.
    truncated: bool


class FrameResult(Result):
    method: Literal["beta_unzipping"]
    pf: float
    beta: float | None
    bounds: Bounds
    simple_bounds: Bounds
    first_hinge_beta: float | None
    mechanisms: list[Mechanism]
    search: SearchRecord
    assumptions: list[str]

    def figures(self) -> dict[str, Any]:
        return {"pf": self.pf, "beta": self.beta, "lower": self.bounds.lower, "upper": self.bounds.upper}

    def tables(self) -> Iterator[Table]:
        mechanisms = [
            {
                "mechanism": number,
                "pf": mechanism.pf,
                "beta": mechanism.beta,
                "hinges": ", ".join(f"{hinge.member} at {hinge.node}" for hinge in mechanism.hinges),
            }
            for number, mechanism in enumerate(self.mechanisms, 1)
        ]
        hinges = [
            {"mechanism": number, **vars(hinge)}
            for number, mechanism in enumerate(self.mechanisms, 1)
            for hinge in mechanism.hinges
        ]
        yield record_table("mechanisms", mechanisms)
        yield record_table("hinges", hinges)

    def summary(self) -> list[tuple[str, str]]:
        search = self.search
        above, below = ("at least ", "at most ") if search.truncated else ("", "")
        extent = (
            f"{search.mechanisms:,} mechanisms from {search.branches:,} branches on {search.levels} levels"
        )
        return [
            ("Pf", f"{above}{self.pf:.4e}"),
            ("β", below + index_text(self.beta)),
            *bounds_summary(self.bounds, self.simple_bounds),
            ("β of the first hinge", index_text(self.first_hinge_beta)),
            ("Method", f"β-unzipping, {extent}"),
        ]
