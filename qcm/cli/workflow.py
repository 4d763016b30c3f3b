"""`qcm run`, `qcm init` and `qcm decays`."""

import hashlib
import json
import os
import sys
from argparse import Namespace
from collections import defaultdict
from pathlib import Path

from qcm.api.settings import LONG_KEYS
from qcm.base.errors import InputError, unknown_name
from qcm.base.paths import BUNDLE, LOCAL_CONFIG, snakefile
from qcm.reading.files.text import read_text
from qcm.storage.atomic import write_text

_GATHERED = {"--config": "--config", "-C": "--config", "--directory": "--directory"}
_GATHERED |= {"-d": "--directory", "--configfile": "--configfile", "--configfiles": "--configfile"}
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


def run(arguments: Namespace) -> None:
    """Become Snakemake, so that signals and the exit status are its own."""
    words, gathered = _gathered(arguments.snakemake)
    files = [_checked_config(_here_or_shipped(path)) for path in gathered["--configfile"]]
    for folder in gathered["--directory"][-1:]:
        words += ["--directory", folder]
        files = _carried_config(folder) + files
    words += ["--configfile", *files] if files else []
    words += (
        ["--config", *map(_with_long_key, gathered["--config"])] if gathered["--config"] else []
    )
    command = [sys.executable, "-m", "snakemake", "--snakefile", snakefile()]
    os.execv(sys.executable, [*command, *words])


def _gathered(arguments: list[str]) -> tuple[list[str], dict[str, list[str]]]:
    """The other words, and the values of `_GATHERED`, of which Snakemake keeps only the last."""
    words, values, option = list[str](), defaultdict(list), ""
    for word in arguments:
        name, equals, value = word.partition("=")
        if word.startswith("-d") and len(word) > 2:
            name, equals, value = "-d", "=", word[2:].removeprefix("=")
        if name in _GATHERED or name == "--profile":
            option, word = _GATHERED.get(name, name), value
            if not equals:
                continue
        elif word.startswith("-"):
            option = ""
        if option == "--profile":
            words += [option, _here_or_shipped(word)]
        elif option:
            values[option].append(word)
        elif word != "--":
            words.append(word)
        else:
            # The targets that follow must not become values of the option before it.
            words[:0] = arguments[arguments.index("--") + 1 :]
            break
        option = "" if option in ("--profile", "--directory") else option
    return words, values


def _with_long_key(entry: str) -> str:
    name, equals, value = entry.partition("=")
    return LONG_KEYS.get(name, name) + equals + value


def _carried_config(folder: str) -> list[str]:
    """This folder's config, for a run in another one that has none."""
    if not LOCAL_CONFIG.is_file() or (folder / LOCAL_CONFIG).is_file():
        return []
    from qcm.pipeline.config import anchored, read_config

    print(f"qcm: using {LOCAL_CONFIG} of this folder, since {folder} has none", file=sys.stderr)
    return [_stored_copy(json.dumps(anchored(read_config(LOCAL_CONFIG), Path.cwd())))]


def _here_or_shipped(path: str) -> str:
    return str(BUNDLE / path) if not Path(path).exists() and (BUNDLE / path).exists() else path


def _checked_config(path: str) -> str:
    """Check a config before Snakemake reads it, and hand it over in plain UTF-8."""
    from qcm.pipeline.config import read_config

    settings, text = read_config(path), read_text(path)
    if settings and Path(path).read_bytes() == text.encode():
        return str(Path(path).absolute())
    return _stored_copy(text if settings else "{}")


def _stored_copy(text: str) -> str:
    copy = Path(".snakemake", "qcm", hashlib.sha256(text.encode()).hexdigest()[:16] + ".yaml")
    write_text(copy, text)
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
