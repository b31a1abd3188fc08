"""Write 0002.sql.xz. It was run once, with release 686e63d installed, and runs with no other.

The jobs are told apart by their `label`. The half-done ones have only normal variables and tasks whose
arguments depend on no earlier reply, so that their journals' keys are the same on every processor.
"""

import lzma
import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from hullsure_scheduler._engines.inline import InlineEngine
from hullsure_scheduler._loading import load
from hullsure_scheduler._store.database import Database
from hullsure_scheduler._store.leases import Leases
from hullsure_scheduler._store.queue import Queue, Submission

from hullsure_scheduler import JobFailedError, run
from hullsure_scheduler._driver import Driver
from hullsure_scheduler._run import drive

STORE = "jobs.db"
FILES = {
    "Jensen-yard-tanker.csv": "omega (rad/s),heading,amplitude\n"
    + "".join(
        f"{tenths / 10},{heading},{4e5 * tenths**2 / (25 + tenths**4 / 25):.0f}\n"
        for heading in (0, 90, 180)
        for tenths in range(1, 31)
    ),
    "plates.csv": "id,y1_m,z1_m,y2_m,z2_m,t_mm\nbottom,0,0,3,0,13\nside,3,0,3,3,12\ndeck,3,3,0,3,13\n",
    "stiffeners.csv": "plate_id,count,type,hw_mm,tw_mm\n"
    "bottom,3,flat,180,14\nside,3,flat,180,14\ndeck,3,flat,180,14\n",
    "tests.csv": "measured,calculated\n9,10\n10,10\n11,10\n21,20\n",
}
SHIP = {"length_m": 60, "breadth_m": 6, "draught_m": 2, "block_coefficient": 0.7}
RAO = {"file": "Jensen-yard-tanker.csv", "unit": "kNm", "head_sea_deg": 180}
SECTION = {"mirror": True, "youngs_modulus_mpa": 206000, "yield_mpa": 315, "span_m": 2}
SECTION |= {"plates": "plates.csv", "stiffeners": "stiffeners.csv"}
MARGIN = {
    "kind": "reliability",
    "variables": {
        "R": {"dist": "normal", "mean": 20, "std": 3},
        "S": {"dist": "normal", "mean": 10, "std": 4},
    },
    "limit_state": "R - S",
    "method": "form",
}
SAMPLED = MARGIN | {"method": {"name": "monte_carlo", "samples": 8_000_000}, "sweep": {"seed": [1, 2]}}
SEA_STATE = {"kind": "sea_state", "rao": "jensen", "ship": SHIP, "wave_height_m": 4, "tz_s": 7}
SEA_STATE |= {"heading_deg": 180, "duration_hours": 3}
LONG_TERM = {"kind": "long_term", "rao": RAO, "climate": "iacs-rec34-rev1", "years_at_sea": 20}
CALIBRATION = {"kind": "calibration", "tests": "tests.csv", "observed": "measured", "predicted": "calculated"}
BEAM = {"modulus": 2e8, "area": 0.02, "inertia": 0.001}
BEAM["plastic_moment"] = {"dist": "normal", "mean": 100, "std": 6, "per": "section"}

FINISHED = {
    "reliability": MARGIN | {"correlations": [["R", "S", 0.5]]},
    "frame": {
        "kind": "frame",
        "variables": {"P": {"dist": "normal", "mean": 35, "std": 4}},
        "nodes": {"root": [0, 0], "tip": [2, 0]},
        "supports": {"root": "fixed"},
        "sections": {"beam": BEAM},
        "members": {"arm": {"from": "root", "to": "tip", "section": "beam"}},
        "loads": [{"node": "tip", "fy": "-P"}],
    },
    "route": {
        "kind": "route",
        "routes": {"north": {"zones": {9: 3, 16: 4}}},
        "wave_heights_m": [14, 18],
        "sea_states_per_year": 2922,
        "correlation": 0.6,
    },
    "sea_state": SEA_STATE,
    "long_term": LONG_TERM,
    "fatigue": {
        "kind": "fatigue",
        "curve": "D",
        "ranges": {"largest_mpa": 190, "shape": 1, "cycles": 7e7},
        "life_years": 25,
        "stress_error": {"cov": 0.15},
    },
    "section": {"kind": "section", "section": SECTION},
    "calibration": CALIBRATION,
    "optimise": {
        "kind": "optimise",
        "job": MARGIN | {"correlations": [["R", "S", 0.5]]},
        "design": {"strength": {"field": "variables.R.mean", "lower": 15, "upper": 40}},
        "minimise": "strength",
        "constraints": ["beta >= 3"],
    },
    "ship": {
        "kind": "ship",
        "service": "commercial",
        "ship": SHIP,
        "climate": "iacs-rec34-rev2",
        "life_years": 20,
        "years_at_sea": 17,
        "conditions": {"loaded": {"share": 1, "still_water_knm": -5e3}},
        "section": SECTION,
    },
    "sweep": SEA_STATE | {"sweep": {"tz_s": [6, 8]}},
    "failed": MARGIN | {"limit_state": "sqrt(-R**2 - 1) - S"},
}
HALF_DONE = {
    "half-done sampling": SAMPLED,
    "half-done form": MARGIN | {"sweep": {"variables.R.mean": [20, 25, 30], "method": ["form", "sorm"]}},
    # Its tasks have had their versions raised since.
    "half-done sea states": SEA_STATE | {"sweep": {"tz_s": [6, 7, 8]}},
}
QUEUED = {"queued calibration": CALIBRATION, "queued long_term": LONG_TERM}


def stop_after(tasks, count):
    if tasks >= count:
        raise KeyboardInterrupt


def write_store():
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    for label, job in FINISHED.items():
        with suppress(JobFailedError):
            run(job | {"label": label}, "inline", store=STORE)
    for label, job in HALF_DONE.items():
        with suppress(KeyboardInterrupt):
            run(job | {"label": label}, "inline", store=STORE, progress=lambda now: stop_after(now.tasks, 1))
    with Database(STORE) as database:
        queue = Queue(database, None)
        # A scheduler died with this job, and its lease has lapsed.
        orphan = load(SAMPLED | {"label": "orphaned sampling"})
        [row] = queue.submit([Submission(orphan.inputs)])
        [lease] = Leases(database, -1).claim([row["id"]])
        driver = Driver(orphan.plan(), lease.journal)
        with suppress(KeyboardInterrupt), InlineEngine(1) as engine:
            drive(driver, engine, lambda: stop_after(driver.tasks, 2))
        for label, job in QUEUED.items():
            queue.submit([Submission(load(job | {"label": label}).inputs, label, 3, f"key of {label}")])


if __name__ == "__main__":
    dump = Path(__file__).resolve().with_name("0002.sql.xz")
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        write_store()
        with closing(sqlite3.connect(STORE)) as connection:
            dump.write_bytes(lzma.compress("\n".join(connection.iterdump()).encode()))
