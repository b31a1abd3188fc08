"""The result of a `pillar` job. It has a key `cases`, and yet is no sweep."""

from collections.abc import Iterator

from hullsure.jobs._common.results import Record, Result, Table, record_table


class LoadCase(Record):
    load_kn: float
    utilisation: float


class PillarResult(Result):
    utilisation: float
    cases: list[LoadCase]

    def figures(self) -> dict[str, float]:
        return {"utilisation": self.utilisation}

    def tables(self) -> Iterator[Table]:
        yield record_table("cases", [case.model_dump() for case in self.cases])

    def summary(self) -> list[tuple[str, str]]:
        return [("Utilisation", f"{self.utilisation:.3f}")]

    def missed_checks(self) -> list[str]:
        return ["buckling"] if self.utilisation > 1 else []
