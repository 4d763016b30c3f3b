"""Results as Parquet files, whose metadata say what they are and how they were made, and as CSV."""

import csv
import io
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from qcm import __version__
from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array
from qcm.base.paths import PathLike
from qcm.storage.atomic import atomically, write_text
from qcm.storage.rows import Columns, Row, Table, as_columns, as_frame, as_rows

FORMAT_VERSION = 1
_METADATA_KEY = b"qcm"


class _UnusableError(InputError):
    cause = ""


class Stored(NamedTuple):
    """A table that was read from a file, and the parameters that it was made with."""

    columns: dict[str, list[Any]]
    parameters: dict[str, Any]

    def rows(self, kind: type[Row]) -> list[Row]:
        return as_rows(self.columns, kind)

    def frame(self) -> Any:
        return as_frame(self.columns)


def write_table(path: PathLike, kind: str, content: Table, parameters: Mapping[str, Any]) -> None:
    """Write a table as Parquet, with its `kind` and `parameters` in the metadata."""
    table = _table(as_columns(content)).replace_schema_metadata(metadata_of(path, kind, parameters))
    with atomically(path) as partial, partial.open("wb") as file:
        pq.write_table(table, file, compression="zstd", write_page_checksum=True)


def write_frame(path: PathLike, kind: str, frame: Any, parameters: Mapping[str, Any]) -> None:
    """Write a DataFrame whose cells may be empty, as CSV or as Parquet by the file's name."""
    with atomically(path) as partial:
        if Path(path).suffix.lower() == ".csv":
            frame.to_csv(partial, index=False)
            return
        table = pa.Table.from_pandas(frame, preserve_index=False)
        table = table.replace_schema_metadata(metadata_of(path, kind, parameters))
        pq.write_table(table, partial, compression="zstd", write_page_checksum=True)


def read_table(path: PathLike) -> Stored:
    """Return a table that the workflow wrote, or refuse one that is damaged or was moved."""
    table, metadata = read_in_place(path)
    return Stored(table.to_pydict(), metadata["parameters"])


def read_result(path: PathLike) -> Any:
    """Return any Parquet file that qcm wrote as a `pandas.DataFrame`.

    Its ``attrs`` hold ``format``, ``kind``, ``qcm_version`` and ``parameters``.
    """
    try:
        table, metadata = _read(path)
    except _UnusableError as error:
        is_csv = Path(path).suffix.lower() == ".csv"
        advice = " It reads only Parquet; open a CSV file with pandas.read_csv." if is_csv else ""
        raise InputError(f"read_result cannot open {path}: {error.cause}.{advice}") from None
    frame = table.to_pandas()
    frame.attrs = metadata
    return frame


def read_in_place(path: PathLike) -> tuple[Any, dict[str, Any]]:
    """Return the Arrow table and the metadata of a file that the workflow wrote.

    Refuse a file that is damaged, or that was written under another name and copied here.
    """
    table, metadata = _read(path)
    if metadata["name"] != _name_below_results(path):
        raise unusable(path, f"it was written as {metadata['name']}, and then copied or renamed")
    return table, metadata


def unusable(path: PathLike, cause: str) -> InputError:
    """Return the error for a result file that has to be deleted and built again."""
    error = _UnusableError(
        f"{path} cannot be used: {cause}. Delete it and run again to rebuild it."
    )
    error.cause = cause
    return error


def write_csv(path: PathLike, table: Table) -> None:
    """Write a table as CSV, with ``nan`` for what is undefined or unknown."""
    columns, text = as_columns(table), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_csv_cell, row) for row in zip(*columns.values(), strict=True))
    write_text(path, text.getvalue())


def _csv_cell(value: Any) -> Any:
    # A spreadsheet would run such text as a formula.
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return math.nan if value is None else value


def _read(path: PathLike) -> tuple[Any, dict[str, Any]]:
    if not Path(path).is_file():
        raise InputError(f"there is no file {path}")
    try:
        # An Arrow thread that still holds a Python file can abort the process as it exits.
        with pa.OSFile(str(path)) as file:
            parquet = pq.ParquetFile(file, pre_buffer=False, page_checksum_verification=True)
            table = parquet.read(use_threads=False)
    except (pa.ArrowException, OSError, ValueError):
        raise unusable(path, "it is truncated, damaged or not Parquet") from None
    try:
        metadata = json.loads(table.schema.metadata[_METADATA_KEY])
        newer = metadata["format"] > FORMAT_VERSION
    except (TypeError, KeyError, ValueError):
        raise unusable(path, "qcm did not write it") from None
    if newer:
        raise InputError(
            f"{path} has format version {metadata['format']}, and this qcm reads up to "
            f"{FORMAT_VERSION}. Upgrade qcm."
        )
    return table, metadata


def _name_below_results(path: PathLike) -> str:
    """Return the path below the results folder, which stays the same when that folder moves.

    For a file outside any such folder, it is the file's name.
    """
    parts = Path(path).parts
    starts = [n + 1 for n, part in enumerate(parts) if part == "results"]
    return "/".join(parts[max(starts, default=-1) :])


def metadata_of(path: PathLike, kind: str, parameters: Mapping[str, Any]) -> dict[bytes, str]:
    content = {"format": FORMAT_VERSION, "kind": kind, "name": _name_below_results(path)}
    content |= {"qcm_version": __version__, "parameters": parameters}
    return {_METADATA_KEY: json.dumps(content, sort_keys=True)}


def _table(columns: Columns) -> Any:
    return pa.Table.from_arrays([_array(values) for values in columns.values()], list(columns))


def _array(values: Any) -> Any:
    """Return a column as an Arrow array of text, booleans, integers or floats.

    It is built from buffers, because `pyarrow.array` imports pandas and so doubles a job's time.
    """
    if len(values) and isinstance(values[0], str):
        encoded = [value.encode() for value in values]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        kind, buffers = pa.string(), [offsets, b"".join(encoded)]
    elif np.asarray(values).dtype == bool:
        kind, buffers = pa.bool_(), [np.packbits(values, bitorder="little")]
    else:
        is_whole = np.asarray(values).dtype.kind == "i"
        return numeric_array(np.asarray(values, np.int64 if is_whole else np.float64))
    return pa.Array.from_buffers(kind, len(values), [None, *map(pa.py_buffer, buffers)])


def numeric_array(values: Array) -> Any:
    """Return a NumPy array as an Arrow array of the same type, without importing pandas."""
    packed = np.packbits(values, bitorder="little") if values.dtype == bool else values
    buffers = [None, pa.py_buffer(np.ascontiguousarray(packed))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)
