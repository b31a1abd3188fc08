"""A hindcast in netCDF, at one point or pooled over its grid."""

import io
import re
import warnings
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, InvalidJobError, unknown
from hullsure.formats._quality_flags import bad_flags, is_flag
from hullsure.formats.account import FileAccount, SkippedRows, unused_numbers
from hullsure.formats.data_files import DataFiles
from hullsure.formats.records import UNUSED_ADVICE, Record, read_record
from hullsure.formats.series import Choices, Series
from hullsure.formats.units import unit_named
from hullsure.formats.wave_names import is_direction, is_height, is_partial
from hullsure.limits import Limit
from hullsure.sea.tracks import great_circle_nm

_HDF5 = b"\x89HDF"
_FAR_NM = 60
# WAVEWATCH III has called the whole sea "wind wave" in the standard names of these.
_OF_THE_WHOLE_SEA = ("hs", "t01", "t02", "t0m1", "dir")
# Of length, speed, pressure, temperature, angle or power: none that a weight could have.
_PHYSICAL_UNIT = re.compile(r"(m|cm|met(er|re)s?|knots?|h?pa|k|kelvin|kg|k?w|rad\w*|deg\w*)\b", re.IGNORECASE)
_SPLITS_THE_SEA = re.compile(r"part|freq|dir|band|system|swell", re.IGNORECASE)


def is_netcdf(content: bytes) -> bool:
    return content.startswith((_HDF5, b"CDF\1", b"CDF\2", b"CDF\5"))


def read_netcdf(
    files: DataFiles, file: str, choices: Choices, position: tuple[float, float] | None
) -> Record:
    content = files.read(file)
    try:
        import h5netcdf  # noqa: F401
        import xarray
    except ImportError:
        raise InvalidJobError("is netCDF; to read it, install Hullsure's `netcdf` extra", file=file) from None
    try:
        if content.startswith(_HDF5):
            _require_contained(content, file)
        engine = "h5netcdf" if content.startswith(_HDF5) else "scipy"
        with (
            warnings.catch_warnings(action="ignore"),
            xarray.open_dataset(io.BytesIO(content), engine=engine, decode_timedelta=False) as dataset,
        ):
            return _read(dataset, file, choices, position, files)
    except (InvalidJobError, FieldError):
        raise
    # The libraries raise almost anything on a damaged file.
    except Exception as error:
        raise InvalidJobError(f"is not netCDF that can be read: {str(error)[:200]}", file=file) from None


def _require_contained(content: bytes, file: str) -> None:
    """HDF5 can point into other files, which a job must not read, and can unpack to a huge size."""
    import h5py

    with h5py.File(io.BytesIO(content)) as root:
        for name in root:
            item = root[name] if isinstance(root.get(name, getlink=True), h5py.HardLink) else None
            if item is None or (isinstance(item, h5py.Dataset) and (item.external or item.is_virtual)):
                raise InvalidJobError(f"keeps {name} outside itself; save it as one file", file=file)
            if isinstance(item, h5py.Dataset) and item.size > Limit.RECORDS.allowed():
                raise InvalidJobError(f"has in {name} {Limit.RECORDS.refusal()}", file=file)


def _description(variable: Any) -> str:
    standard, long = (str(variable.attrs.get(key, "")) for key in ("standard_name", "long_name"))
    if standard == "unknown":
        standard = ""
    # A wind sea's height must not pass for that of the whole sea, so its long name has to bear that out.
    if variable.name in _OF_THE_WHOLE_SEA and not is_partial(long) and (long or variable.name != "hs"):
        standard = standard.replace("wind_wave", "wave")
    return f"{variable.name} {standard or long}".strip()


def _series(variable: Any, file: str) -> Series:
    def load() -> Floats:
        if variable.dtype.kind not in "biuf":
            raise invalid("does not hold numbers", 0)
        return np.array(variable.values, dtype=float).ravel()

    def invalid(problem: str, _: int) -> InvalidJobError:
        return InvalidJobError(problem, file=file, field=str(variable.name))

    attributes = variable.attrs
    unit = str(attributes.get("units", ""))
    codes = attributes.get("flag_values", ())
    return Series(
        str(variable.name),
        _description(variable),
        unit_named(unit) or unit or None,
        load,
        invalid,
        bad_flags(
            list(map(float, re.findall(r"-?\d+", codes) if isinstance(codes, str) else np.ravel(codes))),
            str(attributes.get("flag_meanings", "")),
        ),
        tuple(str(attributes.get("ancillary_variables", "")).replace(",", " ").split()),
    )


def _read(
    dataset: Any, file: str, choices: Choices, position: tuple[float, float] | None, files: DataFiles
) -> Record:
    variables = list(dataset.data_vars.values())
    for name in choices.ignored:
        if name not in dataset.data_vars:
            raise FieldError(unknown("variable", name, map(str, dataset.data_vars)), "ignore_columns")
    wanted = choices.columns.get("wave_height")
    heights = (
        variable
        for variable in variables
        if variable.name not in choices.ignored
        and (variable.name == wanted if wanted else is_height(_description(variable)))
    )
    height = next(heights, None)
    assumptions: list[str] = []
    doubts: list[str] = []
    months: Any = None
    if height is not None:
        time = next(
            (dataset[d] for d in height.dims if dataset[d].dtype.kind == "M" or "time" in str(d).lower()),
            None,
        )
        places = [dimension for dimension in height.dims if time is None or dimension != time.name]
        if parts := [str(d) for d in places if _SPLITS_THE_SEA.match(str(d)) and height.sizes[d] > 1]:
            problem = f"has {height.name} for each {parts[0]}, and a climate needs that of the whole sea"
            raise InvalidJobError(problem, file=file)
        if time is not None and time.dtype.kind == "M":
            months = time.dt.month.broadcast_like(height).transpose(*height.dims)
        variables = [
            variable.broadcast_like(height).transpose(*height.dims)
            for variable in variables
            if set(variable.dims) == set(height.dims)
            or (is_flag(str(variable.name)) and set(variable.dims) < set(height.dims))
        ]
        wet = height.notnull() if time is None else height.notnull().any(time.name)
        if position and places:
            point, distance_nm, where = _nearest(wet, position, file)
            (doubts if distance_nm > _FAR_NM else assumptions).append(where)
            variables = [variable.isel(point) for variable in variables]
            months = None if months is None else months.isel(point)
        elif position:
            files.warn(f"`position` has no effect, since {file} is a record at one place.")
        elif wet.sum() > 1 and time is not None:
            assumptions.append(f"{file}: its {int(wet.sum()):,} points are pooled; `position` picks one.")

    columns = [_series(variable, file) for variable in variables]
    record = read_record(file, columns, choices, files, dated=months is not None)
    if months is not None:
        counted = months.values.ravel()[~np.logical_or.reduce(list(record.left_out.values()))]
        record = record._replace(months=np.unique(counted, return_counts=True)[1].tolist())
    _account(dataset, height, record, [*record.notes, *assumptions, *doubts], choices, file, files)
    return record._replace(assumptions=record.assumptions + assumptions, warnings=record.warnings + doubts)


def _account(
    dataset: Any, height: Any, record: Record, notes: list[str], choices: Choices, file: str, files: DataFiles
) -> None:
    """A row is one time at one point."""
    used = {use.name for use in record.uses.values()}
    unused = {str(name): variable for name, variable in dataset.data_vars.items() if name not in used}
    numeric = [
        name
        for name, variable in unused.items()
        if name not in choices.ignored and _may_matter(variable, record)
    ]
    if numeric:
        files.warn(unused_numbers(file, numeric, UNUSED_ADVICE))
    counts = {reason: int(rows.sum()) for reason, rows in record.left_out.items()}
    counts["other points"] = height.size - len(next(iter(record.left_out.values())))
    files.record(
        FileAccount(
            file,
            "netCDF record of sea states",
            tuple(record.uses.values()),
            tuple(unused),
            height.size - sum(counts.values()),
            tuple(SkippedRows(reason, count) for reason, count in counts.items() if count),
            tuple(notes),
        )
    )


def _may_matter(variable: Any, record: Record) -> bool:
    """Whether an unused variable may be a weight, a flag, or a period or direction that the record lacks.

    One whose unit shows it to be the wind, the swell or the like is only named in the account.
    """
    if variable.dtype.kind not in "iuf" or variable.size < 2:
        return False
    description, unit = _description(variable), str(variable.attrs.get("units", ""))
    uses = [use.used_as for use in record.uses.values()]
    if is_direction(description):
        return not any(use.startswith("direction") for use in uses)
    if unit_named(unit) in ("s", "Hz"):
        return record.climate.states is None and not is_partial(description)
    standard_name = str(variable.attrs.get("standard_name", ""))
    is_known = _PHYSICAL_UNIT.match(unit) or standard_name.startswith(("sea_", "air_"))
    return is_flag(description) or not is_known


def _nearest(wet: Any, position: tuple[float, float], file: str) -> tuple[dict[str, int], float, str]:
    """The nearest point that has waves, its distance in nautical miles, and a sentence that gives both."""
    axes = [
        next((wet[c] for c in wet.coords if str(c).lower().startswith(key)), None) for key in ("lat", "lon")
    ]
    if axes[0] is None or axes[1] is None:
        raise FieldError(f"cannot be used, since {file} has no latitudes and longitudes", "position")
    points = np.column_stack(
        [axis.broadcast_like(wet).transpose(*wet.dims).values.ravel() for axis in axes if axis is not None]
    )
    distances = np.where(
        wet.values.ravel(), great_circle_nm(points.astype(float), np.array([position])), np.inf
    )
    best = int(distances.argmin())
    lat, lon = points[best]
    where = (
        f"{file}: the nearest point with waves is at {lat:.3f}, {lon:.3f}, {distances[best]:.0f} nautical "
        "miles away."
    )
    point = dict(zip(wet.dims, map(int, np.unravel_index(best, wet.shape)), strict=True))
    return point, float(distances[best]), where
