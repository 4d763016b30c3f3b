"""Where the event loop's machine code is kept, and that only one process makes it."""

import fcntl
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import numba
from platformdirs import user_cache_path


def cache_folder() -> Path:
    return Path(numba.config.CACHE_DIR or user_cache_path("qcm"))


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Jobs that start together wait for the first one's code. Without locks each makes its own."""
    with ExitStack() as stack:
        with suppress(OSError):
            lock = stack.enter_context((cache_folder() / "compiling.lock").open("a"))
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield
