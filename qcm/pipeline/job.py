"""What every script shares: its rule's values, checked reading, writing and logging."""

import json
import sys
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from qcm.base.errors import InputError
from qcm.base.wording import CONFIG, worded_for
from qcm.storage.rows import Row, Table, as_row, from_lists
from qcm.storage.store import Stored, read_table, unusable, write_csv, write_table

_Part = TypeVar("_Part")


class Job:
    """A script's view of its Snakemake job, with checked reading and writing of tables.

    `parameters` holds the rule's settings, and those taken over from the previous stage's file.
    They become the metadata of the files that the job writes. `given` returns them in typed form.
    """

    def __init__(self, snakemake: Any) -> None:
        self.input, self.output, self.params = snakemake.input, snakemake.output, snakemake.params
        self.threads: int = snakemake.threads
        self.parameters: dict[str, Any] = dict(self.params.get("settings") or {})

    def given(self, kind: type[Row]) -> Row:
        """Return a row of the type `kind`, from the parameters that are named like its fields."""
        return as_row(self.parameters, kind)

    def each(self, parts: Iterable[_Part]) -> Iterator[_Part]:
        """Yield each part of a job, such as an energy, with `parameters` set for that part.

        The rule's param `each` lists what each part adds to the shared parameters.
        """
        shared = self.parameters
        for part, of_part in zip(parts, self.params.each, strict=True):
            self.parameters = shared | of_part
            yield part

    def note(self, found: NamedTuple) -> None:
        """Add a row's fields to the parameters, so that the later stages get them with the file."""
        self.parameters |= found._asdict()

    def unpacked(self, name: str, kind: type[Row]) -> list[Row]:
        """Return the rows that the rule gave as the param `name`, with ``packed(…)``."""
        return [from_lists(cells, kind) for cells in json.loads(self.params[name])]

    def read(self, path: str, expected: Mapping[str, object] | None = None) -> Stored:
        """Return an input table, unless its parameters differ from the job's or `expected`."""
        stored = read_table(path)
        for key, value in (self.parameters | dict(expected or {})).items():
            if stored.parameters.get(key, value) != value:
                raise unusable(path, f"it was made with another {key} than this run has")
        return stored

    def read_all(self, paths: Iterable[str]) -> Any:
        """Return inputs with the same columns as one DataFrame."""
        import pandas as pd

        frames = [self.read(path).frame() for path in paths]
        return pd.concat([frame for frame in frames if len(frame)] or frames, ignore_index=True)

    def continue_from(self, path: str) -> Stored:
        """Return the previous stage's table, and add its parameters to this job's."""
        stored = self.read(path)
        self.parameters = stored.parameters | self.parameters
        return stored

    def write(self, path: str, kind: str, table: Table, csv: str | None = None) -> None:
        """Write a table as Parquet with the job's parameters, and to the path `csv` if given."""
        write_table(path, kind, table, self.parameters)
        if csv:
            write_csv(csv, table)

    def write_each(self, tables: NamedTuple) -> None:
        """Write each field of `tables` to the output of its name, and to any ``NAME_csv``."""
        for name, table in tables._asdict().items():
            self.write(self.output[name], name, table, self.output.get(f"{name}_csv"))


def run(main: Callable[[Job], None]) -> None:
    """Run a script. Warnings and errors go to the rule's log as well as to the terminal."""
    snakemake = vars(sys.modules["__main__"])["snakemake"]
    with Path(snakemake.log[0]).open("w", encoding="utf-8") as log:

        def report(message: object) -> None:
            for stream in (log, sys.stderr):
                print(message, file=stream, flush=True)

        warnings.showwarning = lambda message, *_, **__: report(f"warning: {message}")
        try:
            with worded_for(CONFIG):
                main(Job(snakemake))
        except InputError as error:
            report(f"error: {error}")
            sys.exit(2)
        except Exception:
            report(traceback.format_exc())
            sys.exit(1)
