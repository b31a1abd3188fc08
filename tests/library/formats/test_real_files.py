"""Files that other programs wrote. Their counts, means and distances were taken independently."""

import numpy as np
import pytest

from hullsure.formats.data_files import DataFiles
from hullsure.formats.route_files import read_route
from hullsure.sea.atlas import scatter_table
from hullsure.sea.tracks import Track
from hullsure.sea.waves import wave_number
from sea_parts import climate_from, rao_from
from support import refusal, report_of, warned
from waves import SHIP


@pytest.mark.parametrize(
    ("name", "points", "miles"),
    [
        ("JPNGO_STLAW_BASE_RTZ.rtz", 6, None),
        ("DefaultWaypoint.rtz", 12, None),
        ("RTZ1.0MandatoryElementsAndAttributes.rtz", 6, None),
        ("NCA_9m_AlesundN_Halten_In_20250731.rtz", 43, None),
        ("weather-routing-points.geojson", 4, None),
        ("opencpn-beaufort-st-marys.gpx", 7, 344.5),
        ("opencpn-beaufort-st-marys-schedule.csv", 7, 344.5),
        ("searoute-rotterdam-new-york.geojson", 76, 3301),
        ("searoute-yokohama-los-angeles.geojson", 53, 4920),
        ("searoute-singapore-rotterdam.geojson", 117, 8365),
    ],
)
def test_routes(reference_data, name, points, miles):
    found = read_route(DataFiles(reference_data / "routes"), name, None)
    assert len(found) == points
    assert miles is None or Track(found).legs_nm.sum() == pytest.approx(miles, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "count", "period", "mean_m"),
    [
        ("iacs-rec34-rev1.csv", 100_000, "tz", 3.407),
        ("iacs-rec34-rev2.csv", 100_000, "t0m1", 2.605),
        ("dnv-world-wide.csv", 100_000, "tz", 2.492),
        ("ndbc-46097-2019-08-historical.txt", 744, "tp", 1.195),
        ("ndbc-46097-realtime-excerpt.txt", 334, "tp", 1.874),
        ("wpto-hindcast-1995-q1.csv", 2159, "tp", 2.936),
        ("ec-benchmark-A-1year.txt", 8616, "tz", 1.023),
        ("coastdat2-2014.csv", 8760, "tz", 1.532),
        ("cmems-baltic-2023-07.nc", 820, "tp", 0.631),
    ],
)
def test_climates(reference_data, name, count, period, mean_m):
    found = climate_from({"file": name}, DataFiles(reference_data / "waves")).statistics
    assert (found.counts.sum(), found.states.period) == (pytest.approx(count), period)
    assert found.states.shares @ found.states.heights_m == pytest.approx(mean_m, abs=2e-3)
    if count == 100_000:
        assert found.plain == scatter_table(name.removeprefix("dnv-").removesuffix(".csv")).plain


def function(folder, name, quantity=None):
    given = {"file": name, "quantity": quantity}
    return rao_from(given, DataFiles(folder / "raos")).functions[0]


@pytest.mark.parametrize(
    "name", ["hydrostar/{}.rao", "wamit-tanker-30deg.4", "aqwa-box1.lis", "pdstrip-barge-head-seas.out"]
)
def test_every_ship_follows_long_waves(reference_data, name):
    heave, pitch = (function(reference_data, name.format(each), each) for each in ("heave", "pitch"))
    head = heave.headings.tolist().index(180)
    slope = np.degrees(wave_number(pitch.frequencies[:1], pitch.depth_m or np.inf))[0]
    assert heave.values[head, 0] == pytest.approx(1, abs=0.03)
    assert np.angle(pitch.values[head, 0], deg=True) == pytest.approx(-90, abs=1)
    # The box's pitch is a quarter short of the slope in its own listing.
    assert abs(pitch.values[head, 0]) == pytest.approx(slope, rel=0.25 if "aqwa" in name else 0.03)


@pytest.mark.parametrize(
    "name", [*(f"hydrostar/Mys{n}.rao" for n in (1, 3, 4, 5, 7, 9)), "pdstrip-barge-head-seas.out"]
)
def test_a_crest_amidships_hogs(reference_data, name):
    found = function(reference_data, name)
    assert found.unit == "kN·m"
    assert abs(np.angle(found.values[found.headings == 180][0, 0], deg=True)) < 10


def test_the_lifetime_moment_amidships(reference_data):
    job = {
        "kind": "long_term",
        "rao": str(reference_data / "raos/hydrostar/Mys5.rao"),
        "climate": "iacs-rec34-rev1",
    }
    report = report_of(job | {"years_at_sea": 20})
    assert (report.result.most_probable_extreme, report.result.unit) == (
        pytest.approx(555_300, rel=1e-3),
        "kN·m",
    )
    assert warned(report, "at 1.96 rad/s and a heading of 0°")
    assert function(reference_data, "hydrostar/FZs3.rao").unit == "kN"


@pytest.mark.parametrize(
    ("key", "name", "reason"),
    [
        ("climate", "waves/era5-2d-spectra.nc", "holds no significant wave height, only d2fd"),
        ("climate", "waves/dnv-nautical-zones.csv", "neither a scatter table"),
        ("rao", "raos/capytaine-1.1.nc", "Capytaine"),
        ("rao", "raos/orcaflex-platform.yml", "OrcaFlex"),
        ("rao", "raos/wamit-mode9-only.4", "not a motion of the ship"),
        ("rao", "raos/pdstrip-barge-head-seas.out", "has only the headings 180°"),
    ],
)
def test_files_that_cannot_serve(reference_data, key, name, reason):
    job = {"kind": "long_term", "rao": "jensen", "ship": SHIP, "climate": 9, "years_at_sea": 20}
    assert reason in refusal(job | {key: str(reference_data / name)})
