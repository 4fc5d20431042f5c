import numpy as np

from thinship.pipeline.drawing import drawing
from thinship.plots.amplitudes import stationary_figure
from thinship.plots.style import save
from thinship.wake.asymptotics import ray_angle, weight

with drawing(snakemake):
    psi = np.linspace(0, np.pi / 2, 2000)
    save(stationary_figure(psi, ray_angle(psi), weight(psi, froude=1)), *snakemake.output)
