from thinship.pipeline.job import logged
from thinship.support.archive import write_json
from thinship.validation.identification import run_other_kinds

with logged(snakemake.log[0]):
    rows = run_other_kinds(snakemake.params.seeds)
    write_json(snakemake.output[0], "batch of simulated trials", {"rows": rows})
