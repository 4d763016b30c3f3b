"""The progress bar that all of qcm uses."""

import sys
from typing import Any

from tqdm import tqdm

_DELAY = 3  # seconds
_ON_TERMINAL, _IN_LOG = 0.1, 15  # seconds between updates


def progress_bar(is_wanted: bool, unit: str, total: int | None = None, **options: Any) -> Any:
    """Return a tqdm bar that appears only if it is wanted and the work takes a few seconds."""
    return tqdm(
        total=total,
        unit=f" {unit}",
        disable=not is_wanted,
        delay=_DELAY,
        mininterval=_ON_TERMINAL if sys.stderr.isatty() else _IN_LOG,
        miniters=0,
        **options,
    )
