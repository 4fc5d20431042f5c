from thinship.pipeline.job import logged
from thinship.support.archive import read_json
from thinship.tables.writing import write_tables
from thinship.validation.surveys import PEAK_OVER_RMS, summarise

with logged(snakemake.log[0]):
    batches = (read_json(path, "batch of simulated surveys") for path in snakemake.input)
    rows = [row for batch in batches for row in batch["rows"]]
    caption = f"Simulated wakes, peaking at {PEAK_OVER_RMS:g} times the RMS of a simulated sea."
    write_tables(summarise(rows), caption, *snakemake.output.summary)
    write_tables(rows, caption, snakemake.output.rows)
