"""Generated events, streamed to Parquet or HepMC3."""

import json
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from qcm import __version__
from qcm.base.errors import InputError
from qcm.base.events import Events
from qcm.base.numerics.precision import Array
from qcm.base.paths import PathLike
from qcm.storage.atomic import atomically
from qcm.storage.store import metadata_of, numeric_array

Record = Callable[[Events], None]
CAVEAT = "Decays have no kinematics, and energy and momentum are not conserved."


@contextmanager
def events_file(path: PathLike, parameters: Mapping[str, Any]) -> Iterator[Record]:
    """Yield a function that appends a batch. The file appears when all are written.

    `parameters` has the number of `events`. With momenta it also has the `masses`, by PDG code.
    """
    is_hepmc = Path(path).suffix.lower() in (".hepmc3", ".hepmc")
    if is_hepmc and "masses" not in parameters:
        raise InputError("HepMC3 needs momenta, which only the 'rapidity' fluctuations have")
    writer = _hepmc if is_hepmc else _parquet
    try:
        with atomically(path) as partial, partial.open("wb") as file:
            free, is_first = shutil.disk_usage(partial.parent).free, True

            def record(batch: Events) -> None:
                nonlocal is_first
                append(batch)
                if is_first:
                    _check_room(path, file.tell() * parameters["events"] / batch.size, free)
                is_first = False

            with writer(file, path, parameters) as append:
                yield record
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _check_room(path: PathLike, needed: float, free: int) -> None:
    if needed > free:
        raise InputError(
            f"{path} would take about {needed / 1e9:,.1f} GB, and its disk has "
            f"{free / 1e9:,.1f} GB free; ask for fewer events, or write to another disk"
        )


@contextmanager
def _parquet(file: BinaryIO, path: PathLike, parameters: Mapping[str, Any]) -> Iterator[Record]:
    with ExitStack() as stack:
        writer = None

        def append(batch: Events) -> None:
            nonlocal writer
            table = _table(batch).replace_schema_metadata(metadata_of(path, "events", parameters))
            # Random reals have no repeats for a dictionary to find.
            whole = [*batch.per_event, "pdg.list.element"]
            options = {"compression": "zstd", "write_page_checksum": True, "use_dictionary": whole}
            writer = writer or stack.enter_context(pq.ParquetWriter(file, table.schema, **options))
            writer.write_table(table)

        yield append


def _table(batch: Events) -> Any:
    columns = {name: numeric_array(values) for name, values in batch.per_event.items()}
    for name, values in batch.per_particle.items():
        flat, ends = numeric_array(values), numeric_array(np.asarray(batch.ends, np.int32))
        kind = pa.list_(pa.field("element", flat.type, False))
        columns[name] = pa.ListArray.from_arrays(ends, flat, kind)
    # Awkward Array would make an option type of every column that may hold nulls.
    schema = pa.schema(pa.field(name, column.type, False) for name, column in columns.items())
    return pa.Table.from_arrays(list(columns.values()), schema=schema)


@contextmanager
def _hepmc(file: BinaryIO, _: PathLike, parameters: Mapping[str, Any]) -> Iterator[Record]:
    try:
        import pyhepmc
    except ImportError:
        raise InputError("HepMC3 files need pyhepmc: pip install pyhepmc") from None
    run = pyhepmc.GenRunInfo()
    run.tools = [("qcm", __version__, CAVEAT)]
    run.weight_names = ["Default"]
    run.attributes["settings"] = json.dumps(parameters, sort_keys=True)
    masses, number = {int(code): mass for code, mass in parameters["masses"].items()}, 0

    def append(batch: Events) -> None:
        nonlocal number
        assert batch.ends is not None
        columns = _four_momenta(batch.per_particle, masses)
        for n_part, (start, end) in zip(
            batch.per_event["n_part"], pairwise(batch.ends), strict=True
        ):
            event = pyhepmc.GenEvent()
            event.from_hepevt(number, *(column[start:end] for column in columns))
            event.run_info, event.weights = run, [1.0]
            event.attributes["n_part"] = int(n_part)
            writer.write(event)
            number += 1

    with pyhepmc.open(file, "w") as writer:
        yield append


def _four_momenta(particles: Mapping[str, Array], masses: Mapping[int, float]) -> tuple[Array, ...]:
    """HEPEVT's columns: px, py, pz, E, m, the code, and the status of a final particle."""
    codes, pt, y, phi = (particles[name] for name in ("pdg", "pt", "y", "phi"))
    distinct, which = np.unique(codes, return_inverse=True)
    mass = np.array([masses[code] for code in distinct.tolist()])[which]
    transverse = np.hypot(pt, mass)
    momentum = pt * np.cos(phi), pt * np.sin(phi), transverse * np.sinh(y), transverse * np.cosh(y)
    return *momentum, mass, codes, np.ones_like(codes)
