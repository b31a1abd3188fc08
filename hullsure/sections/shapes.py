"""The plates that make up a hat stiffener or a corrugated plate. Lengths are in metres."""

import itertools
from collections.abc import Sequence

from hullsure.sections.plating import Path, Stiffener


def hat_paths(
    hat: Stiffener, host: Path, *, height: float, crown: float, base: float, thickness: float
) -> list[Path]:
    """Its two webs and its crown, by their middle lines."""
    top, across = host.point(hat.distance) + height * hat.direction, host.tangent(hat.distance)
    feet = host.point(hat.distance - base / 2), host.point(hat.distance + base / 2)
    return _joined(
        [feet[0], top - across * crown / 2, top + across * crown / 2, feet[1]], hat.member, thickness
    )


def corrugated_paths(plate: Path, *, depth: float, flange: float, half_waves: int) -> list[Path]:
    """Flanges lie to the left and right of the plate's line by turns, and it starts and ends in mid-web."""
    step, along = plate.length / half_waves, plate.tangent(0)
    points = [plate.start]
    for wave in range(half_waves):
        middle = plate.point((wave + 0.5) * step) + (-1) ** wave * 1j * along * depth / 2
        points += [middle - along * flange / 2, middle + along * flange / 2] if flange else [middle]
    return _joined([*points, plate.end], plate.member, plate.thickness)


def _joined(points: Sequence[complex], member: int, thickness: float) -> list[Path]:
    return [Path(member, start, end, 0.0, thickness) for start, end in itertools.pairwise(points)]
