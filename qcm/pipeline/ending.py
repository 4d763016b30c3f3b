"""The last lines of a run: what it found, its warnings, and where to look."""

import os
import sys
import textwrap
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

COPY = "QCM_ENDING"  # an environment variable that names a file which gets the lines too
_MOST_LINES, _WIDTH = 14, 100
_CLOCK_SLACK = 0.05  # seconds by which a file's date may lag


class Ending:
    """The closing lines of one run. Make it when the run starts, so that it can tell older logs."""

    def __init__(self, results: Path) -> None:
        self._results, self._start = results, time.time() - _CLOCK_SLACK
        self._warnings: list[str] = []

    def warn(self, text: str) -> None:
        """Print a warning from before any job has a log, and keep it for the closing lines."""
        self._warnings.append(text)
        print(f"qcm: warning: {text}", file=sys.stderr)

    @staticmethod
    def show(lines: Sequence[str]) -> None:
        print("", *lines, sep="\n", file=sys.stderr, flush=True)
        if copy := os.environ.get(COPY):
            Path(copy).write_text("\n".join(lines), encoding="utf-8")

    def after_success(self, files: Iterable[str]) -> list[str]:
        """Return the closing lines of a successful run: findings, warnings and what to open.

        `files` are the outputs and logs of all jobs behind the targets, whether they ran or were up
        to date.
        """
        # By now Snakemake may have left its working folder.
        named = {self._results.parent / name for name in files}
        paths = sorted(filter(Path.is_file, named), key=lambda path: (len(path.parts), path))
        page, table = self._results / "index.html", self._results / "net_proton.parquet"
        if page in paths:
            findings, last = _lines(self._results / "summary.txt"), f"Open {page}"
        else:
            findings = _kurtosis_findings(table) if table in paths else []
            tables = [path for path in paths if path.suffix == ".csv"]
            more = f" and {len(tables) - 3} more" if len(tables) > 3 else ""
            last = f"See {', '.join(map(str, tables[:3])) or self._results}{more}"
        lines, logs = _wrap_sentences(findings), [path for path in paths if path.suffix == ".log"]
        return [*lines, *self._warning_lines(logs, _MOST_LINES - len(lines) - 1), last]

    def _warning_lines(self, logs: Sequence[Path], room: int) -> list[str]:
        """Return each distinct warning with the first log that has it, in at most `room` lines."""
        places = dict.fromkeys(self._warnings, "")
        for log in logs:
            for line in _lines(log):
                if line.startswith("warning: "):
                    places.setdefault(line.removeprefix("warning: "), f" ({log})")
        lines = [f"Warning: {textwrap.shorten(text, 240)}{place}" for text, place in places.items()]
        if len(lines) > room:
            hidden = len(lines) - room + 1
            lines[room - 1 :] = [f"… and {hidden} more warnings, in {self._results / 'logs'}"]
        return lines or ["No warnings."]

    def after_failure(self, full_log: object, otherwise: Sequence[str] = ()) -> list[str]:
        """Return the closing lines of a failed run: each failed job's error and log.

        `otherwise` is shown if no job's log has an error. `full_log` is the path of Snakemake's
        log, or a list of such paths.
        """
        failures = []
        every_log = sorted(self._results.glob("**/logs/**/*.log"))
        for log in (log for log in every_log if log.stat().st_mtime >= self._start):
            lines = _lines(log)
            if errors := [line for line in lines if line.startswith(("error: ", "Traceback"))]:
                cause = lines[-1] if errors[0].startswith("Traceback") else errors[0]
                failures += [*_wrap_sentences([cause.removeprefix("error: ")])[:4], f"  Log: {log}"]
                if len(failures) > _MOST_LINES // 2:
                    break
        logs = full_log if isinstance(full_log, list | tuple) else [full_log]
        return [
            "The run failed.",
            *(failures or otherwise),
            f"Snakemake's log: {', '.join(map(str, logs))}",
        ]


def _kurtosis_findings(table: Path) -> list[str]:
    from qcm.storage.store import read_result
    from qcm.studies.findings import describe_kurtosis

    return describe_kurtosis(read_result(table))


def _lines(log: Path) -> list[str]:
    return log.read_text(encoding="utf-8", errors="replace").strip().splitlines()


def _wrap_sentences(sentences: Sequence[str]) -> list[str]:
    return [
        line
        for text in sentences
        for line in textwrap.wrap(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    ]
