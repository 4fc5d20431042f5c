import textwrap

from thinship.paper.panels import tank_title
from thinship.pipeline.drawing import drawing
from thinship.pipeline.stored import read_signal
from thinship.plots.spectrograms import signals_figure
from thinship.plots.style import LOOKS, ORANGE, Look, save
from thinship.water.damping import Damping

with drawing(snakemake):
    tank = read_signal(snakemake.input.tank_1)
    source = ": ".join(filter(None, [tank_title(tank), snakemake.params.run_label]))
    curves = {}
    for name, dashes in (("hogner", "-"), ("michell", "-"), ("two_pressure", "--")):
        signal = read_signal(snakemake.input[f"{name}_1"])
        curves[LOOKS[name]._replace(dashes=dashes, width=0.6)] = signal.time, signal.elevation
    curves[Look(textwrap.fill(source, 60), ORANGE, width=1.4)] = tank.time, tank.elevation
    title = f"{snakemake.params.label}, F = {tank.about['froude']:.4f}, y = {tank.about['y']:.3g} L"
    title = Damping.stated(signal.about.get("parameters", {})).labelled(title)
    save(signals_figure(curves, (1, snakemake.params.end), title), *snakemake.output)
