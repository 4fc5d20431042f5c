from thinship.pipeline import study
from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_stored_hull
from thinship.support.archive import read_json
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    files, labels = snakemake.input, snakemake.params.labels
    cautions = study.hull_cautions(labels, (read_stored_hull(path)[0] for path in files.hulls))
    tables = study.wash_tables(labels, [read_json(path, "wash") for path in files.washes])
    for name, (rows, caption, own) in tables.items():
        write_tables(rows, study.cautioned(caption, [*own, *cautions]), *snakemake.output[name])
