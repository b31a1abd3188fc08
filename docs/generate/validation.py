"""Write docs/validation.md, by running the tests on published cases."""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

DOCS = Path(__file__).parents[1]
MOST_SHOWN = 12
INTRODUCTION = """# Validation

<!-- Written by `make docs`. Change the tests in tests/published, and not this page. -->

Each row is a test in `tests/published`, which fails if Hullsure strays from the figure. Where a printed
figure does not follow from its own inputs, the test holds Hullsure to an independent recomputation, and the
row says why. A row of more than twelve figures shows the one that differs most. The
[sources](sources.md) have a page of their own, and the
[benchmarks](benchmarks.md#the-default-method) measure the samplers on fifty more problems.

Two things have no published case: the [collapse analysis](sections.md#limits) against a test with full
scantlings, and the [formulas](formulas.md) that are marked †.
"""


def cells(*columns):
    """The last column is Hullsure's, and the one before it is what that is held to."""
    *_, expected, ours = columns
    differences = np.abs(np.subtract(ours, expected))
    if len(ours) <= MOST_SHOWN:
        return [", ".join(map(figure, column)) for column in columns]
    # Figures of many sizes are compared by their ratios.
    if min(map(abs, expected)) > 0 and max(map(abs, expected)) > 20:
        differences /= np.abs(expected)
    shown = [figure(column[differences.argmax()]) if column else "" for column in columns]
    return [*shown[:-1], f"{shown[-1]} (of {len(ours)})"]


def figure(value):
    text = f"{value:.4g}" if abs(value) > 1e-12 else "0"
    return (
        text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").replace("-", "−").replace("e−", "e-")
    )


def table(header, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)) + "\n"


def section(title, comparisons):
    merged = defaultdict(lambda: ([], [], []))
    for each in comparisons:
        for whole, part in zip(
            merged[each.what, each.why], (each.printed, each.recomputed, each.ours), strict=True
        ):
            whole += part
    agreed = [[what, *cells(printed, ours)] for (what, why), (printed, _, ours) in merged.items() if not why]
    corrected = [[what, *cells(*columns), why] for (what, why), columns in merged.items() if why]
    return "\n".join(
        [
            f"## {title}\n",
            table(["Case", "Printed", "Hullsure"], agreed),
            table(["Case", "Printed", "Recomputed", "Hullsure", "Why"], corrected),
        ]
    )


def main():
    if failed := pytest.main([str(DOCS.parent / "tests" / "published"), "--quiet"]):
        return failed
    from sources import COMPARISONS, SOURCES

    sections = [
        section(title, [each for each in COMPARISONS if each.source == title]) for (title,) in SOURCES
    ]
    (DOCS / "validation.md").write_text("\n".join([INTRODUCTION, *sections]), encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main())
