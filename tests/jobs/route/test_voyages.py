"""From waypoints and ports to years in each zone."""

import json
import math

import pytest

from hullsure_scheduler import JobFailedError
from support import refusal, report_of, solve, warned

RADIUS_NM = 6371.0088 / 1.852
STORMS = {"kind": "route", "wave_heights_m": 12, "sea_states_per_year": 1000, "correlation": 0.6}


def job(route, **keys):
    return STORMS | {"routes": {"r": route}, "years_at_sea": 10} | keys


def sailing(route, **keys):
    return solve(job(route, **keys)).routes["r"].sailing


def through(*points, **keys):
    return {"waypoints": [{"lat": lat, "lon": lon} for lat, lon in points]} | keys


def own(**boxes):
    zones = {name: {"lat": lat, "lon": lon, "climate": 9} for name, (lat, lon) in boxes.items()}
    return {"zones": zones, "chart": "own_zones"}


def test_great_circles_and_rhumb_lines_across_the_date_line():
    zones = own(south=([30, 45], [140, -120]), north=([45, 70], [140, -120]))
    rhumb, circle = (
        sailing(through((40, 150), (40, -130), legs=legs), **zones) for legs in ("rhumb", "great_circle")
    )
    lat = math.radians(40)
    assert rhumb.passages[0].distance_nm == pytest.approx(RADIUS_NM * math.radians(80) * math.cos(lat))
    assert rhumb.zone_years == pytest.approx({"south": 10})
    half = math.asin(math.cos(lat) * math.sin(math.radians(40)))
    assert circle.passages[0].distance_nm == pytest.approx(2 * RADIUS_NM * half)
    # By Napier's rules, from the vertex.
    above = math.acos(math.sin(math.radians(45)) * math.cos(half) / math.sin(lat))
    assert circle.zone_years["north"] == pytest.approx(10 * above / half, abs=5e-3)


def test_a_rhumb_line_of_bowditch():
    # Cape Town to Ambrose Light on a sphere: a course of 310.9°, and 4,464 minutes of latitude.
    passage = sailing(through(("33 53.3S", "18 23.1E"), ("40 27.1N", "73 49.4W"), legs="rhumb")).passages[0]
    north = 33 + 53.3 / 60 + 40 + 27.1 / 60
    parts = sum(math.log(math.tan(math.radians(45 + lat / 2))) for lat in (33 + 53.3 / 60, 40 + 27.1 / 60))
    course = math.atan(math.radians(18 + 23.1 / 60 + 73 + 49.4 / 60) / parts)
    assert passage.distance_nm == pytest.approx(RADIUS_NM * math.radians(north) / math.cos(course))


def test_miles_in_no_zone_go_to_the_nearest_and_are_reported():
    report = report_of(job(through((0, 0), (0, 40)), **own(a=([-5, 5], [0, 10]), b=([-5, 5], [20, 40]))))
    found = report.result.routes["r"].sailing
    assert found.zone_years == pytest.approx({"a": 3.75, "b": 6.25}, abs=5e-3)
    assert found.outside_share == pytest.approx(0.25, abs=1e-3)
    assert warned(report, "25% of a passage")


def test_speeds_port_time_maintenance_and_trades():
    miles = RADIUS_NM * math.radians(10)
    points = [{"lat": 0, "lon": 0}, {"lat": 0, "lon": 10, "speed_knots": 5}, {"lat": 0, "lon": 20}]
    trades = [
        {"share": 0.75, "waypoints": points, "speed_knots": 20, "port_days": 2},
        through((0, 10), (0, 20), share=0.25, speed_knots=10, port_days=6),
    ]
    route = {"trades": trades, "life_years": 26, "maintenance_weeks": 2}
    slow, fast, second = miles / 5 / 24, miles / 20 / 24, miles / 10 / 24
    first = 25 * 0.75 / (slow + fast + 2)
    expected = {"a": first * slow, "b": first * fast + 25 * 0.25 * second / (second + 6)}
    assert sailing(route, **own(a=([-5, 5], [0, 10]), b=([-5, 5], [10, 20]))).zone_years == pytest.approx(
        expected
    )


def test_a_sailed_route_meets_the_storms_of_its_zone_years():
    sailed = solve(job({"from": "Rotterdam", "to": "USNYC"})).routes["r"]
    assert sailed.sailing.passages[0].distance_nm == pytest.approx(3301, rel=0.01)
    assert {"8", "9", "11", "15", "23"} <= sailed.sailing.zone_years.keys()
    given = solve(job({"zones": sailed.sailing.zone_years})).routes["r"]
    assert given.encounter[0].probability == pytest.approx(sailed.encounter[0].probability)


def test_a_strait_can_be_avoided():
    passage = {"from": "Singapore", "to": "Rotterdam"}
    suez, cape = (sailing(passage | keys).passages[0] for keys in ({}, {"avoid": "suez"}))
    assert (suez.distance_nm, cape.distance_nm) == pytest.approx((8300, 11750), rel=0.03)
    assert min(lat for lat, _ in cape.track) < -33
    with pytest.raises(JobFailedError, match="no shipping lane"):
        sailing({"from": "Genova", "to": "Singapore", "avoid": ["suez", "gibraltar"]})


def test_own_zones_lie_on_top_of_the_built_in_ones(tmp_path):
    ring = [[-30, 50], [-20, 50], [-20, 60], [-30, 60], [-30, 50]]
    feature = {
        "type": "Feature",
        "properties": {"name": "bank"},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    (tmp_path / "zones.json").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    zones = {
        "bank": {"file": str(tmp_path / "zones.json"), "climate": {"weibull": {"scale_m": 2, "shape": 1.2}}}
    }
    found = solve(job(through((55, -28), (55, -12), legs="rhumb"), zones=zones)).routes["r"]
    assert found.sailing.zone_years == pytest.approx({"bank": 5, "9": 5}, abs=0.02)
    assert found.zones[0].return_period_years == pytest.approx(math.exp(6**1.2) / 1000)


@pytest.mark.parametrize("formula", ["sea_states", "return_period"])
def test_a_return_period_under_a_year(formula):
    found = solve(job({"zones": {9: 10}}, wave_heights_m=[0.5, 8], formula=formula)).routes["r"]
    assert all(row.return_period_years < 1 for row in found.zones)
    assert [row.probability for row in found.encounter] == [1, 1]


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ({"from": "Baltimore", "to": "Santos"}, "may be Baltimore, Ireland"),
        ({"from": "Roterdam", "to": "Santos"}, "did you mean 'Rotterdam'"),
        ({"from": "Santos", "to": "Santos"}, "add `via` for a round trip"),
        ({"waypoints": [[50, 4], [51, 5]]}, "cannot be swapped"),
        (through((120, 4), (51, 5)), "latitude and longitude swapped"),
        (through(("50 61N", 4), (51, 5)), "below 60"),
        (through((50, 4), (50, 4)), "two different points"),
        (through((10, 0), (-10, 180)), "either way round"),
        (through((0, 0), (1, 1), life_years=20, port_days=3), "speed_knots: is needed"),
        (through((0, 0), (1, 1), port_days=3), "years_at_sea is given"),
        ({"zones": {9: 30}, "life_years": 20}, "30 years at sea in a life of 20"),
    ],
)
def test_faulty_routes(route, message):
    assert message in refusal(job(route))
