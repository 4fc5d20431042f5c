from thinship.pipeline.job import logged
from thinship.support.archive import write_json
from thinship.validation.surveys import run_trial

with logged(snakemake.log[0]):
    rows = [run_trial(seed) for seed in snakemake.params.seeds]
    write_json(snakemake.output[0], "batch of simulated surveys", {"rows": rows})
