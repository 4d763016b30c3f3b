"""What the reader assumed or left out, to be told once."""

import shlex
from collections import defaultdict
from collections.abc import Iterable

from qcm.base.errors import InputWarning, quoted, warn
from qcm.base.paths import PathLike


def check_command(path: PathLike, kind: str, options: str = "") -> str:
    return f"`{f'qcm check {shlex.quote(str(path))} --as {kind} {options}'.strip()}`"


class Notes:
    def __init__(self, origin: str) -> None:
        self.origin = origin
        self._texts: dict[str, None] = {}
        self.unread: dict[str, str] = {}  # clauses, each with what would settle it

    def add(self, text: str) -> None:
        self._texts[text] = None

    def leave_out(self, rows: Iterable[tuple[int, str]]) -> None:
        """Note these lines, each with its reason, in one sentence for each reason."""
        by_reason = defaultdict(list)
        for line, reason in rows:
            by_reason[reason].append(line)
        for reason, (first, *others) in by_reason.items():
            more = f", with {len(others)} more like it" if others else ""
            self.add(f"line {first} is left out{more}: {reason}")

    def warn(self, kind: str | None) -> None:
        """`kind` is for `qcm check`, and None if the table is no file."""
        if clauses := [quoted(text, 120) + remedy for text, remedy in self.unread.items()]:
            self.add(f"this text is not understood, and sets nothing: {'; '.join(clauses[:8])}")
        hint = f" ({check_command(self.origin, kind)} shows how it is read)" if kind else ""
        for number, text in enumerate(self._texts, start=1):
            ending = hint if number == len(self._texts) else ""
            warn(f"{self.origin}: {text}{ending}", InputWarning)
