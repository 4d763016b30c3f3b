"""Running the workflow in throwaway folders."""

import os
import re
import shutil
import subprocess
import sys

from qcm.base.paths import BUNDLE

_PARTS = ("qcm", "scripts", "workflow", "config", "resources", "profiles")


def copy_of_checkout(folder):
    for part in _PARTS:
        shutil.copytree(BUNDLE / part, folder / part)
    shutil.copy(BUNDLE / "Snakefile", folder)
    return folder


def execute(words, folder, status=0, **env):
    """Run a command in `folder`, assert its exit status, and return what it printed."""
    done = subprocess.run(
        list(map(str, words)),
        cwd=folder,
        env=os.environ | env,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == status, done.stdout
    return done.stdout


def snakemake(folder, *arguments, status=0):
    """Run Snakemake in a copy of the checkout, with that copy's qcm, and return what it printed."""
    words = [sys.executable, "-m", "snakemake", *arguments]
    return execute(words, folder, status, PYTHONPATH=str(folder))


def planned(folder, *arguments):
    """Return the first output of each job that a run would start."""
    return set(re.findall(r"output: results/([^\s,]+)", snakemake(folder, "-n", *arguments)))


def contents(folder, pattern="*"):
    files = (path for path in folder.rglob(pattern) if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
