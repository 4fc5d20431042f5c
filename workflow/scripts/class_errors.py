from thinship.pipeline.job import logged
from thinship.support.archive import read_json
from thinship.tables.writing import write_tables
from thinship.validation.identification import summarise_classes

with logged(snakemake.log[0]):
    batches = (read_json(path, "batch of simulated trials") for path in snakemake.input)
    rows = [row for batch in batches for row in batch["rows"]]
    caption = f"Identification in each class of hull and water, on {len(rows)} simulated records."
    write_tables(summarise_classes(rows), caption, *snakemake.output.summary)
    write_tables(rows, caption, snakemake.output.rows)
