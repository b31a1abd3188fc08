"""What every worker does with a message, whichever engine brought it."""

from collections.abc import Mapping, Sequence

from hullsure.jobs.kinds import import_tasks
from hullsure.planning.execute import execute
from hullsure.planning.response_models import SuppliedModel, supplying


def answer(message: str, functions: Mapping[str, SuppliedModel] | None = None) -> str:
    """Run a bundle of tasks of any kind of job, with the models that are registered on this machine.

    `functions` are models of the caller's own process, which come before those.
    """

    def supplier(name: str, inputs: Sequence[str], version: str | None) -> SuppliedModel:
        if functions and name in functions:
            return functions[name]
        from hullsure_workers.models.hosted import HostedModel  # most workers never need its readers

        return HostedModel(name, inputs, version)

    with supplying(supplier):
        return execute(message, import_tasks)
