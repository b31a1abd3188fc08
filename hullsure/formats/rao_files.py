"""Read a transfer function from any file that holds one. The content says which program wrote it."""

from hullsure.errors import InvalidJobError
from hullsure.formats._aqwa import is_aqwa, read_aqwa
from hullsure.formats._hydrostar import is_hydrostar, read_hydrostar
from hullsure.formats._pdstrip import is_pdstrip, read_pdstrip
from hullsure.formats._rao_table import read_rao_table
from hullsure.formats._wamit import is_wamit, read_wamit
from hullsure.formats._workbook import is_workbook
from hullsure.formats.data_files import DataFiles
from hullsure.formats.netcdf import is_netcdf
from hullsure.formats.rao_parts import Reading, Settings
from hullsure.sea.transfer_grid import with_both_sides

_LISTINGS = (
    (is_hydrostar, read_hydrostar),
    (is_pdstrip, read_pdstrip),
    (is_aqwa, read_aqwa),
    (is_wamit, read_wamit),
)
_READ = "Transfer functions are read from HydroStar, WAMIT, AQWA, PDSTRIP and CSV files"


def read_rao(files: DataFiles, file: str, settings: Settings, *, rescaled: bool = False) -> Reading:
    """One that has only one side of the ship is mirrored. `rescaled` says that the job has a `factor`."""
    if is_netcdf(content := files.read(file, "file")):
        raise InvalidJobError(
            f"is netCDF, as Capytaine writes its coefficients and forces. {_READ}", file=file
        )
    text = "" if is_workbook(content) else files.text(file, "file", advice=f". {_READ}")
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    if "OrcaFlex" in text[:2000]:
        raise InvalidJobError(f"is an OrcaFlex model. {_READ}", file=file)
    reader = next((reader for recognises, reader in _LISTINGS if recognises(text)), None)
    reading = (
        reader(text, file, settings) if reader else read_rao_table(files, file, settings, rescaled=rescaled)
    )
    if reading is None:
        columns = (
            "A table needs a header with frequency, heading and amplitude, or with frequency and the headings"
        )
        raise InvalidJobError(f"is in no known format. {_READ}. {columns}", file=file)
    if reading.account:
        files.record(reading.account)
    functions, mirroring = with_both_sides(file, reading.functions)
    if not mirroring:
        return reading
    return Reading(functions, [*reading.assumptions, *mirroring], reading.warnings, is_mirrored=True)
