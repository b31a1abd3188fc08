"""The examples in the manual, and the output that it shows for them."""

import re

import pytest

from support import ROOT

_NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"


def blocks_of(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def public_names():
    """The names that docs/python.md calls public, by module. A row with no module continues the one above."""
    table = (ROOT / "docs" / "python.md").read_text(encoding="utf-8").partition("## Public names")[2]
    listed, module = {}, None
    for first, names in re.findall(r"^\|( *| `[\w.]+` )\| (`.*?) \|", table, re.MULTILINE):
        module = first.strip(" `") or module
        listed.setdefault(module, set()).update(re.findall(r"`(\w+)`", names))
    formulas = (ROOT / "docs" / "formulas.md").read_text(encoding="utf-8")
    listed["hullsure.strength"] |= set(re.findall(r"^\| `(\w+)` .*\|.*\|.*\|.*\|$", formulas, re.MULTILINE))
    return listed


def require_shown(shown, printed):
    """Each line is among those printed, but for the time taken and digits that depend on the processor."""

    def parts(text):
        lines = [
            " ".join(re.sub(r"in [\d.]+ s", "", line).replace("─", "").split()) for line in text.splitlines()
        ]
        return [(re.sub(_NUMBER, "#", line), list(map(float, re.findall(_NUMBER, line)))) for line in lines]

    found = parts(printed)
    for words, numbers in parts(shown):
        assert words == "…" or (words, pytest.approx(numbers, rel=0.02)) in found, (words, numbers, printed)
