"""Scantlings from CSV and xlsx, and the faults in them."""

import itertools
import json

import openpyxl
import pytest

from hulls import bars, box, plate
from hullsure.jobs.all_errors import load_or_list_errors
from support import ROOT, normal, refusal, reliability, report_of, solve, warned

PLATES = [
    ["ID", "y1 (m)", "z1 (m)", "y2 (m)", "z2 (m)", "t (mm)", "Remarks"],
    *([*each.values(), "as built"] for each in box()["plates"]),
]
STIFFENERS = [list(box()["stiffeners"][0]), *(list(each.values()) for each in box()["stiffeners"])]


def job(**keys):
    return {"kind": "section", "section": box(**keys)}


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in [[None, "Frame 40"], [], *([None, *each] for each in rows)]:
            sheet.append(row)
    book.save(path)
    return str(path)


def csv(path, rows, separator=","):
    cells = ([str(cell).replace(".", "," if separator == ";" else ".") for cell in row] for row in rows)
    path.write_text("\n".join(map(separator.join, cells)))
    return str(path)


def test_every_form_of_table_gives_the_same_moment(tmp_path):
    both = workbook(tmp_path / "ship.xlsx", Plates=PLATES, Bars=STIFFENERS)
    forms = [
        {"plates": csv(tmp_path / "p.csv", PLATES, ";"), "stiffeners": csv(tmp_path / "s.csv", STIFFENERS)},
        {"plates": both, "stiffeners": f"{both}#bars"},
        {"stiffeners": workbook(tmp_path / "one.xlsx", Any=STIFFENERS)},
    ]
    assert [solve(job(**form)).ultimate_moment_knm for form in forms] == [
        solve(job()).ultimate_moment_knm
    ] * 3
    assert f"name one, as {both}#Plates" in refusal(job(stiffeners=both))
    assert "unknown sheet 'Bar'; did you mean 'Bars'" in refusal(job(stiffeners=f"{both}#Bar"))


@pytest.mark.parametrize(
    ("thickness", "message"),
    [
        (0, ":5: t_mm: must be greater than 0"),
        (0.003, ":5: t_mm: 0.003 mm cannot be right; is it in metres?"),
        ("three", ":5: t_mm: must be a number"),
        (None, ":5: t_mm: has no value"),
        ("=1+2", ":5: has a formula with no value"),
    ],
)
def test_a_faulty_thickness_names_its_row(tmp_path, thickness, message):
    rows = [*PLATES[:2], [*PLATES[2][:5], thickness, "new"], *PLATES[3:]]
    assert message in refusal(job(plates=workbook(tmp_path / "ship.xlsx", Plates=rows)))


def test_a_stiffener_on_no_plate_names_its_row(tmp_path):
    rows = [["y_m", "z_m", "type", "hw_mm", "tw_mm"], [0, 0, "FB", 50, 3], [0.1, 0.2, "flat", 50, 3]]
    message = refusal(job(stiffeners=csv(tmp_path / "s.csv", rows)))
    assert (
        "s.csv:3: y_m: the stiffener at y = 0.1 m, z = 0.2 m is on no plate; the nearest is plate bottom"
        in message
    )


def test_a_damaged_workbook(tmp_path):
    (tmp_path / "ship.xlsx").write_bytes(b"PK\3\4" + bytes(50))
    assert "no xlsx workbook that can be read" in refusal(job(plates=str(tmp_path / "ship.xlsx")))


FLAT = {"type": "flat", "hw_mm": 50, "tw_mm": 3}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"stiffeners": [bars("dek", 3, "flat", 50, 3)]},
            "plate_id: unknown plate 'dek'; did you mean 'deck'",
        ),
        (
            {"stiffeners": [FLAT | {"plate_id": "deck", "y_m": 0, "z_m": 0}]},
            "is on plate bottom, and not on plate deck",
        ),
        ({"stiffeners": [bars("deck", 3, "tee", 50, 3)]}, "bf_mm: is needed for the flange of a tee"),
        ({"stiffeners": [bars("deck", 3, "flat", 3, 50)]}, "are the two swapped"),
        ({"stiffeners": [bars("deck", 3, "flat", 50, 3)] * 2}, "where an earlier one is"),
        (
            {"stiffeners": [bars("deck", 3, "flat", 50, 3, web_dir_y=1, web_dir_z=0)]},
            "does not stand off its plate",
        ),
        ({"plates": [*box()["plates"], plate("again", (0, 0), (0.36, 0), 3)]}, "would count twice"),
        ({"plates": [*box()["plates"], plate("deck", (0, 0), (0, 0.72), 3)]}, "id of an earlier plate"),
        ({"plates": [plate("bottom", (0, 0), (720, 0), 3)]}, "is it in millimetres"),
        ({"plates": box()["plates"][:1], "stiffeners": None}, "make no girder"),
        ({"mirror": True}, "not a half to mirror"),
        ({"yield_mpa": 245e6}, "is it in Pa"),
        ({"youngs_modulus_mpa": 207}, "is it in GPa"),
        ({"span_m": None}, "span_m: is needed, here or for the whole section"),
        ({"curves": {"all": [[0.001, 200]]}}, "stress/yield stress"),
        (
            {"corrosion": {"age_years": 40, "rate_mm_per_year": {"deck": 0.1}}},
            "plate deck has lost 4 mm of its 3",
        ),
        ({"damage": {"remove": "hatch"}}, "unknown group 'hatch'"),
        ({"damage": {"remove": "all"}}, "leaves no girder"),
        ({"damage": {"boxes": {"y_m": [5, 6], "z_m": [0, 1]}}}, "holds the middle of no element"),
        ({"vary": {"deck.thickness": "x"}}, "unknown value 'thickness'"),
        ({"vary": {"plates.hw_mm": "x"}}, "nothing in plates has a hw_mm"),
        ({"vary": {"all.t_mm": "x", "deck.t_mm": "x"}}, "all.t_mm sets that of plate deck too"),
        ({"vary": {"all.t_mm": "y"}}, "unknown variable 'y'"),
    ],
)
def test_faulty_sections(keys, message):
    assert message in refusal(reliability("ultimate_sag - x", extra={"section": box(**keys)}, x=normal(3, 1)))


def test_a_check_lists_every_faulty_row(tmp_path):
    rows = [list(row) for row in PLATES]
    rows[1][5], rows[3][5], rows[4][1] = -3, 0.003, "port"
    path = tmp_path / "job.json"
    path.write_text(json.dumps(job(plates=csv(tmp_path / "plates.csv", rows))))
    assert [error.line for error in load_or_list_errors(path)] == [2, 4, 5]


@pytest.mark.parametrize("mirror", [True, False])
def test_half_a_tanker_that_is_not_mirrored_is_warned_of_though_its_bulkhead_closes_it(mirror):
    tables = {name: str(ROOT / "configs" / "tanker" / f"{name}.csv") for name in ("plates", "stiffeners")}
    report = report_of({"kind": "section", "section": tables | {"span_m": 4.2, "mirror": mirror}})
    assert warned(report, "If they are half of it") == (not mirror)


def test_a_whole_box_that_is_drawn_from_one_side_is_not_taken_for_a_half():
    corners = [(0, 0), (10, 0), (10, 6), (0, 6), (0, 0)]
    plates = [
        {"id": f"side {number}", "y1_m": y1, "z1_m": z1, "y2_m": y2, "z2_m": z2, "t_mm": 20}
        for number, ((y1, z1), (y2, z2)) in enumerate(itertools.pairwise(corners))
    ]
    report = report_of({"kind": "section", "section": {"plates": plates, "yield_mpa": 315, "span_m": 2}})
    assert not warned(report, "half of it")


@pytest.mark.parametrize(("rate", "is_warned"), [(0.00008, True), (0.08, False), (0, False)])
def test_a_corrosion_rate_that_looks_like_metres_is_warned_of(rate, is_warned):
    report = report_of(job(corrosion={"age_years": 20, "rate_mm_per_year": rate}))
    assert warned(report, "If it is in metres a year, give 0.08.") == is_warned


@pytest.mark.parametrize(("groups", "is_warned"), [(("deck", "all"), True), (("all", "deck"), False)])
def test_a_corrosion_rate_that_later_groups_override_is_warned_of(groups, is_warned):
    rates = {group: 0.14 if group == "deck" else 0.08 for group in groups}
    report = report_of(job(corrosion={"age_years": 20, "rate_mm_per_year": rates}))
    assert warned(report, "0.14 for 'deck' has no effect") == is_warned


@pytest.mark.parametrize("own", [{"yield_mpa": 355}, {"span_m": 3}])
def test_a_value_for_the_whole_section_that_no_plate_takes_is_warned_of(own):
    first, *others = job()["section"]["plates"]
    text = f"`{next(iter(own))}` has no effect"
    assert warned(report_of(job(plates=[row | own for row in (first, *others)])), text)
    assert not warned(report_of(job(plates=[first | own, *others])), text)
