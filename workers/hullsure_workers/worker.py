"""What every worker does with a message, whichever engine brought it."""

from collections.abc import Sequence

from hullsure.jobs.kinds import import_tasks
from hullsure.planning.execute import execute
from hullsure.planning.response_models import SuppliedModel, supplying


def answer(message: str) -> str:
    """Run a bundle of tasks of any kind of job, with the models that are registered on this machine."""
    with supplying(_registered_model):
        return execute(message, import_tasks)


def _registered_model(name: str, inputs: Sequence[str], version: str | None) -> SuppliedModel:
    from hullsure_workers.models.hosted import HostedModel  # most workers never need its readers

    return HostedModel(name, inputs, version)
