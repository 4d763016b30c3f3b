"""Check the stated numerical errors against independent results, at random settings."""

import argparse
import time
from collections import Counter

from tests.sweep.verdicts import ordinary_verdicts, verdicts

SWEEPS = {"wide": verdicts, "ordinary": ordinary_verdicts}
parser = argparse.ArgumentParser(prog="python -m tests.sweep", description=__doc__)
parser.add_argument("sweep", choices=list(SWEEPS))
parser.add_argument("first_seed", type=int)
parser.add_argument("seconds", type=float)
given = parser.parse_args()
verdicts_for, first = SWEEPS[given.sweep], given.first_seed
counts, seed, end = Counter(), first, time.time() + given.seconds
while time.time() < end:
    for truth, route, verdict, case in verdicts_for(seed):
        counts[truth, route, verdict] += 1
        if verdict in ("WRONG", "warned, but understated"):
            print(truth, route, verdict, case, flush=True)
    seed += 1
print(f"seeds {first} to {seed - 1}")
for kind, count in sorted(counts.items()):
    print(*kind, count, sep=", ")
