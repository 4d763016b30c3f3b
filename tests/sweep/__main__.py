import sys
import time
from collections import Counter

from tests.sweep.verdicts import verdicts

counts, seed, end = Counter(), int(sys.argv[1]), time.time() + float(sys.argv[2])
while time.time() < end:
    for *kind, case in verdicts(seed):
        counts[tuple(kind)] += 1
        if kind[2] == "WRONG":
            print(*kind, case, flush=True)
    seed += 1
print(f"seeds {sys.argv[1]} to {seed - 1}")
for kind, count in sorted(counts.items()):
    print(*kind, count, sep=", ")
