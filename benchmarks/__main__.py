"""Measure the times that docs/performance.md gives."""

import argparse
import os
import platform
from importlib import import_module

SECTIONS = (
    "processes",
    "saddle",
    "calculation",
    "ordinary",
    "rapidity",
    "kinematics",
    "fits",
    "predictions",
    "explorer",
    "baselines",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)} (default: all)")
chosen = parser.parse_args().sections
if unknown := set(chosen) - set(SECTIONS):
    parser.error(f"there is no section {min(unknown)}")

os.environ["OPENBLAS_NUM_THREADS"] = "1"

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
# Processes come first: a child starts with the peak memory of its parent.
for section in chosen or SECTIONS:
    print()
    for row in import_module(f"benchmarks.{section}").rows():
        print("| " + " | ".join(row) + " |", flush=True)
