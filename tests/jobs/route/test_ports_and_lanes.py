"""Ports by name, the lanes between them, and the zones of seas that land parts."""

import math
from typing import get_args

import numpy as np
import pytest
import shapely

from hullsure.errors import AnalysisError, FieldError
from hullsure.sea.atlas import nautical_zones
from hullsure.sea.chart import Chart
from hullsure.sea.lanes import Strait, lanes_between
from hullsure.sea.places import seas, table_lines
from hullsure.sea.ports import find_port
from hullsure.sea.tracks import Track, Waypoint
from support import refusal, report_of, warned

STORMS = {"kind": "route", "wave_heights_m": 10, "sea_states_per_year": 2922, "correlation": 0.6}


def job(route, **keys):
    return STORMS | {"routes": {"r": route}, "years_at_sea": 20} | keys


def lane(*ports, avoid=()):
    return lanes_between([Waypoint(*find_port(port)[3:]) for port in ports], avoid)


def miles(*ports, avoid=()):
    return Track(lane(*ports, avoid=avoid).waypoints).legs_nm.sum()


@pytest.fixture(scope="module")
def chart():
    return Chart({}, built_in=True)


def test_the_bay_of_bothnia_has_the_baltic_climate():
    report = report_of(job({"from": "Lulea", "to": "Oulu"}, target_probability=0.059))
    # Zone 5's Weibull law, solved for 1 − F^58440 = 0.059.
    exceedance = -math.expm1(math.log1p(-0.059) / (2922 * 20))
    route = report.result.routes["r"]
    assert route.design_wave_height_m == pytest.approx(1.76 * (-math.log(exceedance)) ** (1 / 1.59))
    assert route.sailing.outside_share == 0


@pytest.mark.parametrize(
    ("lat", "lon", "zone"),
    [
        pytest.param(65.3, 23.5, "5", id="Bay of Bothnia"),
        pytest.param(59.5, 10.6, "11", id="Oslofjord"),
        pytest.param(64.6, 37.0, "1", id="White Sea"),
        pytest.param(46.0, 31.0, "27", id="off Odesa"),
        pytest.param(36.0, -5.0, "26", id="Alboran Sea"),
        pytest.param(29.7, 32.5, "37", id="Gulf of Suez"),
        pytest.param(19.0, -94.0, "32", id="Bay of Campeche"),
        pytest.param(29.0, -80.4, "33", id="off Cape Canaveral"),
        pytest.param(16.5, -87.5, "47", id="Gulf of Honduras"),
        pytest.param(9.7, -82.0, "47", id="off Limon"),
        pytest.param(11.0, -86.3, "55", id="Pacific off Nicaragua"),
        pytest.param(37.5, 129.5, "18", id="east of Korea"),
        pytest.param(35.2, 139.4, "29", id="Sagami Bay"),
        pytest.param(39.9, 142.2, "19", id="off Miyako"),
        pytest.param(11.0, 99.8, "62", id="Gulf of Thailand"),
        pytest.param(-5.0, 107.5, "62", id="Java Sea"),
        pytest.param(55.0, 153.0, "19", id="Sea of Okhotsk"),
    ],
)
def test_no_sea_takes_its_climate_from_across_the_land(chart, lat, lon, zone):
    assert list(chart.follow([Waypoint(lat, lon), Waypoint(lat + 0.01, lon)])["hours"]) == [zone]


def test_the_seas_are_simple_areas_with_known_zones():
    for sea in seas().values():
        assert shapely.Polygon(sea.outline).is_valid
        assert set(sea.zones) <= nautical_zones().keys()


def test_an_own_zone_serves_any_sea():
    box = [[[[20, 64], [26, 64], [26, 66], [20, 66]]]]
    hours = Chart({"ice": box}, built_in=True).follow([Waypoint(65, 22), Waypoint(65, 24)])["hours"]
    assert list(hours) == ["ice"]


# To the nearest half degree, as in any atlas.
@pytest.mark.parametrize(
    ("names", "lat", "lon"),
    [
        (
            ["Busan", "Pusan", "KRPUS", "KR PUS", "Busan, South Korea", "busan, korea", "Port of Busan"],
            35,
            129,
        ),
        (["Antwerp", "Antwerpen", "Anvers", "Antwerp, Belgium", "Antwerp (BE)", "BEANR"], 51.5, 4.5),
        (["Genoa", "Genova", "Genoa, Italy"], 44.5, 9),
        (["Saldanha Bay", "Saldanha", "ZASDB"], -33, 18),
        (["Naples, Italy", "Napoli", "ITNAP"], 41, 14.5),
        (["Gothenburg", "Göteborg", "Goteborg"], 57.5, 12),
        (["Hamburg", "Hamburg, Germany"], 53.5, 10),
        (["Dunkirk", "Dunkerque"], 51, 2.5),
        (["Saint Petersburg, Russia", "St. Petersburg, RU", "RULED"], 60, 30),
        (["Portland, Maine", "Portland, ME", "USPWM"], 43.5, -70),
        (["Portland, Oregon", "USPDX"], 45.5, -122.5),
        (["Houston, TX", "Houston, USA"], 29.5, -95),
        (["St John's, Canada"], 47.5, -52.5),
        (["Qingdao", "CNTAO", "CNQIN"], 36, 120.5),
        (["Haikou"], 20, 110.5),
        (["Visby"], 57.5, 18.5),
        (["Gwangyang", "Kwangyang"], 35, 127.5),
        (["San Jose, Costa Rica", "CRSJO"], 10, -84),
    ],
)
def test_a_port_by_its_usual_names(names, lat, lon):
    for name in names:
        assert find_port(name)[3:] == pytest.approx((lat, lon), abs=0.4)


def test_every_corrected_port_is_found_by_its_codes():
    for line in table_lines("ports.csv")[1:]:
        codes, lat, lon, _ = line.split(",")
        for code in codes.split():
            assert find_port(code)[3:] == (float(lat), float(lon))


@pytest.mark.parametrize(
    "name", ["Naples", "Venice", "St Petersburg", "Portland, USA", "Wilmington", "Kochi"]
)
def test_an_ambiguous_port_asks(name):
    with pytest.raises(FieldError, match="may be"):
        find_port(name)


def test_a_port_in_the_wrong_country_is_refused():
    message = refusal(job({"from": "Santos, Portugal", "to": "Rotterdam"}))
    assert "the ports of that name are Santos, Brazil" in message


@pytest.mark.parametrize(
    ("port", "inland"), [("Duisburg", True), ("Madrid", True), ("Antwerp", False), ("Montreal", False)]
)
def test_a_port_that_no_lane_reaches_is_warned_of(port, inland):
    assert bool(warned(report_of(job({"from": "Lisbon", "to": port})), f"{port} on r is inland")) == inland


@pytest.mark.parametrize(
    ("points", "overland"),
    [
        pytest.param([(51.9, 4), (1.2, 103.8)], True, id="Rotterdam straight to Singapore"),
        pytest.param([(36, -6), (49, -6), (54, 4), (43, 5)], True, id="across France"),
        pytest.param([(20, lon / 2) for lon in range(20)], True, id="short legs in the Sahara"),
        pytest.param([(35, 140), (34, -119)], False, id="across the Pacific"),
        pytest.param([(34, 25), (31.3, 32.3), (29.9, 32.55), (27.5, 34), (13, 43)], False, id="Suez Canal"),
    ],
)
def test_a_leg_over_land_is_warned_of(points, overland):
    report = report_of(job({"waypoints": [{"lat": lat, "lon": lon} for lat, lon in points]}))
    assert bool(warned(report, "over land")) == overland


def test_a_lake_with_a_zone_of_its_own_is_no_land():
    route = {"waypoints": [{"lat": 46.8, "lon": -91.5}, {"lat": 47, "lon": -85}]}
    zones = {"superior": {"lat": [46, 49], "lon": [-93, -84], "climate": 5}}
    assert not warned(report_of(job(route, zones=zones)), "over land")


def test_a_passage_is_barred_by_its_everyday_name():
    report = report_of(
        job({"from": "Rotterdam", "to": "Singapore", "avoid": ["Suez Canal", "Cape of Good Hope"]})
    )
    assert report.result.routes["r"].sailing.passages[0].straits == ["panama"]


@pytest.mark.parametrize(
    ("start", "end", "strait"),
    [
        ("Rotterdam", "Cristobal", "panama"),
        ("Colon", "Houston", "panama"),
        ("Balboa", "Callao", "panama"),
        ("Rotterdam", "Port Said", "suez"),
        ("Suez", "Jeddah", "suez"),
        ("Corinth", "Patras", "corinth"),
        ("Isthmia", "Piraeus", "corinth"),
        ("Istanbul", "Piraeus", "bosporus"),
        ("Algeciras", "Genoa", "gibraltar"),
        ("Tangier", "Lisbon", "gibraltar"),
        ("Djibouti", "Mumbai", "babalmandab"),
        ("Bandar Abbas", "Dubai", "ormuz"),
        ("Penang", "Colombo", "malacca"),
        ("Cape Town", "Santos", "south_africa"),
        ("Punta Arenas", "Valparaiso", "chili"),
    ],
)
def test_a_port_at_the_mouth_of_a_barred_passage_is_reached_from_its_own_side(start, end, strait):
    assert miles(start, end, avoid=[strait]) == miles(start, end)


def test_rotterdam_to_cristobal_without_the_canal():
    report = report_of(job({"from": "Rotterdam", "to": "Cristobal", "avoid": ["panama"]}))
    # searoute's own lane, with nothing barred.
    assert report.result.routes["r"].sailing.passages[0].distance_nm == pytest.approx(4838, abs=1)
    assert any("does not pass panama" in text for text in report.result.assumptions)


# Two ports, and the narrows that the shortest way between them passes, as latitude, longitude and radius.
NARROWS = {
    "babalmandab": ("Jeddah", "Mumbai", 12.6, 43.4, 0.4),
    "bosporus": ("Odesa", "Piraeus", 41.1, 29.06, 0.1),
    "chili": ("Buenos Aires", "Valparaiso", -56, -69, 5),
    "corinth": ("Venezia", "Piraeus", 37.93, 22.99, 0.05),
    "dardanelles": ("Istanbul", "Piraeus", 40.2, 26.4, 0.1),
    "gibraltar": ("Lisbon", "Genoa", 35.95, -5.6, 0.2),
    "malacca": ("Colombo", "Singapore", 3.6, 100.2, 0.8),
    "ormuz": ("Dubai", "Mumbai", 26.5, 56.5, 0.3),
    "panama": ("Rotterdam", "Balboa", 9.1, -79.7, 0.05),
    "south_africa": ("Santos", "Singapore", -45, 20, 12),
    "suez": ("Rotterdam", "Suez", 30.6, 32.35, 0.2),
    "sunda": ("Durban", "Jakarta", -5.95, 105.8, 0.2),
    "torres": ("Brisbane", "Darwin", -10.3, 142.4, 0.7),
}


@pytest.mark.parametrize("strait", sorted(set(get_args(Strait)) - {"bering", "kiel"}))
def test_a_barred_passage_is_not_passed(strait):
    start, end, lat, lon, radius = NARROWS[strait]

    def passes(avoid):
        points = Track(lane(start, end, avoid=avoid).waypoints).pieces(2)[0]
        return np.hypot(*(points - (lat, lon)).T).min() < radius

    assert passes([])
    if strait in ("bosporus", "dardanelles", "ormuz"):
        with pytest.raises(AnalysisError, match="no shipping lane"):
            passes([strait])
    else:
        assert not passes([strait])


def test_the_bering_strait_can_be_barred():
    calls = [Waypoint(66.0, -169.1), Waypoint(*find_port("Seattle")[3:])]
    assert lanes_between(calls, []).straits == ["bering"]
    with pytest.raises(AnalysisError, match="no shipping lane"):
        lanes_between(calls, ["bering"])


def test_a_lane_through_the_corinth_canal_is_warned_of():
    passage = {"from": "Naples, Italy", "to": "Piraeus"}
    through, around = (report_of(job(passage | keys)) for keys in ({}, {"avoid": "corinth"}))
    distance_nm = around.result.routes["r"].sailing.passages[0].distance_nm
    assert 500 < distance_nm < 700
    assert warned(through, f"`avoid: corinth` the passage is {distance_nm:.0f}")
    assert not warned(around, "Corinth")


def test_the_kiel_canal_is_taken_only_when_asked_for():
    def northmost(*ports):
        return max(point.lat for point in lane(*ports).waypoints)

    # Skagen is at 57.7°N.
    assert northmost("Rotterdam", "Gdansk") > 57.7
    assert northmost("Rotterdam", "Kiel Canal", "Gdansk") < 56
    assert "`via` asks for" in refusal(
        job({"from": "Rotterdam", "via": "Kiel Canal", "to": "Gdansk", "avoid": "kiel"})
    )
    assert warned(report_of(job({"from": "Rotterdam", "via": "Kiel", "to": "Gdansk"})), "via: Kiel Canal")


def test_a_port_on_an_isthmus_joins_the_lanes_of_its_own_coast():
    assert "panama" in lane("Golfito", "Puerto Limon").straits
    assert miles("Kantang", "Penang") < 400


def test_an_own_zone_that_no_route_enters_is_warned_of():
    def report(lat, lon):
        zones = {"ice": {"lat": lat, "lon": lon, "climate": 9}}
        return report_of(job({"from": "Lulea", "to": "Oulu"}, zones=zones))

    assert warned(report([20, 26], [64, 66]), "No route enters ice")
    assert not warned(report([64, 66], [20, 26]), "No route enters")


def test_a_call_on_the_equator_and_the_prime_meridian():
    report = report_of(job({"from": {"lat": 0, "lon": 0}, "to": "Tema"}))
    # Tema is 5.6° due north.
    assert report.result.routes["r"].sailing.passages[0].distance_nm > 5.6 * 60
