from thinship.files import write_text
from thinship.pipeline.job import logged
from thinship.pipeline.verdict import verdict

with logged(snakemake.log[0]):
    summary = verdict(snakemake.input.claims, enforced=snakemake.params.enforced)
    write_text(snakemake.output[0], f"{summary}\n")
    print(summary)
