"""The library's readers of files, which `hullsure` exports."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from hullsure.arguments import faults_of_arguments
from hullsure.formats import rao_keys
from hullsure.formats.data_files import DataFiles, DecimalMark
from hullsure.formats.data_frames import FrameTables
from hullsure.formats.document import Document
from hullsure.formats.rao_parts import FrequencyUnit
from hullsure.formats.validation import validate
from hullsure.notes import Notes
from hullsure.sea.rao import Rao, rao_of
from hullsure.sea.sources import Source, Term

if TYPE_CHECKING:
    from pandas import DataFrame


def read_rao(
    file: "str | os.PathLike[str] | DataFrame",
    *,
    quantity: str | int | None = None,
    x_m: float | None = None,
    length_scale_m: float | None = None,
    frequency_unit: FrequencyUnit | None = None,
    unit: str | None = None,
    head_sea_deg: float | None = None,
    starboard_sea_deg: float | None = None,
    heading_deg: float | None = None,
    phases: Literal["lead", "lag"] | None = None,
    speed_knots: float | None = None,
    factor: float | None = None,
    gives: str | None = None,
    decimal_mark: DecimalMark | None = None,
) -> Rao:
    """Read a transfer function from a file of HydroStar, WAMIT, AQWA or PDSTRIP, or from a table.

    The options are those of a job's `rao`. One that the file needs and lacks is an error, and so is one that
    it has no use for. A file with only one side of the ship is mirrored.

    Args:
        file: The path of the file, as "ship.xlsx#Bending" for a sheet; or a pandas DataFrame.
        quantity: Which response to take from a file with several, such as "heave" or "vertical_bending".
        x_m: For PDSTRIP, the place of the cut in m. By default it is the middle one.
        length_scale_m: For WAMIT's rotations, its ULEN in m.
        frequency_unit: "rad/s", "hz", or "s" for periods, if the file does not say.
        unit: That of the response in the file, such as "kNm". A table needs it.
        head_sea_deg: The table's angle for head seas, in degrees. A table needs it.
        starboard_sea_deg: The table's angle for waves from starboard, in degrees. By default it is 90.
        heading_deg: The angle in degrees of a table that has one heading and no column for it.
        phases: Whether a table's phases "lead" or "lag". They do not change the statistics of one response.
        speed_knots: The ship's speed in knots, if the file does not say. By default the ship is at rest.
        factor: A number to multiply the response by.
        gives: The unit of the response after `factor`.
        decimal_mark: "point" or "comma", for a table that does not show what a number such as 1,234 means.

    Returns:
        The transfer function, with the `assumptions` and `warnings` of its reading. Moments are in kN·m,
        forces in kN, stresses in MPa and angles in degrees, each per metre of wave amplitude.

    Raises:
        InvalidJobError: The file cannot be read, or an option is wrong. It names the line or the option.
    """
    frames = FrameTables()
    options: dict[str, object] = {
        "file": os.fspath(file) if isinstance(file, os.PathLike) else file,
        "quantity": quantity,
        "x_m": x_m,
        "length_scale_m": length_scale_m,
        "frequency_unit": frequency_unit,
        "unit": unit,
        "head_sea_deg": head_sea_deg,
        "starboard_sea_deg": starboard_sea_deg,
        "heading_deg": heading_deg,
        "phases": phases,
        "speed_knots": speed_knots,
        "factor": factor,
        "gives": gives,
    }
    with frames.naming_rows(), faults_of_arguments():
        options["file"] = frames.replaced(options["file"], ("rao",))
        files = DataFiles(Path(), frames.files)
        files.follow({"decimal_mark": decimal_mark})
        reading = rao_keys.read_by_keys(validate(rao_keys.Rao, Document.from_python(options).data), files)
        source = Source.of_term(Term.of_speeds(reading.functions))
    return rao_of(source, Notes(warnings=list(files.warnings)).add(reading))
