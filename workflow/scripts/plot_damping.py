import numpy as np

from thinship.pipeline.drawing import drawing
from thinship.pipeline.stored import read_analyses
from thinship.plots.spectrograms import SpectrogramPanel, spectrogram_figure
from thinship.plots.style import case_title, save

with drawing(snakemake):
    params, panels, nothing = snakemake.params, [], np.empty(0)
    for analysis in read_analyses(snakemake.input[0]).values():
        about = analysis.signal.about
        panels.append(SpectrogramPanel(about["title"], nothing, nothing, analysis.picture))
    title = f"{case_title(params.label, about['froude'], {})}, Michell, y = {about['y']:.3g} L"
    title += f", L = {about['length_m']:g} m"
    save(spectrogram_figure(panels, title, params.decades, columns=3), *snakemake.output)
