"""A DataFrame in place of a table's file gives the job that the file gives, and loses nothing."""

import re

import numpy as np
import pandas as pd
import pytest

import hullsure
import waves
from hullsure import InvalidJobError
from hullsure.jobs.loading import load, load_sent, load_stored
from hullsure_scheduler import check
from manual import blocks_of
from servers import Service
from support import ROOT, margin, report_of, solve

CONFIGS = ROOT / "configs"
PLATES, STIFFENERS = (pd.read_csv(CONFIGS / "tanker" / f"{name}.csv") for name in ("plates", "stiffeners"))


def section(**changes):
    tables = {"plates": PLATES, "stiffeners": STIFFENERS, "mirror": True, "span_m": 3.8}
    return {"kind": "section", "section": tables | changes}


def swept(frame, **keys):
    return [case.parameters for case in solve(margin(3) | {"sweep": frame} | keys).cases]


def seas_of(table):
    """The height and the zero-upcrossing period of each sea state of a climate, and the report."""
    job = {"kind": "sea_state", "rao": "jensen", "ship": waves.SHIP, "heading_deg": 180, "sea_states": table}
    report = report_of(job)
    return sorted(
        (row.wave_height_m, row.tz_s) for row in report.result.responses["response"].conditions
    ), report


def test_the_manuals_example_runs():
    [code] = blocks_of("docs/tables.md", "python")
    names = {}
    exec(code, names)
    assert names["report"].result.cases[1].parameters["label"] == "with doublers"


def test_a_sections_two_dataframes_give_the_result_of_its_files(monkeypatch):
    monkeypatch.chdir(CONFIGS)
    from_files = report_of(section(plates="tanker/plates.csv", stiffeners="tanker/stiffeners.csv"))
    from_frames = report_of(
        section(plates=PLATES.set_index("id"), stiffeners=STIFFENERS.set_axis(STIFFENERS.index * 2))
    )
    # A stiffener is named for its line, and only a file counts its header as one.
    as_in_the_file = re.sub(
        r"on line (\d+)", lambda line: f"on line {int(line[1]) + 1}", from_frames.result.model_dump_json()
    )
    assert (as_in_the_file, from_frames.warnings) == (
        from_files.result.model_dump_json(),
        from_files.warnings,
    )
    assert [account.file for account in from_frames.files] == [
        "section.plates.DataFrame",
        "section.stiffeners.DataFrame",
    ]


def test_ids_that_gaps_have_made_floats_still_name_their_nodes():
    nodes = pd.DataFrame({"x": [0, 0, 4], "y": [0, 3, 3]}, index=pd.Index([1, 2, 3], name="node"))
    members = pd.DataFrame({"from": [1, 2], "to": [2, 3], "section": "beam"}, index=["#1 post", "# arm"])
    loads = pd.DataFrame([{"node": 3, "fy": -10}, {"member": "# arm", "qy": -1}])
    frame = {
        "kind": "frame",
        "variables": {"Mp": {"dist": "normal", "mean": 70, "std": 7}},
        "supports": {"1": "fixed"},
        "sections": {"beam": {"modulus": 2e8, "area": 0.01, "inertia": 1e-4, "plastic_moment": "Mp"}},
    }
    written = {
        "nodes": {"1": [0, 0], "2": [0, 3], "3": [4, 3]},
        "members": {
            "#1 post": {"from": "1", "to": "2", "section": "beam"},
            "# arm": {"from": "2", "to": "3", "section": "beam"},
        },
        "loads": [{"node": "3", "fy": -10}, {"member": "# arm", "qy": -1}],
    }
    assert loads.node.dtype == float
    assert solve(frame | {"nodes": nodes, "members": members, "loads": loads}) == solve(frame | written)


@pytest.mark.parametrize("customs", [{}, {"decimal_mark": "comma"}])
def test_numbers_keep_every_bit_whatever_the_decimal_mark(customs):
    for means in ([25.125, 31.234], [20 + 0.1 + 0.2, 100 / 3, float(np.float32(25.1))]):
        cases = swept(pd.DataFrame({"variables.R.mean": means}), **customs)
        assert [case["variables.R.mean"] for case in cases] == means


def test_text_with_a_decimal_comma_never_turns_a_float_into_thousands():
    with pytest.raises(InvalidJobError, match="convert that text to numbers"):
        swept(pd.DataFrame({"variables.R.mean": [25.125, "30,5"]}), decimal_mark="comma")


def test_booleans_and_nullable_columns_are_read():
    cases = pd.DataFrame({"section.mirror": [True], "section.span_m": [4]}).convert_dtypes()
    [(parameters, _)] = load(section() | {"sweep": cases}).work
    assert parameters == {"section.mirror": True, "section.span_m": 4}


def test_labels_that_look_like_numbers_stay_text():
    labels = ["007", "1.10", "true", "# 4"]
    cases = swept(pd.DataFrame({"label": labels, "variables.R.mean": 25}))
    assert [case["label"] for case in cases] == labels


def test_a_row_of_nothing_but_gaps_is_warned_of():
    report = report_of(margin(3) | {"sweep": pd.DataFrame({"variables.R.mean": [25, np.nan, 30]})})
    assert report.warnings == ["Line 2 of sweep.DataFrame: left out for having no values."]


def test_solve_sweeps_over_dataframes():
    thicker = PLATES.assign(t_mm=PLATES.t_mm + 1)
    job = section() | {"sweep": {"section.plates": [PLATES, thicker]}}
    thin, thick = (case.result.area_m2 for case in hullsure.solve(job).cases)
    # A millimetre on each side of the ship. The bilge is a quarter of a circle, and not its chord.
    chords_m = np.hypot(PLATES.y2_m - PLATES.y1_m, PLATES.z2_m - PLATES.z1_m)
    lengths_m = (PLATES.arc_radius_m * np.pi / 2).fillna(chords_m)
    on_centreline = (PLATES.y1_m == 0) & (PLATES.y2_m == 0)
    assert thick - thin == pytest.approx((lengths_m * np.where(on_centreline, 1, 2)).sum() / 1000, rel=1e-3)


@pytest.mark.slow
def test_a_client_sends_a_dataframe_to_a_service(tmp_path):
    cases = pd.DataFrame({"variables.R.mean": [25.0, 30.0]})
    with Service(tmp_path, str(tmp_path / "store.db")) as service:
        service.serve(workers=1)
        report = service.client.result(service.client.submit(margin(3) | {"sweep": cases}), timeout=180)
    assert [case.result.beta for case in report.result.cases] == pytest.approx([3, 4])


def test_calibration_tests_that_were_filtered():
    tests = pd.DataFrame(
        {"measured": [1.1, 9.0, 0.9, 1.3], "computed": 1.0, "notes": ["5", None, "a, b\nc", ""]}
    )
    job = {
        "kind": "calibration",
        "tests": tests[tests.measured < 2],
        "observed": "measured",
        "predicted": "computed",
    }
    assert solve(job).bias == pytest.approx(1.1)


def test_a_scatter_table_by_crosstab():
    record = pd.DataFrame({"Hs": [1.2, 1.7, 2.5, 2.2], "Tz": [6.1, 7.7, 7.2, 7.9]})
    table = pd.crosstab(pd.cut(record.Hs, [1, 2, 3]), pd.cut(record.Tz, [6, 7, 8]))
    assert seas_of(table)[0] == [(1.5, 6.5), (1.5, 7.5), (2.5, 7.5)]
    for unnamed in (table.rename_axis(None), table.reset_index(drop=True)):
        with pytest.raises(InvalidJobError, match="rename_axis"):
            seas_of(unnamed)


@pytest.mark.parametrize("zone", [None, "Europe/Oslo"])
def test_a_record_by_date_with_a_gap(zone):
    dates = pd.date_range("2020-01-30", periods=4, freq="D", tz=zone)
    seas, report = seas_of(pd.DataFrame({"Hs": [1.5, np.nan, 2.5, 3], "Tz": [6, 7, 8, 9]}, index=dates))
    assert seas == [(1.5, 6), (2.5, 8), (3, 9)]
    assert any("only 2 of the 12 months" in text for text in report.warnings)


def test_a_route():
    points = pd.DataFrame({"lat": [45.0, 46.5], "lon": [-30.25, -20.0]}, index=["A", "B"])
    written = [{"lat": 45, "lon": -30.25}, {"lat": 46.5, "lon": -20}]
    from_frame, from_list = (
        solve(
            {
                "kind": "route",
                "routes": {"east": way | {"years_at_sea": 1}},
                "wave_heights_m": [14],
                "sea_states_per_year": 2922,
                "correlation": 0.6,
            }
        )
        for way in ({"file": points}, {"waypoints": written})
    )
    assert from_frame.figures() == from_list.figures()


def test_an_error_names_the_table_the_row_and_the_column():
    plates = PLATES.set_index("id").astype({"t_mm": object})
    plates.loc["side", "t_mm"] = "thick"
    with pytest.raises(InvalidJobError) as raised:
        check(section(plates=plates))
    assert f"    {raised.value}\n" in (ROOT / "docs" / "tables.md").read_text(encoding="utf-8")
    assert raised.value.code == "wrong_type"


@pytest.mark.parametrize(
    ("plates", "message"),
    [
        (PLATES[:0], "is empty"),
        (pd.concat({"tanker": PLATES}, axis=1), "several levels"),
        (PLATES.set_axis(PLATES.index / 2), "index with no name"),
        (PLATES.rename_axis("t_mm"), "both give the 't_mm'"),
        (PLATES.assign(t_mm=[[18, 19]] * len(PLATES)), r":1: t_mm: \[18, 19\] is a list"),
        (PLATES.assign(t_mm=np.inf), ":1: t_mm"),
        (PLATES.assign(t_mm=np.nan), ":1: t_mm: has no value"),
        (PLATES.assign(thickness=3), "unknown column 'thickness'"),
    ],
)
def test_what_cannot_be_read_is_refused(plates, message):
    with pytest.raises(InvalidJobError, match=rf"^section\.plates\.DataFrame.*{message}"):
        check(section(plates=plates))


def test_a_dataframe_where_no_table_belongs_is_refused():
    with pytest.raises(InvalidJobError, match="reads no table from here"):
        check({"kind": "sea_state", "std": 1, "upcrossings_per_s": 0.1, "unit": PLATES})


def test_the_job_is_sent_and_stored_with_its_tables_and_left_unchanged():
    job = section(plates=PLATES.set_index("id", drop=False))
    inputs = load(job).inputs
    assert isinstance(job["section"]["plates"], pd.DataFrame)
    assert load_stored(load_sent(inputs.job, inputs.files)).inputs == inputs
    assert load(section(plates=PLATES.assign(t_mm=PLATES.t_mm + 1e-12))).inputs.files != inputs.files
