"""The warnings about a table: what the reader assumed, ignored or left out."""

import shlex
from collections import defaultdict
from collections.abc import Iterable

from qcm.base.errors import InputWarning, quoted, warn
from qcm.base.paths import PathLike


def check_command(path: PathLike, kind: str, options: str = "") -> str:
    """Return the ``qcm check`` command for a table, in backticks for a message."""
    return f"`{f'qcm check {shlex.quote(str(path))} --as {kind} {options}'.strip()}`"


class Notes:
    """A collection of the warnings about one table, in which each text is kept only once."""

    def __init__(self, origin: str) -> None:
        self.origin = origin
        self._texts: dict[str, None] = {}
        self.unread: dict[str, str] = {}  # clauses that are not understood, each with any hint

    def add(self, text: str) -> None:
        self._texts[text] = None

    def leave_out(self, rows: Iterable[tuple[int, str]]) -> None:
        """Note the rows that are left out, given as (line, reason), in one note for each reason."""
        by_reason = defaultdict(list)
        for line, reason in rows:
            by_reason[reason].append(line)
        for reason, (first, *others) in by_reason.items():
            more = f", with {len(others)} more like it" if others else ""
            self.add(f"line {first} is left out{more}: {reason}")

    def warn(self, kind: str | None) -> None:
        """Issue each note as a warning. The last one shows the ``qcm check`` command for `kind`.

        `kind` is None if the table is no file, and then no command is shown.
        """
        if clauses := [quoted(text, 120) + remedy for text, remedy in self.unread.items()]:
            self.add(f"this text is not understood, and sets nothing: {'; '.join(clauses[:8])}")
        hint = f" ({check_command(self.origin, kind)} shows how it is read)" if kind else ""
        for number, text in enumerate(self._texts, start=1):
            ending = hint if number == len(self._texts) else ""
            warn(f"{self.origin}: {text}{ending}", InputWarning)
