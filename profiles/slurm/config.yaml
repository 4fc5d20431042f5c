# snakemake reproduce-all --workflow-profile profiles/slurm
# docs/guides/cluster.md says what to change for your site.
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

# Snakemake reads a --configfile before the Snakefile, and only a profile comes sooner. This turns
# its traceback on a file that is not UTF-8 into a message.
__use_yte__: true
__definitions__:
  - |
    import pathlib, sys
    for argument in sys.argv[1:]:
        path = pathlib.Path(argument.removeprefix("--configfile="))
        try:
            if path.suffix.lower() in (".yaml", ".yml", ".json") and path.is_file():
                path.read_text(encoding="utf-8")
        except UnicodeError:
            sys.exit(f"config error: {path}: is in UTF-16 or another encoding that Snakemake "
                     "cannot read; save it as UTF-8")
