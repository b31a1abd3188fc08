"""Place the rows of plates and stiffeners in the plane of the section, whose points are y + iz."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from hullsure.errors import FieldError, quoted, unknown
from hullsure.notes import Notes
from hullsure.sections.drawn import STANDING_OFF
from hullsure.sections.plating import Path, Stiffener, slack_of
from hullsure.sections.rows import PlateRow, Rows, StiffenerRow

# A point that is nearer than this to y = 0 is on the centreline.
_CENTRELINE_M = 1e-3


def spans_the_centreline(plates: Sequence[PlateRow]) -> bool:
    """Whether the plates lie on both sides of y = 0, and so cannot be half of a section."""
    offsets_m = [y_m for plate in plates for y_m in (plate.y1_m, plate.y2_m)]
    return min(offsets_m) < -_CENTRELINE_M and max(offsets_m) > _CENTRELINE_M


class Placing:
    """The steel as the rows give it, before it is mirrored.

    Attributes:
        paths: The middle line of each plate, in the order of the rows.
        stiffeners: Every stiffener. Its member is the number of its row, counted on from the plates'.
    """

    def __init__(self, plates: Rows[PlateRow], stiffeners: Rows[StiffenerRow], *, mirror: bool) -> None:
        self._plate_rows, self._stiffener_rows = plates, stiffeners
        self._plate_numbers = _numbers_by_id(plates)
        if mirror and spans_the_centreline(plates.rows):
            raise FieldError(
                "the plates lie on both sides of y = 0, so they are not a half to mirror", "mirror"
            )
        ends = np.array([[complex(row.y1_m, row.z1_m), complex(row.y2_m, row.z2_m)] for row in plates.rows])
        across, up = ((part.min() + part.max()) / 2 for part in (ends.real, ends.imag))
        self._middle = complex(0 if mirror else across, up)
        self.paths = [self._line(number, start, end) for number, (start, end) in enumerate(ends.tolist())]
        self._slack = slack_of(self.paths)
        self.stiffeners = [bar for number in range(len(stiffeners.rows)) for bar in self._placed(number)]
        self._refuse_doubled_stiffeners()

    def remark(self, notes: Notes) -> None:
        """Say which cells have no effect, and which counts of stiffeners are not met."""
        for row in self._stiffener_rows.rows:
            if row.sniped and row.tripping_span_m:
                notes.warn("A sniped stiffener carries no load, so its tripping_span_m has no effect.")
            if row.nominal_spacing_mm is not None:
                notes.assume("Spacings come from the stiffeners' positions, not from nominal_spacing_mm.")
        counts = Counter(bar.path for bar in self.stiffeners)
        for number, plate in enumerate(self._plate_rows.rows):
            if plate.n_stiffeners not in (None, counts[number]):
                notes.warn(
                    f"Plate {plate.id} has {counts[number]} stiffeners, and its n_stiffeners is "
                    f"{plate.n_stiffeners}."
                )

    def _line(self, number: int, start: complex, end: complex) -> Path:
        row, turn = self._plate_rows.rows[number], 0.0
        if row.arc_radius_m:
            # An arc that turns to the left bulges to the right of its chord.
            side = math.copysign(1, ((self._middle - start) / (end - start)).imag * row.arc_radius_m)
            turn = 2 * side * math.asin(min(abs((end - start) / row.arc_radius_m) / 2, 1))
        return Path(number, start, end, turn, row.t_mm / 1000)

    def _placed(self, number: int) -> Iterator[Stiffener]:
        """The stiffeners of one row."""
        row, member = self._stiffener_rows.rows[number], len(self.paths) + number
        with self._stiffener_rows.blamed(number):
            if row.plate_id is not None and row.plate_id not in self._plate_numbers:
                raise FieldError(unknown("plate", row.plate_id, self._plate_numbers), "plate_id")
            if row.count:
                path = self.paths[self._plate_numbers[row.plate_id or ""]]
                distances = (np.arange(1, row.count + 1) * path.length / (row.count + 1)).tolist()
            else:
                path, distance = self._plate_under(complex(row.y_m or 0, row.z_m or 0), row.plate_id)
                distances = [distance]
            if self._plate_rows.rows[path.member].corrugation_depth_mm:
                plate = self._plate_rows.name(path.member)
                raise FieldError(f"the stiffener is on {plate}, which is corrugated")
            for distance in distances:
                yield Stiffener(member, path.member, distance, self._web_direction(row, path, distance))

    def _web_direction(self, row: StiffenerRow, path: Path, distance: float) -> complex:
        """The row's direction, or else square to the plate and towards the middle of the section."""
        normal, web = 1j * path.tangent(distance), complex(row.web_dir_y or 0, row.web_dir_z or 0)
        if row.web_dir_y is None:
            web = normal * math.copysign(1, ((self._middle - path.point(distance)) / normal).real + 1e-9)
        elif abs((web / normal).real) <= STANDING_OFF * abs(web):
            raise FieldError("the web does not stand off its plate", "web_dir_y")
        return web / abs(web)

    def _plate_under(self, root: complex, plate_id: str | None) -> tuple[Path, float]:
        """The plate that a stiffener stands on, and the distance of its root along it."""
        path = self._nearest_plate(root) if plate_id is None else self.paths[self._plate_numbers[plate_id]]
        distance, gap = path.nearest(root)
        if gap <= path.thickness + self._slack:
            return path, distance
        nearest = self._nearest_plate(root)
        gap, name = nearest.nearest(root)[1], self._plate_rows.name(nearest.member)
        if gap <= nearest.thickness + self._slack:
            raise FieldError(f"the stiffener is on {name}, and not on plate {plate_id}", "plate_id")
        place = f"y = {root.real:g} m, z = {root.imag:g} m"
        raise FieldError(
            f"the stiffener at {place} is on no plate; the nearest is {name}, {gap:.3g} m away", "y_m"
        )

    def _nearest_plate(self, point: complex) -> Path:
        return min(self.paths, key=lambda path: path.nearest(point)[1])

    def _refuse_doubled_stiffeners(self) -> None:
        taken = set()
        for bar in self.stiffeners:
            # A point a little way up the web, since there may be a stiffener on each face of a plate.
            on_web = self.paths[bar.path].point(bar.distance) + 0.01 * bar.direction
            if (place := (round(on_web.real, 3), round(on_web.imag, 3))) in taken:
                number = bar.member - len(self.paths)
                raise self._stiffener_rows.fault("the stiffener is where an earlier one is", number)
            taken.add(place)


def _numbers_by_id(plates: Rows[PlateRow]) -> dict[str, int]:
    numbers: dict[str, int] = {}
    for number, plate in enumerate(plates.rows):
        if numbers.setdefault(plate.id, number) != number:
            raise plates.fault(f"{quoted(plate.id)} is the id of an earlier plate too", number, "id")
    return numbers


def with_the_other_half(
    paths: Sequence[Path], stiffeners: Sequence[Stiffener], notes: Notes
) -> tuple[list[Path], list[Stiffener]]:
    """Half of a section, followed by the mirror image of all that is not on its centreline."""

    def on_the_centreline(point: complex) -> bool:
        return abs(point.real) < _CENTRELINE_M

    whole, images = list(paths), {}
    for number, path in enumerate(paths):
        if all(on_the_centreline(path.point(share * path.length)) for share in (0, 0.5, 1)):
            notes.assume("A plate on the centreline has its full thickness, and is not doubled.")
        else:
            images[number] = len(whole)
            whole.append(path.mirrored())
    mirrored = [
        bar._replace(path=images[bar.path], direction=-bar.direction.conjugate())
        for bar in stiffeners
        if not on_the_centreline(paths[bar.path].point(bar.distance))
    ]
    return whole, [*stiffeners, *mirrored]
