"""The schema of each kind of job and of its result."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hullsure.jobs._calibration import CalibrationJob, CalibrationResult
    from hullsure.jobs._fatigue import FatigueJob
    from hullsure.jobs._fatigue_result import FatigueResult
    from hullsure.jobs._frame import FrameJob
    from hullsure.jobs._frame_result import FrameResult
    from hullsure.jobs._long_term import LongTermJob
    from hullsure.jobs._long_term_result import LongTermResult
    from hullsure.jobs._optimise import OptimiseJob
    from hullsure.jobs._optimise_result import OptimiseResult
    from hullsure.jobs._reliability import ReliabilityJob
    from hullsure.jobs._reliability_result import ReliabilityResult
    from hullsure.jobs._results import Result, Table
    from hullsure.jobs._route import RouteJob
    from hullsure.jobs._route_result import RouteResult
    from hullsure.jobs._schema import Job
    from hullsure.jobs._sea_state import SeaStateJob
    from hullsure.jobs._sea_state_result import SeaStateResult
    from hullsure.jobs._section_job import SectionJob
    from hullsure.jobs._section_result import SectionResult
    from hullsure.jobs._ship import ShipJob
    from hullsure.jobs._ship_result import ShipResult
    from hullsure.jobs._sweep_result import SweepResult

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
_MODULES = {
    "CalibrationJob": "_calibration",
    "CalibrationResult": "_calibration",
    "FatigueJob": "_fatigue",
    "FatigueResult": "_fatigue_result",
    "FrameJob": "_frame",
    "FrameResult": "_frame_result",
    "LongTermJob": "_long_term",
    "LongTermResult": "_long_term_result",
    "OptimiseJob": "_optimise",
    "OptimiseResult": "_optimise_result",
    "ReliabilityJob": "_reliability",
    "ReliabilityResult": "_reliability_result",
    "Result": "_results",
    "Table": "_results",
    "RouteJob": "_route",
    "RouteResult": "_route_result",
    "Job": "_schema",
    "SeaStateJob": "_sea_state",
    "SeaStateResult": "_sea_state_result",
    "SectionJob": "_section_job",
    "SectionResult": "_section_result",
    "ShipJob": "_ship",
    "ShipResult": "_ship_result",
    "SweepResult": "_sweep_result",
}


def __getattr__(name: str) -> Any:
    # Imported late, so that a job waits only for its own kind.
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
