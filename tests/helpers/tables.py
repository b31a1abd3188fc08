"""A small table of each kind, and the numbers and names that Hullsure finds in it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hullsure.errors import FieldError, InvalidJobError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.route_files import read_route
from hullsure.jobs._common.section.scantlings import Plate, Stiffener, rows_of
from hullsure.jobs._common.sweep import Sweep
from hullsure.jobs._registry import KINDS
from hullsure.jobs.frame.tables import with_tables
from sea_parts import climate_from, rao_from
from support import margin


class Table(NamedTuple):
    text: str
    read: Callable
    # Something that must be among what is found.
    holds: object


def _sea_states(files):
    return climate_from({"file": "table"}, files).statistics.states


def _transfer_function(files):
    given = {"file": "table", "unit": "kNm/m", "head_sea_deg": 180}
    return rao_from(given, files).functions


def _section(key, schema):
    return lambda files: [row.model_dump() for row in rows_of("table", schema, key, files).rows]


def _frame(key):
    return lambda files: with_tables({key: "table"}, files)[0]


def _cases(files):
    return [
        parameters for parameters, _ in Sweep(KINDS["reliability"], margin(1) | {"sweep": "table"}, files)
    ]


def _tests(files):
    job = {"tests": "table", "observed": "load", "predicted": "b*t"}
    return KINDS["calibration"].validate_and_prepare(job, files).tests.columns


TABLES = {
    "scatter": Table("Hs/Tz,6.5,7.5\n0.5,1330.5,865\n1.5,29,986\n", _sea_states, 1330.5 / 3210.5),
    "record": Table("time,Hs,Tp\n2014-01-03 00:00,1.25,8.5\n2014-02-25 03:00,2.5,9\n", _sea_states, 8.5),
    "transfer function": Table(
        "omega,heading,amplitude\n0.5,180,12000.5\n0.75,180,2500\n0.5,-90,120.5\n0.75,-90,25\n",
        _transfer_function,
        12000.5,
    ),
    "wide transfer function": Table(
        "omega,90,180\n0.5,120.5,12000.5\n0.75,25,2500\n", _transfer_function, 25
    ),
    "waypoints": Table(
        "name,lat,lon,speed_knots\nno,49.5,-0.25,12\non,45.5,-52.5,14.5\n",
        lambda files: read_route(files, "table", None),
        -52.5,
    ),
    "plates": Table(
        "id,y1_m,z1_m,y2_m,z2_m,t_mm\nno,0,0,-19.8,0,18\non,-19.8,0,-19.8,9,17.5\n",
        _section("plates", Plate),
        "no",
    ),
    "stiffeners": Table(
        "plate_id,count,type,hw_mm,tw_mm\nno,23,flat,1450,12.5\non,2,bulb,220,10\n",
        _section("stiffeners", Stiffener),
        1450,
    ),
    "nodes": Table("node,x,y\nno,-12,0\non,1200.5,5.5\n", _frame("nodes"), 1200.5),
    "members": Table("member,from,to,section\nno,A,B,web\non,B,C,web\n", _frame("members"), "on"),
    "loads": Table("node,member,fx,qy\nno,,1500,\n,on,,-8.5\n", _frame("loads"), -8.5),
    "cases": Table(
        "variables.R.mean,variables.S.mean,label\n1250,-4.5,no\n20.5,4,on\n", _cases, "variables.R.mean"
    ),
    "tests": Table("b,t,load\n400,10.5,1250.5\n500,9.5,1100\n600,8,980\n", _tests, 1250.5),
}


def content_of(kind, content, **customs):
    files = DataFiles({"table": content if isinstance(content, bytes) else content.encode()})
    files.follow(customs)
    try:
        return list(_flat(TABLES[kind].read(files)))
    except FieldError as error:
        raise InvalidJobError(error.problem) from None


def _flat(value):
    if isinstance(value, dict):
        value = sorted(value.items())
    elif isinstance(value, np.ndarray):
        value = value.tolist()
    elif hasattr(value, "__dict__"):
        value = list(vars(value).values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _flat(item)
    else:
        yield value
