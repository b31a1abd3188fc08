"""What the plan of a `ship` job finds, and the verdicts that follow from it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from hullsure.jobs.ship.answer import VerdictEntry
from hullsure.jobs.ship.parts import Targets
from hullsure.jobs.ship.plans.check import Check
from hullsure.jobs.ship.plans.hull import SolvedHull
from hullsure.jobs.ship.plans.parts import Parts
from hullsure.jobs.ship.plans.readings import fatigue_estimate, frame_estimate
from hullsure.jobs.ship.schema import ShipJob
from hullsure.ship.combining import FailureEstimate, with_independent
from hullsure.ship.hull import HullReliability
from hullsure.ship.loads import ConditionLoads
from hullsure.ship.strengths import HullStrengths
from hullsure.ship.targets import USUAL_CRACK_CATEGORY, fatigue_target, frame_target, ssc398_targets
from hullsure.ship.uncertainties import UncertaintySet


@dataclass(frozen=True, kw_only=True)
class Findings:
    """Everything that the result and its remarks are made from.

    Attributes:
        loads: The nominal loads, by loading condition.
        strengths: The nominal strengths at the age that is assessed.
        lifetime, storm: The hull of that age in its life, and in the design storm if there is one.
        by_age: The hull of each age that is traced, under the loads of the whole life.
    """

    parts: Parts
    uncertainties: UncertaintySet
    loads: Mapping[str, ConditionLoads]
    strengths: HullStrengths
    lifetime: SolvedHull
    storm: SolvedHull | None
    by_age: Mapping[float, HullReliability]
    check: Check

    @property
    def frame(self) -> FailureEstimate | None:
        """The collapse of the frame, if the ship has one."""
        return frame_estimate(self.parts.frame) if self.parts.frame else None

    @property
    def details(self) -> dict[str, FailureEstimate]:
        """The cracking of each fatigue detail."""
        return {name: fatigue_estimate(fatigue) for name, fatigue in self.parts.fatigue.items()}

    def collapse(self, hull: HullReliability) -> FailureEstimate:
        """The collapse in the life of this hull girder or of the frame."""
        return with_independent(hull.collapse, [self.frame] if self.frame else [])

    def any_failure(self) -> FailureEstimate:
        """A failure in the life of any of the hull's modes, the frame or a detail."""
        hull = self.lifetime.reliability.any_failure
        assert hull
        frames = [self.frame] if self.frame else []
        return with_independent(hull, [*frames, *self.details.values()])


def verdicts(job: ShipJob, findings: Findings) -> Iterator[VerdictEntry]:
    """Each lifetime β against the job's target for it, or else SSC-398's."""
    targets, recommended = job.targets or Targets(), ssc398_targets(job.service)
    hull = findings.lifetime.reliability
    for mode, beta in hull.betas().items():
        yield _verdict(mode, beta, getattr(targets, mode), recommended[mode])
    if frame := findings.frame:
        yield _verdict("frame", frame.beta, targets.frame, frame_target(job.service))
    if targets.system is not None:
        yield _against("system", findings.collapse(hull).beta, targets.system)
    cracks = findings.details
    for name, detail in (job.fatigue or {}).items():
        usual_target = fatigue_target(job.service, detail.category or USUAL_CRACK_CATEGORY)
        verdict = _verdict("fatigue", cracks[name].beta, detail.target_beta, usual_target)
        verdict["detail"] = name
        yield verdict


def _verdict(mode: str, beta: float, stated: float | None, recommended: float) -> VerdictEntry:
    return _against(mode, beta, recommended if stated is None else stated)


def _against(mode: str, beta: float, target: float) -> VerdictEntry:
    return {"mode": mode, "beta": beta, "target": target, "met": beta >= target}
