"""`qcm run`, `qcm init` and `qcm decays`."""

import hashlib
import json
import os
import sys
from argparse import Namespace
from collections import defaultdict
from pathlib import Path

from qcm.base.errors import InputError, unknown_name
from qcm.base.paths import BUNDLE, LOCAL_CONFIG, snakefile
from qcm.model.settings import LONG_KEYS
from qcm.reading.files.text import read_text
from qcm.storage.atomic import write_text

_EDITABLE = (
    "config/config.yaml",
    "config/smoke.yaml",
    "config/high_statistics.yaml",
    "profiles/slurm/config.yaml",
    "resources/decays.csv",
    "resources/hadrons.csv",
    "resources/star/README.md",
    "resources/star/participants.csv",
    "resources/star/pbar_p.csv",
    "resources/star/yields.csv",
)


class _AccumulatingNamespace(Namespace):
    """Parsed arguments that collect in `every` all values of an option that is repeated.

    Snakemake itself keeps only the last.
    """

    def __init__(self) -> None:
        super().__setattr__("every", defaultdict(list))

    def __setattr__(self, name: str, value: object) -> None:
        self.every[name] += value if isinstance(value, list) else []
        super().__setattr__(name, value)


def run(arguments: Namespace) -> None:
    """Replace this process with Snakemake, which then handles the signals and the exit status."""
    from snakemake.cli import get_argument_parser

    words = list(arguments.snakemake)
    end = words.index("--") if "--" in words else len(words)
    words, targets = words[:end], words[end:]
    given = get_argument_parser().parse_args(words, _AccumulatingNamespace())

    # Older Snakemakes take one profile, and newer ones a list.
    for profile in [given.profile] if isinstance(given.profile, str) else given.profile or []:
        words = [_with_shipped(word, profile) for word in words]
    files = [_checked_config(_here_or_shipped(str(path))) for path in given.every["configfile"]]
    if given.directory:
        files = _carried_config(str(given.directory)) + files
    # Snakemake keeps only the last --configfile and --config, so these replace the user's.
    words += ["--configfile", *files] if files else []
    words += ["--config", *map(_with_long_key, given.every["config"])] if given.config else []
    command = [sys.executable, "-m", "snakemake", "--snakefile", snakefile()]
    os.execv(sys.executable, [*command, *words, *targets])


def _with_shipped(word: str, path: str) -> str:
    """Return the argument `word`, with qcm's shipped file for a `path` that is not here."""
    is_path = word == path or word.endswith(f"={path}")
    return word.removesuffix(path) + _here_or_shipped(path) if is_path else word


def _with_long_key(entry: str) -> str:
    """Return a ``key=value`` with x and z spelt out, since Snakemake refuses one-letter keys."""
    name, equals, value = entry.partition("=")
    return LONG_KEYS.get(name, name) + equals + value


def _carried_config(folder: str) -> list[str]:
    """Return a list with a copy of this folder's config, if the run's `folder` has no config."""
    if not LOCAL_CONFIG.is_file() or (folder / LOCAL_CONFIG).is_file():
        return []
    from qcm.pipeline.config import anchored, read_config

    print(f"qcm: using {LOCAL_CONFIG} of this folder, since {folder} has none", file=sys.stderr)
    return [_stored_copy(json.dumps(anchored(read_config(LOCAL_CONFIG), Path.cwd())))]


def _here_or_shipped(path: str) -> str:
    """Return `path`, or qcm's shipped file of that name if only that one exists."""
    return str(BUNDLE / path) if not Path(path).exists() and (BUNDLE / path).exists() else path


def _checked_config(path: str) -> str:
    """Check a config before Snakemake reads it, and return its path or that of a UTF-8 copy."""
    from qcm.pipeline.config import read_config

    settings, text = read_config(path), read_text(path)
    if settings and Path(path).read_bytes() == text.encode():
        return str(Path(path).absolute())
    return _stored_copy(text if settings else "{}")


def _stored_copy(text: str) -> str:
    """Write a config's text under .snakemake/qcm, and return the file's absolute path."""
    copy = Path(".snakemake", "qcm", hashlib.sha256(text.encode()).hexdigest()[:16] + ".yaml")
    write_text(copy, text)
    return str(copy.resolve())


def init(arguments: Namespace) -> None:
    """Copy the editable configs and tables into a folder, keeping any that are already there."""
    for name in _EDITABLE:
        target = Path(arguments.folder, name)
        if target.exists():
            print(f"kept   {target}")
        else:
            write_text(target, read_text(BUNDLE / name))
            print(f"wrote  {target}")
    print("Edit them, then run this in that folder: qcm run -j8")


def decays(arguments: Namespace) -> None:
    """Print or write a table that is rebuilt from the `pdg` package."""
    from qcm.reading.pdg import excited, ground

    builders = {
        "ground": ground.decay_table_from_pdg,
        "excited": excited.excited_decays_from_pdg,
        "hadrons": excited.hadron_table_from_pdg,
    }
    if arguments.table not in builders:
        raise unknown_name("table", arguments.table, builders)
    text = builders[arguments.table]()
    if arguments.file is None:
        print(text, end="")
    elif arguments.force or not Path(arguments.file).is_file() or read_text(arguments.file) == text:
        write_text(arguments.file, text)
    else:
        raise InputError(f"{arguments.file} differs from PDG's table; add --force to replace it")
