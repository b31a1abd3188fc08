"""From a `route` job to its zones and the ways of its routes."""

from dataclasses import dataclass

from hullsure.errors import below
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.sea.climate import fitted_distribution
from hullsure.jobs._common.sea.voyage_reading import Way, read_ways
from hullsure.jobs._common.sea.zone_reading import OwnZones, read_zones
from hullsure.jobs.route.schema import RouteJob


@dataclass(frozen=True)
class PreparedRoute:
    """A `route` job with its own zones, and with the ways of each route by its name."""

    job: RouteJob
    zones: OwnZones
    ways: dict[str, list[Way]]


def prepare_route(job: RouteJob, files: DataFiles) -> PreparedRoute:
    """Read the job's zones and routes, and fit Weibull's distribution to each of its climates."""
    zones, ways = read_zones(job, files), {}
    for name, route in job.routes.items():
        with below("routes", name):
            ways[name] = read_ways(route, job.speed_knots, files)
    for name, climate in zones.climates.items():
        with below("zones", name, "climate"):
            fitted_distribution(climate.statistics)
    return PreparedRoute(job, zones, ways)
