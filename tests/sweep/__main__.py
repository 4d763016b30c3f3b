import sys
import time
from collections import Counter

from tests.sweep.verdicts import ordinary_verdicts, verdicts

name, first, seconds = sys.argv[1:]
judged = {"wide": verdicts, "ordinary": ordinary_verdicts}[name]
counts, seed, end = Counter(), int(first), time.time() + float(seconds)
while time.time() < end:
    for truth, route, verdict, case in judged(seed):
        counts[truth, route, verdict] += 1
        if verdict in ("WRONG", "warned, but understated"):
            print(truth, route, verdict, case, flush=True)
    seed += 1
print(f"seeds {first} to {seed - 1}")
for kind, count in sorted(counts.items()):
    print(*kind, count, sep=", ")
