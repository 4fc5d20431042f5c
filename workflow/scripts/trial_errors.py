from thinship.pipeline.drawing import drawing
from thinship.plots.identification import errors_figure
from thinship.plots.style import save
from thinship.support.archive import read_json
from thinship.tables.writing import write_tables
from thinship.validation.identification import summarise

with drawing(snakemake):
    batches = (read_json(path, "batch of simulated trials") for path in snakemake.input)
    rows = [row for batch in batches for row in batch["rows"]]
    caption = f"Relative errors of identification on {len(rows)} simulated records."
    write_tables(summarise(rows), caption, *snakemake.output.summary)
    write_tables(rows, caption, snakemake.output.rows)
    save(errors_figure(rows), *snakemake.output.figure)
