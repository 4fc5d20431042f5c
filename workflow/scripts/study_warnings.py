from thinship.jobs.results import without
from thinship.jobs.study_table import StudyTable
from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_stored_hull
from thinship.pipeline.study import Caution, hull_cautions, sweep_cautions, warnings_table
from thinship.pipeline.sweeps import wake_warnings
from thinship.support.archive import read_json
from thinship.support.notices import warn
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    files, hulls = snakemake.input, snakemake.params.hulls
    labels = [each["label"] for each in hulls]
    cautions = hull_cautions(labels, (read_stored_hull(path)[0] for path in files.hulls))
    curves = StudyTable.of_resistance(read_json(path, "resistance curve") for path in files.curves)
    cautions += sweep_cautions(labels, curves.sweeps, "resistance curve")
    washes = StudyTable.of_wash(read_json(path, "wash") for path in files.washes)
    cautions += sweep_cautions(labels, washes.sweeps, "wash")
    for hull in hulls:
        for notice in wake_warnings(hull, snakemake.params.study):
            cautions.append(Caution(hull["label"], "wakes", "", notice))
            warn(notice.at(hull["label"]))
    (rows, caption), (csv, *pages) = warnings_table(cautions), snakemake.output
    write_tables(rows, caption, csv)
    write_tables([without(row, "finding") for row in rows], caption, *pages)
