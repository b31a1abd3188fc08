"""What `optimise` may ask of a `ship` job: its weights, its safety in each mode, and its targets."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from hullsure.errors import FieldError, FieldPath
from hullsure.jobs._common.measures import (
    KindMeasures,
    Measures,
    Offered,
    Reading,
    Smoothness,
    Steel,
    finite_index,
    least,
    read_beta,
    read_pf,
    read_system,
)
from hullsure.jobs.frame.measures import FrameMeasures, frame_smoothness, frame_volume
from hullsure.jobs.section.measures import section_moduli, section_steel_plan
from hullsure.jobs.ship.answer import ShipAnswer
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.planning.steps import Plan
from hullsure.probability.multinormal import safety_index


class ShipMeasures(KindMeasures[PreparedShip, ShipAnswer]):
    """The parts of `component_beta` and of `target_margin` are the modes and details that have a target."""

    safety_indices = ("beta", "component_beta", "target_margin")

    def offered(self) -> Offered:
        weights = ["weight"] if self.prepared.section else []
        if self.prepared.frame:
            weights.append("frame_weight")
        analysed = ["beta", "pf", "component_beta", "target_margin", "ultimate_hog", "ultimate_sag"]
        return Offered(weights, analysed)

    def read(self, result: ShipAnswer, reading: Reading) -> Measures:
        measures = read_system(result, Reading.ESTIMATE)
        # Of a ship's modes only its frame is sampled, and the system's probability moves with the frame's.
        sampled_indices = {}
        if (frame := result["parts"]["frame"]) and (frame_pf := read_pf(frame, reading)) != frame["pf"]:
            system_pf = min(max(result["pf"] + frame_pf - frame["pf"], frame_pf), 1.0)
            system_beta = finite_index(safety_index(system_pf))
            sampled_indices = {"frame": read_beta(frame, reading), "system": system_beta}
            measures = {"beta": system_beta, "pf": system_pf}
        for strength in result["strengths"]:
            if strength["mode"] == "hull_collapse":
                measures[f"ultimate_{strength['sense']}"] = strength["moment_knm"]
        indices, margins = {}, {}
        for verdict in result["targets"]:
            name = ", ".join(filter(None, (verdict["mode"], verdict.get("detail"))))
            indices[name] = sampled_indices.get(name, finite_index(verdict["beta"]))
            margins[name] = indices[name] - verdict["target"]
        return measures | {"component_beta": indices, "target_margin": margins}

    def steel_plan(self) -> Plan[Steel]:
        frame, section = self.prepared.frame, self.prepared.section
        volumes = {"frame_weight": frame_volume(frame)} if frame else {}
        if not section:
            return Steel(volumes, 0)
        hull = yield from section_steel_plan(section)
        return Steel(volumes | hull.volumes, hull.member_count)

    def youngs_moduli(self) -> list[float]:
        return section_moduli(self.prepared.section) if self.prepared.section else []

    def smoothness(self, used: Collection[str]) -> Smoothness:
        return frame_smoothness(used) if self.prepared.frame else Smoothness.CORNERED

    @classmethod
    def as_designed(cls, job: dict[str, Any], designed: Sequence[FieldPath]) -> dict[str, Any]:
        if not isinstance(frame := job.get("frame"), dict):
            return job
        in_frame = [path for path in designed if path[0] == "frame"]
        return job | {"frame": FrameMeasures.as_designed(frame, in_frame)}

    def check_design(self, designed: Sequence[FieldPath]) -> None:
        """Refuse given strengths, which would stay as they are while the search took the steel away."""
        designs_strengths = any(path[0] == "strengths" for path in designed)
        if self.prepared.job.strengths and _sizes_the_section(designed) and not designs_strengths:
            raise FieldError(
                "would not change with the scantlings that the design sets; leave them out", "strengths"
            )

    def design_warnings(self, designed: Sequence[FieldPath]) -> Iterator[str]:
        if not _sizes_the_section(designed):
            return
        for name, detail in (self.prepared.job.fatigue or {}).items():
            if detail.z_m is None:
                yield f"The stresses of the detail {name} do not follow the designed section; give its z_m."

    def check_warnings(self, measures: Measures) -> Iterator[str]:
        if (margin := least(measures.get("target_margin", 0.0))) < 0:
            yield (
                f"The chosen design misses the ship's targets, by up to {-margin:.3g} in β. The constraint "
                "target_margin >= 0 would hold it to them."
            )


def _sizes_the_section(designed: Sequence[FieldPath]) -> bool:
    return any(path[0] == "section" and path[1:2] != ("corrosion",) for path in designed)
