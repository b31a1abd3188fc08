"""Place a job's plates and stiffeners in the plane of the section, and mesh them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hullsure._errors import FieldError, quoted, unknown
from hullsure._limits import Limit
from hullsure.jobs._notes import Notes
from hullsure.jobs._scantlings import Plate, Rows, Stiffener
from hullsure.sections import _layout as at
from hullsure.sections import _meshing
from hullsure.sections._plating import MemberError, Path


class Hull:
    """The section as it is built. Its members are the plates, and then the stiffeners."""

    def __init__(
        self,
        plates: Rows[Plate],
        stiffeners: Rows[Stiffener],
        defaults: dict[str, Any],
        *,
        mirror: bool,
        mesh: int,
    ) -> None:
        self._plates, self._stiffeners, self._mirror = plates, stiffeners, mirror
        self.notes = Notes()
        Limit.ELEMENTS.check(len(plates.rows) + sum(row.count or 1 for row in stiffeners.rows), "plates")
        self._numbers: dict[str, int] = {}
        for number, plate in enumerate(plates.rows):
            if self._numbers.setdefault(plate.id, number) != number:
                raise plates.fault(f"{quoted(plate.id)} is the id of an earlier plate too", number, "id")
        self.paths = self._lines()
        self._slack = _meshing.slack_of(self.paths)
        self.stiffeners = [each for number in range(len(stiffeners.rows)) for each in self._placed(number)]
        self._check_stiffeners()
        self._hosts = {each.member: each.path for each in self.stiffeners}
        self.names = [rows.name(n) for rows in (plates, stiffeners) for n in range(len(rows.rows))]
        self.members = np.array(list(self._members(defaults)))
        if mirror:
            self._add_the_other_half()
        self.breadth_m, self.depth_m = _meshing.size_of(self.paths)
        if min(self.breadth_m, self.depth_m) < 0.01 * max(self.breadth_m, self.depth_m):
            raise FieldError("all lie on one line, and make no girder", "plates")
        estimate = 12 * mesh * sum(path.length for path in self.paths) / min(self.breadth_m, self.depth_m)
        Limit.ELEMENTS.check(int(estimate), "mesh")
        try:
            self.elements, edges = _meshing.mesh(self.paths, self.stiffeners, self.members, mesh)
        except MemberError as error:
            raise plates.fault(error.problem, error.member) from None
        self._remark_on(edges)

    def labels(self, member: int) -> set[str]:
        """A plate's id and part also stand for the stiffeners on it."""
        count = len(self._plates.rows)
        own = self._plates.rows[member] if member < count else self._stiffeners.rows[member - count]
        plate = self._plates.rows[member if member < count else self._hosts[member]]
        kind = "plates" if member < count else "stiffeners"
        return {each for each in ("all", kind, own.id, own.group, own.material, plate.id, plate.part) if each}

    def group(self, label: str) -> list[int]:
        if found := [member for member in range(len(self.members)) if label in self.labels(member)]:
            return found
        raise FieldError(
            unknown("group", label, sorted(set().union(*map(self.labels, range(len(self.members))))))
        )

    def _lines(self) -> list[Path]:
        rows = self._plates.rows
        ends = np.array([[complex(row.y1_m, row.z1_m), complex(row.y2_m, row.z2_m)] for row in rows])
        if self._mirror and ends.real.min() < -1e-3 and ends.real.max() > 1e-3:
            raise FieldError(
                "the plates lie on both sides of y = 0, so they are not a half to mirror", "mirror"
            )
        across, up = ((part.min() + part.max()) / 2 for part in (ends.real, ends.imag))
        self._middle = complex(0 if self._mirror else across, up)
        paths = []
        for number, (row, (start, end)) in enumerate(zip(rows, ends.tolist(), strict=True)):
            turn = 0.0
            if row.arc_radius_m:
                # An arc that turns to the left bulges to the right of its chord.
                side = math.copysign(1, ((self._middle - start) / (end - start)).imag * row.arc_radius_m)
                turn = 2 * side * math.asin(min(abs((end - start) / row.arc_radius_m) / 2, 1))
            paths.append(Path(number, start, end, turn, row.t_mm / 1000))
        return paths

    def _placed(self, number: int) -> Iterator[_meshing.Stiffener]:
        row = self._stiffeners.rows[number]
        with self._stiffeners.blamed(number):
            if row.plate_id is not None and row.plate_id not in self._numbers:
                raise FieldError(unknown("plate", row.plate_id, self._numbers), "plate_id")
            if row.count:
                path = self.paths[self._numbers[row.plate_id or ""]]
                distances = (np.arange(1, row.count + 1) * path.length / (row.count + 1)).tolist()
            else:
                path, distance = self._under(complex(row.y_m or 0, row.z_m or 0), row.plate_id)
                distances = [distance]
            for distance in distances:
                normal, given = 1j * path.tangent(distance), complex(row.web_dir_y or 0, row.web_dir_z or 0)
                if row.web_dir_y is None:
                    given = normal * math.copysign(
                        1, ((self._middle - path.point(distance)) / normal).real + 1e-9
                    )
                elif abs((given / normal).real) <= 0.2 * abs(given):
                    raise FieldError("the web does not stand off its plate", "web_dir_y")
                member = len(self._plates.rows) + number
                yield _meshing.Stiffener(member, path.member, distance, given / abs(given), row.sniped)

    def _under(self, root: complex, plate_id: str | None) -> tuple[Path, float]:
        path = None if plate_id is None else self.paths[self._numbers[plate_id]]
        path = path or min(self.paths, key=lambda each: each.nearest(root)[1])
        distance, gap = path.nearest(root)
        if gap <= path.thickness + self._slack:
            return path, distance
        nearest = min(self.paths, key=lambda each: each.nearest(root)[1])
        gap, name = nearest.nearest(root)[1], self._plates.name(nearest.member)
        if gap <= nearest.thickness + self._slack:
            raise FieldError(f"the stiffener is on {name}, and not on plate {plate_id}", "plate_id")
        place = f"y = {root.real:g} m, z = {root.imag:g} m"
        raise FieldError(
            f"the stiffener at {place} is on no plate; the nearest is {name}, {gap:.3g} m away", "y_m"
        )

    def _check_stiffeners(self) -> None:
        first, seen = len(self._plates.rows), set()
        for each in self.stiffeners:
            tip = self.paths[each.path].point(each.distance) + 0.01 * each.direction
            if (place := (round(tip.real, 3), round(tip.imag, 3))) in seen:
                raise self._stiffeners.fault("the stiffener is where an earlier one is", each.member - first)
            seen.add(place)
        counts = Counter(each.path for each in self.stiffeners)
        for number, plate in enumerate(self._plates.rows):
            if plate.n_stiffeners not in (None, counts[number]):
                self.notes.warn(
                    f"Plate {plate.id} has {counts[number]} stiffeners, and its n_stiffeners is "
                    f"{plate.n_stiffeners}."
                )

    def _members(self, defaults: dict[str, Any]) -> Iterator[list[float]]:
        """What a row leaves out is the section's, or for a stiffener its plate's."""
        materials = []
        for number, plate in enumerate(self._plates.rows):
            materials.append({key: getattr(plate, key) or default for key, default in defaults.items()})
            if missing := [key for key, value in materials[-1].items() if value is None]:
                raise self._plates.fault("is needed, here or for the whole section", number, missing[0])
            yield _member(materials[-1], plate.t_mm, {at.TENSION_ZONE: plate.tension_zone, at.SHAPE: -1})
        for number, row in enumerate(self._stiffeners.rows, len(materials)):
            material = {
                key: getattr(row, key) or value for key, value in materials[self._hosts[number]].items()
            }
            sizes = {at.WEB: row.hw_mm, at.FLANGE: row.bf_mm, at.FLANGE_THICKNESS: row.tf_mm}
            others = {at.TRIPPING_SPAN: row.tripping_span_m, at.SHAPE: at.SHAPES.index(row.type)}
            yield _member(material, row.tw_mm, sizes | others)

    def _add_the_other_half(self) -> None:
        def on_the_centreline(point: complex) -> bool:
            return abs(point.real) < 1e-3

        images = {}
        for number, path in enumerate(list(self.paths)):
            if not all(on_the_centreline(path.point(share * path.length)) for share in (0, 0.5, 1)):
                images[number] = len(self.paths)
                self.paths.append(path.mirrored())
            else:
                self.notes.assume("A plate on the centreline has its full thickness, and is not doubled.")
        self.stiffeners += [
            each._replace(path=images[each.path], direction=-each.direction.conjugate())
            for each in self.stiffeners
            if not on_the_centreline(self.paths[each.path].point(each.distance))
        ]

    def _remark_on(self, edges: Sequence[tuple[int, complex]]) -> None:
        if shown := [edge for edge in edges if not self._mirror or edge[1].real >= 0]:
            places = [
                f"{self.names[member]} at {place.real:.4g}, {place.imag:.4g}" for member, place in shown
            ]
            more = f" and {len(places) - 5} more" * (len(places) > 5)
            self.notes.warn(
                f"These edges meet no other plate, and are taken as free: {'; '.join(places[:5])}{more}."
            )


def _member(material: dict[str, float], thickness_mm: float, others: dict[int, Any]) -> list[float]:
    columns = {at.YIELD: "yield_mpa", at.MODULUS: "youngs_modulus_mpa", at.SPAN: "span_m"}
    values = (
        {column: material[key] for column, key in columns.items()} | {at.THICKNESS: thickness_mm} | others
    )
    return [values.get(column) or 0.0 for column in range(at.SHAPE + 1)]
