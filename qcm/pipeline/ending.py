"""The last lines of a run: what it found, its warnings, and where to look."""

import sys
import textwrap
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

WARNING = "qcm: warning: "
_MOST_LINES, _WIDTH = 14, 100
_CLOCK_SLACK = 0.05  # seconds by which a file's date may lag


class Ending:
    """Made when the run starts."""

    def __init__(self, results: Path) -> None:
        self._results, self._start = results, time.time() - _CLOCK_SLACK
        self.warnings: list[str] = []

    def warn(self, text: str) -> None:
        """For what is noticed before any job has a log."""
        self.warnings.append(text)
        print(WARNING + text, file=sys.stderr)

    @staticmethod
    def show(lines: Sequence[str]) -> None:
        print("", *lines, sep="\n", file=sys.stderr, flush=True)

    def after_success(self) -> list[str]:
        page, summary = self._results / "index.html", self._results / "summary.txt"
        shown = [*self._results.glob("*.parquet"), *self._results.glob("bes2/*.parquet")]
        if (
            page.is_file()
            and summary.is_file()
            and max(map(_date, shown), default=0) <= _date(page)
        ):
            found, last = summary.read_text(encoding="utf-8").splitlines(), f"Open {page}"
        else:
            found, last = self._without_page()
        lines = _wrapped(found)
        return [*lines, *self._warning_lines(_MOST_LINES - len(lines) - 1), last]

    def _without_page(self) -> tuple[list[str], str]:
        """Only what this run wrote is known to have its settings."""
        from qcm.storage.store import read_result
        from qcm.studies.findings import kurtosis

        table = self._results / "net_proton.parquet"
        found = kurtosis(read_result(table)) if self._new([table]) else []
        files = self._new(sorted(self._results.rglob("*.csv"), key=lambda path: len(path.parts)))
        more = f" and {len(files) - 3} more" * (len(files) > 3)
        return found, f"See {', '.join(map(str, files[:3])) or self._results}{more}"

    def _warning_lines(self, room: int) -> list[str]:
        """A log stays as long as its job's results do, and so do its warnings."""
        places = dict.fromkeys(self.warnings, "")
        for log in self._logs():
            for line in _lines(log):
                if line.startswith("warning: "):
                    places.setdefault(line.removeprefix("warning: "), f" ({log})")
        lines = [f"Warning: {textwrap.shorten(text, 160)}{place}" for text, place in places.items()]
        if len(lines) > room:
            hidden = len(lines) - room + 1
            lines[room - 1 :] = [f"… and {hidden} more warnings, in {self._results / 'logs'}"]
        return lines or ["No warnings."]

    def after_failure(self, full_log: object, printed: Sequence[str] = ()) -> list[str]:
        """`printed` is Snakemake's output, which has the cause if no job's log does."""
        failures = []
        for log in self._new(self._logs()):
            lines = _lines(log)
            if errors := [line for line in lines if line.startswith(("error: ", "Traceback"))]:
                cause = lines[-1] if errors[0].startswith("Traceback") else errors[0]
                failures += [*_wrapped([cause.removeprefix("error: ")])[:4], f"  Log: {log}"]
                if len(failures) > _MOST_LINES // 2:
                    break
        if not failures:
            causes = [n for n, line in enumerate(printed) if "error" in line.lower()]
            own = [line for line in printed[causes[0] if causes else -8 :] if line.strip()]
            failures = [textwrap.shorten(line, 300) for line in own[:8]]
        logs = full_log if isinstance(full_log, list | tuple) else [full_log]
        return ["The run failed.", *failures, f"Snakemake's log: {', '.join(map(str, logs))}"]

    def _logs(self) -> list[Path]:
        return sorted(self._results.glob("**/logs/**/*.log"))

    def _new(self, paths: Iterable[Path]) -> list[Path]:
        return [path for path in paths if path.is_file() and _date(path) >= self._start]


def _date(path: Path) -> float:
    return path.stat().st_mtime


def _lines(log: Path) -> list[str]:
    return log.read_text(encoding="utf-8", errors="replace").strip().splitlines()


def _wrapped(sentences: Sequence[str]) -> list[str]:
    return [
        line
        for text in sentences
        for line in textwrap.wrap(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    ]
