from thinship.pipeline.drawing import drawing
from thinship.pipeline.ranking import StudyComparison
from thinship.pipeline.study_summary import power_figure, wash_figure
from thinship.plots.style import save

with drawing(snakemake):
    study = StudyComparison.of_job(snakemake)
    save(power_figure(study), *snakemake.output.power_overlay)
    if study.wash:
        save(wash_figure(study), *snakemake.output.wash_overlay)
