"""Timing a call, and a child process."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

Row = Sequence[str]


def seconds(call: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - start


def duration(value: float) -> str:
    """Return a time in seconds as text with three digits, in ms or s."""
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def time_process(
    arguments: Sequence[str], folder: str | None = None, **env: str
) -> tuple[float, float]:
    """Run Python with these arguments, and return the seconds and its largest process's peak MB."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | env,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"{arguments} failed with status {process.returncode}")
    return time.perf_counter() - start, usage.ru_maxrss / (
        2**20 if sys.platform == "darwin" else 1024
    )
