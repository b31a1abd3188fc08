"""Draw corrugated plates and hat stiffeners as the flat faces that they are made of."""

import math
from collections.abc import Iterator, Sequence

from hullsure.limits import Limit
from hullsure.notes import Notes
from hullsure.sections.plating import Path, Stiffener
from hullsure.sections.rows import PlateRow, Rows, StiffenerRow, half_waves_of
from hullsure.sections.shapes import corrugated_paths, hat_paths


def unfolded(
    paths: Sequence[Path],
    stiffeners: Sequence[Stiffener],
    plate_rows: Rows[PlateRow],
    stiffener_rows: Rows[StiffenerRow],
    notes: Notes,
) -> tuple[list[Path], list[Stiffener]]:
    """The plain plates followed by the faces of corrugations and hats; and the other stiffeners."""
    plain: list[Path] = []
    faces: list[Path] = []
    renumbered = {}
    for number, path in enumerate(paths):
        row = plate_rows.rows[path.member]
        if not row.corrugation_depth_mm:
            renumbered[number] = len(plain)
            plain.append(path)
        elif number == path.member:
            faces += _corrugations(path, row, notes)
        else:
            # The corrugations of a mirror image start on the other hand.
            faces += [face.mirrored() for face in _corrugations(path.mirrored(), row, notes)]
    first_member = len(plate_rows.rows)
    bars: list[Stiffener] = []
    hats: list[Stiffener] = []
    for bar in stiffeners:
        is_hat = stiffener_rows.rows[bar.member - first_member].type == "hat"
        (hats if is_hat else bars).append(bar._replace(path=renumbered[bar.path]))
    faces += _faces_of_hats(hats, plain, stiffener_rows, first_member)
    Limit.ELEMENTS.check(len(plain) + len(faces), "plates")
    return plain + faces, bars


def _corrugations(path: Path, row: PlateRow, notes: Notes) -> list[Path]:
    half_waves = half_waves_of(row)
    Limit.ELEMENTS.check(2 * half_waves, "plates")
    pitch_mm = 2e3 * path.length / half_waves
    if abs(pitch_mm / (row.corrugation_pitch_mm or 1) - 1) > 0.01:
        notes.warn(
            f"The corrugations of plate {row.id} have a pitch of {pitch_mm:.0f} mm, and not "
            f"{row.corrugation_pitch_mm:g}, so that a whole number of half pitches fits its length."
        )
    depth_m, flange_m = (row.corrugation_depth_mm or 0) / 1e3, (row.corrugation_flange_mm or 0) / 1e3
    return corrugated_paths(path, depth=depth_m, flange=flange_m, half_waves=half_waves)


def _faces_of_hats(
    hats: Sequence[Stiffener], plates: Sequence[Path], rows: Rows[StiffenerRow], first_member: int
) -> Iterator[Path]:
    # The distance at which the last hat ends, on each side of each plate.
    covered_to: dict[tuple[int, bool], float] = {}
    for hat in sorted(set(hats), key=lambda hat: (hat.path, hat.distance, hat.member)):
        number, host = hat.member - first_member, plates[hat.path]
        row = rows.rows[number]
        crown_m = (row.bf_mm or 0) / 1e3
        base_m = row.base_mm / 1e3 if row.base_mm else crown_m
        side = hat.path, (hat.direction / host.tangent(hat.distance)).imag > 0
        half_breadth_m = max(base_m, crown_m) / 2
        if hat.distance - half_breadth_m < covered_to.get(side, -math.inf) + row.tw_mm / 1e3:
            raise rows.fault("the hat overlaps its neighbour", number)
        covered_to[side] = hat.distance + half_breadth_m
        yield from hat_paths(
            hat, host, height=row.hw_mm / 1e3, crown=crown_m, base=base_m, thickness=row.tw_mm / 1e3
        )
