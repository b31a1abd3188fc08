"""Scatter tables, records and hindcasts give the sea that they describe, or say why they may not."""

import math
import re

import numpy as np
import pytest
import xarray
from scipy import optimize

from hullsure import InvalidJobError
from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles
from sea_parts import climate_from
from support import solve

SCATTER = (
    "Hs/Tz,6.5,8.5,10.5,12.5\n1.5,300,200,40,5\n3.5,60,180,90,15\n5.5,5,40,45,12\n7.5,0,5,12,6\n9.5,0,0,2,2\n"
)
COUNTS = SCATTER.partition("\n")[2]
HEIGHTS, PERIODS, SHARES = [1.5, 3, 5, 8, 11], [6, 7.5, 9, 10.5, 12], [0.55, 0.3, 0.12, 0.028, 0.002]
YEAR_S = 365.25 * 86_400
Refused = (InvalidJobError, FieldError)


def read(content, **keys):
    files = DataFiles({"f": content if isinstance(content, bytes) else content.encode()})
    return climate_from({"file": "f"} | keys, files).statistics.states, files


def listing(header, *columns):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def same(first, second):
    return first.period == second.period and all(
        np.allclose(getattr(first, part), getattr(second, part))
        for part in ("heights_m", "periods_s", "shares")
    )


def in_head_seas(folder, climate, amplitude, unit):
    """A job whose response is the wave itself, times an amplitude."""
    (folder / "sea.csv").write_text(climate)
    frequencies = np.geomspace(0.1, 30, 40)
    (folder / "flat.csv").write_text(listing("omega (rad/s),amplitude", frequencies, [amplitude] * 40))
    rao = {"file": str(folder / "flat.csv"), "unit": unit, "head_sea_deg": 180, "heading_deg": 180}
    return {
        "rao": rao,
        "headings": [180],
        "spreading": "none",
        "years_at_sea": 20,
        "climate": str(folder / "sea.csv"),
    }


def test_a_depth_in_feet_in_the_title_leaves_the_waves_in_metres(tmp_path):
    """The level that Rayleigh's peaks cross once in 20 years, summed over the cells."""
    table = np.loadtxt(COUNTS.splitlines(), delimiter=",")
    rates = table[:, 1:] / table[:, 1:].sum() / [6.5, 8.5, 10.5, 12.5] * 20 * YEAR_S
    level = optimize.brentq(lambda x: (rates * np.exp(-8 * x**2 / table[:, :1] ** 2)).sum() - 1, 1, 30)
    job = in_head_seas(tmp_path, "Site B - water depth 300 ft\n" + SCATTER, 1, "m")
    assert solve(job | {"kind": "long_term"}).most_probable_extreme == pytest.approx(level, rel=1e-3)


def test_fatigue_in_sea_states_with_weights(tmp_path):
    """The narrow-band damage T·Σ p/Tz·(2√2·σ)³·Γ(2.5)/K, with σ = 5·Hs/4."""
    ranges = 2 * math.sqrt(2) * 5 * np.array(HEIGHTS) / 4
    damage = 20 * YEAR_S * (np.divide(SHARES, PERIODS) * ranges**3).sum() * math.gamma(2.5) / 1.5e12
    job = in_head_seas(tmp_path, listing("Hs,Tz,weights", HEIGHTS, PERIODS, SHARES), 5, "MPa")
    job |= {"kind": "fatigue", "curve": {"slope": 3, "median_constant": 1.5e12, "cov": 0.5}}
    assert solve(job).damage == pytest.approx(damage, rel=3e-3)


@pytest.mark.parametrize("table", [SCATTER, listing("Hs,Tz", HEIGHTS, PERIODS)])
@pytest.mark.parametrize(
    ("title", "metres", "warns"),
    [
        ("Wave heights near Ft. Pierce", 1, False),
        ("Depth (ft),300", 1, True),
        ("Plate thickness in mm", 1, True),
        ("Prepared in May by MM", 1, True),
        ("Buoy 44025 heights in feet", 0.3048, True),
        ("Water depth in feet: 300", 1, True),
        ("Depth,300,ft", 1, True),
        ("Heights rounded to 10 cm", 1, True),
        ("Printed as dd/mm/yyyy", 1, False),
        ("Hs in metres; depth 300 ft", 1, False),
        ("Wave heights in feet", 0.3048, True),
        ("Hs (ft) at 40 m depth", 0.3048, True),
        ("Units: ft", 0.3048, True),
        ("Wave heights converted from feet", 1, True),
        ("Wave heights in feet, converted to metres", 1, False),
        ("Hs converted from metres to feet", 0.3048, True),
        ("Wave heights are not in feet", 1, True),
        ("Wave height accuracy in cm: 5", 1, True),
        ("Wave heights to the nearest cm", 1, True),
        ("Imperial units", 1, True),
        ("Hs in feet, not converted to metres", 0.3048, True),
    ],
)
def test_a_unit_in_a_title_counts_only_if_it_is_of_the_waves(table, title, metres, warns):
    states, files = read(f"{title}\n{table}")
    assert states.heights_m == pytest.approx(metres * read(table)[0].heights_m)
    assert bool(files.warnings) == warns
    stated, files = read(f"{title}\n{table}", height_unit="m")
    assert same(stated, read(table)[0])
    assert not files.warnings


@pytest.mark.parametrize(
    ("header", "metres"),
    [
        ("Hs (ft),Tz", 0.3048),
        ("Hm0_ft,Tz", 0.3048),
        ("buoy_hs_1_ft,Tz", 0.3048),
        ("Hs at 300 ft depth,Tz", 1),
        ("Hs at 300 ft (m),Tz", 1),
        ("Hs,Tz\n[m],[s]", 1),
        ("Hs,Tz\nmeters,seconds", 1),
        ("Hs,Tz\n(feet),(sec)", 0.3048),
        ("Hs,Tz\n# ft,s", 0.3048),
        ("Hs,Tz\nft,", 0.3048),
        ("ft,s\nHs,Tz", 0.3048),
        ("Hs,Tz\nfeet,seconds\nSmp,Smp", 0.3048),
        ("Hs (pieds),Tz", 0.3048),
        ("Hs (ft to m),Tz", 1),
        ("WaveHeightFt,PeakPeriod", 0.3048),
        ("Site,Depth,Significant Wave Height,Version\nA,50,ft,v1\nHs,Tz", 0.3048),
        ("Parameter,Hs\nLat,44\nLon,-124\nHs,Tz", 1),
    ],
)
def test_units_in_a_heading_under_it_or_in_metadata(header, metres):
    states, files = read(listing(header, HEIGHTS, PERIODS))
    assert states.heights_m == pytest.approx(metres * np.array(HEIGHTS))
    assert files.accounts()[0].columns[0].unit == ("m" if metres == 1 else "ft")


@pytest.mark.parametrize(
    ("header", "keys", "cause"),
    [
        ("Hs (ft),Tz\nm,s", {}, "against what its name says"),
        ("Hs (ft),Tz", {"height_unit": "m"}, "wave heights in ft"),
        ("Hs (in),Tz", {}, "give them in m"),
        ("mean wave height,Tz", {}, "column of significant wave heights"),
        ("Hs,T1/3", {"period": "t01"}, "which is ts"),
        ("Hs,T0_1", {}, "does not say which period"),
        ("Hs min,Tz", {}, "no significant wave height"),
    ],
)
def test_headings_that_are_refused(header, keys, cause):
    with pytest.raises(Refused, match=cause):
        read(listing(header, HEIGHTS, PERIODS), **keys)


@pytest.mark.parametrize("name", ["T1/3 (s)", "T⅓", "Ts", "Tsig", "TH1/3", "significant wave period"])
def test_the_significant_period_is_a_little_under_the_peak_period(name):
    """Goda's T1/3 = Tp·[1 − 0.132·(γ + 0.2)^−0.559], at γ = 3.3."""
    states, files = read(listing(f"H1/3,{name}", HEIGHTS, PERIODS))
    assert states.period == "tp"
    assert states.periods_s == pytest.approx(np.array(PERIODS) / (1 - 0.132 * 3.5**-0.559), rel=0.006)
    assert "T1/3" in files.warnings[0]


@pytest.mark.parametrize(
    ("name", "period"),
    [("T0,1", "t01"), ("Tm0,2", "tz"), ("T0,-1", "t0m1"), ("Tm-1,0", "t0m1"), ("T-10", "t0m1")],
)
def test_periods_by_their_moments(name, period):
    assert read(listing(f'Hs,"{name}"', HEIGHTS, PERIODS))[0].period == period


def test_the_period_of_the_highest_tenth_is_no_mean_period():
    states, files = read(listing("Hs,T1/10", HEIGHTS, PERIODS))
    assert states is None
    assert "'T1/10'" in files.warnings[0]


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("weights", 1), ("Hours per year", 8766), ("Probability of occurrence", 1), ("Percentage", 100),
        ("%", 100), ("% of time", 100), ("freq", 1), ("freq", 500), ("p", 1), ("P(Hs)", 1), ("Number", 1500),
        ("No. of observations", 500), ("Relative frequency (-)", 1), ("Frequency", 0.9), ("‰", 1000),
    ],
)  # fmt: skip
def test_weights_by_any_usual_name(name, total):
    states, files = read(listing(f"Hs,Tz,{name}", HEIGHTS, PERIODS, np.round(total * np.array(SHARES), 6)))
    assert states.shares == pytest.approx(SHARES)
    assert not files.warnings


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("p", [1013, 1002, 990, 981, 960]),
        ("Frequency (Hz)", [0.17, 0.13, 0.11, 0.1, 0.08]),
        ("Frequency", [0.119, 0.095, 0.079, 0.068, 0.059]),
        ("xyz", [9, 7, 3, 2, 1]),
    ],
)
def test_other_numbers_are_no_weights_and_are_warned_of(name, values):
    text = listing(f"Hs,Tz,{name}", HEIGHTS, PERIODS, values)
    states, files = read(text)
    assert states.shares == pytest.approx([0.2] * 5)
    assert f"not used, in '{name}'" in files.warnings[0]
    assert not read(text, ignore_columns=name)[1].warnings
    assert read(text, columns={"weight": name})[0].shares == pytest.approx(np.array(values) / sum(values))


def test_the_numbers_of_the_rows_are_no_weights():
    states, files = read(listing("N,Hs,Tz", range(1, 6), HEIGHTS, PERIODS))
    assert (states.shares.tolist(), files.warnings) == ([0.2] * 5, [])


@pytest.mark.parametrize(("name", "cause"), [("xyz", "adds up to 1"), ("Exceedance", "is cumulative")])
def test_shares_under_another_name_are_asked_about(name, cause):
    with pytest.raises(FieldError, match=cause):
        read(listing(f"Hs,Tz,{name}", HEIGHTS, PERIODS, SHARES))


def test_a_sea_state_without_its_weight_is_warned_of():
    _, files = read(listing("Hs,Tz,count", HEIGHTS, PERIODS, [5, 4, 3, 2, ""]))
    assert "the highest of them 11 m" in files.warnings[0]


def test_dates_in_mixed_orders_do_not_stop_a_record():
    dates = ["1/5/2021", "1/21/2021", "21/2/2021", "3/5/2021", "3/21/2021"]
    states, files = read(listing("Date,Hs,Tz", dates, HEIGHTS, PERIODS))
    assert states.heights_m.tolist() == HEIGHTS
    assert "another order" in files.warnings[0]


def warnings_of(content):
    return climate_from({"file": "f"}, DataFiles({"f": content})).notes.warnings


@pytest.mark.parametrize(
    ("last_lost", "said"), [("2021-02-28", "only 10 of the 12"), ("2021-01-25", "6 records in one")]
)
def test_a_buoy_that_was_out_of_action_in_winter(last_lost, said):
    days = np.arange("2021-01-01", "2022-01-01", dtype="datetime64[D]")
    heights = np.where(days <= np.datetime64(last_lost), np.nan, 2.5)
    grid = xarray.Dataset({"hs": ("time", heights)}, {"time": days.astype("datetime64[ns]")})
    for content in (listing("time,Hs", days, heights).encode(), bytes(grid.to_netcdf(engine="scipy"))):
        assert said in warnings_of(content)[0]
    assert not warnings_of(listing("time,Hs", days, [2.5] * 365).encode())


def test_a_table_of_shares_of_each_row_is_warned_of():
    assert "equally common" in read("Hs/Tz,8,10\n1,70,30\n3,50,50\n5,20,80\n")[1].warnings[0]


def test_a_unit_in_a_footnote_counts_like_one_in_a_title():
    for footnote in ("Heights are in feet", "# all heights in feet"):
        states, files = read(f"{SCATTER}{footnote}\n")
        assert states.heights_m[0] == pytest.approx(1.5 * 0.3048)
        assert "line 7" in files.warnings[0]


def test_a_row_of_means_and_a_second_header_are_no_sea_states():
    text = listing("site,Hs,Tz", "ABCDE", HEIGHTS, PERIODS)
    states, files = read(text + text + "Mean,5.7,9\n")
    assert states.heights_m.tolist() == HEIGHTS * 2
    assert "Line 13" in files.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "0,6.5,8.5,10.5,12.5\n" + COUNTS,
        "nan,6.5,8.5,10.5,12.5\n" + COUNTS,
        "6.5,8.5,10.5,12.5\n" + COUNTS,
        ("    6.5,8.5,10.5,12.5\n" + COUNTS).replace(",", " "),
        "Hs/Tz,Tz=6.5,Tz=8.5,Tz=10.5,Tz=12.5\n" + COUNTS,
        "Hs/Tz,6.5 s,8.5 s,10.5 s,12.5 s\n" + COUNTS.replace(".5,", ".5 m,"),
        "Tz (s),6.5,8.5,10.5,12.5\nHs (m)\n" + COUNTS,
        ",,Tz (s)\n,,6.5,8.5,10.5,12.5\nHs (m)" + "".join(f",{row}\n" for row in COUNTS.splitlines()),
        "Hs,Tz_6.5,Tz_8.5,Tz_10.5,Tz_12.5\n" + COUNTS,
        'Hs/Tz,"[6,7)","[8,9)","[10,11)","[12,13)"\n' + COUNTS,
        SCATTER.replace("\n", "\nm,-,-,-,-\n", 1),
        "Hs/Tz,6.5,8.5,10.5,12.5\n" + re.sub(r"(,\d+)", r"\1%", COUNTS),
        "Hs (m),Tz (s),Site,Depth,Version\n,6.5,8.5,10.5,12.5\n" + COUNTS,
        SCATTER + "Source: a hindcast of the site\n",
    ],
)
def test_margins_of_a_scatter_table_as_people_label_them(text):
    states, files = read(text, period="tz")
    assert same(states, read(SCATTER)[0])
    assert not files.warnings


def test_a_list_without_a_header_is_no_scatter_table():
    with pytest.raises(InvalidJobError, match="neither"):
        read("0,1.5,6,8.4\n1,3,7.5,10.5\n2,5,9,12.6\n", period="tz")


def test_totals_that_the_counts_do_not_add_up_to():
    assert not read(SCATTER + "Sum,365,425,189,40\n")[1].warnings
    assert "Line 7" in read(SCATTER + "Sum,365,425,189,52\n")[1].warnings[0]


@pytest.mark.parametrize("corner", ["Hmax/Tz", "Hs/Month", "Hs (m) / Wind speed (m/s)"])
def test_a_table_of_other_quantities_is_no_scatter_table(corner):
    with pytest.raises(InvalidJobError, match="significant wave heights by period"):
        read(SCATTER.replace("Hs/Tz", corner), period="tz")


def test_a_title_that_speaks_of_the_edges_of_classes():
    text = "Lower limits of the classes\n" + SCATTER
    assert "Set `classes`" in read(text)[1].warnings[0]
    assert not read(text, classes="lower_edges")[1].warnings


@pytest.mark.parametrize(
    ("header", "spelt"),
    [
        ("Hs,Tz", "{}-{}"),
        ("Hs min,Hs max,Tz min,Tz max", "{},{}"),
        ("hs_from (m),hs_to (m),tz_from,tz_to", "{},{}"),
        ("HsLower,HsUpper,Tz lower edge,Tz upper edge", "{},{}"),
    ],
)
def test_a_list_of_classes_counts_at_their_midpoints(header, spelt):
    classes = [[spelt.format(mid - 0.5, mid + 0.5) for mid in middles] for middles in (HEIGHTS, PERIODS)]
    states, files = read(listing(f"{header},p", *classes, SHARES))
    assert same(states, read(listing("Hs,Tz,p", HEIGHTS, PERIODS, SHARES))[0])
    assert (files.warnings, files.accounts()[0].unused_columns) == ([], ())


def test_the_highest_class_of_a_list_is_not_lost_for_being_open():
    with pytest.raises(InvalidJobError, match=r"f:3: .*both of its edges"):
        read("Hs min,Hs max,Tz,count\n0,4,7,90\n4,,9,10\n")


def test_heights_that_a_pivot_table_leaves_empty():
    with pytest.raises(InvalidJobError, match=r"f:3: Hs: .*in every row"):
        read("Hs,Tz,count\n1.5,6.5,30\n,7.5,20\n2.5,6.5,10\n,7.5,15\n")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (listing("Hs (half metres),Tz", HEIGHTS, PERIODS), "'half metres'"),
        (listing("Hs (stopy),Tz", HEIGHTS, PERIODS), "'stopy'"),
        (listing("Hs from,Tz", HEIGHTS, PERIODS), "lower edges"),
        (listing("Hs,Tz", [1.5, 9.99, 9.99, 2, 9.99], [9] * 5), "list it in `missing`"),
    ],
)
def test_heights_that_may_not_be_what_they_seem(text, said):
    assert said in read(text)[1].warnings[0]


@pytest.mark.parametrize("name", ["Hs 20-min", "Hs (3-hourly)", "Wave height (significant)", "Hs from buoy"])
def test_headings_that_leave_no_doubt(name):
    assert not read(listing(f"{name},Tz", HEIGHTS, PERIODS))[1].warnings


def test_periods_of_several_sensors_are_no_classes():
    states, _ = read(listing("Hs,Tz_2,Tz_3,Tz_4", HEIGHTS, PERIODS, PERIODS, PERIODS))
    assert states.periods_s.tolist() == PERIODS


def test_a_column_of_units():
    states, _ = read(listing("Hs,unit,Tz", HEIGHTS, ["ft"] * 5, PERIODS))
    assert states.heights_m == pytest.approx(0.3048 * np.array(HEIGHTS))
    with pytest.raises(InvalidJobError, match="several units"):
        read(listing("Hs,unit,Tz", HEIGHTS, ["ft"] * 4 + ["m"], PERIODS))


def test_figures_under_a_time_series_are_no_sea_states():
    dates = ["2021-01-05", "Feb 17 2021", "2021030500", "2021-04-05", "2021-05-05"]
    states, files = read(listing("time,Hs,Tz", dates, HEIGHTS, PERIODS) + "P99,10.8,12\n100-year,15,13\n")
    assert states.heights_m.tolist() == HEIGHTS
    assert "Lines 7, 8" in files.warnings[0]


def test_the_worst_of_some_design_seas_is_no_statistic():
    states, _ = read(
        listing("case,Hs,Tz", ["calm", "all weather", "mean", "100-year", "max"], HEIGHTS, PERIODS)
    )
    assert states.heights_m.tolist() == HEIGHTS


def test_the_weather_in_a_buoys_file_is_named_but_not_warned_of():
    columns = [7.1, 9, 12, 17, 22], HEIGHTS, PERIODS, [1013, 1002, 990, 981, 960]
    _, files = read(listing("WSPD,WVHT,DPD,PRES", *columns))
    assert (files.warnings, files.accounts()[0].unused_columns) == ([], ("WSPD", "PRES"))
    assert "in 'mine'." in read(listing("WSPD,WVHT,DPD,mine", *columns))[1].warnings[0]


def hindcast(**variables):
    """Each variable is its values, its standard name and its other attributes."""
    contents = {
        name: ("time", np.array(values, float), {"standard_name": standard_name} | others)
        for name, (values, standard_name, others) in variables.items()
    }
    times = np.arange("2021-01", "2021-06", dtype="datetime64[M]").astype("datetime64[ns]")
    return bytes(xarray.Dataset(contents, {"time": times}).to_netcdf(engine="scipy"))


HS = (HEIGHTS, "sea_surface_wave_significant_height", {"units": "m"})
AT_THE_PEAK = "at_variance_spectral_density_maximum"
TP = (PERIODS, f"sea_surface_wave_period_{AT_THE_PEAK}", {"units": "s"})
OF_WIND = "sea_surface_wind_wave_mean_period_from_variance_spectral_density_second_frequency_moment"


@pytest.mark.parametrize(
    ("variables", "period"),
    [
        (
            {"VHM0": HS, "VPED": ([9] * 5, f"sea_surface_wave_from_direction_{AT_THE_PEAK}", {}), "VTPK": TP},
            "tp",
        ),
        ({"VAVH": ([1] * 5, HS[1], {}), "VHM0": HS, "VTPK": TP}, "tp"),
        ({"hs": HS, "t02": (PERIODS, OF_WIND, {"units": "s"})}, "tz"),
        ({"VHM0": HS, "VTM02_WW": ([3] * 5, OF_WIND, {}), "VTPK": TP}, "tp"),
        (
            {
                "swh": (
                    HEIGHTS,
                    "unknown",
                    {"long_name": "Significant height of combined wind waves and swell"},
                ),
                "tp": ([0.2] * 5, "unknown", {"long_name": "Total precipitation", "units": "m"}),
                "mwp": (PERIODS, "unknown", {"long_name": "Mean wave period", "units": "s"}),
            },
            "t0m1",
        ),
    ],
)
def test_variables_as_their_publishers_name_them(variables, period):
    states, _ = read(hindcast(**variables))
    assert (states.heights_m.tolist(), states.periods_s.tolist(), states.period) == (HEIGHTS, PERIODS, period)


def test_a_hindcast_with_the_peak_frequency_alone():
    frequency = (1 / np.array(PERIODS), "sea_surface_wave_peak_frequency", {"units": "s-1"})
    states, _ = read(hindcast(hs=HS, fp=frequency))
    assert (states.period, states.periods_s) == ("tp", pytest.approx(PERIODS))


@pytest.mark.parametrize(
    ("standard_name", "unit", "warns"),
    [
        ("eastward_wind", "m s**-1", False),
        ("air_pressure", "Pa", False),
        ("sea_surface_swell_wave_significant_height", "m", False),
        ("sea_surface_swell_wave_period", "s", False),
        ("unknown", "1", True),
        ("unknown", "hours", True),
        ("quality_flag", "1", True),
    ],
)
def test_an_unused_variable_is_warned_of_unless_it_is_plainly_another_quantity(standard_name, unit, warns):
    _, files = read(hindcast(hs=HS, tp=TP, extra=([4, 2, 7, 1, 3], standard_name, {"units": unit})))
    assert (bool(files.warnings), files.accounts()[0].unused_columns) == (warns, ("extra",))


@pytest.mark.parametrize(
    ("flags", "attributes"),
    [([1, 4, 2, 3, 0], {}), ([0, 1, 0, 1, 0], {"flag_values": [0, 1], "flag_meanings": "good bad"})],
)
@pytest.mark.parametrize("name", ["VHM0_QC", "VTPK_QC"])
def test_quality_flags_remove_what_they_condemn(name, flags, attributes):
    states, files = read(hindcast(VHM0=HS, VTPK=TP, **{name: (flags, "quality_flag", attributes)}))
    assert states.heights_m.tolist() == [1.5, 5, 11]
    assert "condemn 2" in files.warnings[0]
    assert files.accounts()[0].rows_skipped == (2 if name == "VHM0_QC" else 0)


def test_quality_flags_in_a_table():
    spiked = [1.5, 80, 5, 8, 11]
    for flags in ([1, 4, 1, 1, 1], ["good", "bad", "good", "good", "good"]):
        assert read(listing("Hs,Hs_qc,Tz", spiked, flags, PERIODS))[0].heights_m.tolist() == [1.5, 5, 8, 11]
    states, files = read(listing("Hs,Tz,flag", HEIGHTS, PERIODS, [0, 1, 0, 0, 0]))
    assert len(states.heights_m) == 5
    assert "removed no record" in files.warnings[0]


def test_directions_in_radians():
    states, _ = read(listing("Hs,Tz,wave direction from (rad)", HEIGHTS, PERIODS, [math.pi / 2] * 5))
    assert states.waves_from == pytest.approx([90] * 5)


@pytest.mark.parametrize("seed", range(20))
def test_a_record_in_any_unit_order_and_layout_is_the_same_sea(seed):
    random = np.random.default_rng(seed)
    heights, periods = random.uniform(0.5, 9, 12), random.uniform(8, 14, 12)
    counts = random.integers(1, 900, 12)
    unit, metres = [("m", 1), ("feet", 0.3048), ("cm", 0.01)][seed % 3]
    columns = [("Hs", unit, heights / metres), ("Tp", "s", periods), ("count", "-", counts)]
    names, units, values = zip(*(columns[place] for place in random.permutation(3)), strict=True)
    header = [
        ",".join(f"{name} [{unit}]" for name, unit in zip(names, units, strict=True)),
        ",".join(names) + "\n" + ",".join(units),
    ][seed % 2]
    text = listing(header, *values)
    if random.random() < 0.5:
        text = text.replace(",", ";").replace(".", ",")
    states, files = read("Station 7, in 300 ft of water\n" + text)
    assert np.array([states.heights_m, states.periods_s]) == pytest.approx(np.array([heights, periods]))
    assert states.shares == pytest.approx(counts / counts.sum())
    assert not files.warnings
