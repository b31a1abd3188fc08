"""A kind of job, and where in its folder each of its parts is found."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module, resources
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, Protocol, cast

if TYPE_CHECKING:
    from hullsure.formats.data_files import DataFiles
    from hullsure.jobs._common.citations import Method
    from hullsure.jobs._common.drawing.canvas import Picture
    from hullsure.jobs._common.job import Job
    from hullsure.jobs._common.measures import KindMeasures
    from hullsure.jobs._common.preparing import PreparedJob
    from hullsure.jobs._common.results import Result
    from hullsure.jobs._common.sources import Sources
    from hullsure.planning.steps import Answer, Plan


class KindReport(Protocol):
    """The functions of a kind's `report.py`. It may also name tables in `TABLES_LEFT_TO_CSV`."""

    def pictures(self, result: Any, prepared: Any) -> Iterator["Picture"]:
        """The pictures of a result. `prepared` is None if the job was not kept, or is no longer valid."""

    def trust(self, result: Any) -> Iterator[str]:
        """Sentences on how far the result can be trusted."""

    def methods(self, result: Any) -> Iterator["Method"]:
        """The published methods behind the result."""


@dataclass(frozen=True)
class Kind:
    """The folder `hullsure/jobs/NAME/`. A part is imported when it is first used, to keep start-up short.

    Attributes:
        name: The `kind` of a job file, and the name of the folder.
        task_families: What the names of its tasks begin with, if not with `name`.
        inner_job_key: The key that holds another job, or the name of its file.
    """

    name: str
    task_families: tuple[str, ...] = ()
    inner_job_key: str | None = None

    @property
    def stem(self) -> str:
        """What the names of its classes begin with: `SeaState` for `sea_state`."""
        return self.name.title().replace("_", "")

    @cached_property
    def schema(self) -> type["Job"]:
        return cast(type["Job"], getattr(self._module("schema"), f"{self.stem}Job"))

    @cached_property
    def prepare(self) -> Callable[[Any, "DataFiles"], Any]:
        """From a valid job and its files to the kind's prepared record, which is a `PreparedJob`."""
        return cast(
            Callable[[Any, "DataFiles"], Any], getattr(self._module("prepare"), f"prepare_{self.name}")
        )

    @cached_property
    def plan(self) -> Callable[["PreparedJob"], "Plan[Answer]"]:
        return cast(Callable[[Any], "Plan[Answer]"], getattr(self._module("plan"), f"{self.name}_plan"))

    @cached_property
    def result(self) -> type["Result"]:
        return cast(type["Result"], getattr(self._module("result"), f"{self.stem}Result"))

    @cached_property
    def report(self) -> KindReport:
        return cast(KindReport, self._module("report"))

    @property
    def has_measures(self) -> bool:
        """Whether its folder has a `measures.py`, which is all that `optimise` needs of a kind."""
        return find_spec(f"hullsure.jobs.{self.name}.measures") is not None

    @cached_property
    def measures(self) -> type["KindMeasures[Any, Any]"]:
        """The class that measures a prepared job for `optimise`."""
        return cast(type["KindMeasures[Any, Any]"], getattr(self._module("measures"), f"{self.stem}Measures"))

    @property
    def template(self) -> str:
        """A commented job file that runs as it is."""
        folder = resources.files(f"hullsure.jobs.{self.name}")
        return folder.joinpath("template.yaml").read_text(encoding="utf-8")

    def with_tables(self, data: dict[str, Any], files: "DataFiles") -> tuple[dict[str, Any], "Sources"]:
        """The job's data with the content of tables in place of their names, and where each part came from.

        Only a kind whose tables stand for keys of the job has a `with_tables` in its `prepare.py`.
        """
        expand = getattr(self._module("prepare"), "with_tables", None)
        return expand(data, files) if expand else (data, {})

    def validate_and_prepare(self, data: dict[str, Any], files: "DataFiles") -> Any:
        """The prepared record of plain data that has its tables.

        Raises FieldError at a fault in the data, and InvalidJobError at one in a file.
        """
        # Imported late, since the registry is loaded at start-up.
        from hullsure.formats.validation import validate_and_prepare

        return validate_and_prepare(self.schema, data, lambda job: self.prepare(job, files))

    def import_tasks(self, family: str) -> None:
        """Register the tasks of a family, if it is this kind's: those of `tasks.py`, or `tasks/FAMILY.py`."""
        if family not in (self.task_families or (self.name,)):
            return
        is_folder = hasattr(self._module("tasks"), "__path__")
        if is_folder:
            self._module(f"tasks.{family}")

    def _module(self, name: str) -> Any:
        return import_module(f"hullsure.jobs.{self.name}.{name}")
