"""The workflow's plumbing: config, planning and jobs. It never imports Snakemake."""
