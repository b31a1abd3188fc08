"""A sweep's main figures against its parameters: as curves, as a heat map, or case by case."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.jobs._common.drawing.canvas import COLOURS, Picture, chart, legend, moment_unit, picture, short
from hullsure.jobs._common.sweep_result import Case, SweepResult, leading_figures

_MOST_BARS = 25


def of_sweep(result: SweepResult[Any]) -> Iterator[Picture]:
    swept = {key: [case.parameters[key] for case in result.cases] for key in result.cases[0].parameters}
    swept = {key: values for key, values in swept.items() if len(set(map(_text, values))) > 1}
    numbers = [key for key, values in swept.items() if all(map(_is_number, values))]
    numbers.sort(key=lambda key: -len(set(swept[key])))
    unit = next((getattr(case.result, "unit", "") for case in result.cases if case.result), "")
    for name, figures, worst_end in leading_figures(result):
        values, label = np.array(figures, float), "β" if name == "beta" else name.replace("_", " ")
        if name.endswith("_knm") or unit == "kN·m":
            scale, own_unit = moment_unit(np.nanmax(values))
            values, label = values / scale, f"{label.removesuffix(' knm')}, {own_unit}"
        elif unit:
            label += f", {unit}"
        least = worst_end == "least"
        others = [key for key in swept if key not in numbers[:1]]
        groups = [", ".join(_text(swept[key][row]) for key in others) for row in range(len(values))]
        if "label" in swept or not numbers:
            yield _case_by_case(result.cases, values, label, least=least)
        elif len(set(groups)) <= len(COLOURS):
            yield _curves(numbers[0], np.array(swept[numbers[0]]), values, groups, label, ", ".join(others))
        elif len(numbers) > 1 and len(set(swept[numbers[0]])) * len(set(swept[numbers[1]])) <= len(values):
            yield _heat_map(
                {key: swept[key] for key in numbers[:2]}, values, label, least=least, alone=len(swept) == 2
            )
        else:
            yield _case_by_case(result.cases, values, label, least=least)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _text(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _case_title(case: Case[Any]) -> str:
    """Its label, or else the values in its parameters, without their keys."""

    def words(value: object) -> Iterator[str]:
        if isinstance(value, dict | list):
            parts = value.values() if isinstance(value, dict) else value
            yield from (word for part in parts for word in words(part))
        else:
            yield f"{value:g}" if isinstance(value, float) else _text(value)

    return (
        _text(case.parameters["label"]) if "label" in case.parameters else ", ".join(words(case.parameters))
    )


def _curves(key: str, places: Floats, values: Floats, groups: list[str], label: str, by: str) -> Picture:
    axes = chart(key, label, wide=True)
    for group in dict.fromkeys(groups):
        rows = np.flatnonzero(np.array(groups) == group)
        rows = rows[np.argsort(places[rows], kind="stable")]
        axes.plot(
            places[rows], values[rows], marker="o" * (len(rows) <= 60), markersize=3, label=group or None
        )
    if by:
        legend(axes, title=short(by), loc="upper left", bbox_to_anchor=(1, 1))
    return picture(
        axes, f"{label} over the sweep", "A gap is a case with no answer." * bool(np.isnan(values).any())
    )


def _heat_map(
    swept: dict[str, list[float]], values: Floats, label: str, *, least: bool, alone: bool
) -> Picture:
    (across, columns), (up, rows) = (np.unique(each, return_inverse=True) for each in swept.values())
    grid = np.full((len(up), len(across)), np.nan)
    (np.fmin if least else np.fmax).at(grid, (rows, columns), values)
    axes = chart(*swept, wide=True, height=3.8)
    cells = axes.pcolormesh(across, up, grid, shading="nearest", rasterized=grid.size > 400)
    axes.figure.colorbar(cells, ax=axes, label=short(label, 44))
    axes.grid(visible=False)
    caption = f"Each cell has the {'least' if least else 'greatest'} over the other parameters." * (not alone)
    return picture(
        axes, f"{label} over the sweep", caption + " A white cell has no answer." * bool(np.isnan(grid).any())
    )


def _case_by_case(cases: list[Case[Any]], values: Floats, label: str, *, least: bool) -> Picture:
    order = np.argsort(values if least else -values, kind="stable")[: np.isfinite(values).sum()]
    shown = order[:_MOST_BARS].tolist()
    axes = chart(label, "", wide=True, height=1 + 0.2 * max(len(shown), 4))
    bars = axes.barh(range(len(shown)), values[shown], height=0.65)
    axes.bar_label(
        bars, [f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}" for value in values[shown]], padding=3
    )
    axes.set_yticks(
        range(len(shown)), [f"case {row + 1}: {short(_case_title(cases[row]), 52)}" for row in shown]
    )
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.margins(x=0.12)
    axes.grid(visible=False, axis="y")
    caption = f"The {'least' if least else 'greatest'} {len(shown)} of {len(order):,}." * (
        len(order) > len(shown)
    )
    return picture(axes, f"{label} by case", caption)
