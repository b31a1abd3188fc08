"""Every reader either reads a damaged file or refuses it. `TEST_FUZZ_ROUNDS=100000` searches for longer."""

import os
import random
import re
from contextlib import suppress
from functools import partial

import pytest

import sea_files
from hullsure import InvalidJobError
from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.job_file import parse_job_file
from hullsure.formats.route_files import read_route
from hullsure.jobs._registry import KINDS
from hullsure.jobs.kinds import template
from hullsure.jobs.loading import load_uploaded
from sea_parts import rao_from
from tables import TABLES, content_of

ROUNDS = int(os.environ.get("TEST_FUZZ_ROUNDS", "100"))
PIECES = [
    *",;\t\n\r \"'#-−+.:[]{}<>&*!|=/\\°\0\x1b\ufeff²٣",
    *["", "0", "-1", "1", "2", "0.5", "1e308", "-1e308", "1e-320", "1e999", "9" * 400, "nan", "inf", "null"],
    *[
        "true",
        "1,234",
        "1.234",
        "Total",
        "<1",
        ">9",
        "2-3",
        "13/13/2014",
        "MM",
        "sep=;\n",
        "[]",
        "{}",
        "[[]]",
    ],
]


def mutated(text, chance):
    parts = re.findall(r"-?[\w.]+|.", text, re.DOTALL)
    for _ in range(chance.choice([1, 1, 1, 2, 3, 6])):
        numbers = [index for index, part in enumerate(parts) if part[-1:].isdigit()]
        start = chance.choice(numbers if numbers and chance.random() < 0.5 else range(len(parts)))
        end = start + chance.choice([0, 1, 1, 1, 1, 2, 5, 20])
        changes = [[chance.choice(PIECES)]] * 3 + [[chance.choice(parts)], parts[start:end] * 2, [""]]
        parts[start:end] = chance.choice(changes)
    return "".join(parts)


def route(text):
    read_route(DataFiles({"f": text.encode()}), "f", None)


def transfer_function(keys, text):
    rao_from({"file": "f"} | keys, DataFiles({"f": text.encode()}))


def job(text):
    load_uploaded(parse_job_file(text.encode(), "job.yaml"), {})


READERS = {kind: (table.text, partial(content_of, kind)) for kind, table in TABLES.items()}
READERS |= {f"{kind} route": (text, route) for kind, text in sea_files.ROUTES.items()}
for written in (sea_files.hydrostar, sea_files.wamit, sea_files.aqwa, sea_files.pdstrip, sea_files.table):
    READERS[written.__name__] = written()[0], partial(transfer_function, written()[1])
READERS |= {f"{kind} job": (re.sub(r"#.*", "", template(kind)), job) for kind in KINDS}


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_is_read_or_refused(name):
    sample, read = READERS[name]
    read(sample)
    chance, faults = random.Random(name), {}
    for _ in range(ROUNDS):
        text = mutated(sample, chance)
        try:
            with suppress(InvalidJobError, FieldError):
                read(text)
        except Exception as error:
            faults.setdefault(repr(error)[:80], text)
    assert faults == {}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("record", "Hs,Tz\n1e308,5", "'1e308' is not a number"),
        ("scatter", "Hs/Tz,-1e308,7.5\n0.5,1,2\n1.5,3,4", "'-1e308' is not a class"),
        ("scatter", "Hs,5,6 secs,7\n5,1,2,3\n6,4,5,6", "'6 secs' is not a class"),
        ("scatter", "Hs/Tz,6.5,1e-320\n0.5,1,2\n1.5,3,4", "not metres and seconds"),
        ("transfer function", "omega,heading,amplitude\n0.5,1e308,1\n1,1e308,1", "heading: '1e308' is not"),
        ("pdstrip", READERS["pdstrip"][0].replace("k 0.0", "k 1e308", 1), "has no value for 0.5 rad/s"),
    ],
)
def test_what_longer_searches_found(name, text, message):
    with pytest.raises(InvalidJobError, match=message):
        READERS[name][1](text)
