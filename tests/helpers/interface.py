"""What programs rely on, as lines of text, for whichever release of Hullsure is installed.

Run with release 686e63d installed, `python tests/helpers/interface.py FOLDER` wrote the files in
tests/compatibility/released. The tests describe today's code with the same functions.
"""

import ast
import importlib
import inspect
import json
import re
import sys
import threading
from collections import defaultdict
from pathlib import Path

import typer.main
from pydantic import BaseModel

import hullsure.jobs
from hullsure.strength import Formula

PACKAGES = ["hullsure", "hullsure_workers", "hullsure_scheduler", "hullsure_api"]
MODULES = [
    "hullsure",
    "hullsure.jobs",
    "hullsure.strength",
    "hullsure_scheduler",
    "hullsure_api",
    "hullsure_workers.celery_app",
]
# Of the methods of jobs and results, the manual names only these.
_DOCUMENTED = {"figures", "summary", "tables", "missed_checks", "done"}


def _private(*names):
    """A private module, by whichever of its names this release has."""
    for name in names[:-1]:
        try:
            return importlib.import_module(name)
        except ModuleNotFoundError:
            continue
    return importlib.import_module(names[-1])


def source_files():
    for package in PACKAGES:
        folder = Path(importlib.import_module(package).__file__).parent
        for path in sorted(folder.rglob("*.py")):
            yield ".".join(path.relative_to(folder.parent).with_suffix("").parts), path


def tasks():
    """The name and version of every task, found by importing each module that defines one."""
    for module, path in source_files():
        if re.search(r"^@\w*task\(|= \w*task\(", path.read_text(encoding="utf-8"), re.MULTILINE):
            importlib.import_module(module)
    registry = _private("hullsure.planning.task", "hullsure_workers._task")._REGISTRY
    # Tests register tasks of their own.
    ours = [task for task in registry.values() if task.function.__module__.partition(".")[0] in PACKAGES]
    return sorted(f"{task.name} {task.version}" for task in ours)


def arguments_of(function):
    """The signature without annotations."""
    if isinstance(function, Formula):
        keys = [key if value is None else f"{key}={value}" for key, value in function.parameters.items()]
        return f"(*, {', '.join(keys)})"
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters if p.name != "self"]))


def _members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    names = {name for base in ours for name in vars(base) if not name.startswith("_")}
    return sorted(names & _DOCUMENTED if issubclass(cls, BaseModel) else names)


def names():
    for module in MODULES:
        for name in sorted(importlib.import_module(module).__all__):
            value, path = getattr(importlib.import_module(module), name), f"{module}:{name}"
            if not inspect.isclass(value):
                yield path + (
                    arguments_of(value) if inspect.isfunction(value) or type(value) is Formula else ""
                )
                continue
            # A model's arguments are its keys, and a Formula is not built by users.
            built = not issubclass(value, BaseModel | Formula) and (
                inspect.isfunction(value.__init__) or issubclass(value, tuple)
            )
            yield path + (arguments_of(value) if built else "")
            for member in _members(value):
                method = getattr(value, member)
                yield f"{path}.{member}" + (
                    arguments_of(method) if inspect.isfunction(method) or inspect.ismethod(method) else ""
                )


def keys_of(schema, *, stop_at=()):
    """For each place in a JSON schema, its keys and (after `=`) the words that it may be."""
    places = defaultdict(set)

    def visit(part, place, above):
        if not isinstance(part, dict):
            return
        if reference := part.get("$ref"):
            name = reference.rpartition("/")[2]
            if name not in above and not (place and name in stop_at):
                visit(schema["$defs"][name], place, {*above, name})
        for choice in [*part.get("anyOf", ()), *part.get("oneOf", ()), *part.get("allOf", ())]:
            visit(choice, place, above)
        for word in part.get("enum", [part["const"]] if "const" in part else ()):
            places[place].add(f"={str(word).replace(' ', '~')}")
        for key, inner in part.get("properties", {}).items():
            places[place].add(key)
            visit(inner, f"{place}.{key}", above)
        for inner in [part.get("items"), *part.get("prefixItems", ())]:
            visit(inner, f"{place}[]", above)
        for inner in [part.get("additionalProperties"), *part.get("patternProperties", {}).values()]:
            visit(inner, f"{place}.*", above)

    visit(schema, "", set())
    return places


def _model_keys(ending):
    models = [name for name in hullsure.jobs.__all__ if name.endswith(ending) and name != ending]
    for name in sorted(models):
        # Another kind's job or result inside this one has lines of its own.
        for place, keys in keys_of(getattr(hullsure.jobs, name).model_json_schema(), stop_at=models).items():
            yield f"{name}{place}: {' '.join(sorted(keys))}"


def job_keys():
    return _model_keys("Job")


def result_keys():
    return _model_keys("Result")


def commands():
    """Each command's arguments, by their place, and its flags."""
    root = typer.main.get_command(importlib.import_module("hullsure_api._cli").app)
    for name, command in {"": root, **root.commands}.items():
        options = [p for p in command.params if p.param_type_name == "option"]
        places = [f"argument-{place + 1}" for place in range(len(command.params) - len(options))]
        flags = sorted(flag for option in options for flag in [*option.opts, *option.secondary_opts])
        yield f"{f'hullsure {name}'.strip()}: {' '.join([*places, *flags])}"


def routes():
    """Each route with its parameters and statuses, and the keys of the bodies of requests and responses."""
    with _private("hullsure_scheduler.store.database", "hullsure_scheduler._store.database").Database(
        ":memory:"
    ) as database:
        app = importlib.import_module("hullsure_api._http.app").create_app(database, [], threading.Event())
        api = json.loads(json.dumps(app.openapi()))
    definitions = {"$defs": api["components"]["schemas"]}
    for path, operations in api["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            parameters = sorted(parameter["name"] for parameter in operation.get("parameters", ()))
            yield f"{route}: {' '.join([*parameters, *operation['responses']])}"
            bodies = {"request": operation.get("requestBody", {})}
            bodies |= {status: body for status, body in operation["responses"].items() if status < "300"}
            for which, body in bodies.items():
                schema = body.get("content", {}).get("application/json", {}).get("schema", {})
                inner = [name for name in definitions["$defs"] if name in hullsure.jobs.__all__]
                for place, keys in keys_of(schema | definitions, stop_at=inner).items():
                    yield f"{route} {which}{place}: {' '.join(sorted(keys))}"


def environment():
    """The variables of settings and limits, those that the code names, and the names on a Celery broker."""
    settings = importlib.import_module("hullsure_api._service.settings").Settings
    variables = {f"HULLSURE_{name.upper()}" for name in settings.model_fields if name != "limits"}
    variables |= {limit.variable for limit in _private("hullsure.limits", "hullsure._limits").Limit}
    for _, path in source_files():
        if "HULLSURE_" in (text := path.read_text(encoding="utf-8")):
            constants = [node.value for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Constant)]
            # The rest are between Hullsure's own processes.
            public = r"HULLSURE_(?!PARENT_|BROKER_PASSWORD)\w*[A-Z]"
            variables |= {value for value in constants if re.fullmatch(public, str(value))}
    yield from sorted(variables)


def celery():
    app = importlib.import_module("hullsure_workers.celery_app").app
    intake = importlib.import_module("hullsure_api._service.intake")
    for name in sorted(name for name in app.tasks if not name.startswith("celery.")):
        yield f"worker's task {name}{arguments_of(app.tasks[name].run)}"
    yield f"worker's queue: {app.conf.task_default_queue}"
    yield f"intake's task: {intake.TASK}"
    yield f"intake's queue: {intake.QUEUE}"
    request = importlib.import_module("hullsure_api._service.requests").JobRequest
    yield f"intake's arguments: {' '.join([*request.model_fields, *intake.ReplyTo.model_fields])}"


if __name__ == "__main__":
    for describe in (tasks, names, job_keys, result_keys, commands, routes, environment, celery):
        heading = f"# Written by `{describe.__name__}` in tests/helpers/interface.py, with release 686e63d."
        text = "\n".join([heading, *describe(), ""])
        Path(sys.argv[1], f"{describe.__name__}.txt").write_text(text, encoding="utf-8")
