from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_stored_hull, write_solution

with logged(snakemake.log[0]):
    hull, name = read_stored_hull(snakemake.input[0]), snakemake.wildcards.model
    write_solution(snakemake.output[0], *hull, name, snakemake.params.spec)
