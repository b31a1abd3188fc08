"""The parts that kinds of job share, read from plain data as a job that is loaded reads them."""

from hullsure.formats.rao_keys import Rao
from hullsure.formats.validation import validate
from hullsure.jobs._common.sea.climate import Climate
from hullsure.jobs._common.sea.climate_reading import read_climate
from hullsure.jobs._common.sea.rao_reading import reading_of


def climate_from(keys, files):
    return read_climate(validate(Climate, keys), files)


def rao_from(keys, files):
    return reading_of(validate(Rao, keys), files)
