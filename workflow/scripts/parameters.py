from thinship.pipeline.job import logged
from thinship.pipeline.parameters import settle_case
from thinship.pipeline.stored import read_stored_hull
from thinship.support.archive import write_json

with logged(snakemake.log[0]):
    hull = read_stored_hull(snakemake.input.hull)
    case = settle_case(*hull, snakemake.params.conditions, snakemake.input.fitted)
    write_json(snakemake.output[0], "case", case)
