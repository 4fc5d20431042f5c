from thinship.pipeline import study
from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_stored_hull
from thinship.support.archive import read_json
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    files, labels = snakemake.input, snakemake.params.labels
    curves = [read_json(path, "resistance curve") for path in files.curves]
    cases = [read_json(path, "case") for path in files.cases]
    hulls = [read_stored_hull(path) for path in files.hulls]
    cautions = study.hull_cautions(labels, (hull for hull, _ in hulls))
    write_tables(*study.resistance_table(labels, curves, cautions), *snakemake.output.resistance)
    tables = {
        "hulls": study.hull_table(labels, hulls, curves[0]["friction"]["density"]),
        "parameters": study.parameter_table(snakemake.params.case_labels, cases),
        "cancellations": study.cancellation_table(labels, curves),
    }
    for name, (rows, caption) in tables.items():
        write_tables(rows, study.cautioned(caption, cautions), *snakemake.output[name])
