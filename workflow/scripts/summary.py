from pathlib import Path

from thinship.paper.summary import pressures_sentence, summary_page
from thinship.paper.tables import read_rows
from thinship.pipeline.job import logged
from thinship.support.archive import read_json
from thinship.support.files import write_text

with logged(snakemake.log[0]):
    files, params = snakemake.input, snakemake.params
    tables = read_rows(files.claims, "status"), read_rows(files.table1, "Model")
    pictures = {Path(path).stem: path for path in files.pictures}
    cases = {Path(path).parent.name: read_json(path, "case") for path in files.cases}
    captions = {
        name: f"{text} {pressures_sentence(name, cases)}" for name, text in params.captions.items()
    }
    page = summary_page(*tables, pictures, captions, params.departures)
    write_text(snakemake.output[0], page)
