# snakemake reproduce-all --workflow-profile profiles/slurm
# docs/cluster.md says what to change for your site.
executor: slurm
jobs: 100 # submissions in the queue at once
cores: 8 # the most that one submission may ask for
retries: 2 # memory and runtime grow with each
latency-wait: 60
rerun-incomplete: true
scheduler: greedy

# All the small jobs of a case form a group, and this many cases share a submission.
group-components:
  case: 20

slurm-init-seconds-before-status-checks: 10
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
