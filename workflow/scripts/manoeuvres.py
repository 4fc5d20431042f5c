"""The paper's hull on a turn, and speeding up from rest. Both its length and gravity are 1."""

import numpy as np

from thinship.models.setting import Setting
from thinship.pipeline.job import logged
from thinship.pipeline.stored import read_stored_hull
from thinship.records.spectra import WINDOW, scaled_power
from thinship.support.archive import write_arrays
from thinship.tracks.track import Track
from thinship.wake.track import TrackWaves
from thinship.water.dispersion import Water

FROUDE, RADIUS, ACCELERATION, OFFSET, CELL = 0.37, 6, 0.007, 2, 1 / 16

# The run along each track ends at the moment of its pattern.
run = np.linspace(-6, 12, 181)
arc = run.clip(0, RADIUS * np.pi / 2)
turn = 1j * RADIUS + np.exp(1j * arc / RADIUS) * (run - arc - 1j * RADIUS)
abreast = [1j * RADIUS + (RADIUS + side) * np.exp(-0.15j * np.pi) for side in (-OFFSET, OFFSET)]
time = np.linspace(0, 0.5 / ACCELERATION, 101)
MANOEUVRES = {
    "turning": (
        Track(run / FROUDE, turn.real, turn.imag),
        {"Inside the turn": abreast[0], "Outside the turn": abreast[1]},
        (-6, 10, -4.5, 9.5),
    ),
    "accelerating": (
        Track(time, ACCELERATION * time**2 / 2, 0 * time),
        {f"Passed at F = {f}": f**2 / ACCELERATION / 2 + 1j * OFFSET for f in (0.3, 0.42)},
        (5.5, 18.7, -5.8, 5.8),
    ),
}

with logged(snakemake.log[0]):
    setting = Setting(read_stored_hull(snakemake.input.hull)[0], 1, Water(1))
    for name, (track, gauges, box) in MANOEUVRES.items():
        waves, about = TrackWaves(setting, track), {"model": "michell", "froude": track.top_speed}
        x, y = (np.arange(low, high + CELL / 2, CELL) for low, high in (box[:2], box[2:]))
        arrays = {"x": x, "y": y, "elevation": waves.pattern(x, y, track.time[-1])}
        arrays["track"] = np.array([track.x, track.y])
        write_arrays(snakemake.output[name], "surface", about, arrays)

        for number, (title, gauge) in enumerate(gauges.items(), start=1):
            # The axes are the paper's, by the ship's speed when it is abreast of the gauge.
            times, distances = track.approaches(gauge)
            passing = times[[distances.argmin()]]
            speed = abs(track.motion(passing)[1][0])
            time, elevation = waves.record(gauge, 11 * OFFSET + WINDOW * speed**2)
            some = slice(None, None, round(0.14 * speed / (time[1] - time[0])))  # still unaliased
            x = speed * (time[some] - passing)
            picture = scaled_power(x, elevation[some], froude=speed, y=OFFSET)
            arrival, frequency = waves.ridge(gauge, time[-1])
            curve = [speed * (arrival - passing) / OFFSET, 2 * np.pi * speed * frequency]
            header = {"title": title, "froude": speed, "y": OFFSET, "simulated": True}
            header["gauge"] = [gauge.real, gauge.imag]
            arrays = {**vars(picture), "curve": np.array(curve)[:, ::10]}
            write_arrays(snakemake.output[f"{name}_{number}"], "spectrogram", header, arrays)
