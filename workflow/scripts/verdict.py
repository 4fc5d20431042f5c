from thinship.paper.tables import verdict
from thinship.pipeline.job import logged
from thinship.support.files import write_text

with logged(snakemake.log[0]):
    files, found = snakemake.input, snakemake.params.departures
    summary = verdict(files.claims, enforced=not found, found=found, page=files.summary)
    write_text(snakemake.output[0], f"{summary}\n")
    print(summary)
