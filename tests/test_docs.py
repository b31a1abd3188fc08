"""The manual says what the code does."""

import importlib
import re
import threading

import pytest

from hullsure._limits import Limit
from hullsure.probability._parameters import FORMS
from hullsure_api._http.app import create_app
from hullsure_api._service.settings import Settings
from hullsure_scheduler._store.database import Database
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_public_names_are_exactly_those_listed():
    listed, module = {}, None
    for first, names in re.findall(
        r"^\|(.*?)\| (`.*?) \|", page("python.md").partition("## Public names")[2], re.MULTILINE
    ):
        module = first.strip(" `") or module
        listed.setdefault(module, set()).update(re.findall(r"`(\w+)`", names))
    assert len(listed) == 5
    assert listed == {module: set(importlib.import_module(module).__all__) for module in listed}


def test_the_python_example_runs(capsys):
    [code] = re.findall(r"```python\n(.*?)```", page("python.md"), re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out.startswith("0.00134989")


def test_limits_and_distributions_are_listed():
    for limit in Limit:
        assert re.search(rf"`{limit.variable}` .* {limit.default:,} \|", page("jobs.md"))
    assert all(f"| `{dist}`" in page("reliability.md") for dist in FORMS)


def test_settings_and_routes_are_listed():
    assert [name for name in Settings.model_fields if f"`{name}`" not in page("service.md")] == []
    with Database(":memory:") as database:
        paths = create_app(database, [], threading.Event()).openapi()["paths"]
    routes = {(method.upper(), path.replace("job_id", "id")) for path in paths for method in paths[path]}
    listed = re.findall(r"^\| `(GET|POST|DELETE) (\S+)`", page("http.md"), re.MULTILINE)
    listed += [("GET", path) for path in re.findall(r"^\| `(/\w+)`", page("service.md"), re.MULTILINE)]
    assert routes == set(listed)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_and_example_files_exist(path):
    text = path.read_text(encoding="utf-8")
    targets = [path.parent / link for link in re.findall(r"\]\(([\w./-]+)[#)]", text)]
    targets += [ROOT / name for name in re.findall(r"configs/[\w/-]+\.\w+", text)]
    assert [target for target in targets if not target.exists()] == []
