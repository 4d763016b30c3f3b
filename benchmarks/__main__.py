"""Usage: python -m benchmarks [calculation] [baselines] [processes]"""

import os
import platform
import sys
from importlib import import_module

os.environ["OPENBLAS_NUM_THREADS"] = "1"

print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for section in sys.argv[1:] or ("calculation", "baselines", "processes"):
    print()
    for row in import_module(f"benchmarks.{section}").rows():
        print("| " + " | ".join(row) + " |", flush=True)
