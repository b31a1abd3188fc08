"""Place a job's plates and stiffeners in the plane of the section, and mesh them."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, quoted, unknown
from hullsure.jobs._common.section.scantlings import Plate, Rows, Stiffener
from hullsure.limits import Limit
from hullsure.notes import Notes
from hullsure.sections import layout as at
from hullsure.sections import plating as platings
from hullsure.sections.drawn import STANDING_OFF, DrawnStiffener, find_drawn_stiffeners
from hullsure.sections.framing import stiffeners_by_edge
from hullsure.sections.meshing import Meshed, mesh
from hullsure.sections.network import find_network
from hullsure.sections.plating import MemberError, Path, size_of, slack_of
from hullsure.sections.shapes import corrugated_paths, hat_paths
from hullsure.sections.wreck import Hole, without_loose_bars, wreck_of

# In thicknesses: a taller flat with a free edge may be a girder that was meant to meet something.
_TALLEST_BAR = 25


class Hull:
    """The section as it is built. Its members are the plates, and then the stiffeners."""

    def __init__(
        self,
        plates: Rows[Plate],
        stiffeners: Rows[Stiffener],
        defaults: dict[str, Any],
        *,
        mirror: bool,
        refinement: int,
    ) -> None:
        self._plates, self._stiffeners, self._mirror = plates, stiffeners, mirror
        self._refinement = refinement
        self.notes = Notes()
        Limit.ELEMENTS.check(len(plates.rows) + sum(row.count or 1 for row in stiffeners.rows), "plates")
        self._numbers: dict[str, int] = {}
        for number, plate in enumerate(plates.rows):
            if self._numbers.setdefault(plate.id, number) != number:
                raise plates.fault(f"{quoted(plate.id)} is the id of an earlier plate too", number, "id")
        self.paths = self._lines()
        self._slack = slack_of(self.paths)
        self.stiffeners = [each for number in range(len(stiffeners.rows)) for each in self._placed(number)]
        self._check_stiffeners()
        self._hosts = {each.member: each.path for each in self.stiffeners}
        self.names = [rows.name(n) for rows in (plates, stiffeners) for n in range(len(rows.rows))]
        self.members = np.array(list(self._members(defaults)))
        if mirror:
            self._add_the_other_half()
        self._unfold()
        self.breadth_m, self.depth_m = size_of(self.paths)
        if min(self.breadth_m, self.depth_m) < 0.01 * max(self.breadth_m, self.depth_m):
            raise FieldError("all lie on one line, and make no girder", "plates")
        estimate = (
            12 * refinement * sum(path.length for path in self.paths) / min(self.breadth_m, self.depth_m)
        )
        Limit.ELEMENTS.check(int(estimate), "mesh")
        try:
            self._network = find_network(self.paths)
        except MemberError as error:
            hat = error.member - len(plates.rows)
            raise (
                plates.fault(error.problem, error.member) if hat < 0 else stiffeners.fault(error.problem, hat)
            ) from None
        stiffened = stiffeners_by_edge(self._network, self.stiffeners)
        drawn = find_drawn_stiffeners(self._network, self.members, stiffened, self.depth_m)
        self._bar_members = self._members_in_bars(drawn)
        self._remark_on_free_edges(drawn)

    def meshed(self, members: Floats, holes: Sequence[Hole] = ()) -> Meshed:
        """The mesh of the steel that is left. `members` are its own, with any losses to corrosion."""
        network, stiffeners = self._network, self.stiffeners
        if holes:
            paths, stiffeners = wreck_of(self.paths, stiffeners, self.members, holes)
            plating = [path for path in paths if path.member not in self._bar_members]
            if not plating or min(size_of(plating)) < 0.01 * self.depth_m:
                raise FieldError("leaves no girder", "damage")
            network = without_loose_bars(find_network(paths), self._bar_members)
        return mesh(network, stiffeners, members, self._refinement)

    @cached_property
    def as_built(self) -> Meshed:
        """The intact mesh, which the cases of a sweep share."""
        return self.meshed(self.members)

    def _members_in_bars(self, drawn: Sequence[DrawnStiffener]) -> set[int]:
        """The stiffeners, and the plates that are no more than webs and flanges of drawn ones."""
        plating = self._network.without({edge for bar in drawn for edge in bar.edges})
        plates = {self.paths[stretch.path].member for stretch in plating.edges.values()}
        return set(range(len(self.members))) - (plates & set(range(len(self._plates.rows))))

    def standing_on(self, members: Collection[int]) -> set[int]:
        """The stiffeners on these plates."""
        return {stiffener for stiffener, plate in self._hosts.items() if plate in members}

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

    def _placed(self, number: int) -> Iterator[platings.Stiffener]:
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
            if self._plates.rows[path.member].corrugation_depth_mm:
                raise FieldError(f"the stiffener is on {self._plates.name(path.member)}, which is corrugated")
            for distance in distances:
                normal, given = 1j * path.tangent(distance), complex(row.web_dir_y or 0, row.web_dir_z or 0)
                if row.web_dir_y is None:
                    given = normal * math.copysign(
                        1, ((self._middle - path.point(distance)) / normal).real + 1e-9
                    )
                elif abs((given / normal).real) <= STANDING_OFF * abs(given):
                    raise FieldError("the web does not stand off its plate", "web_dir_y")
                member = len(self._plates.rows) + number
                yield platings.Stiffener(member, path.member, distance, given / abs(given))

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
        for row in self._stiffeners.rows:
            if row.sniped and row.tripping_span_m:
                self.notes.warn("A sniped stiffener carries no load, so its tripping_span_m has no effect.")
            if row.nominal_spacing_mm is not None:
                self.notes.assume(
                    "Spacings come from the stiffeners' positions, not from nominal_spacing_mm."
                )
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
            others = {
                at.TRIPPING_SPAN: row.tripping_span_m,
                at.SHAPE: at.SHAPES.index(row.type),
                at.SNIPED: row.sniped,
            }
            yield _member(material, row.tw_mm, sizes | others)

    def _unfold(self) -> None:
        """Replace each corrugated plate by its faces, and add the faces of each hat."""
        flat: list[Path] = []
        faces: list[Path] = []
        numbers = {}
        for number, path in enumerate(self.paths):
            if self._plates.rows[path.member].corrugation_depth_mm:
                faces += self._corrugations(path, is_image=number != path.member)
            else:
                numbers[number] = len(flat)
                flat.append(path)
        placed = [each._replace(path=numbers[each.path]) for each in self.stiffeners]
        self.stiffeners = [each for each in placed if self.members[each.member, at.SHAPE] != at.HAT]
        self.stiffener_count = len(placed)
        # The last hat on each face of each path, by the distance at which it ends.
        taken: dict[tuple[int, bool], float] = {}
        for hat in sorted(
            set(placed) - set(self.stiffeners), key=lambda each: (each.path, each.distance, each.member)
        ):
            number, host = hat.member - len(self._plates.rows), flat[hat.path]
            row = self._stiffeners.rows[number]
            crown_m = (row.bf_mm or 0) / 1e3
            base_m = row.base_mm / 1e3 if row.base_mm else crown_m
            face, half_m = (
                (hat.path, (hat.direction / host.tangent(hat.distance)).imag > 0),
                max(base_m, crown_m) / 2,
            )
            if hat.distance - half_m < taken.get(face, -math.inf) + row.tw_mm / 1e3:
                raise self._stiffeners.fault("the hat overlaps its neighbour", number)
            taken[face] = hat.distance + half_m
            faces += hat_paths(
                hat, host, height=row.hw_mm / 1e3, crown=crown_m, base=base_m, thickness=row.tw_mm / 1e3
            )
        self.paths = flat + faces
        Limit.ELEMENTS.check(len(self.paths), "plates")

    def _corrugations(self, path: Path, *, is_image: bool) -> list[Path]:
        if is_image:
            return [face.mirrored() for face in self._corrugations(path.mirrored(), is_image=False)]
        row = self._plates.rows[path.member]
        Limit.ELEMENTS.check(2 * row.half_waves, "plates")
        pitch_mm = 2e3 * path.length / row.half_waves
        if abs(pitch_mm / (row.corrugation_pitch_mm or 1) - 1) > 0.01:
            self.notes.warn(
                f"The corrugations of plate {row.id} have a pitch of {pitch_mm:.0f} mm, and not "
                f"{row.corrugation_pitch_mm:g}, so that a whole number of half pitches fits its length."
            )
        depth_m, flange_m = (row.corrugation_depth_mm or 0) / 1e3, (row.corrugation_flange_mm or 0) / 1e3
        return corrugated_paths(path, depth=depth_m, flange=flange_m, half_waves=row.half_waves)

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

    def _remark_on_free_edges(self, drawn: Sequence[DrawnStiffener]) -> None:
        network = self._network
        of_bars = {
            edge
            for bar in drawn
            if bar.flanges or bar.web.length <= _TALLEST_BAR * self.paths[bar.web.stretches[0].path].thickness
            for edge in bar.edges
        }
        edges = [
            (self.paths[network.edges[ends[0][0]].path].member, network.place_of(joint))
            for joint, ends in network.ends_at.items()
            if network.is_free(joint) and ends[0][0] not in of_bars
        ]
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
    return [values.get(column) or 0.0 for column in range(at.COLUMNS)]
