import numpy as np

from thinship.pipeline.drawing import drawing
from thinship.plots.amplitudes import schematic
from thinship.plots.style import save
from thinship.wake.asymptotics import stationary_angles

with drawing(snakemake):
    theta = np.radians(16)
    divergent, _ = stationary_angles(theta)
    save(schematic(theta, divergent), *snakemake.output)
