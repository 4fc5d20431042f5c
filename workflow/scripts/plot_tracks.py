from thinship.pipeline.drawing import drawing
from thinship.plots.style import save
from thinship.plots.surfaces import SurfaceGrid
from thinship.plots.tracks import TrackGauge, track_figure
from thinship.records.spectra import Spectrogram
from thinship.support.archive import read_arrays

with drawing(snakemake):
    rows = {}
    for name in "turning", "accelerating":
        _, pattern = read_arrays(snakemake.input[name], "surface")
        track, gauges = pattern.pop("track"), []
        for number in 1, 2:
            header, arrays = read_arrays(snakemake.input[f"{name}_{number}"], "spectrogram")
            curve = arrays.pop("curve")
            gauges.append(
                TrackGauge(header["title"], header["gauge"], Spectrogram(**arrays), curve)
            )
        rows[name.capitalize()] = SurfaceGrid(**pattern), track, gauges
    save(track_figure(rows, snakemake.params.label), *snakemake.output)
