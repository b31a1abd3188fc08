"""What the readers of transfer functions leave out, and how they say so."""

import numpy as np
import pytest

from hullsure import InvalidJobError
from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.rao_files import read_rao
from hullsure.formats.rao_parts import Settings
from sea_files import PITCH, aqwa, hydrostar, pdstrip, table, wamit
from sea_parts import rao_from
from support import solve

TABLE = {"unit": "kNm", "head_sea_deg": 180}


def read(text, **keys):
    """The function, the warnings as one text, and the account of the file."""
    files = DataFiles({"f": text.encode()})
    reading = read_rao(files, "f", Settings(**keys))
    [account] = files.accounts()
    return reading.functions[0], " ".join(files.warnings + reading.warnings), account


def test_hams_rows_for_zero_and_infinite_frequency(tmp_path):
    rows = [f"{frequency:.3f} 1 1 0 0" for frequency in np.geomspace(0.2, 3, 14)]
    header = (
        "#RAOTYPE : Motion\n#COMPONENT : 33\n#UNIT : m/m\n#NBHEADING 2\n#HEADING 0.00 180.00\n#---w(r/s)---"
    )
    (tmp_path / "f").write_text("\n".join([header, "0.0 0 0 0 0", "-1.0 NaN NaN NaN NaN", *rows, "#ENDFILE"]))
    job = {"kind": "sea_state", "rao": str(tmp_path / "f"), "wave_height_m": 4, "tz_s": 9, "heading_deg": 180}
    # A ship that follows the waves has their standard deviation, Hs/4.
    assert solve(job).responses["response"].conditions[0].std == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    ("written", "after", "rows"),
    [
        (hydrostar, "#---w(r/s)---", "0.0 NaN NaN NaN NaN\nInf 0 0 0 0"),
        (wamit, "Output", "-0.100000E+01 0.0 5 NaN NaN NaN NaN\n0.000000E+00 0.0 5"),
        (table, "(rad)", "0;0;NaN;NaN\n-1;180;;"),
    ],
)
def test_every_format_skips_the_limits_of_frequency(written, after, rows):
    text, keys = written()
    function, warnings, account = read(text.replace(after, f"{after}\n{rows}"), **keys)
    assert function.values == pytest.approx(PITCH, rel=1e-5)
    assert {skipped.reason: skipped.count for skipped in account.skipped}["zero or infinite frequency"] == 2
    assert not warnings


@pytest.mark.parametrize(
    ("row", "message"), [("0.7 NaN 1 0 0", "not a number"), ("-0.7 1 1 0 0", "negative")]
)
def test_other_odd_rows_are_refused(row, message):
    with pytest.raises(InvalidJobError, match=message):
        read(hydrostar()[0].replace("#ENDFILE", f"{row}\n#ENDFILE"))


def listing(surf_riding=(), flag_value="401888.156"):
    """A moment of 1000·ω kN·m/m in following seas."""
    lines = [" Water density 1.025"]
    for frequency in (1.2, 1.0, 0.8, 0.6):
        flagged = frequency in surf_riding
        moment = flag_value if flagged else f"{1000 * frequency:.3f}"
        lines += [f" Wave circ. frequency {frequency:.3f}  wave angle 0.0", " speed 9.00"]
        lines += [" *** SURFRIDING. Linearization inappropriate"] * flagged
        lines += [f" Force 0.00{' 0.000' * 9}", f" Moment 0.0 0.0 0.0 {moment} 0.0 {moment} 0.0 0.0 0.0"]
    return "\n".join(lines)


@pytest.mark.parametrize("flag_value", ["401888.156", "*************"])
def test_surf_riding_blocks_are_bridged(flag_value):
    function, warnings, account = read(listing((0.8, 1.0), flag_value))
    assert np.abs(function.values[0]) == pytest.approx([600, 800, 1000, 1200])
    assert "2 of the 4 blocks in f as surf-riding, from 0.8 to 1 rad/s" in warnings
    assert (account.rows_read, account.rows_skipped) == (2, 2)


def test_a_heading_that_is_all_surf_riding_is_refused():
    with pytest.raises(InvalidJobError, match="surf-riding at every frequency"):
        read(listing((0.6, 0.8, 1.0, 1.2)))


@pytest.mark.parametrize("written", [hydrostar, wamit, aqwa, pdstrip, table])
def test_every_format_gives_an_account(written):
    text, keys = written()
    account = read(text, **keys)[2]
    assert account.rows_read == (2 if written is hydrostar else 4)
    assert {use.used_as: use.unit for use in account.columns}["heading"] == "deg"


@pytest.mark.parametrize(
    ("text", "keys", "warning"),
    [
        (hydrostar()[0].replace("#ENDFILE", "#1.5 9 9 0 0\n#ENDFILE"), {}, "Line 11 of f: left out"),
        (listing() + "\n Wave circ. frequency 0.400", {}, "a block with no values"),
        (listing() + "\n *** Singular matrix", {}, "PDSTRIP remarks 'Singular matrix'"),
        (aqwa()[0], {"quantity": "pitch"}, "degrees per metre of wave"),
        ("0.5 0.0 3 1.0 0.0 1.0 0.0\n2.0 0.0 3 1.0 0.0 1.0 0.0", {}, "If it is the frequency"),
        ("9.0 0.0 3 1.0 0.0 1.0 0.0\n5.0 0.0 3 1.0 0.0 1.0 0.0", {"length_scale_m": 9}, "has no effect"),
        ("omega,heading,rao,draught\n0.5,180,1,12\n1,180,2,12", TABLE, "not used, in 'draught'"),
        ("Moment [MNm/m]\nomega,180\n0.5,1\n1,2", TABLE, "line 1 mentions MNm/m"),
        (
            "omega,heading,rao,phase\n0.5,180,1,3.1\n1,180,2,-1",
            TABLE | {"phases": "lead"},
            "none is above 2π",
        ),
    ],
)
def test_doubts_are_warned_of(text, keys, warning):
    assert warning in read(text, **keys)[1]


def test_a_unit_in_the_heading_must_agree_with_the_job():
    text = "omega,heading,amplitude (MN.m/m)\n0.5,180,1\n1,180,2"
    with pytest.raises(FieldError, match=r"is kNm, but f says 'amplitude \(MN.m/m\)'"):
        read(text, **TABLE)
    assert read(text, **TABLE | {"unit": "MNm"})[0].values[0] == pytest.approx([1000, 2000])


def test_phases_in_radians_spelt_out():
    text = "omega,heading,rao,phase (radians)\n0.5,180,1,1.5707963\n1,180,2,0"
    assert read(text, **TABLE, phases="lead")[0].values[0] == pytest.approx([1j, 2], abs=1e-6)


def test_a_table_with_the_period_and_the_encounter_frequency_too():
    text = (
        "Period (s),Frequency (rad/s),Encounter frequency,Heading,RAO\n12.57,0.5,0.6,180,1\n6.28,1,1.5,180,2"
    )
    function, warnings, account = read(text, **TABLE)
    assert (function.frequencies.tolist(), warnings) == ([0.5, 1], "")
    assert account.unused_columns == ("Period (s)", "Encounter frequency")
    with pytest.raises(InvalidJobError, match="disagree"):
        read(text.replace("6.28", "4.19"), **TABLE)


def test_an_aqwa_row_that_overflowed_is_not_passed_over():
    text, keys = aqwa()
    with pytest.raises(InvalidJobError, match="not a number"):
        read(text.replace(" 6.28 ", " ****** "), **keys)


@pytest.mark.parametrize(
    "text",
    [
        "frequency,heading,amplitude\nHz,deg,kNm/m\n0.1,180,1\n0.2,180,2",
        "frequency,180\n[Hz],[kNm/m]\n0.1,1\n0.2,2",
    ],
)
def test_a_row_of_units_under_the_header(text):
    assert read(text, **TABLE)[0].frequencies == pytest.approx([0.2 * np.pi, 0.4 * np.pi])
    with pytest.raises(FieldError, match="is kNm, but f says"):
        read(text.replace("kNm", "MNm"), **TABLE)


def headed(response):
    return f"omega,heading,{response}\n0.5,180,1\n1,180,2"


@pytest.mark.parametrize("response", ["amplitude_MNm", "RAO MNm/m", "amplitude in MN m", "rao_Nm_per_m"])
def test_another_unit_among_the_words_of_a_heading_is_refused(response):
    with pytest.raises(FieldError, match="is kNm, but"):
        read(headed(response), **TABLE)


@pytest.mark.parametrize("response", ["amplitude_kNm", "rao kN m per m", "RAO M", "amplitude (kN.m/m)"])
def test_a_heading_that_agrees_with_the_unit(response):
    assert not read(headed(response), **TABLE)[1]


@pytest.mark.parametrize(
    "response", ["amplitude [kNm/ft]", "RAO^2", "RAO [-]", "RAO (kip-ft/ft)", "RAO per wave height"]
)
def test_a_heading_that_is_not_of_amplitudes_for_a_metre_of_wave_is_warned_of(response):
    assert "Check `unit` and `factor`" in read(headed(response), **TABLE)[1]


def test_heave_in_feet_for_a_foot_of_wave_is_heave_in_metres_for_a_metre():
    assert not read(headed("RAO (ft/ft)"), unit="m", head_sea_deg=180)[1]


def test_a_factor_may_convert_the_unit_of_a_heading():
    files = DataFiles({"f": headed("amplitude (MNm/m)").encode()})
    rao = rao_from({"file": "f", "factor": 1000} | TABLE, files)
    assert np.abs(rao.functions[0].values[0]) == pytest.approx([1000, 2000])
    assert "Check `unit` and `factor`" in files.warnings[0]
