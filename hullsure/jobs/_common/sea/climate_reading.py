"""From the climate that a job names to its statistics."""

from hullsure.errors import InvalidJobError
from hullsure.formats.cells import split_rows
from hullsure.formats.data_files import DataFiles
from hullsure.formats.netcdf import is_netcdf, read_netcdf
from hullsure.formats.record_table import find_record, read_record_table
from hullsure.formats.records import Record
from hullsure.formats.scatter import read_scatter
from hullsure.formats.scatter_layout import find_bare_scatter, find_scatter
from hullsure.formats.schema import refuse_given
from hullsure.formats.series import Choices
from hullsure.jobs._common.preparing import once_per_part
from hullsure.jobs._common.sea.climate import KEYS_OF_RECORDS, KEYS_OF_TABLES, Climate, PreparedClimate
from hullsure.notes import Notes
from hullsure.sea.climates import ClimateStatistics, Observed

# With fewer, months differ by chance.
_RECORDS_TO_COMPARE = 240


def read_climate(climate: Climate, files: DataFiles) -> PreparedClimate:
    """The statistics of a climate, whether it is built in, written out or in a file."""

    def build() -> PreparedClimate:
        if climate.file is None:
            return climate.completed(*climate.without_a_file())
        key = "climate", climate.model_dump_json()
        return climate.completed(*files.once(key, lambda: _read(climate, files)))

    return once_per_part(climate, files, build)


def _read(climate: Climate, files: DataFiles) -> tuple[ClimateStatistics, Notes]:
    """The statistics in a netCDF file, a record of sea states or a scatter table, whichever the file is."""
    file = climate.file or ""
    columns: dict[str, str] = {str(key): name for key, name in (climate.columns or {}).items()}
    choices = Choices(
        climate.period,
        climate.direction,
        columns,
        climate.missing or (),
        climate.height_unit,
        climate.ignore_columns or (),
    )
    if is_netcdf(files.read(file, "file")):
        refuse_given(climate, "is for a scatter table", *KEYS_OF_TABLES)
        position = climate.position and (climate.position.lat, climate.position.lon)
        return _from_record(read_netcdf(files, file, choices, position or None), file)
    grid = split_rows(files, file, "file", spaces=True)
    scatter = find_scatter(grid)
    if not scatter and (sheet := find_record(grid, choices)):
        refuse_given(
            climate, f"has no use for {file}, which is a record at one place", *KEYS_OF_TABLES, "position"
        )
        return _from_record(read_record_table(sheet, choices), file)
    if not (scatter := scatter or find_bare_scatter(grid)):
        raise InvalidJobError(
            "is neither a scatter table, with a label such as Hs/Tz in its corner, nor a record with a "
            "column of significant wave heights; `columns` can name that column",
            file=file,
        )
    refuse_given(climate, f"is for a record of sea states, and {file} is a scatter table", *KEYS_OF_RECORDS)
    table = read_scatter(
        scatter, period=climate.period, classes=climate.classes, side=climate.rows, unit=climate.height_unit
    )
    periods = table.states.periods_s if table.states else ()
    if table.observed_to_m > 40 or not all(0.1 <= period <= 60 for period in periods):
        raise InvalidJobError("has classes that are not metres and seconds of any sea", file=file)
    return table, Notes(
        [] if climate.classes else [f"A bare number in the margins of {file} is a class's midpoint."]
    )


def _from_record(record: Record, file: str) -> tuple[Observed, Notes]:
    """The climate of a record, with a warning if it does not cover the seasons evenly."""
    notes = Notes().add(record)
    months = record.months
    if months and len(months) < 12:
        notes.warn(f"{file} covers only {len(months)} of the 12 months, and so is not the climate of a year.")
    elif sum(months) >= _RECORDS_TO_COMPARE and 2 * min(months) < sum(months) / 12:
        notes.warn(
            f"{file} has {min(months):,} records in one month of the year and {max(months):,} in another. "
            "All count alike, so its seasons are out of proportion."
        )
    return record.climate, notes
