from thinship.paper.claims import all_claims, claims_table
from thinship.pipeline.evidence import read_evidence
from thinship.pipeline.job import logged
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    params = snakemake.params
    evidence = read_evidence(snakemake.input, params.runs, params.gravity, params.window)
    claims = all_claims(evidence, params.departures)
    write_tables(*claims_table(claims, params.departures), *snakemake.output)
