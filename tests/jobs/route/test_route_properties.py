"""Seeded properties of routes and transfer functions: what must not change an answer, and what must."""

import json

import numpy as np
import pytest

from hullsure import InvalidJobError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.rao_keys import Rao
from hullsure.jobs._common.sea.voyage import Route
from hullsure.sea.encounter import Exposure
from hullsure.sea.tracks import Track, Waypoint
from sea_files import aqwa, hydrostar, pdstrip, table, wamit
from sea_parts import rao_from
from support import report_of, solve

STORMS = {"kind": "route", "wave_heights_m": 12, "sea_states_per_year": 2922, "correlation": 0.6}


def wander(seed):
    """Four waypoints, up to some 1,500 nautical miles apart, anywhere between the polar circles."""
    random = np.random.default_rng(seed)
    start = random.uniform((-35, -180), (35, 180))
    points = start + np.cumsum(random.uniform((-8, 5), (8, 25), (4, 2)), axis=0)
    return [(round(lat, 4), round((lon + 180) % 360 - 180, 4)) for lat, lon in points.tolist()]


def through(points, **keys):
    return {"waypoints": [{"lat": lat, "lon": lon} for lat, lon in points]} | keys


def track_of(points, rhumb):
    return Track([Waypoint(*point, rhumb) for point in points])


@pytest.mark.parametrize("seed", range(6))
def test_a_route_split_or_reversed_meets_the_same_storms(seed):
    points, rhumb = wander(seed), bool(seed % 2)
    legs = {"legs": "rhumb" if rhumb else "great_circle"}
    halfway = tuple(track_of(points[:2], rhumb).pieces(1e9)[0][0].tolist())
    parts = (points[:2], points[1:])
    routes = {
        "whole": through(points, **legs),
        "reversed": through(points[::-1], **legs),
        "there and back": through(points + points[-2::-1], **legs),
        "one more waypoint": through([points[0], halfway, *points[1:]], **legs),
        "two like trades": {"trades": [through(points, share=share, **legs) for share in (0.3, 0.7)]},
        "a trade for each part": {
            "trades": [
                through(part, share=float(track_of(part, rhumb).legs_nm.sum()), **legs) for part in parts
            ]
        },
    }
    whole, *others = solve(
        STORMS | {"routes": routes, "years_at_sea": 20, "target_probability": 0.05}
    ).routes.values()
    for route in others:
        # A track is cut into pieces of up to a mile, and each piece is in one zone.
        a_few_miles = 20 * 3 / whole.sailing.passages[0].distance_nm
        assert route.sailing.zone_years == pytest.approx(whole.sailing.zone_years, abs=a_few_miles)
        assert route.design_wave_height_m == pytest.approx(whole.design_wave_height_m, abs=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_a_route_is_the_same_in_every_kind_of_file(seed, tmp_path):
    points = wander(seed)

    def rows(pattern):
        return "".join(pattern.format(lat=lat, lon=lon, east=lon % 360) for lat, lon in points)

    leg = '<leg geometryType="Orthodrome"/>'
    texts = {
        "csv": "lon,lat\n" + rows("{lon},{lat}\n"),
        "0 to 360": "lat;lon\n" + rows("{lat};{east:.4f}\n").replace(".", ","),
        "no header": rows("mark {lat:.4f} {lon:.4f}\n"),
        "gpx": "<gpx><rte>" + rows('<rtept lat="{lat}" lon="{lon}"/>') + "</rte></gpx>",
        "rtz": "<route><waypoints>"
        + rows('<waypoint><position lat="{lat}" lon="{lon}"/>' + leg + "</waypoint>")
        + "</waypoints></route>",
        "geojson": json.dumps({"type": "LineString", "coordinates": [point[::-1] for point in points]}),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    routes = {"typed": through(points)} | {name: str(tmp_path / name) for name in texts}
    typed, *from_files = solve(STORMS | {"routes": routes, "years_at_sea": 20}).routes.values()
    for route in from_files:
        assert route.sailing.zone_years == pytest.approx(typed.sailing.zone_years)


@pytest.mark.parametrize("by_return_period", [False, True])
def test_more_time_at_sea_never_lowers_an_encounter_probability(by_return_period):
    random = np.random.default_rng(1)
    for _ in range(60):
        count = random.integers(1, 8)
        laws = {"scale_m": random.uniform(1.2, 4, count), "shape": random.uniform(1.1, 2.2, count)}
        years = 10 ** random.uniform(-3, 1, count)
        longer = years.copy()
        longer[random.integers(count)] *= random.uniform(1, 3)
        height_m, correlation = random.uniform(5, 22), random.choice([0, 0.3, 0.6, 0.95, 1])
        before, after = (
            Exposure(
                years=time, **laws, sea_states_per_year=2922, by_return_period=by_return_period
            ).encounter(height_m, correlation)
            for time in (years, longer)
        )
        assert after >= before * (1 - 1e-9)


def outcome(job):
    """All that a user is told, less the parts that only repeat the job."""
    try:
        report = report_of(job)
    except InvalidJobError:
        return "refused"
    return report.result.routes, report.warnings


ROUTE_KEYS = {
    "file": "absent.gpx",
    "name": "homeward",
    "columns": {"lat": 2, "lon": 1},
    "waypoints": through([(0, 0), (5, -20)])["waypoints"],
    "from": "Lisbon",
    "to": "Halifax",
    "via": "Reykjavik",
    "avoid": "gibraltar",
    "legs": "rhumb",
    "speed_knots": 11,
    "port_days": 4,
    "zones": {9: 3},
    "trades": [through([(0, 0), (5, -20)], share=1)],
    "years_at_sea": 7,
    "life_years": 15,
    "maintenance_weeks": 3,
}


@pytest.mark.parametrize("way", ["ports", "waypoints", "timed waypoints", "file", "rtz", "trades"])
def test_every_key_of_a_route_has_an_effect_or_is_warned_of_or_refused(way, tmp_path):
    assert ROUTE_KEYS.keys() == {field.alias or key for key, field in Route.model_fields.items()}
    points = [(50, -10), (45, -50)]
    (tmp_path / "file").write_text("lat,lon\n50,-10\n45,-50")
    marks = "".join(
        f'<waypoint><position lat="{lat}" lon="{lon}"/><leg geometryType="Orthodrome"/></waypoint>'
        for lat, lon in points
    )
    (tmp_path / "rtz").write_text(f"<route><waypoints>{marks}</waypoints></route>")
    timed = through(points)
    timed["waypoints"][1] |= {"speed_knots": 15, "leg": "great_circle"}
    route = {
        "ports": {"from": "Genoa", "to": "New York"},
        "waypoints": through(points),
        "timed waypoints": timed,
        "trades": {"trades": [through(points, share=1)]},
    }.get(way, {"file": str(tmp_path / way)})
    job = STORMS | {"life_years": 20}
    plain = outcome(job | {"routes": {"r": route}})
    assert plain != "refused"
    for key, value in ROUTE_KEYS.items():
        assert outcome(job | {"routes": {"r": route | {key: value}}}) != plain, key


RAO_KEYS = {
    "formula": "jensen",
    "quantity": "roll",
    "x_m": 10,
    "length_scale_m": 7,
    "frequency_unit": "rad/s",
    "unit": "rad/m",
    "head_sea_deg": 180,
    "starboard_sea_deg": 45,
    "heading_deg": 90,
    "phases": "lead",
    "speed_knots": 9,
    "factor": 2,
    "gives": "MPa",
}


@pytest.mark.parametrize("written", [hydrostar, wamit, aqwa, pdstrip, table])
def test_every_key_of_a_rao_has_an_effect_or_is_warned_of_or_refused(written):
    assert {"file", *RAO_KEYS} == Rao.model_fields.keys()
    text, keys = written()

    def reading(**changes):
        try:
            rao = rao_from({"file": "f"} | keys | changes, DataFiles({"f": text.encode()}))
        except (ValueError, InvalidJobError):
            return "refused"
        return [function.plain for function in rao.functions], rao.warnings

    assert reading() != "refused"
    for key, value in RAO_KEYS.items():
        assert reading(**{key: value}) != reading(), key
