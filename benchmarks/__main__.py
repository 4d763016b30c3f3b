"""Usage: python -m benchmarks [SECTION …], where each is one of `SECTIONS`."""

import os
import platform
import sys
from importlib import import_module

SECTIONS = (
    "processes",
    "saddle",
    "calculation",
    "ordinary",
    "rapidity",
    "fits",
    "explorer",
    "baselines",
)

os.environ["OPENBLAS_NUM_THREADS"] = "1"

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
# Processes come first: a child starts with the peak memory of its parent.
for section in sys.argv[1:] or SECTIONS:
    print()
    for row in import_module(f"benchmarks.{section}").rows():
        print("| " + " | ".join(row) + " |", flush=True)
