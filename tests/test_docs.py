"""The manual says what the code does."""

import importlib
import itertools
import re
import subprocess
import sys
import threading
from typing import get_args

import pytest
from ruamel.yaml import YAML

from hullsure.jobs import ReliabilityJob, ReliabilityResult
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


def test_methods_their_settings_and_the_keys_of_jobs_models_and_results_are_listed():
    methods = [(each.model_fields["name"].default, *each.model_fields) for each in get_args(AnyMethod)]
    keys = [*ReliabilityJob.model_fields, *Registration.model_fields, *ReliabilityResult.model_fields]
    manual = "".join(
        map(
            page,
            [
                "jobs.md",
                "reliability.md",
                "methods.md",
                "systems.md",
                "sensitivities.md",
                "models.md",
                "random-sections.md",
            ],
        )
    )
    assert [
        key for key in itertools.chain(keys, *methods) if f"`{key}`" not in manual and f"{key}:" not in manual
    ] == []


SEA = ["routes", "climates", "wave-files", "transfer-functions", "sea-states", "long-term"]


@pytest.mark.parametrize(
    ("kind", "pages"),
    [
        ("frame", ["frames", "collapse", "redundancy", "reliability"]),
        ("section", ["sections", "random-sections", "reliability", "transfer-functions"]),
        ("calibration", ["formulas"]),
        ("ship", [page.stem for page in PAGES[1:]]),
        ("optimise", [page.stem for page in PAGES[1:]]),
        ("route", SEA),
        ("sea_state", SEA),
        ("long_term", SEA),
        ("fatigue", [*SEA, "fatigue"]),
    ],
)
def test_every_key_of_a_job_and_its_result_is_listed(kind, pages):
    manual = "".join(page(f"{name}.md") for name in ["jobs", *pages])
    written = set(
        re.findall(r"\w+", " ".join(re.findall(r"```[^`]+```|`[^`\n]+`|^    .*", manual, re.MULTILINE)))
    )
    for model in (KINDS[kind].schema, KINDS[kind].result):
        schema = model.model_json_schema()
        parts = [schema, *schema["$defs"].values()]
        assert {key for part in parts for key in part.get("properties", ())} - written == set()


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
