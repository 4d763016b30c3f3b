"""`qcm run`, `qcm init` and `qcm decays`."""

import hashlib
import os
import sys
from argparse import Namespace
from pathlib import Path

from qcm.base.errors import InputError
from qcm.base.paths import BUNDLE, snakefile
from qcm.reading.text import read_text
from qcm.storage.atomic import write_text

_EDITABLE = (
    "config/config.yaml",
    "config/smoke.yaml",
    "config/high_statistics.yaml",
    "profiles/slurm/config.yaml",
    "resources/decays.csv",
    "resources/star/README.md",
    "resources/star/participants.csv",
    "resources/star/pbar_p.csv",
    "resources/star/yields.csv",
)


def run(arguments: Namespace) -> None:
    """Become Snakemake, so that signals and the exit status are its own."""
    words, option = [], ""
    for word in arguments.snakemake:
        name, equals, value = word.partition("=")
        if equals and name in ("--configfile", "--configfiles", "--profile"):
            words.append(option := name)
            word = value
        if word.startswith("-"):
            option = word
        elif option in ("--configfile", "--configfiles"):
            word = _checked_config(_here_or_shipped(word))
        elif option == "--profile":
            word, option = _here_or_shipped(word), ""
        elif option in ("--config", "-C") and name in ("x", "z"):
            from qcm.pipeline.config import LONG_KEYS

            word = f"{LONG_KEYS[name]}={value}"
        words.append(word)
    command = [sys.executable, "-m", "snakemake", "--snakefile", snakefile()]
    os.execv(sys.executable, [*command, *words])


def _here_or_shipped(path: str) -> str:
    return str(BUNDLE / path) if not Path(path).exists() and (BUNDLE / path).exists() else path


def _checked_config(path: str) -> str:
    """Check a config before Snakemake reads it, and hand it over in plain UTF-8."""
    from qcm.pipeline.config import read_config

    settings, text = read_config(path), read_text(path)
    if settings and Path(path).read_bytes() == text.encode():
        return path
    copy = Path(".snakemake", "qcm", hashlib.sha256(text.encode()).hexdigest()[:16] + ".yaml")
    write_text(copy, text if settings else "{}")
    return str(copy.resolve())


def init(arguments: Namespace) -> None:
    for name in _EDITABLE:
        target = Path(arguments.folder, name)
        if target.exists():
            print(f"kept   {target}")
        else:
            write_text(target, read_text(BUNDLE / name))
            print(f"wrote  {target}")
    print("Edit them, then run this in that folder: qcm run -j8")


def decays(arguments: Namespace) -> None:
    from qcm.reading.pdg_decays import decay_table_from_pdg

    text = decay_table_from_pdg()
    if arguments.file is None:
        print(text, end="")
    elif arguments.force or not Path(arguments.file).is_file() or read_text(arguments.file) == text:
        write_text(arguments.file, text)
    else:
        raise InputError(f"{arguments.file} differs from PDG's table; add --force to replace it")
