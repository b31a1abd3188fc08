"""The schema of each kind of job and of its result."""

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
