from thinship.paper.panels import panel, speeds_title
from thinship.pipeline.drawing import drawing
from thinship.pipeline.job import answered
from thinship.pipeline.stored import read_analyses
from thinship.plots.spectrograms import spectrogram_figure
from thinship.plots.style import case_title, save

with drawing(snakemake):
    params = snakemake.params
    cases = [read_analyses(path) for path in answered(snakemake.input)]
    panels = [
        panel(name, analysis, label, arrows=True)
        for analyses, label in zip(cases, params.run_labels, strict=True)
        for name, analysis in analyses.items()
    ]
    about = next(iter(cases[0].values())).signal.about
    title = case_title(params.label, about["froude"], about.get("parameters", {}))
    title = speeds_title(title, [each for analyses in cases for each in analyses.values()])
    save(spectrogram_figure(panels, title, params.decades), *snakemake.output)
