from thinship.pipeline.job import logged
from thinship.pipeline.ranking import StudyComparison
from thinship.pipeline.study import cautioned, hull_cautions
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    study = StudyComparison.of_job(snakemake)
    labels, hulls = zip(*((each.label, each.vessel) for each in study.variants), strict=True)
    cautions = hull_cautions(labels, hulls)
    for name, (rows, caption) in study.tables().items():
        write_tables(rows, cautioned(caption, cautions), *snakemake.output[name])
