"""Writing a file so that it is either whole or absent."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qcm.base.errors import InputError
from qcm.base.paths import PathLike


@contextmanager
def atomically(path: PathLike) -> Iterator[Path]:
    """Yield a hidden file to write to, which replaces `path` if the block succeeds.

    If `path` is a symbolic link, the file that it points to is replaced.
    """
    target = Path(os.path.realpath(path) if Path(path).is_symlink() else path)
    partial = target.parent / f".{target.name}.{os.getpid()}.partial"
    try:
        _create_partial(partial, target)
        yield partial
        partial.replace(target)
    finally:
        with suppress(OSError):
            partial.unlink()


def _create_partial(partial: Path, target: Path) -> None:
    try:
        if target.is_dir():
            raise InputError(f"cannot write {target}: it is a folder")
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.touch()
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}") from None


def write_text(path: PathLike, text: str) -> None:
    with atomically(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="")
