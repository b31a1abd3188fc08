"""An analysis whose models are slow: their runs go out as tasks of their own, side by side and journalled."""

from collections.abc import Mapping

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.tasks.analysis import Analysed, FailedAnalysis
from hullsure.jobs.reliability.tasks.model_runs import (
    NO_RUNS,
    KnownOutputs,
    OutputRequest,
    RunCountData,
    added_runs,
)
from hullsure.jobs.reliability.tasks.models import ModelOutputs, run_points
from hullsure.planning.steps import UNFINISHED, Failure, Plan, Round, Task, call, is_out_of_time, replies
from hullsure.planning.task import error_reply
from hullsure.reliability.problem import ResponseModelData

# The time that a batch of samples, or of runs, is meant to take.
BATCH_SECONDS = 0.35
# A run of a model that is this slow is worth a task of its own, even in the middle of a search.
SLOW_SECONDS = 0.02
_TURN_SECONDS = 0.05


def in_turns(
    task: Task[Analysed | FailedAnalysis], models: Mapping[str, ResponseModelData]
) -> Plan[Analysed | FailedAnalysis | Failure]:
    """Run an analysis again and again, each time with the outputs that it last asked for, until it ends."""
    known: list[KnownOutputs] = []
    counts: list[RunCountData] = []
    try:
        while True:
            turn = task._replace(arguments=task.arguments | {"known": list(known)}, seconds=_TURN_SECONDS)
            [reply] = yield Round([turn], (0.0, 0.0))
            if "needs" not in reply:
                ended: Analysed | FailedAnalysis = reply
                ended["use"] = added_runs([*counts, reply.get("use", NO_RUNS)])
                return ended
            request: OutputRequest = reply["needs"]
            runs = yield from replies(_run_tasks(models[request["output"]], request["inputs"]), (0.0, 0.0))
            counts += [run["use"] for run in runs]
            outputs = [value for run in runs for value in run["outputs"]]
            known.append({"first": [values[0] for values in request["inputs"].values()], "outputs": outputs})
    except AnalysisError as error:
        if is_out_of_time(error):
            return UNFINISHED
        failed: FailedAnalysis = {**error_reply(error), "use": added_runs(counts)}
        return failed


def _run_tasks(model: ResponseModelData, inputs: dict[str, list[float]]) -> list[Task[ModelOutputs]]:
    count = len(next(iter(inputs.values())))
    size = max(min(int(BATCH_SECONDS / model["seconds"]), count // 8), 1)
    return [
        call(
            run_points,
            size * model["seconds"],
            name=model["name"],
            version=model["version"],
            inputs={name: values[start : start + size] for name, values in inputs.items()},
        )
        for start in range(0, count, size)
    ]
