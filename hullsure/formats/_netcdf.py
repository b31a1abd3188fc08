"""A hindcast in netCDF, at one point or pooled over its grid."""

import io
import warnings
from typing import Any

import numpy as np

from hullsure._arrays import Floats
from hullsure._errors import FieldError, InvalidJobError
from hullsure._limits import Limit
from hullsure.formats._records import Choices, Record, Series, read_record
from hullsure.formats._wave_names import is_height
from hullsure.sea._tracks import great_circle_nm

_HDF5 = b"\x89HDF"
_FAR_NM = 60


def is_netcdf(content: bytes) -> bool:
    return content.startswith((_HDF5, b"CDF\1", b"CDF\2", b"CDF\5"))


def read_netcdf(content: bytes, file: str, choices: Choices, position: tuple[float, float] | None) -> Record:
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
            return _read(dataset, file, choices, position)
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
    said = variable.attrs.get("standard_name") or variable.attrs.get("long_name", "")
    return f"{variable.name} {said} {variable.attrs.get('units', '')}".replace("wind waves and swell", "")


def _read(dataset: Any, file: str, choices: Choices, position: tuple[float, float] | None) -> Record:
    variables = list(dataset.data_vars.values())
    wanted = choices.columns.get("wave_height")
    height = next(
        (v for v in variables if (v.name == wanted if wanted else is_height(_description(v)))), None
    )
    notes: tuple[list[str], list[str]] = [], []
    months = None
    if height is not None:
        time = next(
            (dataset[d] for d in height.dims if dataset[d].dtype.kind == "M" or "time" in str(d)), None
        )
        places = [dimension for dimension in height.dims if time is None or dimension != time.name]
        if time is not None and time.dtype.kind == "M":
            months = len(np.unique(time.dt.month))
        variables = [each.transpose(*height.dims) for each in variables if set(each.dims) == set(height.dims)]
        wet = height.notnull() if time is None else height.notnull().any(time.name)
        if position and places:
            point = _nearest(wet, position, file, notes)
            variables = [each.isel(point) for each in variables]
        elif wet.sum() > 1 and time is not None:
            notes[0].append(f"{file}: its {int(wet.sum()):,} points are pooled; `position` picks one.")

    def series(variable: Any) -> Series:
        def load() -> Floats:
            return np.array(variable.values, dtype=float).ravel()

        name = str(variable.name)
        return Series(
            name, _description(variable), load, lambda text, _: InvalidJobError(text, file=file, field=name)
        )

    record = read_record(file, list(map(series, variables)), months, choices)
    return record._replace(assumptions=record.assumptions + notes[0], warnings=record.warnings + notes[1])


def _nearest(
    wet: Any, position: tuple[float, float], file: str, notes: tuple[list[str], list[str]]
) -> dict[str, int]:
    axes = [
        next((wet[c] for c in wet.coords if str(c).lower().startswith(key)), None) for key in ("lat", "lon")
    ]
    if axes[0] is None or axes[1] is None:
        raise FieldError(f"cannot be used, since {file} has no latitudes and longitudes", "position")
    points = np.column_stack(
        [each.broadcast_like(wet).transpose(*wet.dims).values.ravel() for each in axes if each is not None]
    )
    distances = np.where(
        wet.values.ravel(), great_circle_nm(points.astype(float), np.array([position])), np.inf
    )
    best = int(distances.argmin())
    lat, lon = points[best]
    notes[int(distances[best] > _FAR_NM)].append(
        f"{file}: the nearest point with waves is at {lat:.3f}, {lon:.3f}, {distances[best]:.0f} nautical "
        "miles away."
    )
    return dict(zip(wet.dims, map(int, np.unravel_index(best, wet.shape)), strict=True))
