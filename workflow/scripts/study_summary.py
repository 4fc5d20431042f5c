from pathlib import Path

from thinship.jobs.csv_files import open_csv
from thinship.pipeline.job import logged
from thinship.pipeline.ranking import StudyComparison
from thinship.pipeline.study import wash_tables
from thinship.pipeline.study_summary import summary_page
from thinship.support.files import write_text

with logged(snakemake.log[0]):
    study, files = StudyComparison.of_job(snakemake), snakemake.input
    labels, washes = zip(*((each.label, each.wash) for each in study.variants), strict=True)
    tables = wash_tables(labels, washes) if study.wash else {}
    pictures = {"overlays": files.overlays, "lines": files.lines}
    warnings = open_csv(Path(files.warnings)).rows
    page = summary_page(study, snakemake.params.given, pictures, tables, warnings)
    write_text(snakemake.output[0], page)
