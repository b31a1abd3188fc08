"""What `optimise` may ask of a `reliability` job: the safety of the whole, and of each mode."""

from collections.abc import Collection

from hullsure.jobs._common.measures import (
    KindMeasures,
    Measures,
    Offered,
    Reading,
    Smoothness,
    read_beta,
    read_system,
)
from hullsure.jobs.reliability.methods import Sampling
from hullsure.jobs.reliability.prepare import PreparedReliability
from hullsure.jobs.reliability.solution import Solution


class ReliabilityMeasures(KindMeasures[PreparedReliability, Solution]):
    """The parts of `component_beta` are the job's modes in each of its loading conditions."""

    def offered(self) -> Offered:
        return Offered([], ["beta", "pf", "component_beta"])

    def read(self, result: Solution, reading: Reading) -> Measures:
        indices = {}
        for condition, in_condition in (result.get("conditions") or {"": result}).items():
            for mode, estimate in _modes_of(in_condition).items():
                name = ", ".join(filter(None, (condition, mode))) or "limit state"
                indices[name] = read_beta(estimate, reading)
        return read_system(result, reading) | {"component_beta": indices}

    def smoothness(self, used: Collection[str]) -> Smoothness:
        job = self.prepared.job
        if isinstance(job.method, Sampling) and any(name in used for name in self.offered().analysed):
            return Smoothness.SAMPLED
        if job.system or job.limit_states or job.models or job.section:
            return Smoothness.CORNERED
        return Smoothness.SMOOTH


def _modes_of(solution: Solution) -> dict[str, Solution]:
    """The solution of each mode, by FORM if a system was sampled as a whole. A single mode has no name."""
    by_form = solution["form"].get("modes") if "form" in solution else None
    return solution.get("modes") or by_form or {"": solution}
