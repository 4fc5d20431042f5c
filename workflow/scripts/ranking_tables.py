from thinship.pipeline.job import logged
from thinship.pipeline.ranking import StudyComparison
from thinship.pipeline.study import cautions
from thinship.tables.writing import write_tables

with logged(snakemake.log[0]):
    study = StudyComparison.of_job(snakemake)
    hulls = [(each.vessel, each.length) for each in study.variants]
    ending = cautions([each.label for each in study.variants], hulls)
    for name, (rows, caption) in study.tables().items():
        write_tables(rows, caption + ending, *snakemake.output[name])
