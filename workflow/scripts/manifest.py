from thinship.pipeline.job import logged
from thinship.pipeline.receipts import write_manifest

with logged(snakemake.log[0]):
    params = snakemake.params
    write_manifest(snakemake.output[0], snakemake.input, params.config, params.commit)
