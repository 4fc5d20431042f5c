from thinship.paper.tables import table1
from thinship.pipeline.job import logged
from thinship.support.archive import read_json
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    rows, caption = table1(read_json(snakemake.input[0], "timing"), snakemake.params.label)
    write_tables(rows, caption, *snakemake.output)
