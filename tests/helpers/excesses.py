"""Input past each stated limit, for the tests and the benchmarks."""

import io
import os
import resource
import zipfile

from support import command

GIGABYTE = 10**9
JOB = """kind: reliability
method: form
variables: {R: {dist: normal, mean: 25, std: 3}, S: {dist: normal, mean: 10, std: 4}}
"""
SMALL = JOB + "limit_state: R - S\n"
VOYAGE = """kind: route
routes: {a: {file: data, speed_knots: 12}}
life_years: 25
wave_heights_m: [12]
sea_states_per_year: 2922
correlation: 0.6
"""
LIFE = """kind: long_term
rao: jensen
ship: {length_m: 200, breadth_m: 30, draught_m: 10, block_coefficient: 0.7}
years_at_sea: 1
climate: {file: data}
"""
ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}*a{n}]\n" for n in range(12))
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
MILLION = "{start: 20, stop: 30, count: 1e6}"


def _zip_bomb():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(110_000_000))
    return content.getvalue()


# The job, a function for the content of its file `data`, and what the refusal says.
EXCESSES = {
    "a huge file": (SMALL + "sweep: data", lambda: b"1\n" * 6_000_000, "HULLSURE_MAX_FILE_BYTES"),
    "a file with no end": (SMALL + "sweep: /dev/zero", bytes, "HULLSURE_MAX_FILE_BYTES"),
    "millions of values": (SMALL + "label: [" + "1," * 3_000_000 + "1]", bytes, "HULLSURE_MAX_VALUES"),
    "deep nesting": (SMALL + "label: " + "[" * 1_000_000, bytes, "HULLSURE_MAX_NESTING"),
    "aliases that multiply": (SMALL + ALIASES, bytes, "HULLSURE_MAX_VALUES"),
    "a long expression": (JOB + "limit_state: R" + "+S" * 4_000_000, bytes, "HULLSURE_MAX_EXPRESSION_LENGTH"),
    "a deep expression": (JOB + "limit_state: " + "(" * 50_000 + "R", bytes, "HULLSURE_MAX_NESTING"),
    "a tower of powers": (JOB + "limit_state: R - 9**9**9", bytes, "limit_state"),
    "a sweep of 1e12 cases": (
        SMALL + f"sweep: {{variables.R.mean: {MILLION}, variables.S.mean: {MILLION}}}",
        bytes,
        "HULLSURE_MAX_SWEEP_CASES",
    ),
    "millions of rows": (
        SMALL + "sweep: data",
        lambda: b"seed\n" + b"1\n" * 4_900_000,
        "HULLSURE_MAX_VALUES",
    ),
    "millions of cells": (
        SMALL + "sweep: data",
        lambda: b"seed,label,method\n" + b"1,1,1\n" * 900_000,
        "HULLSURE_MAX_VALUES",
    ),
    "millions of columns": (LIFE, lambda: b"Hs,Tz" + b",1" * 4_900_000, "HULLSURE_MAX_VALUES"),
    "a workbook that unpacks without end": (SMALL + "sweep: data", _zip_bomb, "unpacks to"),
    "XML entities": (
        VOYAGE,
        lambda: f'<!DOCTYPE gpx [<!ENTITY e0 "x">{ENTITIES}]><gpx>&e12;</gpx>'.encode(),
        "XML entities",
    ),
    "deep XML": (VOYAGE, lambda: b"<gpx>" * 900_000, "HULLSURE_MAX_NESTING"),
    "millions of XML elements": (VOYAGE, lambda: b"<gpx>" + b"<a/>" * 2_000_000, "HULLSURE_MAX_VALUES"),
    "deep GeoJSON": (VOYAGE, lambda: b"[" * 1_000_000, "nested"),
}


def write_excess(folder, name):
    job, data, _ = EXCESSES[name]
    (folder / "data").write_bytes(data())
    (folder / "job.yaml").write_text(job)
    return folder / "job.yaml"


def check_within_a_gigabyte(path):
    # Each BLAS thread reserves address space that it never uses.
    return command(
        "check",
        path,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (GIGABYTE, GIGABYTE)),
    )
