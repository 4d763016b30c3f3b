"""Where the event loop's machine code is kept, and that only one process makes it."""

import fcntl
import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from platformdirs import user_cache_path


def cache_folder() -> Path:
    """One for each text of the kernels: Numba notices no edit to a function of another file."""
    texts = sorted(path.read_bytes() for path in Path(__file__).parent.rglob("kernel.py"))
    version = hashlib.sha256(b"".join(texts)).hexdigest()[:16]
    return Path(numba.config.CACHE_DIR or user_cache_path("qcm")) / version


compiled = numba.njit(nogil=True, error_model="numpy")


def compiled_and_cached(function: Callable[..., Any]) -> Any:
    """Keep the machine code in the user's cache folder, never in the installation."""
    configured, folder = numba.config.CACHE_DIR, cache_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        writable = os.access(folder, os.W_OK)
    except OSError:
        writable = False
    numba.config.CACHE_DIR = str(folder)
    try:
        return numba.njit(function, nogil=True, error_model="numpy", cache=writable)
    finally:
        numba.config.CACHE_DIR = configured


@contextmanager
def one_at_a_time(loop: str) -> Iterator[None]:
    """Jobs that start together wait for the first one's code. Without locks each makes its own."""
    with ExitStack() as stack:
        with suppress(OSError):
            lock = stack.enter_context((cache_folder() / f"{loop}.lock").open("a"))
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield
