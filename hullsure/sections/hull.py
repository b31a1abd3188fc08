"""The steel of a section as it is built: its members, where they lie, and how they are joined."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, unknown
from hullsure.limits import Limit
from hullsure.notes import Notes
from hullsure.sections import layout as at
from hullsure.sections._placing import Placing, spans_the_centreline, with_the_other_half
from hullsure.sections._unfolding import unfolded
from hullsure.sections.drawn import DrawnStiffener, find_drawn_stiffeners
from hullsure.sections.framing import stiffeners_by_edge
from hullsure.sections.meshing import Meshed, mesh
from hullsure.sections.network import Network, find_network
from hullsure.sections.plating import MemberError, size_of
from hullsure.sections.remarks import first_few
from hullsure.sections.rows import MemberRow, PlateRow, Rows, Steel, StiffenerRow
from hullsure.sections.wreck import Hole, without_loose_bars, wreck_of

# In thicknesses: a taller flat with a free edge may be a girder that was meant to meet something.
_TALLEST_BAR = 25

# A section is lopsided if its plating is centred this share of its breadth away from its middle.
_LOPSIDED = 0.01


class Hull:
    """A section as it is built. Its members are the rows of plates, and then those of stiffeners.

    Attributes:
        paths: The middle lines of all its plating, mirror images and the faces of hats included.
        stiffeners: The stiffeners on those lines, other than hats.
        stiffener_count: Their number, with the hats.
        members: A row for each member, with the columns of `layout`.
        names: What messages and results call each member.
        breadth_m, depth_m: Its size.
        may_be_a_half: Whether it was not mirrored, and lies on one side of the centreline.
        notes: What must be said of the way in which its rows were understood.
    """

    def __init__(
        self,
        plates: Rows[PlateRow],
        stiffeners: Rows[StiffenerRow],
        defaults: Steel,
        *,
        mirror: bool,
        refinement: int,
    ) -> None:
        self._plate_rows, self._stiffener_rows = plates, stiffeners
        self._refinement = refinement
        self.notes = Notes()
        Limit.ELEMENTS.check(len(plates.rows) + sum(row.count or 1 for row in stiffeners.rows), "plates")
        placing = Placing(plates, stiffeners, mirror=mirror)
        placing.remark(self.notes)
        self._plate_under = {bar.member: bar.path for bar in placing.stiffeners}
        self.names = [rows.name(n) for rows in (plates, stiffeners) for n in range(len(rows.rows))]
        self.members = np.array(list(self._members(defaults)))
        self._remark_on_unused(defaults)
        self.may_be_a_half = not (mirror or spans_the_centreline(plates.rows))

        paths, bars = placing.paths, placing.stiffeners
        if mirror:
            paths, bars = with_the_other_half(paths, bars, self.notes)
        self.stiffener_count = len(bars)
        self.paths, self.stiffeners = unfolded(paths, bars, plates, stiffeners, self.notes)
        self.breadth_m, self.depth_m = size_of(self.paths)
        self._check_size()

        self._network = self._joined()
        stiffened = stiffeners_by_edge(self._network, self.stiffeners)
        drawn = find_drawn_stiffeners(self._network, self.members, stiffened, self.depth_m)
        self._bar_members = self._members_in_bars(drawn)
        self._remark_on_free_edges(drawn, port_side_only=mirror)

    def meshed(self, members: Floats, holes: Sequence[Hole] = ()) -> Meshed:
        """The mesh of the steel that the holes leave. `members` are the hull's, with any corrosion."""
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

    @cached_property
    def looks_like_a_half(self) -> bool:
        """Whether it ends at the centreline and is lopsided, unlike a whole one drawn from its side."""
        if not self.may_be_a_half:
            return False
        offsets_m = np.concatenate([path.outline()[:, 0] for path in self.paths])
        centroid_m = np.average(
            [path.point(path.length / 2).real for path in self.paths],
            weights=[path.length * path.thickness for path in self.paths],
        )
        slack_m = _LOPSIDED * self.breadth_m
        middle_m = (offsets_m.min() + offsets_m.max()) / 2
        return bool(np.abs(offsets_m).min() < slack_m < abs(centroid_m - middle_m))

    def standing_on(self, members: Collection[int]) -> set[int]:
        """The stiffeners on these plates."""
        return {stiffener for stiffener, plate in self._plate_under.items() if plate in members}

    def group(self, label: str) -> list[int]:
        """The members that have a label. Raises FieldError if none has."""
        labels = list(map(self._labels, range(len(self.members))))
        if members := [member for member in range(len(labels)) if label in labels[member]]:
            return members
        raise FieldError(unknown("group", label, sorted(set().union(*labels))))

    def _labels(self, member: int) -> set[str]:
        """The groups that a member is in. A plate's id and part also stand for the stiffeners on it."""
        plates = self._plate_rows.rows
        row: MemberRow
        if member < len(plates):
            table, row, plate = "plates", plates[member], plates[member]
        else:
            table, row = "stiffeners", self._stiffener_rows.rows[member - len(plates)]
            plate = plates[self._plate_under[member]]
        return set(filter(None, ("all", table, row.id, row.group, row.material, plate.id, plate.part)))

    def _members(self, defaults: Steel) -> Iterator[list[float]]:
        """The rows of `members`. What a plate leaves out is the section's, and a stiffener its plate's."""
        steels = []
        for number, plate in enumerate(self._plate_rows.rows):
            steels.append(_steel_of(plate, defaults))
            if None in steels[-1]:
                column = Steel._fields[steels[-1].index(None)]
                raise self._plate_rows.fault("is needed, here or for the whole section", number, column)
            yield _member(
                steels[-1], {at.THICKNESS: plate.t_mm, at.TENSION_ZONE: plate.tension_zone, at.SHAPE: -1}
            )
        for member, row in enumerate(self._stiffener_rows.rows, len(steels)):
            scantlings = {
                at.THICKNESS: row.tw_mm,
                at.WEB: row.hw_mm,
                at.FLANGE: row.bf_mm,
                at.FLANGE_THICKNESS: row.tf_mm,
                at.TRIPPING_SPAN: row.tripping_span_m,
                at.SHAPE: at.SHAPES.index(row.type),
                at.SNIPED: row.sniped,
            }
            yield _member(_steel_of(row, steels[self._plate_under[member]]), scantlings)

    def _remark_on_unused(self, defaults: Steel) -> None:
        """Warn of a value for the whole section that no plate takes, and so no stiffener either."""
        for column in ("yield_mpa", "span_m"):
            if getattr(defaults, column) and all(getattr(row, column) for row in self._plate_rows.rows):
                self.notes.warn(f"`{column}` has no effect, since every plate gives its own.")

    def _check_size(self) -> None:
        smaller_m, larger_m = sorted((self.breadth_m, self.depth_m))
        if smaller_m < 0.01 * larger_m:
            raise FieldError("all lie on one line, and make no girder", "plates")
        elements = 12 * self._refinement * sum(path.length for path in self.paths) / smaller_m
        Limit.ELEMENTS.check(int(elements), "mesh")

    def _joined(self) -> Network:
        try:
            return find_network(self.paths)
        except MemberError as error:
            # The only stiffeners among the paths are hats.
            if (hat := error.member - len(self._plate_rows.rows)) >= 0:
                raise self._stiffener_rows.fault(error.problem, hat) from None
            raise self._plate_rows.fault(error.problem, error.member) from None

    def _members_in_bars(self, drawn: Sequence[DrawnStiffener]) -> set[int]:
        """The stiffeners, and the plates that are no more than webs and flanges of drawn ones."""
        plating = self._network.without({edge for bar in drawn for edge in bar.edges})
        plates = {self.paths[stretch.path].member for stretch in plating.edges.values()}
        return set(range(len(self.members))) - (plates & set(range(len(self._plate_rows.rows))))

    def _remark_on_free_edges(self, drawn: Sequence[DrawnStiffener], *, port_side_only: bool) -> None:
        network = self._network
        of_bars = {
            edge
            for bar in drawn
            if bar.flanges or bar.web.length <= _TALLEST_BAR * self.paths[bar.web.stretches[0].path].thickness
            for edge in bar.edges
        }
        free_edges = [
            (self.paths[network.edges[ends[0][0]].path].member, network.place_of(joint))
            for joint, ends in network.ends_at.items()
            if network.is_free(joint) and ends[0][0] not in of_bars
        ]
        places = [
            f"{self.names[member]} at {place.real:.4g}, {place.imag:.4g}"
            for member, place in free_edges
            if not port_side_only or place.real >= 0
        ]
        if places:
            self.notes.warn(
                f"These edges meet no other plate, and are taken as free: {first_few(places, '; ')}."
            )


def _steel_of(row: MemberRow, defaults: Steel) -> Steel:
    return Steel(
        row.yield_mpa or defaults.yield_mpa,
        row.youngs_modulus_mpa or defaults.youngs_modulus_mpa,
        row.span_m or defaults.span_m,
    )


def _member(steel: Steel, scantlings: Mapping[int, float | None]) -> list[float]:
    """A row of `members`, with 0 for what is not given."""
    values = {at.YIELD: steel.yield_mpa, at.MODULUS: steel.youngs_modulus_mpa, at.SPAN: steel.span_m}
    values |= scantlings
    return [values.get(column) or 0.0 for column in range(at.COLUMNS)]
