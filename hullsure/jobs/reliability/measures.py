"""What `optimise` may ask of a `reliability` job: the safety of the whole, and of each mode."""

from collections.abc import Collection, Mapping
from typing import Any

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


class ReliabilityMeasures(KindMeasures[PreparedReliability, Mapping[str, Any]]):
    """The parts of `component_beta` are the job's modes in each of its loading conditions."""

    def offered(self) -> Offered:
        return Offered([], ["beta", "pf", "component_beta"])

    def read(self, result: Mapping[str, Any], reading: Reading) -> Measures:
        indices = {}
        for condition, in_condition in (result.get("conditions") or {"": result}).items():
            modes = in_condition.get("modes") or in_condition.get("form", {}).get("modes")
            for mode, estimate in (modes or {"": in_condition}).items():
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
