"""Routes as plotters, AIS receivers and spreadsheets write them. Distances are by the haversine formula."""

import io
import itertools
import json
import math
import zipfile

import pytest

from hullsure import InvalidJobError
from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.route_files import read_route
from hullsure.sea.tracks import Track
from sea_files import POINTS, ROUTES
from support import refusal, report_of, warned

STORMS = {"kind": "route", "wave_heights_m": 14, "sea_states_per_year": 2922, "correlation": 0.6}


def haversine_nm(points):
    def leg(start, end):
        lat, lon, to_lat, to_lon = map(math.radians, (*start, *end))
        half = math.sin((to_lat - lat) / 2) ** 2
        half += math.cos(lat) * math.cos(to_lat) * math.sin((to_lon - lon) / 2) ** 2
        return 2 * 6371.0088 / 1.852 * math.asin(math.sqrt(half))

    return sum(itertools.starmap(leg, itertools.pairwise(points)))


def read(content, name=None, **columns):
    """The waypoints, the warnings as one text, and the account of the file."""
    files = DataFiles({"f": content if isinstance(content, bytes) else content.encode()})
    points = read_route(files, "f", name, {role: str(column) for role, column in columns.items()})
    [account] = files.accounts()
    return points, " ".join(files.warnings), account


def places(content, name=None, **columns):
    return [point[:2] for point in read(content, name, **columns)[0]]


@pytest.fixture
def job(tmp_path):
    def with_file(text, **keys):
        (tmp_path / "track").write_text(text, encoding="utf-8")
        return STORMS | {"routes": {"r": {"file": str(tmp_path / "track"), "years_at_sea": 20} | keys}}

    return with_file


def miles(report):
    return report.result.routes["r"].sailing.passages[0].distance_nm


WESTBOUND = [(50.0, -10), (49.8, -17), (49.6, -24), (49.4, -31)]
EASTBOUND = [(44.0, -40), (44.5, -34), (45.0, -28), (45.5, -22)]
FIXES = [
    (mmsi, f"2024-01-0{day + 1}T00:00:00", *track[day])
    for day in range(4)
    for mmsi, track in ((111000111, WESTBOUND), (222000222, EASTBOUND))
]


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def test_an_ais_file_of_two_ships_asks_which(job):
    text = table("MMSI,BaseDateTime,LAT,LON", FIXES)
    assert "holds 2 ships; give one's `name`: 111000111, 222000222" in refusal(job(text))
    report = report_of(job(text, name=222000222))
    assert miles(report) == pytest.approx(haversine_nm(EASTBOUND))
    assert (report.files[0].rows_read, report.files[0].rows_skipped) == (4, 4)


@pytest.mark.parametrize(
    "text",
    [
        table("Vessel Name,time,lat,lon", sorted(FIXES)),
        table("unit,time,lat,lon", FIXES),
        table("", sorted(FIXES)),
        json.dumps(
            [
                {"geometry": {"type": "Point", "coordinates": [lon, lat]}, "properties": {"mmsi": mmsi}}
                for mmsi, _, lat, lon in FIXES
            ]
        ),
    ],
    ids=["one after the other", "unknown heading", "no header", "GeoJSON"],
)
def test_ships_are_told_apart_however_they_are_named(text):
    with pytest.raises(FieldError, match="holds 2 ships"):
        read(text)
    assert places(text, "111000111") == WESTBOUND


def test_two_ships_with_nothing_to_tell_them_apart_are_warned_of():
    assert "doubles back" in read(table("lat,lon", [fix[2:] for fix in FIXES]))[1]


def test_fixes_are_put_in_the_order_of_their_times():
    fixes = [fix[1:] for fix in FIXES[::2]]
    points, warnings, _ = read(table("time,lat,lon", [fixes[number] for number in (2, 0, 3, 1)]))
    assert [point[:2] for point in points] == WESTBOUND
    assert "were put in that order" in warnings
    assert read(table("time,lat,lon", fixes[::-1]))[1] == ""


def test_a_false_fix_is_warned_of_and_a_missing_one_skipped():
    fixes = [fix[1:] for fix in FIXES[::2]]
    fixes.insert(1, ("2024-01-01T00:10:00", 0, 0))
    assert "over 100 knots" in read(table("time,lat,lon", fixes))[1]
    fixes[1] = ("2024-01-01T00:10:00", 91, 181)
    points, warnings, account = read(table("time,lat,lon", fixes))
    assert (len(points), warnings, account.skipped[0].lines) == (4, "", (3,))


def test_times_that_show_very_unequal_speeds_are_warned_of():
    # Two equal legs take one day and three, so a quarter of the time is not where the distance puts it.
    text = "time,lat,lon\n2024-01-01,0,0\n2024-01-02,0,8\n2024-01-05,0,16"
    assert "25% of it belongs to another part" in read(text)[1]


@pytest.mark.parametrize("heading", ["leg", "Leg Type", "method"])
def test_a_rhumb_line_across_the_pacific(job, heading):
    report = report_of(job(f"lat,lon,{heading}\n35,141,\n37.5,-123,rhumb"))
    # By Mercator sailing on a sphere.
    assert miles(report) == pytest.approx(4649.9, abs=0.05)


def test_a_column_that_numbers_the_legs_is_no_kind_of_leg():
    points, warnings, account = read("Leg,lat,lon\n0,35,141\n1,37.5,-123")
    assert (points[1].rhumb, warnings, account.unused_columns) == (None, "", ("Leg",))
    with pytest.raises(InvalidJobError, match="kind of leg"):
        read("leg,lat,lon\nrhumb,35,141\nrumb,37.5,-123")


def test_legs_written_on_the_row_that_they_start_from():
    points, warnings, _ = read("lat,lon,leg,speed_knots\n0,0,RL,10\n10,10,GC,20\n20,20,,")
    assert [point[2:] for point in points[1:]] == [(True, 10), (False, 20)]
    assert "starts from its row" in warnings


def test_a_waypoint_whose_name_begins_with_a_hash(job):
    report = report_of(job("name,lat,lon\nStart,10,-30\n#2 turn,40,-30\nEnd,10,-45"))
    assert miles(report) == pytest.approx(haversine_nm([(10, -30), (40, -30), (10, -45)]))
    assert "left out for the #" in read("lat,lon\n10,-30\n#40,-30\n10,-45")[1]


def test_a_column_of_speeds_with_no_unit_is_warned_of_until_it_is_named():
    text = "lat,lon,SOG\n0,0,9\n0,10,12.5"
    assert "not used, in 'SOG'" in read(text)[1]
    points, warnings, _ = read(text, speed_knots="sog")
    assert (points[1].speed_knots, warnings) == (12.5, "")


PLOTTED = [(49.5, -6), (47, -35), (40.5, -69)]


def test_a_plotter_export_with_no_header(job):
    days = (1, 4, 9)
    text = table(
        "",
        [(f"2024-03-0{day} 06:00:00 +0000", *at, 262, 14.2) for day, at in zip(days, PLOTTED, strict=True)],
    )
    guessed, told = (report_of(job(text, **keys)) for keys in ({}, {"columns": {"lat": 2, "lon": 3}}))
    assert miles(guessed) == miles(told) == pytest.approx(haversine_nm(PLOTTED))
    assert warned(guessed, "Columns 2 and 3 are taken as latitude and longitude")
    assert not warned(told, "no header")


@pytest.mark.parametrize(
    "row",
    [
        "WP{n},{lat},{lon}",
        "{n},{lat},{lon}",
        "0{n}-03-24;06:00:00;{lat};{lon};255",
        "2024-03-0{n} 06:00:00 +0000 {lat} {lon}",
        "14.2,262,{lat:.4f},{lon:.4f}",
        "{lat}N,{west}W",
        "{lat},{lon}",
        "#{n},{lat},{lon}",
        "{lat},N,{west},W,14.2",
    ],
)
def test_the_position_is_found_among_other_columns(row):
    rows = [row.format(n=n, lat=lat, lon=lon, west=-lon) for n, (lat, lon) in enumerate(PLOTTED, 1)]
    assert places("\n".join(rows)) == PLOTTED


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\nA,-6.5,49.5\nB,-35.5,47.5",
        "A,141.25,35.25,14\nB,150.25,37.25,14",
        "2024,3,1,49.5,-6\n2024,3,4,47.5,-35",
    ],
    ids=["unknown header", "longitude first", "date in columns"],
)
def test_columns_that_could_be_misread_must_be_named(text):
    with pytest.raises(InvalidJobError, match="`columns` can name or number them"):
        read(text)


@pytest.mark.parametrize("columns", [{"lat": "y", "lon": "X"}, {"lat": 3, "lon": 2}])
def test_columns_by_name_or_number(columns):
    assert places("name,x,y\nA,-6.5,49.5\nB,-35.5,47.5", **columns) == [(49.5, -6.5), (47.5, -35.5)]


def test_two_bare_columns_that_can_only_be_longitude_and_latitude():
    points, warnings, _ = read("140,35\n-170,45")
    assert [point[:2] for point in points] == [(35, 140), (45, -170)]
    assert "Columns 2 and 1 are taken as latitude and longitude" in warnings


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Lat (°S),Lon (°W)\n34.5,52.25\n40,60", {}),
        ("Lat (°S),Lon (°W)\n34.5,52.25\n40,60", {"lat": 1, "lon": 2}),
        ("lat,lon\ndeg S,deg\n34.5,-52.25\n40,-60", {}),
        ("Lat,Lat N/S,Lon,Lon E/W\n34.5,S,52.25,W\n40,S,60,W", {}),
        ("NS,lat,EW,lon\nS,34.5,W,52.25\nS,40,W,60", {}),
        ("lat_deg,lat_min,lon_deg,lon_min\n-34,30,-52,15\n-40,0,-60,0", {}),
        ("A 34 30.0 S 052 15.0 W\nB 40 00.0 S 060 00.0 W", {}),
        ("34,30,0,S,52,15,0,W\n40,0,0,S,60,0,0,W", {"lat": 1, "lon": 5}),
        ("Ship's lat,Lon (W negative)\n-34.5,-52.25\n-40,-60", {"lat": 1, "lon": 2}),
        ("lat,lon,wind\n-34.5,-52.25,W\n-40,-60,W", {}),
    ],
)
def test_a_position_off_uruguay_wherever_its_sides_and_minutes_stand(text, columns):
    points, warnings, _ = read(text, **columns)
    assert ([point[:2] for point in points], warnings) == ([(-34.5, -52.25), (-40, -60)], "")


def test_a_minus_under_a_heading_that_counts_westwards_is_refused():
    with pytest.raises(InvalidJobError, match="both a minus and the side W"):
        read("lat,lon (W)\n50,-10\n45,-50")


@pytest.mark.parametrize(
    "time",
    [
        "0{day}/03/2024 06:00:00",
        "3/{day}/2024 6:00 PM",
        "{day}.3.24",
        "0{day}-Mar-2024 06:00",
        '"March {day}, 2024"',
        "4535{day}.25",
        "2024-3-{day} 6:00",
        "17{day:03}00000000",
    ],
)
def test_fixes_are_put_in_order_however_their_times_are_written(time):
    rows = [(time.format(day=number + 1), *WESTBOUND[number]) for number in (2, 0, 3, 1)]
    assert places(table("Timestamp,lat,lon", rows)) == WESTBOUND


def test_a_voyage_over_the_end_of_a_month_keeps_its_order():
    rows = [
        (date, *at) for date, at in zip(("1/30/24", "1/31/24", "2/1/24", "2/2/24"), WESTBOUND, strict=True)
    ]
    assert read(table("date,lat,lon", rows))[1] == ""


@pytest.mark.parametrize(
    ("heading", "ranks"),
    [("WP No", (20, 10, 30, 40)), ("time", ("2024-01-02", "2024-01-01", "2024-01-03", ""))],
)
def test_points_that_cannot_be_sorted_safely_are_warned_of(heading, ranks):
    rows = [(rank, *WESTBOUND[number]) for rank, number in zip(ranks, (1, 0, 2, 3), strict=True)]
    assert "in the order of the file" in read(table(f"{heading},lat,lon", rows))[1]


def test_ships_under_an_unknown_heading_that_make_no_wide_zigzag():
    in_company = [
        (ship, 50 + north, -10 - step / 50) for step in range(20) for ship, north in (("a", 0), ("b", 0.2))
    ]
    for text in (table("unit,lat,lon", in_company), table("unit,time,lat,lon", sorted(FIXES))):
        with pytest.raises(FieldError, match="holds 2 ships"):
            read(text)
    assert "go back by more than a day" in read(table("time,lat,lon", [fix[1:] for fix in sorted(FIXES)]))[1]


def rtz_with_speeds(*knots):
    marks = "".join(
        f'<waypoint id="{7 - n}"><position lat="0" lon="{-20 - 10 * n}"/></waypoint>' for n in range(3)
    )
    speeds = "".join(
        f'<scheduleElement waypointId="{6 - n}" speed="{speed}"/>' for n, speed in enumerate(knots)
    )
    schedule = f"<schedules><schedule><calculated>{speeds}</calculated></schedule></schedules>"
    return f"<route><waypoints>{marks}</waypoints>{schedule}</route>"


def geojson_with_speeds(*knots):
    return json.dumps(
        [
            {
                "geometry": {"type": "Point", "coordinates": [-20 - 10 * n, 0]},
                "properties": {"speed_knots": speed},
            }
            for n, speed in enumerate((None, *knots))
        ]
    )


@pytest.mark.parametrize("written", [rtz_with_speeds, geojson_with_speeds])
def test_planned_speeds_set_the_time_at_sea_unless_the_route_has_its_own(job, written):
    leg_nm = haversine_nm([(0, -20), (0, -30)])
    planned, overruled = (report_of(job(written(10, 20), **keys)) for keys in ({}, {"speed_knots": 12}))
    days = [report.result.routes["r"].sailing.passages[0].days_at_sea for report in (planned, overruled)]
    assert days == pytest.approx([(leg_nm / 10 + leg_nm / 20) / 24, 2 * leg_nm / 12 / 24])
    assert not warned(planned, "not used")
    assert warned(overruled, "`speed_knots` holds for every leg")
    assert "not used" in read(written(10, 0))[1]


def test_a_geojson_line_may_be_a_rhumb_line(job):
    line = {
        "geometry": {"type": "LineString", "coordinates": [[141, 35], [-123, 37.5]]},
        "properties": {"leg": "rhumb"},
    }
    # By Mercator sailing on a sphere.
    assert miles(report_of(job(json.dumps(line)))) == pytest.approx(4649.9, abs=0.05)


def archive(method=zipfile.ZIP_DEFLATED, **entries):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as packed:
        for name, text in entries.items():
            packed.writestr(name.replace("_", "."), text)
    return content.getvalue()


def test_an_rtzp_archive():
    assert places(archive(out_rtz=ROUTES["rtz"], chart_png="")) == POINTS
    both = archive(out_rtz="<route/>", home_RTZ=ROUTES["rtz"])
    assert places(both, "home") == POINTS
    with pytest.raises(FieldError, match="holds 2 RTZ routes"):
        read(both)


def test_an_rtzp_archive_that_is_too_large_damaged_or_empty(monkeypatch):
    whole = archive(out_rtz=ROUTES["rtz"])
    monkeypatch.setenv("HULLSURE_MAX_FILE_BYTES", "1000")
    for content, message in [
        (archive(out_rtz=" " * 100_000), "once unpacked.* more than the limit"),
        (archive(zipfile.ZIP_BZIP2, out_rtz=ROUTES["rtz"]), "unusual method"),
        (whole[:50] + bytes(20) + whole[70:], "cannot be unpacked"),
        (archive(notes_txt=""), "holds no RTZ route"),
    ]:
        with pytest.raises(InvalidJobError, match=message):
            read(content)


def gpx_points(tag, points):
    return "".join(f'<{tag} lat="{lat}" lon="{lon}"/>' for lat, lon in points)


def test_what_a_gpx_file_holds_beside_its_route_is_accounted_for():
    text = (
        f"<gpx>{gpx_points('wpt', [WESTBOUND[0], (1, 1)])}<rte>{gpx_points('rtept', WESTBOUND)}</rte>"
        f"<trk><trkseg>{gpx_points('trkpt', EASTBOUND)}</trkseg></trk></gpx>"
    )
    _, warnings, account = read(text)
    assert (account.rows_read, account.rows_skipped) == (4, 6)
    assert "a recorded track beside its route" in warnings
    assert "not on its route, and were left out: 1" in warnings
    assert places(text, "2") == EASTBOUND


@pytest.mark.parametrize(
    "text",
    [
        "<gpx><trk>{}</trk></gpx>".format(
            "".join(f"<trkseg>{gpx_points('trkpt', part)}</trkseg>" for part in (WESTBOUND, EASTBOUND))
        ),
        json.dumps(
            {
                "type": "MultiLineString",
                "coordinates": [[at[::-1] for at in part] for part in (WESTBOUND, EASTBOUND)],
            }
        ),
        table("voyage,lat,lon", [("out", *at) for at in WESTBOUND] + [("home", *at) for at in EASTBOUND]),
    ],
    ids=["GPX", "GeoJSON", "table"],
)
def test_parts_of_a_track_that_do_not_meet(text):
    points, warnings, _ = read(text)
    assert f"for {haversine_nm([WESTBOUND[-1], EASTBOUND[0]]):.0f} of its" in warnings
    assert Track(points).legs_nm.sum() == pytest.approx(haversine_nm(WESTBOUND + EASTBOUND))


@pytest.mark.parametrize(
    "text",
    [
        ROUTES["rtz"].replace("</route>", '<schedules><scheduleElement speed="12"/></schedules></route>'),
        ROUTES["gpx"].replace("<rte>", "<rte><extensions><planned_speed>6</planned_speed></extensions>"),
        json.dumps({"properties": {"speed": 12}, "geometry": json.loads(ROUTES["line"])}),
    ],
    ids=["RTZ", "GPX", "GeoJSON"],
)
def test_speeds_that_are_not_read_are_warned_of(text):
    assert "To use speeds, give `speed_knots`" in read(text)[1]


@pytest.mark.parametrize("kind", ROUTES)
def test_every_kind_of_file_gives_an_account(kind):
    account = read(ROUTES[kind])[2]
    assert account.rows_read == len(POINTS)
    assert {use.unit for use in account.columns if "itude" in use.used_as} == {"deg"}


def test_a_row_of_units_under_the_header():
    text = "lat,lon,speed\ndeg,deg,knots\n0,0,\n0,10,12.5"
    points, warnings, account = read(text)
    assert (points[1].speed_knots, warnings, account.skipped[0].reason) == (12.5, "", "units")
    with pytest.raises(InvalidJobError, match="not in degrees"):
        read(text.replace("deg", "rad"))
    with pytest.raises(InvalidJobError, match="not in knots"):
        read(text.replace("knots", "m/s"), speed_knots="speed")


@pytest.mark.parametrize("bad_row", [0, 1])
def test_a_bad_cell_in_a_table_with_no_header_is_refused(bad_row):
    rows = [("WP", "n/a" if row == bad_row else lat, lon, 262) for row, (lat, lon) in enumerate(PLOTTED)]
    with pytest.raises(InvalidJobError, match="'n/a' is not a latitude"):
        read(table("", rows))


def test_a_geometry_of_unknown_type_is_not_passed_over():
    with pytest.raises(InvalidJobError, match="unknown type of geometry 'point'"):
        read(ROUTES["points"].replace("Point", "point", 1))
