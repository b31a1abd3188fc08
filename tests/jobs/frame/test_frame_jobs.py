"""The tables of a frame, and the faults that its parts can have."""

import copy
import re
import shutil

import pytest

from frame_jobs import beam, bundle, strength
from hullsure import InvalidJobError
from hullsure.jobs import FrameJob
from hullsure.jobs.loading import load, load_stored
from hullsure_scheduler import check
from support import ROOT, example, normal, report_of, solve, write_job

TABLES = {
    "nodes": "node,x,y\nA,0,0\nB,0,5\nC,5.0,5\nD,10,5\nE,10,0\n",
    "members": "member,from,to,section,release\n"
    "left,A,B,column,\nbeam-1,B,C,beam,\nbeam-2,C,D,beam\nright,D,E,column,To\n",
    "loads": "node,fx,fy,member,qy_from,qy_to\nB,P1,,,,\nC,,-P2,,,\n,,,beam-1,-1.5,0\n",
}


def written_out():
    job = example("portal-frame", check=False)
    job["members"]["right"]["release"] = "to"
    job["loads"].append({"member": "beam-1", "qy": [-1.5, 0]})
    return job


@pytest.fixture
def tabled(tmp_path):
    def write(extra=None, **tables):
        for name, text in (TABLES | tables).items():
            (tmp_path / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return write_job(tmp_path, written_out() | {name: f"{name}.csv" for name in TABLES} | (extra or {}))

    return write


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text,
        lambda text: text.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: ("Frame 12\n\n" + text.replace(",", "\t")).encode("utf-16"),
        lambda text: text.partition("\n")[0].upper().replace("_", " ") + "\n" + text.partition("\n")[2],
    ],
    ids=["plain", "german excel", "unicode text with a title", "capitals"],
)
def test_tables_give_the_same_result_as_the_job_written_out(tabled, saved):
    assert solve(tabled(**{name: saved(text) for name, text in TABLES.items()})) == solve(written_out())


def test_a_stored_job_keeps_its_tables_and_a_sweep_reaches_into_them(tabled, tmp_path):
    path = tabled({"sweep": {"members.right.section": ["column", "beam"]}})
    first, second = (case.result for case in solve(path).cases)
    assert first == solve(written_out())
    assert second.pf < first.pf
    inputs = load(path).inputs
    shutil.rmtree(tmp_path)
    assert load_stored(inputs).work.size == 2


def test_a_job_object_may_name_tables(tabled, tmp_path, monkeypatch):
    tabled()
    monkeypatch.chdir(tmp_path)
    assert solve(FrameJob(**written_out() | {"nodes": "nodes.csv"})) == solve(written_out())


def test_a_column_of_remarks_is_ignored(tabled):
    nodes = TABLES["nodes"].replace("y\nA,0,0", "y,Remarks\nA,0,0,port foot")
    assert solve(tabled(nodes=nodes)) == solve(written_out())


def test_names_that_look_like_numbers_stay_as_written(tabled):
    def renamed(text):
        return re.sub(r"\b[BCD]\b", lambda name: {"B": "1.1", "C": "1.10", "D": "007"}[name[0]], text)

    result = solve(tabled(**{name: renamed(text) for name, text in TABLES.items()}))
    assert {"1.10", "007"} <= {hinge.node for hinge in result.mechanisms[0].hinges}


def test_a_column_of_cases_makes_load_cases(tabled):
    result = solve(tabled(loads="case,node,fx,fy\n,C,,-P2\nport,B,P1,\nstarboard,D,-P1,\n"))
    assert list(result.load_cases) == ["port", "starboard"]


@pytest.mark.parametrize(
    ("table", "good", "bad", "message"),
    [
        ("nodes", "5.0", "five", "nodes.csv:4: x: must be a number"),
        ("nodes", "5.0,5", "5.0", "nodes.csv:4: y: has no value"),
        ("nodes", "D,10", "B,10", "nodes.csv:5: node: 'B' is on line 3 too"),
        ("nodes", "E,10,0", "E,10,0\nF,3,3", "nodes.csv:7: F: no member is joined"),
        ("nodes", "x,y", "x,z", "nodes.csv:1: unknown column 'z'"),
        ("members", "C,beam", "C,baem", "members.csv:3: section: unknown section 'baem'"),
        ("members", "B,C", "B,B", "members.csv:3: beam-1: has no length"),
        ("members", "section,release", "type,release", "members.csv:1: has no column 'section'"),
        ("loads", "-P2", "-P3", "loads.csv:3: fy: unknown variable 'P3'"),
        ("loads", "-1.5,0", "-1.5,", "loads.csv:4: qy: give either qy, or both"),
        ("loads", "B,P1", ",P1", "loads.csv:2: needs either a node or a member"),
    ],
)  # fmt: skip
def test_a_fault_in_a_table_is_placed_at_its_line(tabled, table, good, bad, message):
    with pytest.raises(InvalidJobError, match=re.escape(message)):
        check(tabled(**{table: TABLES[table].replace(good, bad, 1)}))


BEAM = beam({"A": "pinned", "C": "roller"}, strength("member"), normal(30, 6))


@pytest.mark.parametrize(
    ("job", "field", "value", "message"),
    [
        (BEAM, "members.AB.release", "to", "already a mechanism: nodes A, B, C can move"),
        (BEAM, "supports.C", {"x": 1e3}, "supports: the frame is already a mechanism"),
        (BEAM, "supports.C", {"y": -5}, "supports.C.y: must be greater than 0"),
        (BEAM, "nodes.B", [1e-9, 0], "members.AB: has no length: A and B are one point"),
        (BEAM, "nodes.F", [1, 1], "nodes.F: no member is joined"),
        (BEAM, "members.AB.section", "web", "members.AB.section: unknown section 'web'"),
        (BEAM, "members.AB.section", None, "members.AB.section: is missing"),
        (BEAM, "sections.s.inertia", None, "sections.s.inertia: is missing: AB is a beam"),
        (BEAM, "sections.s.plastic_moment", None, "sections.s.plastic_moment: is missing"),
        (BEAM, "hinges", "bending_axial", "sections.s.yield_stress: is missing: hinges that feel"),
        (BEAM, "sections.s.behaviour", "semi_brittle", "sections.s.residual: is missing"),
        (BEAM, "members.AB.residual", 0.5, "members.AB.residual: applies only with"),
        (BEAM, "sections.s.scantlings", {"shape": "tube", "diameter": 1, "thickness": 2}, "than half"),
        (BEAM, "sections.s.scantlings", {"shape": "round", "diameter": 1}, "area: comes from"),
        (BEAM, "loads", [{"member": "AB", "fy": 1}], "loads[0].fy: is for a node"),
        (BEAM, "loads", [{"member": "AC", "qy": 1}], "loads[0].member: unknown member 'AC'"),
        (BEAM, "loads", [{"node": "B", "fy": "P - P"}], "loads: every load is zero"),
        (BEAM, "loads", None, "loads: is missing"),
        (BEAM, "search", {"level": 4}, "search.level: must be 1, 2, 3 or mechanism"),
        (BEAM | {"check": True}, "search", {"level": 2}, "check: is about collapse"),
        (BEAM, "redundancy", {"damage": {"members": ["AB", "CD"]}}, "members[1]: unknown member"),
        (BEAM, "sections.s.modulus", 1e-300, "sections.s: its strengths or stiffnesses are too extreme"),
        (BEAM, "variables.P.std", 1e300, "variables.P: is too extreme"),
        (BEAM, "nominal", {"Q": 1}, "nominal.Q: unknown variable"),
        (bundle(2, 1), "supports.foot", {"rotation": "fixed"}, "node foot can move"),
        (bundle(2, 1), "loads", [{"node": "foot", "mz": 1}], "loads[0].mz: every member is pinned at foot"),
        (bundle(2, 1), "members.bar0.release", "to", "members.bar0.release: is for beams"),
        (bundle(2, 1), "sections.bar.axial_strength", 1, "add redundancy: true"),
    ],
)  # fmt: skip
def test_a_faulty_part_is_named(job, field, value, message):
    job = holder = copy.deepcopy(job)
    *path, key = field.split(".")
    for part in path:
        holder = holder[part]
    holder[key] = value
    if value is None:
        del holder[key]
    with pytest.raises(InvalidJobError, match=re.escape(message)):
        check(job)


def test_buckling_that_is_described_and_not_checked_is_warned_of():
    report = report_of(bundle(2, 1, buckling_stress=0.5) | {"check": False})
    assert any(
        "Buckling is not checked, although it is described for bar" in each for each in report.warnings
    )


@pytest.mark.parametrize("name", ["swath-cross-deck", "ropax-web-frame", "jacket-truss"])
@pytest.mark.slow
def test_the_examples_run_without_a_warning_and_unzipping_explains_them(name, monkeypatch):
    monkeypatch.chdir(ROOT / "configs")
    report = report_of(example(name, check={"target_cov": 0.03}, search={"branches_per_level": 60}))
    assert report.warnings == []
    assert report.result.explained > 0.9
    assert all(table.rows for table in report.result.tables())
