"""Routes, climates and transfer functions in each format."""

import h5py
import numpy as np
import pytest
import xarray

from hullsure.formats.data_files import DataFiles
from hullsure.formats.rao_files import read_rao
from hullsure.formats.rao_parts import Settings
from hullsure.formats.route_files import read_route
from sea_files import PITCH, POINTS, ROUTES, aqwa, hydrostar, pdstrip, table, wamit
from sea_parts import climate_from
from support import refusal, solve
from waves import SHIP, write_rao


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", ROUTES)
def test_routes(kind, encoding):
    found = read_route(DataFiles({"f": ROUTES[kind].encode(encoding)}), "f", None)
    assert [point[:2] for point in found] == POINTS


def test_an_rtz_leg_is_the_way_into_its_waypoint():
    text = ROUTES["rtz"].replace('lon="20"/>', 'lon="20"/><leg geometryType="Orthodrome"/>')
    assert [point.rhumb for point in read_route(DataFiles({"f": text.encode()}), "f", None)][1:] == [
        True,
        False,
    ]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "file").write_text(text, encoding="utf-8")
        return str(tmp_path / "file")

    return save


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><gpx>&b;</gpx>', "declares XML entities"),
        ("<gpx><rte>", "not valid XML"),
        ("<kml/>", "neither GPX nor RTZ"),
        ("<gpx>" + '<rte><name>out</name><rtept lat="1" lon="1"/></rte>' * 2 + "</gpx>", "holds 2 routes"),
        ('{"type": "LineString", "coordinates": [[40, 140], [41, 150]]}', "swapped"),
        ("[" * 100_000, "too deeply nested"),
        ("lat,side,lon\n34.5,S,20\n35,X,21", "'X' is not north or south"),
        ("lat,lon\n34.5,20\n,21", "file:3: lat: has no value"),
        ("x,y\n34.5,20\n35,21", "columns lat and lon"),
    ],
)
def test_faulty_route_files(saved, text, message):
    job = {"kind": "long_term", "rao": "jensen", "ship": SHIP, "years_at_sea": 1}
    assert message in refusal(job | {"route": saved(text)})


def states(content, **keys):
    files = DataFiles({"f": content if isinstance(content, bytes) else content.encode()})
    found = climate_from({"file": "f"} | keys, files).statistics.sea_states()
    return found.period, np.array(sorted(zip(found.heights_m, found.periods_s, found.shares, strict=True)))


CELLS = np.array([(0.5, 6.5, 0.4), (0.5, 7.5, 0.1), (1.5, 6.5, 0.2), (1.5, 7.5, 0.3)])


@pytest.mark.parametrize(
    ("text", "keys", "period"),
    [
        ("Hs/Tz,6.5,7.5\n0.5,4,1\n1.5,2,3", {}, "tz"),
        ("Site A, winter\n\nHs \\ Tp;6,5;7,5;Sum\n1,5;20;30;50\n0,5;40;10;50\nTotal;60;40;100", {}, "tp"),
        ("Hs (m) / T0m1 (s)\t6-7\t7-8\t>8\n0-1\t0.4\t0.1\t-\n1-2\t0.2\t0.3", {}, "t0m1"),
        (",7,8\n1,4,1\n2,2,3", {"period": "Tp", "classes": "upper_edges"}, "tp"),
        ("Tz/Hs 0.5 1.5\n6.5 4 2\n7.5 1 3", {"rows": "period"}, "tz"),
        ("Hs,Tm02,count\n0.5,6.5,4\n0.5,7.5,1\n1.5,6.5,2\n1.5,7.5,3", {}, "tz"),
    ],
)
def test_scatter_tables(text, keys, period):
    assert states(text, **keys) == (period, pytest.approx(CELLS))


RECORD = np.array([(1.25, 8.5, 0.5), (3, 12, 0.5)])


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (
            "#YY MM DD WVHT DPD APD MWD\n#yr mo dy m sec sec deg\n2019 08 01 99.00 99.00 99.00 999\n"
            "2019 08 02 1.25 8.50 99.00 295\n2019 08 03 MM MM MM MM\n2019 08 04 3.00 12.00 99.00 999",
            {},
        ),
        (
            "time,hs,tp\n2014-01-01-00,1.25,8.5\n2014-01-01-01,-999,-999\n2014-01-01-02,3,12\n2014-01-01-03,NaN,",
            {},
        ),
        (
            "date;Sig. wave height (cm);Peak period\n1.1.2014;125;8,5\n2.1.2014;9999;7\n3.1.2014;300;12",
            {},
        ),
        (
            "id,H,T\nA,1.25,8.5\nA,77,77\nA,3,12",
            {"columns": {"wave_height": "H"}, "period": "tp", "missing": 77},
        ),
        ("swell wave height,swh,max wave height,pp1d\n1,1.25,2,8.5\n1,3,6,12", {}),
    ],
)
def test_records_and_their_missing_value_codes(text, keys):
    assert states(text, **keys) == ("tp", pytest.approx(RECORD))


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_a_packed_hindcast_at_the_nearest_wet_point(tmp_path, engine):
    def field(*values, **attributes):
        grid = np.array([[[np.nan, value, 5]] for value in values])
        return ("time", "latitude", "longitude"), grid, attributes

    period = "sea_surface_wave_period_at_variance_spectral_density_maximum"
    data = xarray.Dataset(
        {"VHM0": field(1.25, 3, np.nan), "VTPK": field(8.5, 12, np.nan, standard_name=period)},
        {
            "time": np.arange("2020-01", "2020-04", dtype="M8[M]").astype("M8[ns]"),
            "latitude": [50],
            "longitude": [350, 351, 352],
        },
    )
    packed = {"dtype": "int16", "scale_factor": 0.01, "_FillValue": -32767}
    data.to_netcdf(tmp_path / "f", engine=engine, encoding={"VHM0": packed})
    assert states((tmp_path / "f").read_bytes(), position={"lat": 50, "lon": -10}) == (
        "tp",
        pytest.approx(RECORD),
    )


LIFE = {"kind": "long_term", "rao": "jensen", "ship": SHIP, "years_at_sea": 1}


def test_netcdf_that_is_damaged_or_points_at_other_files(tmp_path):
    path = tmp_path / "f.nc"
    with h5py.File(path, "w") as root:
        root["swh"] = h5py.ExternalLink(str(tmp_path / "other.nc"), "swh")
    assert "keeps swh outside itself" in refusal(LIFE | {"climate": str(path)})
    path.write_bytes(path.read_bytes()[:100])
    assert "not netCDF that can be read" in refusal(LIFE | {"climate": str(path)})


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("Hs/T,6.5,7.5\n0.5,4,1\n1.5,2,3", {}, "climate.period: is needed"),
        ("Hs/Tp,6.5,7.5\n0.5,4,1\n1.5,2,3", {"period": "tz"}, "which is tp"),
        ("Hs,mean period\n1,5\n2,6", {}, "does not say which period"),
        ("Tz/Hs,0.5,1.5\n6.5,4,2\n7.5,1,3", {}, "climate.rows: is needed"),
        ("Hs/Tz,0.5,1.5\n6.5,4,2\n7.5,1,3", {}, "swapped"),
        ("Hs/Tz,6.5,7.5\n0.5,4,-1\n1.5,2,3", {}, "cannot be negative"),
        ("Hs/Tz;6,5;7,5\n0,5;4;x\n1,5;2;3", {}, "file:2: 7,5: 'x' is not a number"),
        ("Hs,Tp\n1,5\n77,6", {}, "file:3: Hs: 77 is no wave height"),
        ("Hs\tTp\n1,234\t5\n2,345\t6", {}, "thousands separator"),
        ("time,Hs\n1,1\n2,2", {}, "no periods"),
    ],
)
def test_doubtful_climates_are_refused(saved, text, keys, message):
    assert message in refusal(LIFE | {"climate": {"file": saved(text)} | keys})


def test_directions_of_unknown_sense_are_not_used(saved):
    job = LIFE | {"climate": {"file": saved("Hs,Tp,direction\n1,6,10\n2,8,20")}, "courses": 90}
    assert "set its `direction` to from or towards" in refusal(job)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize("written", [hydrostar, wamit, aqwa, pdstrip, table])
def test_every_format_gives_one_convention(written, ending):
    text, keys = written()
    [found] = read_rao(DataFiles({"f": text.replace("\n", ending).encode()}), "f", Settings(**keys)).functions
    assert (found.unit, found.headings.tolist()) == ("deg", [0, 180])
    assert found.frequencies == pytest.approx([0.5, 1])
    assert found.values == pytest.approx(PITCH, rel=1e-5)


STORM = {"kind": "sea_state", "wave_height_m": 5, "heading_deg": 180}
TABLE = {"unit": "kNm", "head_sea_deg": 180}


def test_a_column_for_each_heading_and_a_file_for_each_speed(saved, tmp_path):
    wide = TABLE | {
        "file": saved("Period (s),0°,90°,180°\n30,1,2,3\n3,1,2,3"),
        "unit": "MN.m",
        "speed_knots": 0,
    }
    frequencies = 2 * np.pi / np.array([30, 3])
    fast = write_rao(tmp_path / "fast", lambda w, a: 6000 + 0 * w, frequencies, [180], speed_knots=20)
    slow, quick = (
        solve(STORM | {"rao": [wide, fast], "speed_knots": [2, 19]}).responses["response"].conditions
    )
    assert quick.std == pytest.approx(2 * slow.std)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("omega,180\n0.5,1\n1,2", {"unit": None}, "rao.unit: is needed"),
        ("omega,180\n0.5,1\n1,2", {"head_sea_deg": None}, "rao.head_sea_deg: is needed"),
        ("frequency,180\n0.5,1\n1,2", {}, "rao.frequency_unit: is needed"),
        ("encounter frequency (rad/s),180\n0.5,1\n1,2", {}, "give that of the waves"),
        ("omega,0,1.57,3.14\n0.5,1,1,1\n1,2,2,2", {}, "seem to be radians"),
        ("omega,heading,rao\n0.5,180,1\n1,180,2\n0.5,0,1", {}, "no value for 1 rad/s at a heading of 0°"),
        ("omega,180,-180\n0.5,1,1\n1,2,3", {}, "two different values"),
        ("omega,180\n0.5,1\n1,-2", {}, "cannot be negative"),
        ("omega,0\n0.5,1\n1,2", {}, "has only the headings 0°"),
        ("Dear all,\nthe results follow.", {}, "no known format"),
        (
            hydrostar()[0].replace(" 90 300\n#END", " 90\n#END"),
            dict.fromkeys(TABLE),
            "file:10: has 4 numbers",
        ),
    ],
)
def test_doubtful_transfer_functions_are_refused(saved, text, keys, message):
    assert message in refusal(STORM | {"rao": TABLE | {"file": saved(text)} | keys})
