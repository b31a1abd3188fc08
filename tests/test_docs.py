"""The manual says what the code does."""

import importlib
import inspect
import re
import subprocess
import sys
import threading
from functools import cache
from typing import get_args, get_type_hints

import pytest
from pydantic import BaseModel
from ruamel.yaml import YAML

from hullsure.jobs._registry import KINDS
from hullsure.jobs.reliability.methods import AnyMethod
from hullsure.limits import Limit
from hullsure.probability.parameters import FORMS
from hullsure.strength.formula import FORMULAS
from hullsure_api._http.app import create_app
from hullsure_api._service.settings import Settings
from hullsure_scheduler.store.database import Database
from hullsure_workers.models.registry import Registration
from manual import public_names
from support import ROOT, solve

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
GENERATED = sorted(ROOT.glob("docs/fields/*.md"))


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_public_names_are_exactly_those_listed():
    listed = public_names()
    assert {"hullsure", "hullsure.jobs", "hullsure_scheduler", "hullsure_api"} <= set(listed)
    assert listed == {module: set(importlib.import_module(module).__all__) for module in listed}


def test_the_python_example_runs(capsys):
    [code] = re.findall(r"```python\n(.*?)```", page("python.md"), re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out.startswith("0.00134989")


def test_limits_and_distributions_are_listed():
    for limit in Limit:
        assert re.search(rf"`{limit.variable}` .* {limit.default:,} \|", page("jobs.md"))
    assert all(f"| `{dist}`" in page("reliability.md") for dist in FORMS)


def test_methods_and_the_keys_of_registered_models_are_listed():
    names = {method.model_fields["name"].default for method in get_args(AnyMethod)}
    assert names - words_in_code("reliability", "methods", "systems") == set()
    assert set(Registration.model_fields) - words_in_code("models") == set()


# The pages that tell of the keys which a package or module of `hullsure.jobs` declares.
PAGES_OF = {
    "calibration": ["formulas"],
    "fatigue": ["fatigue"],
    "frame": ["frames", "collapse", "redundancy"],
    "long_term": ["long-term"],
    "optimise": ["design"],
    "reliability": ["reliability", "methods", "systems", "sensitivities", "models", "random-sections"],
    "route": ["routes"],
    "sea_state": ["sea-states"],
    "section": ["sections", "random-sections"],
    "ship": ["ships"],
    "_common.correlation_models": ["reliability"],
    "_common.job": ["jobs"],
    "_common.results": ["reliability"],
    "_common.sea": ["routes", "climates", "long-term"],
    "_common.sea.climate": ["climates", "wave-files"],
    "_common.sea.life": ["long-term"],
    "_common.sea.place": ["routes"],
    "_common.sea.rao": ["transfer-functions"],
    "_common.sea.seaway": ["transfer-functions"],
    "_common.sea.voyage": ["routes"],
    "_common.sea.zones": ["routes"],
    "_common.section": ["sections", "random-sections"],
    "_common.variables": ["reliability"],
    "hullsure.formats.rao_keys": ["transfer-functions"],
}


@cache
def words_in_code(*pages):
    manual = "\n".join(page(f"{name}.md") for name in pages)
    return set(
        re.findall(r"\w+", " ".join(re.findall(r"```[^`]+```|`[^`\n]+`|^    .*", manual, re.MULTILINE)))
    )


def declared_keys(annotation, seen):
    """Each key of the records in an annotation, with the class that first declares it."""
    if not isinstance(annotation, type) or get_args(annotation):
        for inner in get_args(annotation):
            yield from declared_keys(inner, seen)
    elif annotation not in seen and annotation.__module__.startswith("hullsure"):
        seen.add(annotation)
        if issubclass(annotation, BaseModel):
            fields = [
                (name, field.alias, field.annotation) for name, field in annotation.model_fields.items()
            ]
        else:
            fields = [(name, None, hint) for name, hint in get_type_hints(annotation).items()]
        for name, alias, hint in fields:
            bases = [base for base in annotation.__mro__ if name in inspect.get_annotations(base)]
            yield alias or name, bases[-1]
            yield from declared_keys(hint, seen)


def pages_of(record, kind):
    name = record.__module__.removeprefix("hullsure.jobs.")
    while name and name not in PAGES_OF:
        name = name.rpartition(".")[0]
    return PAGES_OF[name or kind]


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_of_a_job_and_its_result_is_on_the_page_of_its_part(kind):
    for model in (KINDS[kind].schema, KINDS[kind].result):
        keys, schema = list(declared_keys(model, set())), model.model_json_schema()
        parts = [schema, *schema.get("$defs", {}).values()]
        assert {key for part in parts for key in part.get("properties", ())} <= {key for key, _ in keys}
        missing = {
            f"{record.__name__}.{key} on {' or '.join(pages_of(record, kind))}"
            for key, record in keys
            if key not in words_in_code(*pages_of(record, kind))
        }
        assert not missing, "\n".join(sorted(missing))


def test_each_formula_is_listed_with_its_arguments_and_its_bias():
    manual = page("formulas.md")
    for name, formula in FORMULAS.items():
        [row] = re.findall(rf"^\| `{name}` .*", manual, re.MULTILINE)
        assert formula.bias is None or f"{formula.bias:.3f}, {formula.cov:.3f}" in row
        assert [key for key in formula.parameters if f"`{key}`" not in manual] == []


def test_the_bundle_of_the_manual_runs():
    [text] = re.findall(r"```yaml\n(variables:.*?)```", page("systems.md"), re.DOTALL)
    job = YAML(typ="safe").load(text) | {"kind": "reliability"}
    assert solve(job).pf == pytest.approx(solve(job | {"method": "importance_sampling"}).pf, rel=0.08)


def test_settings_and_routes_are_listed():
    assert [name for name in Settings.model_fields if f"`{name}`" not in page("service.md")] == []
    with Database(":memory:") as database:
        paths = create_app(database, [], threading.Event()).openapi()["paths"]
    routes = {(method.upper(), path.replace("job_id", "id")) for path in paths for method in paths[path]}
    listed = re.findall(r"^\| `(GET|POST|DELETE) (\S+)`", page("http.md"), re.MULTILINE)
    listed += [("GET", path) for path in re.findall(r"^\| `(/\w+)`", page("service.md"), re.MULTILINE)]
    assert routes == set(listed)


@pytest.mark.parametrize("path", PAGES + GENERATED, ids=lambda path: path.name)
def test_links_and_example_files_exist(path):
    text = path.read_text(encoding="utf-8")
    targets = [path.parent / link for link in re.findall(r"\]\(([\w./-]+)[#)]", text)]
    targets += [ROOT / name for name in re.findall(r"configs/[\w/-]+\.\w+", text)]
    assert [target for target in targets if not target.exists()] == []
    for file, anchor in re.findall(r"\]\(([\w./-]*)#([^)]+)\)", text):
        headings = re.findall(
            r"^#+ (.*)", (path.parent / (file or path.name)).read_text("utf-8"), re.MULTILINE
        )
        assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], file


def test_the_pages_on_fields_are_those_of_the_schemas():
    command = [sys.executable, ROOT / "docs" / "generate" / "fields.py", "--check"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert (done.returncode, done.stderr) == (0, "")
