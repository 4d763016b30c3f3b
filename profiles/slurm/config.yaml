# snakemake --profile profiles/slurm --configfile config/high_statistics.yaml
# Needs snakemake-executor-plugin-slurm. docs/performance.md has the details.
executor: slurm
jobs: 200
latency-wait: 60
retries: 1
keep-going: true
default-resources:
  mem_mb: 1000
  runtime: 10
  # Set these if your cluster has no defaults:
  # slurm_account: my_account
  # slurm_partition: my_partition
