"""The library's section against closed forms, and against a `section` job, whose bits it must have."""

import dataclasses
import gc
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import hullsure
from hulls import barge, bars, box, plate
from manual import blocks_of
from support import ROOT

PROPERTIES = [
    *("area_m2", "neutral_axis_m", "centre_y_m", "inertia_m4", "horizontal_inertia_m4"),
    *("product_of_inertia_m4", "modulus_m3", "first_yield_moment_knm", "plastic_moment_knm"),
]
CORROSION = {"age_years": 25, "coating_life_years": 5, "rate_mm_per_year": {"all": 0.02, "deck": 0.04}}
HOLE = {"y_m": [0.2, 0.4], "z_m": [0.5, 0.8]}
HALF = [
    plate("bottom", (0, 0), (5, 0), 20),
    plate("side", (5, 0), (5, 6), 20),
    plate("deck", (5, 6), (0, 6), 20),
]
STEEL = {"yield_mpa": 315, "span_m": 2.4}


def job_on(section, **keys):
    return hullsure.solve({"kind": "section", "section": section} | keys)


def assert_as_the_job(section, keys):
    result = job_on(keys, angles_deg=[35, 200])
    expected = result.to_dict()
    assert {name: getattr(section, name) for name in PROPERTIES} == {
        name: expected[name] for name in PROPERTIES
    }
    warnings, assumptions = set(), set()
    for sense, points in expected["curves"].items():
        collapse = section.moment_curvature(sense)
        assert collapse.ultimate_moment_knm == expected["ultimate_moment_knm"][sense]
        assert collapse.ultimate_curvature_per_m == expected["ultimate_curvature_per_m"][sense]
        for column in points[0]:
            np.testing.assert_array_equal(
                getattr(collapse, column), np.array([p[column] for p in points], float)
            )
        elements = {
            row["element"]: {key: row[key] for key in ("member", "y_m", "z_m")}
            for row in expected["elements"]
        }
        failures = [failure | elements[failure["element"]] for failure in expected["failures"][sense]]
        assert [failure._asdict() for failure in collapse.failures] == failures != []
        warnings.update(collapse.warnings)
        assumptions.update(collapse.assumptions)
    for row in expected["combined"]:
        moment = section.ultimate_moment(angle_deg=row["angle_deg"])
        assert {key: getattr(moment, key) for key in row} == row
    assert (warnings, assumptions) == (set(result.warnings), set(result.assumptions))


def test_a_corroded_box_that_cannot_buckle_has_the_textbooks_figures():
    as_built = hullsure.read_section(HALF, mirror=True, buckling=False, **STEEL)
    section = as_built.corroded(age_years=25, coating_life_years=5, rate_mm_per_year=0.1)
    breadth, depth, thickness = 10, 6, 0.018
    inertia = thickness * (breadth * depth**2 / 2 + depth**3 / 6)
    plastic = 315e3 * thickness * (breadth * depth + depth**2 / 2)
    assert (as_built.area_m2, section.area_m2) == pytest.approx((32 * 0.02, 32 * thickness))
    assert (section.neutral_axis_m, section.inertia_m4) == pytest.approx((3, inertia))
    assert section.modulus_m3["deck"] == pytest.approx(inertia / 3)
    assert section.first_yield_moment_knm == pytest.approx(315e3 * inertia / 3)
    sagging = section.moment_curvature("sag")
    assert section.plastic_moment_knm == pytest.approx(plastic)
    # An element of each side may be centred on the neutral axis, and then carries nothing.
    idle = 2 * 315e3 * thickness * (depth / 12) ** 2 / 4
    assert plastic - idle <= sagging.ultimate_moment_knm <= plastic
    assert sagging.moment_knm[0] / sagging.curvature_per_m[0] == pytest.approx(206e6 * inertia, rel=2e-3)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"mesh": 2, "neutral_axis": "level", "poisson": 0.25, "buckling": False},
        {"curves": {"deck": [[0.8, 0.8], [4, 0.4]]}, "corrosion": CORROSION},
        {
            "damage": {
                "collision": {"penetration_m": 0.1, "height_m": 0.3},
                "remove": "starboard",
                "side": "port",
            }
        },
    ],
    ids=["plain", "settings", "curves and corrosion", "damage"],
)
def test_each_option_gives_the_bits_and_the_notes_of_a_job(options):
    assert_as_the_job(hullsure.read_section(**box(**options)), box(**options))


def test_corrosion_and_damage_are_those_of_a_job_in_either_order():
    section, keel = hullsure.read_section(**box()), {"y_m": [-0.1, 0.1], "z_m": [-1, 0.1]}
    keys = box(corrosion=CORROSION, damage={"boxes": [HOLE, keel]})
    assert_as_the_job(section.corroded(**CORROSION).damaged(**HOLE).damaged(**keel), keys)
    assert_as_the_job(section.damaged(**HOLE).damaged(**keel).corroded(**CORROSION), keys)
    assert_as_the_job(section, box())


def test_a_wreck_that_comes_out_stronger_is_warned_of_at_any_angle_in_that_sense():
    girders = [plate(f"girder {y}", (y, 0), (y, 1.6), 12) for y in (-4, 4)]
    double_bottom = [plate("inner", (-10, 1.6), (10, 1.6), 12), *girders]
    keys = barge(12, 3, double_bottom, [bars("deck", 24, "flat", 150, 10)], damage={"remove": "inner"})
    wreck = hullsure.read_section(**keys)
    [gain] = [text for text in job_on(keys).warnings if "In sagging" in text and "than as built" in text]
    assert gain in wreck.moment_curvature("sag").warnings
    assert gain in wreck.ultimate_moment(angle_deg=170).warnings
    assert gain not in wreck.ultimate_moment(angle_deg=10).warnings


def test_where_a_job_finds_no_equilibrium_a_curve_has_a_gap_and_an_angle_has_no_answer():
    keys = box(curves={"all": {"rupture_strain": 1e-3}}, damage={"remove": "port"})
    section, result = hullsure.read_section(**keys), job_on(keys, angles_deg=list(range(0, 360, 15)))
    sagging = section.moment_curvature("sag")
    gaps = [point.moment_knm is None for point in result.curves["sag"]]
    assert any(gaps)
    assert np.isnan(sagging.moment_knm).tolist() == gaps
    assert any("no equilibrium" in text for text in sagging.warnings)
    unsolved = next(row.angle_deg for row in result.combined if row.moment_knm is None)
    with pytest.raises(hullsure.NoAnswerError, match="no equilibrium"):
        section.ultimate_moment(angle_deg=unsolved)


def test_files_and_data_frames_are_read_as_rows_are_and_their_warnings_are_kept(tmp_path):
    frames = {name: pd.DataFrame(box()[name]) for name in ("plates", "stiffeners")}
    assert_as_the_job(hullsure.read_section(**box(**frames)), box(**frames))
    assert repr(hullsure.read_section(**box(**frames))) == repr(hullsure.read_section(**box()))
    path = tmp_path / "plates.csv"
    frames["plates"].assign(part="coque à").to_csv(path, index=False, encoding="cp1252")
    old = hullsure.read_section(**box(plates=path)).corroded(**CORROSION)
    assert any("Windows-1252" in text for text in old.warnings)
    assert_as_the_job(old, box(plates=str(path), corrosion=CORROSION))


def test_a_faulty_row_is_named():
    frame = pd.DataFrame(HALF, index=[10, 20, 30]).assign(t_mm=[20, 0.02, 20])
    with pytest.raises(hullsure.InvalidJobError, match=r"t_mm: .*is it in metres.*the index 20"):
        hullsure.read_section(frame, mirror=True, **STEEL)
    with pytest.raises(hullsure.InvalidJobError, match=r"^plates\[0\].span_m: is needed"):
        hullsure.read_section(HALF, mirror=True, yield_mpa=315)


def test_a_half_that_a_bulkhead_closes_needs_mirror_to_be_given():
    half = [*HALF, plate("bulkhead", (0, 0), (0, 6), 20)]
    with pytest.raises(hullsure.InvalidJobError, match=r"^mirror: is needed"):
        hullsure.read_section(half, **STEEL)
    areas = [hullsure.read_section(half, mirror=mirror, **STEEL).area_m2 for mirror in (False, True)]
    assert areas == pytest.approx([22 * 0.02, 38 * 0.02])


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (
            lambda s: s.corroded(**CORROSION).damaged(**HOLE).corroded(**CORROSION),
            "corroded already, to an age of 25",
        ),
        (lambda s: s.corroded(age_years=25, rate_mm_per_year=80), "^rate_mm_per_year: must be .* at most 10"),
        (lambda s: s.corroded(age_years=25, rate_mm_per_year=3), "^age_years: .* has lost 75 mm of its 3"),
        (lambda s: s.corroded(age_years=np.nan, rate_mm_per_year=0.1), "^age_years: must be at least 0"),
        (lambda s: s.corroded(age_years=5, rate_mm_per_year=np.ones(3)), "must be a number"),
        (lambda s: s.corroded(age_years=5, rate_mm_per_year={"dek": 0.1}), "^rate_mm_per_year.dek: .*'deck'"),
        (lambda s: s.damaged(y_m=(5, 6), z_m=(0, 1)), "holds the middle of no element"),
        (lambda s: s.damaged(y_m=(-1, 1), z_m=(-1, 1)), "leaves no girder"),
        (lambda s: s.damaged(y_m=0.3, z_m=(0, 1)), "^y_m: must be two numbers"),
        (lambda s: s.moment_curvature("sagging"), "did you mean 'sag'"),
        (lambda s: s.moment_curvature("sag", steps=20.5), "^steps: must be a whole number"),
        (lambda s: s.ultimate_moment(angle_deg="sag"), "^angle_deg: must be a number"),
    ],
)
def test_a_slip_is_refused_with_its_cause(slip, message):
    with pytest.raises(hullsure.InvalidJobError, match=message):
        slip(hullsure.read_section(**box()))


def test_a_rate_in_metres_is_warned_of():
    section = hullsure.read_section(**box())
    [warning] = section.corroded(age_years=25, rate_mm_per_year=8e-5).moment_curvature("sag").warnings
    assert "in metres a year, give 0.08" in warning
    assert section.corroded(age_years=25, rate_mm_per_year=0).warnings == []


def test_nothing_that_a_section_gives_can_change_it():
    section = hullsure.read_section(**box())
    before = repr(section), section.assumptions
    collapse = section.moment_curvature("hog")
    for notes in (section.warnings, section.assumptions, collapse.warnings, collapse.assumptions):
        notes.append("mine")
    section.modulus_m3["deck"] = 0
    assert (repr(section), section.assumptions) == before
    with pytest.raises(dataclasses.FrozenInstanceError):
        section.area_m2 = 1
    with pytest.raises(ValueError, match="read-only"):
        collapse.moment_knm[0] = 0
    assert pickle.loads(pickle.dumps(collapse)).failures == collapse.failures
    assert repr(pickle.loads(pickle.dumps(section))) == repr(section)


def test_a_section_keeps_nothing_of_the_corroded_ones_that_it_made():
    section = hullsure.read_section(**box())

    def objects_after(rates):
        for rate in rates:
            section.corroded(age_years=25, rate_mm_per_year=rate).moment_curvature("sag")
        gc.collect()
        return len(gc.get_objects())

    # The first calls fill caches of Python's and numba's own.
    settled = objects_after(np.linspace(0.01, 0.02, 80))
    assert objects_after(np.linspace(0.021, 0.03, 40)) < settled + 40


def test_a_function_that_corrodes_a_section_has_the_index_of_its_critical_rate():
    section = hullsure.read_section(**box())

    def strength(rate):
        return (
            section.corroded(age_years=25, rate_mm_per_year=rate).moment_curvature("sag").ultimate_moment_knm
        )

    # The strength falls with the rate, and meets the load two standard deviations above the mean.
    load = strength(0.03)
    result = hullsure.form(
        lambda rate: strength(rate) - load, {"rate": {"dist": "normal", "mean": 0.02, "std": 0.005}}
    )
    assert result.beta == pytest.approx(2, abs=1e-3)


def test_a_notebook_shows_the_figures_and_the_warnings_with_names_escaped():
    plates = [*HALF[:2], HALF[2] | {"id": "<b>deck"}]
    section = hullsure.read_section(plates, mirror=False, **STEEL)
    assert "0.32 m²" in section._repr_html_()
    for shown in (section, section.moment_curvature("sag"), section.ultimate_moment(angle_deg=30)):
        assert "meet no other plate" in repr(shown)
        assert "plate &lt;b&gt;deck" in shown._repr_html_()
        assert "<b>" not in shown._repr_html_()


def test_the_page_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec("\n".join(blocks_of("docs/library-sections.md", "python")), names)
    tanker = names["job"]["section"]
    nominal = job_on({key: value for key, value in tanker.items() if key != "vary"})
    assert names["sagging"].ultimate_moment_knm == nominal.ultimate_moment_knm.sag
    assert set(names["sagging"].assumptions) <= set(names["quick"].assumptions)


def test_the_elastic_properties_need_no_compiler():
    script = (
        "import sys, hullsure.sections\n"
        "assert 'numpy' not in sys.modules\n"
        f"hullsure.read_section({HALF}, mirror=True, **{STEEL}).inertia_m4\n"
        "print(sorted({'numba', 'pandas', 'scipy.stats', 'matplotlib'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("[]\n", "")
