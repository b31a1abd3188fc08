"""What the report of a `pillar` job shows."""

from collections.abc import Iterator

from hullsure.jobs.pillar.prepare import PreparedPillar
from hullsure.jobs.pillar.result import PillarResult

from hullsure.jobs._common.citations import Method
from hullsure.jobs._common.drawing.canvas import Picture, chart, picture


def pictures(result: PillarResult, prepared: PreparedPillar | None) -> Iterator[Picture]:
    axes = chart("load, kN", "utilisation")
    axes.plot([case.load_kn for case in result.cases], [case.utilisation for case in result.cases], "o")
    yield picture(axes, "Utilisation", f"The pillar is {prepared.job.length_m:g} m long." if prepared else "")


def trust(result: PillarResult) -> Iterator[str]:
    yield "The pillar is taken to be straight and elastic."


def methods(result: PillarResult) -> Iterator[Method]:
    yield Method("The buckling of a strut", "L. Euler, Methodus inveniendi lineas curvas, 1744")
