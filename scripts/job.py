"""What every script shares: its rule's values, checked reading, writing and logging."""

import json
import sys
import traceback
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qcm.errors import InputError
from qcm.files.store import Columns, Record, Stored, as_columns, read_table, unusable, write_table


class Job:
    """`parameters` are the rule's own settings and those that its input files were made with."""

    def __init__(self, snakemake: Any) -> None:
        self.input, self.output, self.params = snakemake.input, snakemake.output, snakemake.params
        self.parameters: dict[str, Any] = dict(self.params.get("settings") or {})

    def measurements(self) -> list[Record]:
        return list(json.loads(self.params.data))

    def read(self, path: str, expected: Record | None = None) -> Stored:
        """An input, which must have been made with the settings that this job knows of."""
        stored = read_table(path)
        for key, value in (self.parameters | (expected or {})).items():
            if stored.parameters.get(key, value) != value:
                raise unusable(path, f"it was made with another {key} than this run has")
        return stored

    def continue_from(self, path: str) -> Stored:
        """The previous stage's file. Its parameters become this job's too."""
        stored = self.read(path)
        self.parameters = stored.parameters | self.parameters
        return stored

    def write(self, path: str, kind: str, table: Columns | Sequence[Record]) -> None:
        columns = as_columns(table) if isinstance(table, Sequence) else table
        write_table(path, kind, columns, self.parameters)


def run(main: Callable[[Job], None]) -> None:
    """Run a script. Warnings and errors go to the rule's log as well as to the terminal."""
    snakemake = vars(sys.modules["__main__"])["snakemake"]
    with Path(snakemake.log[0]).open("w", encoding="utf-8") as log:

        def report(message: object) -> None:
            for stream in (log, sys.stderr):
                print(message, file=stream, flush=True)

        warnings.showwarning = lambda message, *_, **__: report(f"warning: {message}")
        try:
            main(Job(snakemake))
        except InputError as error:
            report(f"error: {error}")
            sys.exit(2)
        except Exception:
            report(traceback.format_exc())
            sys.exit(1)
