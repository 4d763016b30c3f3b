"""The public surface, in the form of tests/data/surfaces/."""

import csv
import inspect
import re
import subprocess
import sys

import qcm


def signatures():
    """Return each public callable's parameters as [name, kind, default]."""
    found = {name: getattr(qcm, name) for name in qcm.__all__}
    for owner in (qcm.Model, qcm.Cumulants):
        for name, member in inspect.getmembers(owner, inspect.isfunction):
            if not name.startswith("_"):
                found[f"{owner.__name__}.{name}"] = member
    return {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(item).parameters.values()
        ]
        for name, item in found.items()
        if not (inspect.isclass(item) and issubclass(item, Exception))
    }


def options(command):
    words = [sys.executable, "-m", "qcm", command, "--help"]
    return sorted(
        set(re.findall(r"^  (--[\w-]+)", subprocess.check_output(words, text=True), re.M))
    )


def columns(path):
    if path.suffix == ".parquet":
        return list(qcm.read_result(path))
    if path.suffix == ".csv":
        return next(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    return []
