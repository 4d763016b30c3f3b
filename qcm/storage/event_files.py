"""The output of generated events as Parquet or HepMC3, to a file or to a stream."""

import bz2
import gzip
import lzma
import os
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from qcm.base.errors import ClosedPipeError, InputError
from qcm.base.events import STANDARD_OUTPUT, Events, Record
from qcm.base.paths import PathLike
from qcm.storage.atomic import atomically
from qcm.storage.hepmc import hepmc_writer
from qcm.storage.store import metadata_of, numeric_array

_HEPMC = (".hepmc", ".hepmc3")
# At their default levels, gzip and xz would take far longer than generating the events.
_COMPRESSORS: dict[str, Callable[[BinaryIO], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 1, file, mtime=0),
    ".bz2": lambda file: bz2.BZ2File(file, "wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb", preset=0),
    **dict.fromkeys((".zst", ".zstd"), lambda file: pa.CompressedOutputStream(file, "zstd")),
}
_OTHER_FORMATS = (
    ".root .hepmc2 .hepevt .lhe .lhef .oscar .oscar2013 .osc .f13 .f14 .f19 .f20 .yoda .pb .proto "
    ".csv .tsv .txt .ascii .json .jsonl .xml .yaml .yml .xlsx .h5 .hdf .hdf5 .npy .npz .pkl "
    ".arrow .feather .zip .tar .tgz .7z .lz4 .lzma .z"
)


@contextmanager
def events_file(path: PathLike, parameters: Mapping[str, Any]) -> Iterator[Record]:
    """Yield a function that writes a batch of events to `path`, in the format that its name says.

    A file appears only if the block succeeds. `parameters` becomes its metadata, and must have the
    number of `events`. For events with momenta it also has the `masses`, by PDG code, and the
    `beams`.
    """
    is_stream = _is_stream(path)
    is_hepmc, compressed = _format_of(path, is_stream)
    if is_hepmc and "masses" not in parameters:
        raise InputError(
            "HepMC3 needs momenta, which only the 'rapidity' fluctuations have; choose those, or "
            "write the events to a .parquet file"
        )
    try:
        with (
            _exit_on_signals(),
            _open_for_writing(path, is_stream) as file,
            compressed(file) as sink,
        ):
            writer = (
                hepmc_writer(sink, parameters)
                if is_hepmc
                else _parquet_writer(sink, path, parameters)
            )
            with writer as append:
                yield (
                    append if is_stream else _with_disk_space_check(append, file, path, parameters)
                )
    except BrokenPipeError:
        raise ClosedPipeError(f"cannot write {path}: its reader has closed the pipe") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _is_stream(path: PathLike) -> bool:
    target = Path(path)
    return str(path) in STANDARD_OUTPUT or target.is_fifo() or target.is_char_device()


def _format_of(path: PathLike, is_stream: bool) -> tuple[bool, Callable[[BinaryIO], Any]]:
    """Return whether `path` stands for HepMC3, and a function that wraps a file to compress it.

    Refuse a name that stands for a format which qcm does not write.
    """
    name = Path(str(path).lower())
    compressor = _COMPRESSORS.get(name.suffix)
    suffix = (name.with_suffix("") if compressor else name).suffix
    is_hepmc = suffix in _HEPMC or (is_stream and suffix != ".parquet")
    if suffix in _OTHER_FORMATS.split() or (compressor and not is_hepmc):
        raise InputError(
            f"cannot write {path}, whose name stands for another format. End it in .parquet, or "
            f"in .hepmc3 with or without {', '.join(_COMPRESSORS)}"
        )
    if is_stream and not is_hepmc:
        raise InputError(
            f"{path} is a pipe or a device, to which only HepMC3 can be written; write Parquet to "
            "an ordinary file"
        )
    return is_hepmc, compressor or nullcontext


@contextmanager
def _open_for_writing(path: PathLike, is_stream: bool) -> Iterator[BinaryIO]:
    with ExitStack() as stack:
        if str(path) in STANDARD_OUTPUT:
            yield stack.enter_context(os.fdopen(os.dup(sys.stdout.fileno()), "wb"))
        else:
            target = Path(path) if is_stream else stack.enter_context(atomically(path))
            yield stack.enter_context(target.open("wb"))


@contextmanager
def _exit_on_signals() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into SystemExit, so that the partial file is removed.

    Slurm ends a job by SIGTERM, which would otherwise leave no time to clean up.
    """

    def end(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    with ExitStack() as stack:
        for number in (signal.SIGTERM, signal.SIGHUP):
            if is_main and signal.getsignal(number) == signal.SIG_DFL:
                stack.callback(signal.signal, number, signal.signal(number, end))
        yield


def _with_disk_space_check(
    append: Record, file: BinaryIO, path: PathLike, parameters: Mapping[str, Any]
) -> Record:
    """Return `append` with a check, after the first batch, that the whole run fits on the disk."""
    free, is_first = shutil.disk_usage(Path(file.name).parent).free, True

    def record(batch: Events) -> None:
        nonlocal is_first
        append(batch)
        if is_first:
            _check_disk_space(path, file.tell() * parameters["events"] / batch.size, free)
        is_first = False

    return record


def _check_disk_space(path: PathLike, needed: float, free: int) -> None:
    if needed > free:
        raise InputError(
            f"{path} would take about {needed / 1e9:,.1f} GB, and its disk has "
            f"{free / 1e9:,.1f} GB free; ask for fewer events, or write to another disk"
        )


@contextmanager
def _parquet_writer(
    file: BinaryIO, path: PathLike, parameters: Mapping[str, Any]
) -> Iterator[Record]:
    with ExitStack() as stack:
        writer = None

        def append(batch: Events) -> None:
            nonlocal writer
            table = _table(batch).replace_schema_metadata(metadata_of(path, "events", parameters))
            # Random reals have no repeats for a dictionary to find.
            whole = [name for name in batch.per_event if name != "centrality"]
            whole += ["pdg.list.element", "status.list.element"]
            options = {"compression": "zstd", "write_page_checksum": True, "use_dictionary": whole}
            writer = writer or stack.enter_context(pq.ParquetWriter(file, table.schema, **options))
            writer.write_table(table)

        yield append


def _table(batch: Events) -> Any:
    """Return a batch as an Arrow table with one row for each event, and its particles as lists."""
    columns = {name: numeric_array(values) for name, values in batch.per_event.items()}
    for name, values in batch.per_particle.items():
        if name == "vt":  # the vertex's time follows from the parent's velocity; only HepMC3 has it
            continue
        flat, ends = numeric_array(values), numeric_array(np.asarray(batch.ends, np.int32))
        kind = pa.list_(pa.field("element", flat.type, False))
        columns[name] = pa.ListArray.from_arrays(ends, flat, kind)
    # Awkward Array would make an option type of every column that may hold nulls.
    schema = pa.schema(pa.field(name, column.type, False) for name, column in columns.items())
    return pa.Table.from_arrays(list(columns.values()), schema=schema)
