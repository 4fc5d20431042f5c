from thinship.pipeline.claims.evidence import Evidence
from thinship.pipeline.claims.ledger import CAPTION, all_claims
from thinship.pipeline.job import logged
from thinship.pipeline.tables import write_tables

with logged(snakemake.log[0]):
    params = snakemake.params
    evidence = Evidence(snakemake.input, params.runs, params.gravity, params.window)
    write_tables([claim.row() for claim in all_claims(evidence)], CAPTION, *snakemake.output)
