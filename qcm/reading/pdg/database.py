"""The connection to PDG's database, and the form of the tables that are made from it."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from qcm.base.errors import InputError

SMALLEST_FRACTION = 1e-3


@contextmanager
def connected() -> Iterator[Any]:
    """Open PDG's database for the length of a `with` block, and yield its API."""
    try:
        import pdg
    except ImportError:
        raise InputError("this needs the pdg package: pip install pdg") from None
    api = pdg.connect()
    try:
        yield api
    finally:
        api.engine.dispose()


def credit(api: Any, command: str) -> str:
    """Return the comment lines that head a table: PDG's citation, its licence and `command`."""
    citation = api.citation.replace("<i>", "").replace("</i>", "")
    return (
        f"# Branching fractions from {citation},\n"
        f"# licensed {api.license}, split by isospin and rescaled to sum to one.\n"
        f"# Antiparticles decay to the conjugate channels. Rebuild with: {command}\n"
    )


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
