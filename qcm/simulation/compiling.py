"""Numba's decorators for the event loops, the cache of their machine code, and its lock."""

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
    """Return the cache's folder, whose name is a hash of all files called kernel.py.

    Numba itself does not notice an edit to a called function that stands in another file.
    """
    texts = sorted(path.read_bytes() for path in Path(__file__).parent.rglob("kernel.py"))
    version = hashlib.sha256(b"".join(texts)).hexdigest()[:16]
    return Path(numba.config.CACHE_DIR or user_cache_path("qcm")) / version


compiled = numba.njit(nogil=True, error_model="numpy")


def compiled_and_cached(function: Callable[..., Any]) -> Any:
    """Compile a function with Numba, and cache its machine code in `cache_folder()`.

    The cache is never in the installation. If the folder is not writable, nothing is cached.
    """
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
    """Hold a lock for the named loop, so that jobs which start together compile it only once.

    Where the lock cannot be taken, each job compiles for itself.
    """
    with ExitStack() as stack:
        with suppress(OSError):
            lock = stack.enter_context((cache_folder() / f"{loop}.lock").open("a"))
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield
