from pathlib import Path

from thinship.paper.summary import summary_page
from thinship.paper.tables import read_rows
from thinship.pipeline.job import logged
from thinship.support.files import write_text

with logged(snakemake.log[0]):
    files, params = snakemake.input, snakemake.params
    tables = read_rows(files.claims, "status"), read_rows(files.table1, "Model")
    pictures = {Path(path).stem: path for path in files.pictures}
    page = summary_page(*tables, pictures, params.captions, params.departures)
    write_text(snakemake.output[0], page)
