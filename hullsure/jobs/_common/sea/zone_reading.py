"""From the zones that a job names to their climates and areas."""

from typing import NamedTuple

from hullsure.errors import FieldError, InvalidJobError, below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.geojson import account_of_area, areas_in
from hullsure.formats.route_parts import one_of
from hullsure.jobs._common.preparing import once_per_part
from hullsure.jobs._common.sea.climate import PreparedClimate
from hullsure.jobs._common.sea.climate_reading import read_climate
from hullsure.jobs._common.sea.zones import Zone, ZoneKeys, checked_outline
from hullsure.sea.atlas import nautical_zones
from hullsure.sea.chart import Outline
from hullsure.sea.climates import ClimateStatistics


class OwnZones(NamedTuple):
    """The climates and the areas that a job gives its zones, by name. A zone may have either or both."""

    climates: dict[str, PreparedClimate]
    outlines: dict[str, Outline]

    def climate_in(self, zone: str) -> ClimateStatistics:
        """The job's own climate for a zone, or else that of the nautical zone."""
        return self.climates[zone].statistics if zone in self.climates else nautical_zones()[zone].climate


def read_zones(job: ZoneKeys, files: DataFiles) -> OwnZones:
    """The climates and areas of the job's own zones."""
    zones = OwnZones({}, {})
    for name, zone in (job.zones or {}).items():
        if zone.climate:
            with below("zones", name, "climate"):
                zones.climates[name] = read_climate(zone.climate, files)
        with below("zones", name):
            if outline := outline_of(zone, files):
                zones.outlines[name] = outline
    return zones


def outline_of(zone: Zone, files: DataFiles) -> Outline | None:
    """The area of a zone, if the job or a file gives it one."""
    if (file := zone.file) is None:
        return once_per_part(zone, files, zone.written_outline)
    return once_per_part(zone, files, lambda: _read_outline(file, zone.name, files))


def _read_outline(file: str, name: str | None, files: DataFiles) -> Outline:
    text = files.text(file, "file")
    try:
        areas = files.once(("areas", file), lambda: areas_in(text, file))
    except FieldError as error:
        raise InvalidJobError(error.problem, file=file) from None
    outline = one_of(areas, name, "area", file)
    files.record(account_of_area(file, outline, len(areas) - 1))
    return checked_outline(outline, "file")
