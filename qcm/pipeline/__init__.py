"""The workflow's plumbing: config, planning and jobs. It never imports Snakemake."""

import gc

# A job is short, and much of it is imports. Searching those for cycles took a sixth of its time.
# So scripts import this package before any other.
gc.set_threshold(200_000)
