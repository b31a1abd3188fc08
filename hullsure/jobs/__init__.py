"""The kinds of job, each in a folder of its own. The schema and the result of each are exported here."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hullsure.jobs._registry import KINDS

if TYPE_CHECKING:
    from hullsure.jobs._common.job import Job
    from hullsure.jobs._common.results import Result, Table
    from hullsure.jobs._common.sweep_result import SweepResult
    from hullsure.jobs.calibration.result import CalibrationResult
    from hullsure.jobs.calibration.schema import CalibrationJob
    from hullsure.jobs.fatigue.result import FatigueResult
    from hullsure.jobs.fatigue.schema import FatigueJob
    from hullsure.jobs.frame.result import FrameResult
    from hullsure.jobs.frame.schema import FrameJob
    from hullsure.jobs.long_term.result import LongTermResult
    from hullsure.jobs.long_term.schema import LongTermJob
    from hullsure.jobs.optimise.result import OptimiseResult
    from hullsure.jobs.optimise.schema import OptimiseJob
    from hullsure.jobs.reliability.result import ReliabilityResult
    from hullsure.jobs.reliability.schema import ReliabilityJob
    from hullsure.jobs.route.result import RouteResult
    from hullsure.jobs.route.schema import RouteJob
    from hullsure.jobs.sea_state.result import SeaStateResult
    from hullsure.jobs.sea_state.schema import SeaStateJob
    from hullsure.jobs.section.result import SectionResult
    from hullsure.jobs.section.schema import SectionJob
    from hullsure.jobs.ship.result import ShipResult
    from hullsure.jobs.ship.schema import ShipJob

__all__ = [
    "CalibrationJob",
    "CalibrationResult",
    "FatigueJob",
    "FatigueResult",
    "FrameJob",
    "FrameResult",
    "Job",
    "LongTermJob",
    "LongTermResult",
    "OptimiseJob",
    "OptimiseResult",
    "ReliabilityJob",
    "ReliabilityResult",
    "Result",
    "RouteJob",
    "RouteResult",
    "SeaStateJob",
    "SeaStateResult",
    "SectionJob",
    "SectionResult",
    "ShipJob",
    "ShipResult",
    "SweepResult",
    "Table",
]
_COMMON = {"Job": "job", "Result": "results", "Table": "results", "SweepResult": "sweep_result"}


def __getattr__(name: str) -> Any:
    # Imported late, so that a job waits only for its own kind.
    if name in _COMMON:
        return getattr(import_module(f"hullsure.jobs._common.{_COMMON[name]}"), name)
    for kind in KINDS.values():
        if name == f"{kind.stem}Job":
            return kind.schema
        if name == f"{kind.stem}Result":
            return kind.result
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
