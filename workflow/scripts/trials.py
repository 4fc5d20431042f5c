from thinship.identification.trials import run_trial
from thinship.pipeline.archive import write_json
from thinship.pipeline.job import logged

with logged(snakemake.log[0]):
    rows = [run_trial(seed) for seed in snakemake.params.seeds]
    write_json(snakemake.output[0], "batch of simulated trials", {"rows": rows})
