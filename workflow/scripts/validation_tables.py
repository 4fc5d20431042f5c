from pathlib import Path

from thinship.pipeline.job import logged
from thinship.pipeline.validation import validation_tables
from thinship.support.archive import read_json
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    cases = {Path(path).stem: read_json(path, "validation case") for path in snakemake.input.cases}
    tables = validation_tables(cases, snakemake.params.labels, snakemake.params.pools)
    for name, (rows, caption) in tables.items():
        write_tables(rows, caption, *snakemake.output[name])
