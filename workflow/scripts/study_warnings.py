from thinship.pipeline.job import logged
from thinship.pipeline.study import CAPTION, warnings_table
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    rows = warnings_table(snakemake.params.hulls, snakemake.params.study)
    write_tables(rows, CAPTION, *snakemake.output)
