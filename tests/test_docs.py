"""The manual says what the code does."""

import importlib
import re

import pytest

from hullsure._limits import Limit
from hullsure.probability._parameters import FORMS
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_public_names_are_exactly_those_listed():
    listed, module = {}, None
    for first, names in re.findall(r"^\|(.*?)\| (`.*?) \|", page("python.md"), re.MULTILINE):
        module = first.strip(" `") or module
        listed.setdefault(module, set()).update(re.findall(r"`(\w+)`", names))
    assert len(listed) == 4
    assert listed == {module: set(importlib.import_module(module).__all__) for module in listed}


def test_the_python_example_runs(capsys):
    [code] = re.findall(r"```python\n(.*?)```", page("python.md"), re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out.startswith("0.00134989")


def test_limits_and_distributions_are_listed():
    for limit in Limit:
        assert re.search(rf"`{limit.variable}` .* {limit.default:,} \|", page("jobs.md"))
    assert all(f"| `{dist}`" in page("reliability.md") for dist in FORMS)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_and_example_files_exist(path):
    text = path.read_text(encoding="utf-8")
    targets = [path.parent / link for link in re.findall(r"\]\(([\w./-]+)[#)]", text)]
    targets += [ROOT / name for name in re.findall(r"configs/[\w-]+\.yaml", text)]
    assert [target for target in targets if not target.exists()] == []
