"""Run the Makefile's long steps, each with one line of progress.

`install` runs before any library is installed, so this module imports none.
"""

import argparse
import os
import re
import subprocess
import sys
import sysconfig
import textwrap
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from qcm.pipeline.ending import COPY, Ending

_REDRAW, _REPEAT = 0.2, 15  # seconds between updates on a terminal, and between lines elsewhere
_MOST_LINES = 8
_CLEAR_REST = "\033[K"
_UNUSED = "/(tests?|debugpy|jedi|mypyc?|setuptools|sampledata)/"  # folders not worth compiling


def run_with_progress(
    title: str, command: Sequence[str], log: Path, progress: Callable[[str], str]
) -> int:
    """Run a command with its output going to `log`, show its progress, and return its exit status.

    `progress` turns the log's text so far into a few words.
    """
    start, last_printed, is_terminal = time.monotonic(), -_REPEAT, sys.stderr.isatty()
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("w") as file, subprocess.Popen(command, stdout=file, stderr=file) as process:
        while True:
            status, seconds = process.poll(), int(time.monotonic() - start)
            if is_terminal or status is not None or seconds >= last_printed + _REPEAT:
                line = f"{title}: {progress(_text(log))}, {seconds} s"
                ending = "\r" if is_terminal and status is None else "\n"
                print(
                    line + _CLEAR_REST if is_terminal else line,
                    end=ending,
                    file=sys.stderr,
                    flush=True,
                )
                last_printed = seconds
            if status is not None:
                return status
            time.sleep(_REDRAW)


def _text(log: Path) -> str:
    return log.read_text(encoding="utf-8", errors="replace")


def install() -> int:
    """Install the pinned libraries and qcm into this environment, and return an exit status."""
    packages, log = Path(sysconfig.get_path("purelib")), Path(sys.prefix, "install.log")
    before = len(list(packages.glob("*.dist-info")))

    def progress(text: str) -> str:
        if listed := re.search("Installing collected packages: (.*)", text):
            total = listed[1].count(",") + 1
            return f"{len(list(packages.glob('*.dist-info'))) - before} of {total} installed"
        return f"{text.count('Collecting ')} fetched"

    pip = ["pip", "install", "--disable-pip-version-check", "--no-deps", "--no-compile"]
    steps = [
        ("Libraries", [*pip, "--requirement", "requirements.txt"], progress),
        ("qcm", [*pip, "--no-build-isolation", "--editable", "."], lambda _: "linking"),
    ]
    for title, words, counted in steps:
        if run_with_progress(title, [sys.executable, "-m", *words], log, counted):
            cause = _text(log).strip().splitlines()[-5:]
            Ending.show(["The installation failed.", *cause, f"Log: {log}"])
            return 1
    # Compile the bytecode on every core, which pip cannot. Otherwise each job would compile it
    # anew wherever Python may not cache it.
    compiling = [sys.executable, "-m", "compileall", "-qq", "-j0", "-x", _UNUSED, str(packages)]
    run_with_progress("Libraries", [*compiling, "qcm"], log, lambda _: "compiling")
    return 0


def run(arguments: Sequence[str]) -> int:
    """Run Snakemake with these arguments, show the run's closing lines, and return its status."""

    def progress(text: str) -> str:
        steps = re.findall(r"\d+ of \d+ steps", text)
        return steps[-1] if steps else "up to date" if "Nothing to be done" in text else "starting"

    ending, log = Ending(Path("results")), Path(".snakemake", "make.log")
    copy = log.with_name("ending.txt")
    copy.parent.mkdir(exist_ok=True)
    copy.write_text("")
    os.environ[COPY] = str(copy.resolve())
    status = run_with_progress(
        "Workflow", [sys.executable, "-m", "snakemake", *arguments], log, progress
    )
    del os.environ[COPY]
    ending.show(
        ending.after_failure(log, _cause_of_failure(_text(log))) if status else [_text(copy)]
    )
    return status


def _cause_of_failure(printed: str) -> list[str]:
    """Return a few lines of Snakemake's output: from the first error on, or else the last ones."""
    lines = [line for line in printed.splitlines() if line.strip()]
    first = next((n for n, line in enumerate(lines) if "error" in line.lower()), -_MOST_LINES)
    return [textwrap.shorten(line, 300) for line in lines[first:][:_MOST_LINES]]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.make", description=__doc__)
    parser.add_argument("step", choices=("install", "run"))
    parser.add_argument("snakemake", nargs=argparse.REMAINDER, help="Snakemake's arguments")
    given = parser.parse_args()
    try:
        sys.exit(install() if given.step == "install" else run(given.snakemake))
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. `make` continues from here.")
