"""What the Snakefile checks before any job starts."""

import os
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from qcm.base.errors import InputError
from qcm.base.paths import PACKAGE, PathLike
from qcm.base.wording import CONFIG, worded_for
from qcm.pipeline.campaign import Campaign
from qcm.pipeline.config import load_config, read_config
from qcm.storage.store import read_in_place


def stop(*problems: object) -> NoReturn:
    """Print each problem as an error, and exit with status 2."""
    print(*(f"qcm: error: {problem}" for problem in problems), sep="\n", file=sys.stderr)
    sys.exit(2)


def load_campaign(
    home: Path,
    as_module: bool,
    overrides: Mapping[str, Any],
    files: Sequence[PathLike],
    warn: Callable[[str], None],
) -> Campaign:
    """Return the checked campaign, or stop with the config's error. Warnings go to `warn`.

    `files` are the config files from which Snakemake read the `overrides`. They are read again only
    to check them.
    """
    os.environ["QCM_PACKAGE"] = str(PACKAGE)  # for workflow/envs/qcm.post-deploy.sh
    try:
        with warnings.catch_warnings(), worded_for(CONFIG):
            warnings.showwarning = lambda text, *_, **__: warn(str(text))
            # As a module, the working folder's config belongs to the workflow that includes it.
            if as_module:
                return Campaign(home, load_config(home, None, overrides))
            for path in files:
                read_config(path)
            return Campaign(home, load_config(home, Path(), overrides))
    except InputError as error:
        stop(error)


def check_stored_results(results: Path, is_ours: Callable[[str], bool]) -> None:
    """Stop if a Parquet file of this workflow in `results` is damaged or was copied from elsewhere.

    Snakemake would call such a file up to date if no job has to read it.
    """
    problems = []
    for path in sorted(results.rglob("*.parquet")):
        if is_ours(path.as_posix()):
            try:
                read_in_place(path)
            except InputError as error:
                problems.append(error)
    if problems:
        stop(*problems)
