"""The one progress bar. It appears only once the work has taken a few seconds."""

import sys
from typing import Any

from tqdm import tqdm

_DELAY = 3  # seconds
_ON_TERMINAL, _IN_LOG = 0.1, 15  # seconds between updates


def progress_bar(is_wanted: bool, unit: str, total: int | None = None, **options: Any) -> Any:
    return tqdm(
        total=total,
        unit=f" {unit}",
        disable=not is_wanted,
        delay=_DELAY,
        mininterval=_ON_TERMINAL if sys.stderr.isatty() else _IN_LOG,
        miniters=0,
        **options,
    )
