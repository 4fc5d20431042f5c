from thinship.paper.analysis import side
from thinship.paper.signals import TITLES
from thinship.pipeline.drawing import drawing
from thinship.pipeline.stored import read_analyses
from thinship.plots.spectrograms import branch_figure
from thinship.plots.style import save

with drawing(snakemake):
    analyses = read_analyses(snakemake.input.models) | read_analyses(snakemake.input.variants)
    panels = [
        (title, analyses[name].picture, side(analyses[name], snakemake.params.window))
        for name, title in TITLES.items()
    ]
    save(branch_figure(panels), *snakemake.output)
